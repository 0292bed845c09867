"""`lrho repl`: the definitions so far, the commands on them, and the prompt."""
