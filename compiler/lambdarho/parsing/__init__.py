"""What the parsers of all calculi share: tokens, LALR tables, their driver, and syntax errors."""
