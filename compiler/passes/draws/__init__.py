"""Passes that drop, delay, coarsen or share draws."""
