"""From a control-flow graph to a pushdown automaton: code, encoding and exploring."""
