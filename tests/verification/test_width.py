"""Verdicts on circuits of the size of real devices, through the command line."""

import pytest

import lambdarho
from benchmarks.families import FAMILIES, erased_ladder, injected_t, teleported_gate
from lambdarho_ir.profiles import PROFILES

each_family = pytest.mark.parametrize(("family", "wide", "small"), FAMILIES.values(), ids=FAMILIES)


def verdicts(pair, method="auto"):
    program = lambdarho.parse(pair.program)
    texts = pair.circuit, pair.without_correction(), pair.with_stray_rotation()
    return [program.verify(text, method=method) for text in texts]


@each_family
def test_each_family_is_proved_and_its_faults_are_refuted(family, wide, small):
    found = verdicts(family(wide))
    assert [(each.verdict, each.method) for each in found] == [
        (verdict, "symbolic") for verdict in ("equal", "different", "different")
    ]
    assert found[0].distance < 1e-11
    assert 1e-7 < found[2].distance <= 5e-6
    assert found[2].lines


@pytest.mark.parametrize("family", [teleported_gate, injected_t, erased_ladder])
def test_a_stray_rotation_is_found_at_its_line(family):
    pair = family(16)
    found = lambdarho.parse(pair.program).verify(pair.with_stray_rotation(), method="symbolic")
    assert ("<qasm>", pair.stray[0] + 1) in found.lines


@each_family
def test_aer_agrees_where_it_can_hold_the_family(family, wide, small):
    found = verdicts(family(small), "aer")
    assert [each.verdict for each in found] == ["equal", "different", "different"]


@pytest.mark.parametrize("profile", PROFILES)
@pytest.mark.parametrize(
    "main",
    ["qft(100)", "ghz(500)", "w(40)", "mcx(20)", "for k in 0..100 { teleport >> T }"],
)
def test_our_own_output_is_proved(main, profile):
    found = lambdarho.parse(f'import "std" def main = {main}').verify(profile=profile)
    assert (found.verdict, found.method) == ("equal", "symbolic")
