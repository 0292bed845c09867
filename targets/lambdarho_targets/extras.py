"""Libraries that come with an extra, and what to say when one is missing."""

import importlib
from typing import Any

from lambdarho_targets.errors import TargetError


def require(module: str, extra: str) -> Any:
    """Import a module of an optional library."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        message = f"this needs the `{extra}` extra, which is not installed: {error}"
        remedy = f'in a clone of lambdarho, run `pip install ".[{extra}]"`'
        raise TargetError("missing-extra", message, remedy) from None
