"""The middle: a typed tree to a pushdown automaton and its polynomial system."""
