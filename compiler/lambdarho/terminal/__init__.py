"""What the command line, the REPL and the notebook share: options, output and text."""
