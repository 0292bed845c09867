"""Working out measured values: strings as signals, and numbers as sums or as diagrams."""
