"""A `dataclass` for internal classes, whose `frozen` is enforced by the type checker alone.

The standard one compiles up to six methods for each class, which came to nearly a third of a short
compile. A frozen instance is also several times slower to make.
"""

import dataclasses
from operator import attrgetter
from typing import TYPE_CHECKING

__all__ = ["dataclass"]

if TYPE_CHECKING:
    from dataclasses import dataclass
else:

    def dataclass(*, frozen=False, eq=True, repr=True, **options):
        def decorate(cls):
            own = set(vars(cls))
            cls.__doc__ = cls.__doc__ or cls.__name__  # Or it would be made from the signature.
            cls = dataclasses.dataclass(cls, eq=False, repr=False, **options)
            methods = _comparing(cls, frozen) if eq else {}
            if repr:
                methods["__repr__"] = _repr
            for name in methods.keys() - own:
                setattr(cls, name, methods[name])
            return cls

        return decorate

    def _comparing(cls, frozen):
        names = [field.name for field in dataclasses.fields(cls) if field.compare]
        key = attrgetter(*names or ["__class__"])

        def equal(self, other):
            return key(self) == key(other) if type(other) is type(self) else NotImplemented

        return {"__eq__": equal, "__hash__": (lambda self: hash(key(self))) if frozen else None}

    def _repr(self):
        names = [field.name for field in dataclasses.fields(self) if field.repr]
        shown = ", ".join(f"{name}={getattr(self, name)!r}" for name in names)
        return f"{type(self).__qualname__}({shown})"
