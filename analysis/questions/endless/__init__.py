"""What endless runs do: the probability of a formula, and long-run averages."""
