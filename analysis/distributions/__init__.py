"""Whole distributions, of a reward or of the returned number, in bins with proved bounds."""
