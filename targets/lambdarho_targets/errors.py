"""What a target says when it cannot do as asked."""


class TargetError(Exception):
    """The request is refused. The line and column, from 1, are in the text that was being read."""

    def __init__(
        self, code: str, message: str, remedy: str, place: tuple[int, int] | None = None
    ) -> None:
        super().__init__(code, message, remedy, place)
        self.code = code
        self.message = message
        self.remedy = remedy
        self.place = place
        self.origin: object = None
        """Where the source has the operation that is to blame, if one is."""

    def __str__(self) -> str:
        return self.message


class NeedsStaticProfile(TargetError):
    """The device has the qubits, but not the resets or the conditions."""
