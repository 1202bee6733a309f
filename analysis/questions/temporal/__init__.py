"""Formulas of linear temporal logic, and their deterministic automata."""
