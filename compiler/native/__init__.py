"""Exploring in machine code, with the same result as in Python."""
