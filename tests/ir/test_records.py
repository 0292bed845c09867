"""The quick `dataclass` compares, hashes and prints as the standard one does."""

import dataclasses

import pytest

from lambdarho_ir import records


@pytest.mark.parametrize("options", [{"frozen": True}, {"frozen": True, "eq": False}, {}])
def test_it_behaves_as_the_standard_one(options):
    def observed(decorator):
        @decorator(slots=True, **options)
        class Point:
            x: int
            note: str = dataclasses.field(default="", compare=False, repr=False)

        one, same, other = Point(1), Point(1, "again"), dataclasses.replace(Point(1), x=2)
        return repr(one), one == same, one == other, Point.__hash__ and len({one, same, other})

    assert observed(records.dataclass) == observed(dataclasses.dataclass)
