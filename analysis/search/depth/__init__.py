"""How deep to truncate a model, and which of its truncations is the best so far."""
