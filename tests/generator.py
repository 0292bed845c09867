"""Seeded, well-typed programs, as source text.

A type is a width n, a pair (m, n), an `Arrow` or `BOOL`. A term is built for its type from the
variables at hand. They are split between the parts of an application or a tensor, and handed to
branches as the calculus allows.

These programs keep to the forms that the stepper has. `dynamic_generator.py` adds the others.
"""

import random
from dataclasses import dataclass

import numpy as np
from scipy.stats import unitary_group

from lambdarho.calculi.rho.dialects import FULL, Branches
from tests.support import matrix_text

BOOL = "(forall X. X -o X -o X)"
MAX_WIDTH = 3

GATES = {
    1: "I X Y Z H S Sdg T Tdg SX Rx(@) Ry(@) Ry(@) Rz(@) P(@) U(@,@,@)".split(),
    2: "CNOT CNOT CY CZ CH SWAP".split(),
    3: "CCX CSWAP".split(),
}


@dataclass(frozen=True)
class Arrow:
    argument: object
    result: object


def show(type_):
    if isinstance(type_, Arrow):
        return f"({show(type_.argument)} -o {show(type_.result)})"
    return str(type_)


def program(seed, dialect=FULL, *, depth=4, inputs=True, loops=False):
    """The text of a program that has a circuit. With `inputs`, half of them are functions."""
    return program_of(Generator(seed, dialect, loops), depth, inputs)


def program_of(generator, depth, inputs):
    dialect = generator.dialect
    rng = generator.rng
    type_ = generator.first_order()
    variables = [(f"in{k}", n) for k, n in enumerate(rng.choice([[1], [2], [1, 1], [1, 2]]))]
    variables = variables if inputs and rng.random() < 0.5 else []
    body = generator.term(type_, variables, depth)
    for name, width in reversed(variables):
        type_, body = Arrow(width, type_), f"\\{name}. {body}"
    header = [f"calculus {dialect.header}"] if dialect.header else []
    return "\n".join([*header, *generator.definitions, f"def main : {show(type_)} = {body}"])


class Generator:
    def __init__(self, seed, dialect, loops):
        self.rng = random.Random(seed)
        self.numpy = np.random.default_rng(seed)
        self.dialect = dialect
        self.loops = loops
        self.definitions = []
        self.names = 0

    def name(self):
        self.names += 1
        return f"v{self.names}"

    def first_order(self):
        width = self.rng.choice([1, 1, 2, 2, 3])
        return (self.rng.randint(1, min(2, width)), width) if self.rng.random() < 0.2 else width

    def any_type(self, order=2):
        roll = self.rng.random()
        if order and roll < 0.35:
            return Arrow(self.any_type(order - 1), self.any_type(order - 1))
        return BOOL if roll > 0.92 and self.dialect.polymorphic else self.first_order()

    def split(self, variables, parts=2):
        shares = [[] for _ in range(parts)]
        for variable in variables:
            self.rng.choice(shares).append(variable)
        return shares

    def term(self, type_, variables, depth):
        if depth <= 0:
            return self.leaf(type_, variables)
        forms = [self.introduce] * 4 + [self.letcase] * 3 + [self.application] * 2
        forms += [self.let, self.definition] + [self.eliminate] * (3 if variables else 0)
        forms += [self.sum] * 2 if self.dialect.sums else []
        return f"({self.rng.choice(forms)(type_, variables, depth - 1)})"

    def leaf(self, type_, variables):
        """A small term that uses what it can."""
        fitting = [name for name, other in variables if other == type_]
        if fitting and self.rng.random() < 0.9:
            return self.rng.choice(fitting)
        if not isinstance(type_, int):
            return f"({self.introduce(type_, variables, 0)})"
        states = [v for v in variables if isinstance(v[1], int) and v[1] != type_]
        states = [v for v in states if v[1] < type_ or self.dialect.extensions]
        if not states:
            return self.literal(type_)
        name, width = chosen = self.rng.choice(states)
        if width > type_:
            return f"(discard{self.positions(width - type_, width)} {name})"
        parts = [name, self.leaf(type_ - width, [v for v in variables if v != chosen])]
        return "({} & {})".format(*self.rng.sample(parts, 2))

    def introduce(self, type_, variables, depth):
        rng = self.rng
        if type_ == BOOL:
            return f"(\\a b. {rng.choice('ab')} : {BOOL})"
        if isinstance(type_, Arrow):
            if isinstance(type_.result, int) and type_.argument == type_.result and depth % 2:
                return " >> ".join(self.gate(type_.result) for _ in range(rng.randint(1, 2)))
            name = self.name()
            body = self.term(type_.result, [*variables, (name, type_.argument)], depth)
            return f"\\{self.binder(name, type_.argument)}. {body}"
        if isinstance(type_, tuple):
            bits, width = type_
            if self.dialect.pairs and rng.random() < 0.15:
                superscript = "" if rng.random() < 0.3 else f"^{bits}"
                return f"({rng.randrange(2**bits)}{superscript}, {self.literal(width)})"
            named = self.dialect.extensions and rng.random() < 0.5
            measure = f"measure{self.positions(bits, width)}" if named else f"π^{bits}"
            return f"{measure} {self.gate(width)} {self.term(width, variables, depth)}"
        return self.state(type_, variables, depth)

    def state(self, width, variables, depth):
        rng, extensions = self.rng, self.dialect.extensions
        roll = rng.random()
        if roll < 0.3 and width > 1:
            left = rng.randint(1, width - 1)
            one, other = self.split(variables)
            return f"{self.term(left, one, depth)} & {self.term(width - left, other, depth)}"
        if roll < 0.45 and width < MAX_WIDTH and extensions:
            wider = self.term(width + 1, variables, depth)
            return f"discard{self.positions(1, width + 1)} {self.gate(width + 1)} {wider}"
        inner = self.term(width, variables, depth)
        if roll < 0.52 and extensions:
            return f"reset{self.positions(1, width)} {inner}"
        if roll < 0.7 and self.loops:
            return f"{inner} |> {self.loop(width, depth)}"
        if roll > 0.9 and self.dialect.sums:
            return f"(1/4 {self.gate(width)} + 3/4 {self.gate(width)}) {inner}"
        if rng.random() < 0.5:
            return f"{inner} |> {self.gate(width)} |> {self.gate(width)}"
        return f"{self.gate(width)} {inner}"

    def loop(self, width, depth):
        """One round in three is a fair measurement, so the loop ends."""
        bits = self.rng.randint(1, min(2, width))
        body = self.term(Arrow(width, (bits, width)), [], depth)
        fair = " >> ".join(f"reset[{k}] >> H[{k}]" for k in range(bits))
        outcome = f"{self.rng.randrange(2**bits):0{bits}b}"
        return f"(repeat 2/3 {body} + 1/3 ({fair} >> π^{bits}) until {outcome})"

    def binder(self, name, type_):
        needed = BOOL in show(type_)
        return f"{name}:{show(type_)}" if needed or self.rng.random() < 0.3 else name

    def application(self, type_, variables, depth):
        argument = self.any_type()
        one, other = self.split(variables)
        function = self.term(Arrow(argument, type_), one, depth)
        value = self.term(argument, other, depth)
        if BOOL in show(Arrow(argument, type_)):
            function = f"({function} : {show(Arrow(argument, type_))})"
        return self.rng.choice([f"{function} {value}", f"{value} |> {function}"])

    def let(self, type_, variables, depth):
        name, bound = self.name(), self.any_type()
        one, other = self.split(variables)
        body = self.term(type_, [*other, (name, bound)], depth)
        return f"let {self.binder(name, bound)} = {self.term(bound, one, depth)} in {body}"

    def definition(self, type_, variables, depth):
        name, argument = self.name(), self.first_order()
        function = Arrow(argument, type_)
        signature = f" : {show(function)}" if BOOL in show(type_) or self.rng.random() < 0.3 else ""
        self.definitions.append(f"def {name}{signature} = {self.term(function, [], depth)}")
        return f"({name}) {self.term(argument, variables, depth)}"

    def eliminate(self, type_, variables, depth):
        """Use one variable up, whatever its type."""
        name, kind = chosen = self.rng.choice(variables)
        rest = [variable for variable in variables if variable != chosen]
        if kind == BOOL:
            one, other = self.split(rest)
            options = f"{self.term(type_, one, depth)} {self.term(type_, other, depth)}"
            return f"({name} {options} : {show(type_)})"
        if isinstance(kind, Arrow):
            one, other = self.split(rest)
            result = self.name()
            body = self.term(type_, [*other, (result, kind.result)], depth)
            call = f"{name} {self.term(kind.argument, one, depth)}"
            return f"let {self.binder(result, kind.result)} = {call} in {body}"
        if isinstance(kind, tuple):
            return self.cases(name, kind, type_, rest, depth)
        return self.cases(f"π^1 {self.gate(kind)} {name}", (1, kind), type_, rest, depth)

    def letcase(self, type_, variables, depth):
        width = self.rng.choice([1, 1, 2, 3])
        measured = (self.rng.randint(1, min(width, 3 if depth < 2 else 2)), width)
        one, other = self.split(variables) if self.rng.random() < 0.5 else ([], variables)
        return self.cases(self.term(measured, one, min(depth, 2)), measured, type_, other, depth)

    def cases(self, scrutinee, measured, type_, variables, depth):
        rng, (bits, width), name = self.rng, measured, self.name()
        labels = [""] * 2**bits
        if bits > 2 or rng.random() < 0.3:
            outcomes = rng.sample(range(2**bits), rng.randint(0, min(2, 2**bits - 1)))
            labels = [f"{outcome:0{bits}b} => " for outcome in outcomes] + ["_ => "]
            rng.shuffle(labels)
        shares = [variables] * len(labels)
        if self.dialect.branches is not Branches.SHARED:
            disjoint = self.dialect.branches is Branches.DISJOINT and not labels[0]
            shares = self.split(variables if disjoint else [], len(labels))
        arms = [
            label + self.term(type_, [*share, (name, width)], depth - (bits > 1))
            for label, share in zip(labels, shares, strict=True)
        ]
        keyword = "letcase°" if self.dialect.sums and rng.random() < 0.3 else "letcase"
        return f"{keyword} {name} = {scrutinee} in {{{', '.join(arms)}}}"

    def sum(self, type_, variables, depth):
        weights = [self.rng.randint(1, 4), *self.rng.choices(range(4), k=self.rng.randint(1, 2))]
        parts = [self.term(type_, variables, depth - (len(weights) > 2)) for _ in weights]
        # The annotation keeps a sum of kets from being read as one ket.
        return " + ".join(
            f"{weight}/{sum(weights)} ({part} : {show(type_)})"
            for weight, part in zip(weights, parts, strict=True)
        )

    def positions(self, count, width):
        return str(self.rng.sample(range(width), count))

    def gate(self, width):
        arity = self.rng.randint(1, width)
        return self.bare_gate(arity) + self.positions(arity, width)

    def bare_gate(self, arity):
        rng = self.rng
        roll = rng.random()
        if roll < 0.08 and arity < 3:
            return matrix_text(unitary_group.rvs(2**arity, random_state=self.numpy))
        if roll < 0.25 and arity > 1:
            return f"ctrl({self.bare_gate(arity - 1)})"
        if roll < 0.32 and arity > 1:
            return f"({self.bare_gate(1)} & {self.bare_gate(arity - 1)})"
        if roll > 0.9:
            inner = self.bare_gate(arity)
            return rng.choice([f"{inner}†", f"pow({inner}, {rng.randint(-2, 3)})", f"(1i {inner})"])
        text = rng.choice(GATES[arity])
        while "@" in text:
            angle = rng.choice([f"{rng.uniform(-4, 4):.4f}"] * 5 + ["pi/2", "pi", "1e-6"])
            text = text.replace("@", angle, 1)
        return text

    def literal(self, width):
        rng = self.rng
        roll = rng.random()
        if roll < 0.45:
            return f"|{''.join(rng.choices('01+-', k=width))}>"
        if roll < 0.75 or width > 2:
            indices = rng.sample(range(2**width), rng.randint(2, min(4, 2**width)))
            values = [complex(rng.randint(1, 3), rng.randint(-2, 2)) for _ in indices]
            kets = " + ".join(
                f"({z.real} + {z.imag}i) |{k:0{width}b}>"
                for z, k in zip(values, indices, strict=True)
            )
            return f"(({kets})/sqrt({sum(z.real**2 + z.imag**2 for z in values)}))"
        root = self.numpy.normal(size=(2**width, rng.randint(1, 2**width), 2)) @ [1, 1j]
        mixed = root @ root.conj().T
        return f"({matrix_text(mixed / np.trace(mixed))})"
