"""Long vectors of exact numbers in flat arrays, in memory and in a certificate."""
