"""What a target says when it cannot do as asked."""

from collections.abc import Sequence

from lambdarho_ir.circuit import Origin


class TargetError(Exception):
    """The request is refused. The line and column, from 1, are in the text that was being read."""

    def __init__(
        self,
        code: str,
        message: str,
        remedy: str,
        place: tuple[int, int] | None = None,
        origin: Origin = None,
    ) -> None:
        super().__init__(code, message, remedy, place)
        self.code = code
        self.message = message
        self.remedy = remedy
        self.place = place
        self.origin = origin
        """Where the source has the operation that is to blame, if one is."""

    def __str__(self) -> str:
        return self.message


class NeedsStaticProfile(TargetError):
    """The device has the qubits, but not the resets or the conditions."""


def missing_extra(extra: str, error: ImportError) -> TargetError:
    message = f"this needs the `{extra}` extra, which is not installed: {error}"
    remedy = f'in a clone of lambdarho, run `pip install ".[{extra}]"`'
    return TargetError("missing-extra", message, remedy)


def profile_not_in_format(form: str, profile: str, held: Sequence[str]) -> TargetError:
    remedy = f"use the profile {' or '.join(held)}"
    return TargetError("profile", f"{form} cannot hold the {profile} profile", remedy)


def missing_gate(name: str, origin: Origin) -> TargetError:
    message = f"the device has no `{name}` gate, and this circuit needs one"
    remedy = "choose a device with rotations and CNOT"
    return TargetError("device-limit", message, remedy, origin=origin)
