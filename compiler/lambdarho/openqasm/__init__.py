"""Reading OpenQASM 2 and 3 into the IR. docs/openqasm.md says what is read.

It shares no code and no names of gates with our printers, whose output it has to check.
"""

from lambdarho.openqasm.reader import Read, declared, read

__all__ = ["Read", "declared", "read"]
