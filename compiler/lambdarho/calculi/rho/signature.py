"""The types that have a circuit: states, results (m, n), and functions from states to those."""

from lambdarho.base.signature import Signature
from lambdarho.base.source import Span
from lambdarho.calculi.rho import errors
from lambdarho.calculi.rho.types import Arrow, Forall, Measured, Qubits, Type, opened


def signature_or_none(type_: Type) -> Signature | None:
    arguments, rest = _split(type_)
    match rest:
        case Qubits(int(width)):
            return Signature(arguments, None, width)
        case Measured(int(bits), int(width)):
            return Signature(arguments, bits, width)
        case _:
            return None


def signature_of(type_: Type, name: str, span: Span) -> Signature:
    """The shape of the type's circuit. A quantified type variable is taken as one qubit."""
    if signature := signature_or_none(type_):
        return signature
    arguments, rest = _split(type_)
    assert isinstance(rest, Arrow)
    example = " ".join([name, *(_example(Qubits(n)) for n in arguments), _example(rest.argument)])
    raise errors.no_circuit(name, type_, rest.argument, example, span)


def require_closed(signature: Signature, name: str, span: Span, verb: str) -> None:
    if signature.arguments:
        example = " ".join([name, *(_example(Qubits(n)) for n in signature.arguments)])
        raise errors.needs_input(name, signature, verb, example, span)


def _split(type_: Type) -> tuple[tuple[int, ...], Type]:
    arguments = []
    while True:
        match type_:
            case Forall():
                type_ = opened(type_, Qubits(1))
            case Arrow(Qubits(int(width)), result):
                arguments.append(width)
                type_ = result
            case _:
                return tuple(arguments), type_


def _example(type_: Type) -> str:
    """A term of this type, as far as one is easy to write."""
    match type_:
        case Qubits(int(width)):
            return f"|{'0' * width}>" if width <= 8 else f"|0>^{width}"
        case Measured(bits, width):
            return f"(π^{bits} {_example(Qubits(width))})"
        case Arrow(Qubits(n), Qubits(k)) if n == k:
            return "H"
        case Arrow(argument, result) if argument == result:
            return "(\\x. x)"
        case Arrow(_, result):
            return f"(\\x. {_example(result)})"
        case Forall(_, body):
            return _example(body)
        case _:
            return "…"
