"""Certified analysis of recursive probabilistic programs."""

__version__ = "0.1.0"
