"""Guesses potentials: boxes by iteration, and heights by a linear program."""
