"""Λ(U), in which any variable may be used twice: `calculus nonlinear`."""
