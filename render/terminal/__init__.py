"""Results as lines for rich."""
