"""The types of the language, their values, and the typed tree."""
