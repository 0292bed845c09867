"""Boolean functions of measured bits, as reduced ordered decision diagrams.

Equal functions are one number, however they were written. Lowering has diagrams of its own, and a
fault that both shared would go unseen.
"""

from lambdarho.verification.prover.work import Work

FALSE, TRUE = 0, 1


class Functions:
    """The newest variable is tested first, so extending a parity by a new bit takes one step."""

    def __init__(self, work: Work) -> None:
        self.work = work
        self.nodes: list[tuple[int, int, int]] = [(-1, FALSE, FALSE), (-1, TRUE, TRUE)]
        """For each function, its variable and what it is if that is 0 and if it is 1."""
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._negations: dict[int, int] = {}
        self._choices: dict[tuple[int, int, int], int] = {}

    def variable(self, index: int) -> int:
        return self._node(index, FALSE, TRUE)

    def choose(self, test: int, yes: int, no: int) -> int:
        if test <= TRUE or yes == no:
            return yes if test else no
        if (yes, no) == (TRUE, FALSE):
            return test
        if (key := (test, yes, no)) not in self._choices:
            self.work.spend(16)
            top = max(self.nodes[test][0], self.nodes[yes][0], self.nodes[no][0])
            (a, b), (c, d), (e, f) = (self._halves(each, top) for each in key)
            self._choices[key] = self._node(top, self.choose(a, c, e), self.choose(b, d, f))
        return self._choices[key]

    def negation(self, function: int) -> int:
        if function not in self._negations:
            opposite = self.choose(function, FALSE, TRUE)
            self._negations |= {function: opposite, opposite: function}
        return self._negations[function]

    def both(self, one: int, other: int) -> int:
        return self.choose(one, other, FALSE)

    def xor(self, one: int, other: int) -> int:
        if one > other:
            one, other = other, one
        return self.choose(other, self.negation(one), one)

    def parity(self, function: int) -> tuple[list[int], int] | None:
        """The variables and the constant whose sum the function is, if it is such a sum."""
        variables = []
        while function > TRUE:
            variable, function, high = self.nodes[function]
            if high != self.negation(function):
                return None
            variables.append(variable)
        self.work.spend(len(variables))
        return variables, function

    def support(self, function: int, most: int) -> list[int] | None:
        """The variables that it depends on, unless they are more than this many."""
        variables: set[int] = set()
        pending = [function]
        while pending and len(variables) <= most:
            if (function := pending.pop()) > TRUE:
                variable, *halves = self.nodes[function]
                variables.add(variable)
                pending += halves
        return sorted(variables) if len(variables) <= most else None

    def value(self, function: int, raised: set[int]) -> int:
        while function > TRUE:
            variable, low, high = self.nodes[function]
            function = high if variable in raised else low
        return function

    def _halves(self, function: int, top: int) -> tuple[int, int]:
        variable, low, high = self.nodes[function]
        return (low, high) if variable == top else (function, function)

    def _node(self, variable: int, low: int, high: int) -> int:
        if low == high:
            return low
        if (key := (variable, low, high)) not in self._numbers:
            self._numbers[key] = len(self.nodes)
            self.nodes.append(key)
        return self._numbers[key]
