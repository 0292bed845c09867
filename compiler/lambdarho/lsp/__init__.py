"""The language server. Only `server`, `answers`, `positions` and `problems` know the protocol."""
