"""What the server answers at once, from the text alone."""
