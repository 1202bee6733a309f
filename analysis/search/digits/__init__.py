"""The search in fractions and long floats, for what doubles cannot settle."""
