"""The front end: source text to a typed tree."""
