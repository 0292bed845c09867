"""Passes from valid IR to valid IR with the same channel, which keep each operation's origin."""

from lambdarho_ir.passes.pipeline import finish

__all__ = ["finish"]
