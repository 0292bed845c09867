"""Seeded classical programs, each written in OpenQASM and in Python."""

import random

HEAD = """OPENQASM 3.0;
include "stdgates.inc";
qubit[4] q;
bit[4] seen;
h q;
seen = measure q;
"""
SIGNS = "+ - * & | ^".split()
COMPARISONS = "== != < <= > >=".split()


class Ended(Exception):
    pass


class Writer:
    """Its variables are `uint[4]`, and its expressions are computed in plain `int`."""

    def __init__(self, seed, jumps=("break", "continue", "end")):
        self.rng, self.jumps, self.loops = random.Random(seed), jumps, 0

    def number(self, names, depth=2):
        rng = self.rng
        if not depth or rng.random() < 0.3:
            return f"int({rng.choice(names)})" if rng.random() < 0.7 else str(rng.randrange(9))
        left = self.number(names, depth - 1)
        if rng.random() < 0.25:
            sign, by = rng.choice(["<<", ">>", "%"]), rng.randint(1, 3)
            return f"(({left} & 15) {sign} {by})"
        return f"({left} {rng.choice(SIGNS)} {self.number(names, depth - 1)})"

    def test(self, names):
        one = f"{self.number(names, 1)} {self.rng.choice(COMPARISONS)} {self.number(names, 1)}"
        if self.rng.random() < 0.3:
            return f"({one}) {self.rng.choice(['&&', '||'])} ({self.test(names)})"
        return one

    def block(self, names, jumps, depth):
        qasm, python = "", []
        for _ in range(self.rng.randint(1, 3)):
            more = self.statement(names, jumps, depth)
            qasm, python = qasm + more[0] + "\n", python + more[1]
        return f"{{\n{qasm}}}", ["    " + line for line in python]

    def statement(self, names, jumps, depth):
        rng, target = self.rng, self.rng.choice("ab")
        kind = rng.choice(["set", "set", "jump", *["if", "for", "while", "switch"] * bool(depth)])
        test = self.test(names)
        said = test.replace("&&", "and").replace("||", "or")
        if kind == "jump" and jumps:
            word = rng.choice(jumps)
            word, then = {"end": ("end", "raise Ended"), "return": ("return b", "return b")}.get(
                word, (word, word)
            )
            return f"if ({test}) {word};", [f"if {said}: {then}"]
        if kind == "if":
            one, zero = (self.block(names, jumps, depth - 1) for _ in range(2))
            return f"if ({test}) {one[0]} else {zero[0]}", [
                f"if {said}:",
                *one[1],
                "else:",
                *zero[1],
            ]
        if kind == "switch":
            one, two = (self.block(names, jumps, depth - 1) for _ in range(2))
            qasm = f"switch (int({target}) & 3) {{ case 0, 3 {one[0]} default {two[0]} }}"
            return qasm, [f"if {target} & 3 in (0, 3):", *one[1], "else:", *two[1]]
        if kind in ("for", "while"):
            self.loops += 1
            k, inner = f"k{self.loops}", [*jumps, *{"break", "continue"} & {*self.jumps}]
            body = self.block([*names, k], sorted(inner), depth - 1)
            if kind == "for":
                return f"for uint[2] {k} in [2:-1:1] {body[0]}", [f"for {k} in (2, 1):", *body[1]]
            qasm = f"uint[2] {k} = 0; while ({k} < 3 && ({test})) {{ {k} += 1; {body[0]} }}"
            return qasm, [f"{k} = 0", f"while {k} < 3 and ({said}):", f"    {k} += 1", *body[1]]
        value = self.number(names)
        if "f" in self.jumps and "return" not in jumps and rng.random() < 0.3:
            value = f"int(f({target}, {rng.choice(names)}))"
        return f"{target} = {value};", [f"{target} = {value} & 15"]


def program(seed):
    """The text, and the function from the number that is measured to the two that result."""
    writer = Writer(seed)
    called = writer.block(["a", "b"], ["return"], 1)
    writer.jumps += ("f",)
    main = writer.block(["a", "b"], ["end"] if seed % 2 else [], 2)
    qasm = f"""{HEAD}def f(uint[4] a, uint[4] b) -> uint[4] {{ {called[0]} return a; }}
uint[4] a = seen;
uint[4] b = 5;
{main[0]}
bit[8] result;
result[0:3] = a;
result[4:7] = b;
"""
    lines = ["def f(a, b):", *called[1], "    return a", "def main(a, b=5):", *main[1]]
    scope = {"Ended": Ended}
    exec("\n".join([*lines, "    return a + 16 * b"]), scope)

    def result(seen):
        try:
            return scope["main"](seen)
        except Ended:
            return 0

    return qasm, result
