"""Libraries that come with an extra, and what to say when one is missing."""

import importlib
from typing import Any

from lambdarho_targets import errors


def require(module: str, extra: str) -> Any:
    """Import a module of an optional library."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise errors.missing_extra(extra, error) from None
