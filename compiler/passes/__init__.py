"""Reductions of the control-flow graph, one per file."""
