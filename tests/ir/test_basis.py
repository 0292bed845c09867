"""`--basis cx`, under each profile."""

import pytest

import lambdarho
from lambdarho_ir.profiles import PROFILES

MAIN = "\\x:3. letcase y = π^1 (CSWAP (CCX (ctrl(S) x))) in {CH[1, 2] y, SWAP[1, 2] (T y)}"


@pytest.mark.parametrize("optimize", [False, True])
@pytest.mark.parametrize("profile", PROFILES)
def test_only_cx_is_left_and_the_channel_stays(profile, optimize):
    program, shape = lambdarho.parse(MAIN), {"profile": profile, "optimize": optimize}
    lines = program.compile(basis="cx", **shape).to_qasm3().splitlines()
    assert {line.split()[0] for line in lines if line.count("q[") > 1} == {"cx"}
    assert program.verify(basis="cx", **shape).ok
