"""Q, the untyped quantum lambda calculus with `!`: `calculus bang`."""
