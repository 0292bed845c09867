"""What every layer stands on: sources, errors, limits, files, literals and signatures."""
