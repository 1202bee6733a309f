"""Trusted: what the user asked, as options, claims and the recipe of a model."""
