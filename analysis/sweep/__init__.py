"""One analysis per point of a grid of constants, and the workers that run them."""
