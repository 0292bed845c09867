"""Each calculus, from its text to its meaning and its circuit, behind one interface."""
