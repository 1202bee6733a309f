"""Pushdown automata as text, read and written."""
