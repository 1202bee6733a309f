"""Finds the witnesses for systems of power series."""
