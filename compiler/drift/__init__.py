"""Potentials: bounds on what a run has yet to earn, checked on the control-flow graph."""
