"""Passes from valid IR to valid IR with the same channel."""

from lambdarho_ir.passes.pipeline import finish

__all__ = ["finish"]
