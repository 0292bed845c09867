"""Seeded programs with patterns, measured values, functions at positions and channels.

A measured value is not affine, so those in scope are kept apart from the variables. They stay in
scope under functions, sums and loops, and reach a definition only as parameters.
"""

from contextlib import contextmanager

from scipy.stats import unitary_group

from lambdarho.calculi.rho.dialects import FULL
from tests.generator import BOOL, MAX_WIDTH, Arrow, Generator, program_of, show
from tests.support import matrix_text

NUMBER = 0
"""In place of a length, for a measured value that is a number."""


def program(seed, *, depth=4, inputs=True, loops=False):
    return program_of(DynamicGenerator(seed, FULL, loops), depth, inputs)


class DynamicGenerator(Generator):
    def __init__(self, seed, dialect, loops):
        super().__init__(seed, dialect, loops)
        self.measured = []

    @contextmanager
    def knowing(self, measured):
        outer, self.measured = self.measured, measured
        yield
        self.measured = outer

    def first_order(self):
        width = self.rng.choice([1, 1, 2, 2, 3])
        return (self.rng.randint(1, 3), width) if self.rng.random() < 0.25 else width

    def term(self, type_, variables, depth):
        if depth <= 0 or self.rng.random() < (0.4 if self.measured else 0.25):
            return super().term(type_, variables, depth)
        forms = [self.pattern, self.lambda_pattern] + [self.opening] * (1 if self.measured else 5)
        if self.measured:
            forms += [self.conditional] * 2 + [self.naming, self.call] + [self.introduce] * 3
        return f"({self.rng.choice(forms)(type_, variables, depth - 1)})"

    def leaf(self, type_, variables):
        term = super().leaf(type_, variables)
        if isinstance(type_, int) and self.measured and self.rng.random() < 0.6:
            return f"({term} |> {self.dependent_gate(type_)})"
        return term

    def entangled(self, width, variables, depth):
        """A state whose parts are correlated, and whose outcomes are not certain."""
        steps = [f"Ry({self.rng.uniform(0.5, 2.5):.3f})[{k}]" for k in range(width)]
        steps += [f"CNOT{self.positions(2, width)}"] if width > 1 else []
        return f"(({self.term(width, variables, depth)} : {width}) |> {' |> '.join(steps)})"

    def parts(self, width):
        """A pattern for a state, and the variables that it binds."""
        rng = self.rng
        cuts = sorted(rng.sample(range(1, width), rng.randint(min(1, width - 1), width - 1)))
        widths = [stop - start for start, stop in zip([0, *cuts], [*cuts, width], strict=True)]
        names = [self.name() if rng.random() < 0.85 else "_" for _ in widths]
        rest = rng.randrange(len(widths))
        texts = [
            name if k == rest or (k < rest and n == 1) else f"({name} : {n})"
            for k, (name, n) in enumerate(zip(names, widths, strict=True))
        ]
        return " & ".join(texts), [v for v in zip(names, widths, strict=True) if v[0] != "_"]

    def pattern(self, type_, variables, depth):
        width = self.rng.randint(2, MAX_WIDTH)
        (one, other), (pattern, bound) = self.split(variables), self.parts(width)
        state = self.entangled(width, one, min(depth, 1))
        return f"let {pattern} = {state} in {self.term(type_, other + bound, depth)}"

    def lambda_pattern(self, type_, variables, depth):
        width = self.rng.randint(2, MAX_WIDTH)
        (one, other), (pattern, bound) = self.split(variables), self.parts(width)
        body = self.term(type_, other + bound, depth)
        function = f"(\\({pattern}). {body} : {show(Arrow(width, type_))})"
        return f"{function} {self.entangled(width, one, min(depth, 1))}"

    def opening(self, type_, variables, depth):
        rng, width, name = self.rng, self.rng.randint(1, MAX_WIDTH), self.name()
        one, other = self.split(variables)
        if rng.random() < 0.6:
            bits = rng.randint(1, width)
            result = (
                f"measure{self.positions(bits, width)} {self.entangled(width, one, depth // 2)}"
            )
        else:
            bits = rng.randint(1, 3)
            result = f"({self.term((bits, width), one, min(depth, 2))} : {(bits, width)})"
        pattern, bound = self.parts(width)
        with self.knowing([*self.measured, (name, bits)]):
            body = self.term(type_, other + bound, depth + (len(self.measured) == 1))
        if rng.random() < 0.2:
            return (
                f"(\\({name}, {pattern}). {body} : {show(Arrow((bits, width), type_))}) ({result})"
            )
        return f"let ({name}, {pattern}) = {result} in {body}"

    def conditional(self, type_, variables, depth):
        sides = [f"({self.term(type_, variables, depth)} : {show(type_)})" for _ in range(2)]
        return f"if {self.string(1)} then {sides[0]} else {sides[1]}"

    def naming(self, type_, variables, depth):
        name, length = self.name(), self.rng.randint(NUMBER, 3)
        value = self.string(length) if length else self.whole()
        with self.knowing([*self.measured, (name, length)]):
            return f"let {name} = {value} in {self.term(type_, variables, depth)}"

    def definition(self, type_, variables, depth):
        if self.measured:
            return self.call(type_, variables, depth)
        return super().definition(type_, variables, depth)

    def call(self, type_, variables, depth):
        name, parameter, length = self.name(), self.name(), self.rng.randint(1, 3)
        function = Arrow(self.first_order(), type_)
        with self.knowing([(parameter, length)]):
            body = self.term(function, [], depth)
        self.definitions.append(f"def {name}({parameter}) = ({body} : {show(function)})")
        argument = self.term(function.argument, variables, depth)
        return f"({name}({self.string(length)})) {argument}"

    def introduce(self, type_, variables, depth):
        if type_ == BOOL or not isinstance(type_, tuple):
            return super().introduce(type_, variables, depth)
        (bits, width), roll = type_, self.rng.random()
        if self.measured and (roll < 0.6 or bits > width):
            return f"({self.string(bits)}, {self.term(width, variables, depth)})"
        if bits > width or roll > 0.9:
            return f"({self.rng.randrange(2**bits)}^{bits}, {self.term(width, variables, depth)})"
        if depth and roll > 0.75:
            return self.placed(type_, variables, depth)
        return super().introduce(type_, variables, depth)

    def state(self, width, variables, depth):
        roll = self.rng.random()
        if roll < 0.15:
            return self.placed(width, variables, depth)
        if roll < 0.25:
            return f"{self.term(width, variables, depth)} |> {self.channel(width)}"
        if roll < 0.4 and self.loops:
            return f"{self.term(width, variables, depth)} |> {self.loop(width, depth)}"
        if roll < 0.55 and self.measured:
            one, other = self.split(variables)
            function = f"({self.term(Arrow(width, width), one, depth)} : {width} -o {width})"
            return f"{self.term(width, other, depth)} |> if {self.string(1)} {{ {function} }}"
        if roll < 0.75 and self.measured:
            return f"{self.term(width, variables, depth)} |> {self.dependent_gate(width)}"
        return super().state(width, variables, depth)

    def placed(self, type_, variables, depth):
        """A function at positions, which may hold other parts of the state that it acts on."""
        width = type_[1] if isinstance(type_, tuple) else type_
        arity = self.rng.randint(1, width)
        kind = Arrow(arity, (type_[0], arity) if isinstance(type_, tuple) else arity)
        one, other = self.split(variables)
        name = self.name()
        function = (
            f"(\\{name}. {self.term(kind.result, [*one, (name, arity)], depth)} : {show(kind)})"
        )
        return f"{self.term(width, other, depth)} |> {function}{self.positions(arity, width)}"

    def channel(self, width):
        arity = self.rng.choice([1, 1, min(2, width)])
        count, size = self.rng.randint(1, 5 if arity == 1 else 2), 2**arity
        if self.rng.random() < 0.3:
            weights = self.numpy.dirichlet([1] * count)
            operators = [w**0.5 * unitary_group.rvs(size, random_state=self.numpy) for w in weights]
        else:
            columns = unitary_group.rvs(count * size, random_state=self.numpy)[:, :size]
            operators = columns.reshape(count, size, size)
        return f"kraus({', '.join(map(matrix_text, operators))}){self.positions(arity, width)}"

    def dependent_gate(self, width):
        rng = self.rng
        arity = rng.randint(1, min(2, width))
        roll = rng.random()
        if roll < 0.3:
            return f"if {self.string(1)} {{ {self.gate(width)} }}"
        if roll < 0.5:
            exponent = rng.choice(["", "1 - "]) + self.whole(1)
            return f"pow({self.bare_gate(arity)}, {exponent}){self.positions(arity, width)}"
        gate = rng.choice(["Rx({})", "Ry({})", "Ry({})", "Rz({})", "P({})", "U({}, 1, {})"])
        gate = gate.format(*[self.real() for _ in range(gate.count("{"))])
        gate = f"inv({gate})" if rng.random() < 0.15 else gate
        return (f"ctrl({gate})" if arity > 1 else gate) + self.positions(arity, width)

    def string(self, length, depth=2):
        """A measured string of this length."""
        rng, roll = self.rng, self.rng.random()
        strings = [(name, bits) for name, bits in self.measured if bits]
        if depth <= 0 or roll < 0.2:
            name, bits = rng.choice(strings)
            if bits == length and rng.random() < 0.5:
                return name
            if bits >= length and rng.random() < 0.5:
                return f"{name}[{(start := rng.randint(0, bits - length))}..{start + length}]"
            return f"{name}{rng.choices(range(bits), k=length)}"
        if roll < 0.45:
            operands = [self.string(length, depth - 1) for _ in range(rng.randint(2, 3))]
            return f"{rng.choice(['xor', 'xor', 'and', 'or'])}({', '.join(operands)})"
        if roll < 0.52:
            return f"not({self.string(length, depth - 1)})"
        if roll < 0.62:
            return f"bits({self.whole(depth - 1)}, {length})"
        if roll < 0.67:
            return self.lookup(lambda: self.string(length, depth - 1), depth)
        if length > 1:
            left = rng.randint(1, length - 1)
            right = self.string(length - left, depth - 1)
            fixed = f"bits({rng.randrange(2**left)}, {left})"
            return f"({fixed if roll > 0.93 else self.string(left, depth - 1)} & {right})"
        if roll < 0.77:
            return f"parity({self.string(rng.randint(2, 4), depth - 1)})"
        side = rng.choice([self.whole, self.whole, self.real])
        other = rng.choice([side(depth - 1), str(rng.randint(0, 4)), "1.5"])
        return f"({side(depth - 1)} {rng.choice(['==', '!=', '<', '<=', '>', '>='])} {other})"

    def lookup(self, side, depth):
        return f"(if {self.string(1, depth - 1)} then {side()} else {side()})"

    def whole(self, depth=2):
        """A measured whole number."""
        rng, roll = self.rng, self.rng.random()
        numbers = [name for name, bits in self.measured if bits == NUMBER]
        if numbers and roll < 0.15:
            return rng.choice(numbers)
        if depth <= 0 or roll < 0.35:
            string = self.string(rng.randint(1, 3), depth - 1)
            return f"weight({string})" if rng.random() < 0.3 else f"({string} + 0)"
        one, other, k = self.whole(depth - 1), self.whole(0), rng.randint(2, 4)
        forms = [f"({one} + {other})", f"({one} - {other})", f"({one} * {other})", f"(-{one})"]
        forms += [f"({k} * {one} - 1)", f"mod({one}, {k})", f"floor({one} / {k})", f"({other}^2)"]
        forms += [f"(2^weight({self.string(2, 0)}))", self.lookup(lambda: self.whole(0), depth)]
        return rng.choice(forms)

    def real(self, depth=2):
        """A measured number that is defined for every outcome."""
        rng, roll = self.rng, self.rng.random()
        whole, factor = self.whole(min(depth - 1, 1)), f"{rng.uniform(0.1, 2):.2f}"
        if depth <= 0 or roll < 0.4:
            return rng.choice([f"({factor} * {whole})", f"({whole} / 3 + {factor})", whole])
        one = self.real(depth - 1)
        forms = [f"sin({one})", f"cos({one})", f"exp(sin({one}))", f"sqrt({whole}^2 + 1)"]
        forms += [f"asin(sin({one}) / 2)", f"acos(cos({one}) / 2)", f"({one} + {self.real(0)})"]
        forms += [f"(if {whole} == 0 then 0.5 else {factor} / {whole})", f"({one} * {factor})"]
        return rng.choice([*forms, self.lookup(lambda: f"{rng.uniform(0, 3):.2f}", depth)])
