"""Reading OpenQASM 2 or 3 into a Qiskit circuit."""

import contextlib
import io
import re

from qiskit import QuantumCircuit, qasm2, qasm3

from lambdarho_targets.errors import TargetError

_COMMENTS = re.compile(r"//[^\n]*|/\*.*?\*/", re.DOTALL)
_VERSION_2 = re.compile(r'\s*OPENQASM\s+2|\s*include\s+"qelib1')
_PLACE = re.compile(r"(?:<input>:|line |L)?(\d+)(?:,|:C?)(\d+):?")


def read_qasm(text: str) -> QuantumCircuit:
    # The OpenQASM 3 parser prints the place of a syntax error, and raises without it.
    printed = io.StringIO()
    try:
        with contextlib.redirect_stderr(printed):
            two = _VERSION_2.match(_COMMENTS.sub("", text))
            return _read_qasm2(text) if two else qasm3.loads(text)
    except Exception as error:  # The readers raise many kinds, and the text is to blame for all.
        raise _refusal(printed.getvalue() or str(getattr(error, "message", error)), error) from None


def declared(text: str, key: str) -> list[int] | None:
    """A list such as `// outputs: [0, 2]`, from the comment that heads our own output."""
    found = re.search(rf"^(?://|;) {key}: \[([0-9, ]*)\]$", text, re.MULTILINE)
    return [int(index) for index in re.findall(r"[0-9]{1,9}", found[1])] if found else None


def _read_qasm2(text: str) -> QuantumCircuit:
    try:
        return qasm2.loads(text, include_path=())
    except qasm2.QASM2ParseError:
        # Qiskit writes gates that the standard library lacks, such as `u` and `sx`. Those that
        # the text defines for itself keep the text's meaning.
        own = set(re.findall(r"\bgate\s+(\w+)", _COMMENTS.sub("", text)))
        extra = [gate for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS if gate.name not in own]
        return qasm2.loads(text, include_path=(), custom_instructions=extra)


def _refusal(said: str, error: Exception) -> TargetError:
    said = said.strip().split("\n")[0]
    place = None
    if found := _PLACE.match(said):
        place, said = (int(found[1]), int(found[2]) + 1), said[found.end() :].strip()
    elif token := getattr(
        next(iter(getattr(error.__cause__, "args", ())), None), "offendingToken", None
    ):
        place, said = (token.line, token.column + 1), f"unexpected `{token.text}`"
    message = f"Qiskit cannot read this as OpenQASM: {said[:200] or 'it has a syntax error'}"
    remedy = "give OpenQASM 2 or 3 that `qiskit.qasm2.loads` or `qiskit.qasm3.loads` accepts"
    if "bit == const" in said:
        remedy = "Qiskit compares a single bit with `true` or `false`: `if (c[0] == true)`"
    return TargetError("unreadable-qasm", message, remedy, place)
