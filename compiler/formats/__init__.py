"""Readers for automata, equations and grammars, and writers of the intermediate forms."""
