"""A `dataclass` for internal classes, whose `frozen` is enforced by the type checker alone.

The standard one compiles up to six methods for each class, which came to nearly a third of a short
compile. A frozen instance is also several times slower to make.
"""

import dataclasses
from typing import TYPE_CHECKING

__all__ = ["dataclass"]

if TYPE_CHECKING:
    from dataclasses import dataclass
else:

    def dataclass(*, frozen=False, **options):
        def decorate(cls):
            own = vars(cls)
            hashed = frozen and options.get("eq", True) and "__hash__" not in own
            cls.__doc__ = cls.__doc__ or cls.__name__  # Or it would be made from the signature.
            if options.get("repr", True) and "__repr__" not in own:
                cls.__repr__ = _repr
            return dataclasses.dataclass(cls, **{"unsafe_hash": hashed, **options, "repr": False})

        return decorate

    def _repr(self):
        names = [field.name for field in dataclasses.fields(self) if field.repr]
        shown = ", ".join(f"{name}={getattr(self, name)!r}" for name in names)
        return f"{type(self).__qualname__}({shown})"
