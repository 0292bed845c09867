"""What earlier releases offered under a name is still there under that name."""

import pickle
import subprocess
import sys
from importlib import import_module
from inspect import ismodule

import pytest

import lambdarho
from lambdarho._moved import MOVED

RELEASED = """
    channels.Kraus comparison.Difference compiled.Compiled density.purity.Mixedness
    density.states.State diagnostics.Note diagnostics.ProgramError display.derivations.Derivation
    display.derivations.Judgement display.traces.Node display.traces.Trace equivalence.Equivalence
    evaluation.Evaluation evaluation.Outcome evaluation.Part fitting.Fit limits.Limits
    planning.Plan program.Program program.load program.parse rho.signature.Signature running.Run
    running.result source.Source source.Span verification.Verdict
""".split()


@pytest.mark.parametrize("path", RELEASED)
def test_a_released_path_gives_what_the_package_exports(path):
    module, _, name = path.rpartition(".")
    assert name in lambdarho.__all__
    assert pickle.loads(f"clambdarho.{module}\n{name}\n.".encode()) is getattr(lambdarho, name)


@pytest.mark.parametrize("old", MOVED)
def test_each_row_of_the_table_leads_somewhere(old):
    for home in MOVED[old].split():
        names = vars(import_module(f"lambdarho.{home}"))
        public = {name for name in names if name[0] != "_" and not ismodule(names[name])}
        assert all(hasattr(import_module(f"lambdarho.{old}"), name) for name in public)


def test_each_way_to_import_works_in_a_new_process():
    script = """
from lambdarho.running import Run
import lambdarho.source, lambdarho.rho.signature
from lambdarho import evaluation, limits
assert Run is lambdarho.Run and lambdarho.source.Source is lambdarho.Source
assert lambdarho.rho.signature.Signature is lambdarho.Signature and limits.current().matrix
assert lambdarho.fitting.Fit is lambdarho.Fit and evaluation.Part is lambdarho.Part
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("name", ["lambdarho.nothing", "lambdarho.rho.nothing", "lambdarho.rhodo"])
def test_other_paths_are_not_found(name):
    with pytest.raises(ModuleNotFoundError):
        import_module(name)
