"""A file of OpenQASM as a program."""
