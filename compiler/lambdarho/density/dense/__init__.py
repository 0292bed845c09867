"""The store that computes: it writes down steps, finds what is live, and runs them on numpy."""
