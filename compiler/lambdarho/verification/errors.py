"""Why a circuit cannot be held against a program."""

from lambdarho.base.diagnostics import ProgramError, count
from lambdarho.base.source import Source


def unwired(qasm: Source, key: str, needed: int, available: tuple[int, str]) -> ProgramError:
    problem = f"nothing says which of the circuit's {count(*available)} hold the {key}"
    return _wiring(qasm, key, needed, problem)


def miscounted(qasm: Source, key: str, needed: int, noun: str, given: int) -> ProgramError:
    problem = f"the program's type asks for {count(needed, noun)} as {key}, not {given}"
    return _wiring(qasm, key, needed, problem)


def out_of_range(qasm: Source, key: str, needed: int, available: tuple[int, str]) -> ProgramError:
    problem = f"the {key} must be distinct, and among the circuit's {count(*available)}"
    return _wiring(qasm, key, needed, problem)


def _wiring(qasm: Source, key: str, needed: int, problem: str) -> ProgramError:
    example = ",".join(map(str, range(min(needed, 8))))
    remedy = (
        f"list them in the program's order: `--{key} {example}`" if needed else f"drop `--{key}`"
    )
    return ProgramError("wiring", f"{qasm.name}: {problem}", None, remedy)
