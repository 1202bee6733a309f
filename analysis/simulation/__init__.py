"""Estimates from seeded runs. Nothing here is proved."""
