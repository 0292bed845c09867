"""Signals for expressions on measured values, against Python's arithmetic on each outcome."""

import math
import operator
import random

import pytest

import lambdarho
from lambdarho.base import measured as m
from lambdarho.base.source import Source, Span
from lambdarho.lowering.builder import Builder
from lambdarho.lowering.control import Control
from lambdarho.lowering.measured.reader import Reader
from lambdarho_ir.conditions import bits_read, holds

SPAN = Span(Source.of("b", "<text>"), 0, 1)
SIGNS = {"==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le}
SIGNS |= {">": operator.gt, ">=": operator.ge}


class Bench:
    """Two measured strings, `a` and `b`, and what is assigned in working with them."""

    def __init__(self, length):
        self.builder, self.length = Builder(SPAN), length
        self.strings = {n: tuple(self.builder.name_bit() for _ in range(length)) for n in "ab"}
        self.reader = Reader(Control(self.builder), SPAN)

    def read(self, expr):
        return self.reader.value(expr, self.strings.get, SPAN)

    def conditions(self, signals):
        return [self.builder.speller.condition(signal) for signal in signals]

    def run(self, conditions, a, b):
        bits = dict(enumerate(map(int, f"{a:0{self.length}b}{b:0{self.length}b}")))
        for op in self.builder.ops:
            bits[op.bit] = holds(op.value, bits.__getitem__)
        return [int(holds(condition, bits.__getitem__)) for condition in conditions]

    def outcomes(self, rng):
        top = 2**self.length - 1
        pairs = [(rng.randint(0, top), rng.randint(0, top)) for _ in range(12)]
        near = [(a, min(top, a + k)) for k, (a, _) in enumerate(pairs[:3])]
        return [(0, 0), (top, top), (0, top), (top, 0), *pairs, *near]


def arithmetic(name, *operands):
    numbers = [m.Number(o) if isinstance(o, int | float) else o for o in operands]
    return m.Arithmetic(SPAN, name, tuple(numbers))


A, B = m.Unsigned(m.Leaf("a")), m.Unsigned(m.Leaf("b"))
WEIGHT = m.Weight(m.Leaf("a"))


def whole(rng, depth, wide):
    """An expression, and the function that it stands for."""
    if not depth:
        k = rng.randint(-9, 9)
        weight = WEIGHT, lambda a, b: a.bit_count()
        return rng.choice(
            [(A, lambda a, b: a), (B, lambda a, b: b), weight, (m.Number(k), lambda a, b: k)]
        )
    (x, f), (y, g), k = whole(rng, depth - 1, wide), whole(rng, 0, wide), rng.choice([2, 3, 4, 7])
    test = m.Compare("<", (x, y))
    forms = [
        (arithmetic("+", x, y), lambda a, b: f(a, b) + g(a, b)),
        (arithmetic("+", x, arithmetic("*", -k, y)), lambda a, b: f(a, b) - k * g(a, b)),
        (arithmetic("mod", x, k), lambda a, b: f(a, b) % k),
        (m.Select(SPAN, (test, x, y)), lambda a, b: min(f(a, b), g(a, b))),
        (arithmetic("floor", arithmetic("/", y, 4)), lambda a, b: g(a, b) // 4),
    ]
    if not wide:
        forms += [
            (arithmetic("*", x, y), lambda a, b: f(a, b) * g(a, b)),
            (arithmetic("^", y, 3), lambda a, b: g(a, b) ** 3),
            (arithmetic("floor", arithmetic("/", x, k)), lambda a, b: f(a, b) // k),
        ]
    return rng.choice(forms)


@pytest.mark.parametrize("seed", range(60))
def test_comparisons_digits_and_multiples_of_whole_numbers(seed):
    rng = random.Random(seed)
    bench = Bench(length := rng.choice([2, 4, 24]))
    (x, f), (y, g) = whole(rng, 2, length > 4), whole(rng, rng.randint(0, 1), length > 4)
    width = rng.randint(1, length + 3)
    relations = bench.conditions([bench.read(m.Compare(sign, (x, y)))[0] for sign in SIGNS])
    digits = bench.conditions(bench.read(m.Truncate(x, width)))
    terms = bench.reader.exponents(bench.read(x), SPAN)
    tests = bench.conditions([test for test, _ in terms])
    for a, b in bench.outcomes(rng):
        assert bench.run(relations, a, b) == [sign(f(a, b), g(a, b)) for sign in SIGNS.values()]
        assert int("".join(map(str, bench.run(digits, a, b))), 2) == f(a, b) % 2**width
        assert sum(n * on for (_, n), on in zip(terms, bench.run(tests, a, b), strict=True)) == f(
            a, b
        )


@pytest.mark.parametrize("length", [3, 12])
def test_floats_that_differ_by_rounding_are_equal(length):
    bench = Bench(length)
    tenths, split = arithmetic("*", 0.1, A), arithmetic("/", B, 10)
    found = bench.conditions(
        bench.read(m.Compare(sign, (tenths, other)))[0]
        for other in (m.Number(0.3), split)
        for sign in SIGNS
    )
    for a, b in [(3, 3), (2, 3), (4, 3), (0, 0), (7, 7), *bench.outcomes(random.Random(1))]:
        assert bench.run(found, a, b) == [sign(a, n) for n in (3, b) for sign in SIGNS.values()]


@pytest.mark.parametrize("divisor", [3, -5])
def test_a_quotient_of_many_bits_can_be_compared(divisor):
    bench = Bench(16)
    quotient = arithmetic("floor", arithmetic("/", A, divisor))
    bound = m.Number(3000 // divisor)
    found = bench.conditions(bench.read(m.Compare(sign, (quotient, bound)))[0] for sign in SIGNS)
    for a in [0, 2**16 - 1, *range(2993, 3008)]:
        assert bench.run(found, a, 0) == [
            sign(a // divisor, bound.value) for sign in SIGNS.values()
        ]


def test_an_angle_has_a_term_for_each_bit_and_each_value_of_a_function():
    bench = Bench(40)
    angle = arithmetic("+", 0.3, arithmetic("/", B, 2**40), arithmetic("sin", WEIGHT))
    terms = bench.reader.angles(bench.read(angle), SPAN)
    assert len(terms) == 1 + 40 + 40
    tests = bench.conditions([test for test, _ in terms])
    for a, b in bench.outcomes(random.Random(2)):
        found = sum(x * on for (_, x), on in zip(terms, bench.run(tests, a, b), strict=True))
        assert found == pytest.approx(0.3 + b / 2**40 + math.sin(a.bit_count()), abs=1e-12)


@pytest.mark.parametrize(
    "test",
    [
        m.Compare("<", (A, B)),
        m.Compare("==", (A, B)),
        m.Compare(">", (WEIGHT, m.Number(249.5))),
        m.Compare("==", (arithmetic("mod", A, 3), m.Number(1))),
    ],
    ids=["less", "equal", "majority", "remainder"],
)
def test_a_test_on_500_bits_takes_space_in_proportion(test):
    bench = Bench(500)
    conditions = bench.conditions(bench.read(test)) + [op.value for op in bench.builder.ops]
    assert 500 <= sum(len(bits_read(condition)) for condition in conditions) < 20 * 500


def test_a_function_with_a_value_for_each_outcome_is_refused():
    with pytest.raises(lambdarho.ProgramError, match="--limit diagram"):
        Bench(40).read(arithmetic("sin", A))
