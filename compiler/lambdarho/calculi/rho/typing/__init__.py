"""Type checking: affine use of variables, inference, and constraints on widths."""
