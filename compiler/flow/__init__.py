"""The control-flow graph: its instructions, the lowering to it, and its analyses."""
