"""numpy, imported when it is first used.

Importing it takes as long as all the rest of a short compile, and a program without matrices has no
need of it. So the modules that `check` and `compile` load take `np` from here.
"""

from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Any, ParamSpec, TypeAlias, TypeVar

__all__ = ["Array", "Reals", "np", "overflowing"]

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


class _Numpy:
    def __getattr__(self, name: str) -> Any:
        import numpy

        setattr(self, name, value := getattr(numpy, name))
        return value


if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Array: TypeAlias = NDArray[np.complex128]
    Reals: TypeAlias = NDArray[np.float64]
else:
    np, Array, Reals = _Numpy(), Any, Any


def overflowing(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """For arithmetic on a user's numbers. An overflow is reported where its result is used."""

    @wraps(function)
    def without_warnings(*arguments: _Arguments.args, **named: _Arguments.kwargs) -> _Result:
        with np.errstate(all="ignore"):
            return function(*arguments, **named)

    return without_warnings
