"""From an automaton to the polynomial system of its returns and rewards."""
