"""Why a result cannot be drawn."""

from lambdarho.base.diagnostics import ProgramError


def function_has_no_state(type_: str | None) -> ProgramError:
    message = f"this is a function, of type `{type_}`, and has no state to draw"
    return ProgramError("needs-input", message, None, "apply it to a state, or draw its circuit")


def only_stabilizers() -> ProgramError:
    message = "this state is too large to hold, and is known only by its stabilisers"
    return ProgramError("too-large", message, None, "`lrho eval` lists them")


def no_state(*, ends: bool) -> ProgramError:
    why = "does not end in one state of qubits" if ends else "never ends"
    message = f"there is no state to draw, as the program {why}"
    return ProgramError("no-state", message, None, "`lrho eval` shows what is known")


def state_too_wide(width: int, most: int) -> ProgramError:
    remedy = "draw the kind `bloch`, or `discard` the qubits that do not matter"
    return _labels_too_long(width, most, remedy)


def counts_too_wide(width: int, most: int) -> ProgramError:
    return _labels_too_long(width, most, "`lrho run` lists the counts")


def _labels_too_long(width: int, most: int, remedy: str) -> ProgramError:
    message = f"this has {width:,} qubits, and a picture has room for labels of {most}"
    return ProgramError("too-large", message, None, remedy)
