"""Counting with arrays gives what counting one string at a time does."""

import random
from collections import Counter

import pytest

from lambdarho_targets import tally
from lambdarho_targets.tally import Tally


@pytest.mark.parametrize("width", [1, 7, 8, 64, 65, 200])
def test_marginals(width, monkeypatch):
    monkeypatch.setattr(tally, "_CHUNK_BYTES", 500)
    rng = random.Random(width)
    shots = ["".join(rng.choices("01", [width, 2], k=width)) for _ in range(300)]
    whole = Tally.joined([Counter(shots[:100]), Tally.of(Counter(shots[100:]))])
    assert (whole.total(), dict(whole)) == (300, Counter(shots))
    for sizes in ([0], [3], [width], [2, 0], [70, width]):
        groups = [rng.choices(range(width), k=size) for size in sizes]
        flag = rng.randrange(width)
        ended = [shot for shot in shots if shot[flag] == "0"]
        keys = [" ".join("".join(shot[k] for k in group) for group in groups) for shot in ended]
        found = whole.where_zero([flag]).marginal(*groups)
        assert list(found.items()) == sorted(Counter(keys).items())


def test_no_shot_is_left():
    assert Tally.of({"11": 4}).where_zero([1]).marginal([0]) == {}
