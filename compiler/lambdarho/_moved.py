"""The module paths of earlier releases, which still import, and which pickles may name."""

from __future__ import annotations

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "bang": "calculi.bang",
    "binding": "calculi.python_values",
    "calculus": "calculi.interface calculi.registry calculi.given",
    "channels": "density.kraus",
    "cli.options": "terminal.options",
    "cli.output": "terminal.output",
    "cli.views": "terminal.views",
    "cluster": "execution.cluster",
    "comparison": "density.distance results.verdict",
    "compiled": "results.compiled",
    "diagnostics": "base.diagnostics",
    "equivalence": "results.equivalence",
    "evaluation": "results.evaluation",
    "files": "base.files",
    "fitting": "execution.goodness_of_fit",
    "jobs": "execution.jobs",
    "limits": "base.limits",
    "literals": "base.literals",
    "nonlinear": "calculi.nonlinear",
    "pictures": "display.pictures",
    "plain": "calculi.debruijn",
    "planning": "execution.device_choice",
    "refusals": "base.target_errors",
    "rho": "calculi.rho",
    "running": "execution.shots",
    "source": "base.source",
    "staging": "lowering",
    "tracing": "calculi.tracing",
}
"""Each old path, and where its names are. What was inside a package has moved with it."""


def install() -> None:
    # First, or a folder that git left behind with only compiled files would pass for a package.
    sys.meta_path.insert(0, _Finder())


def _homes(name: str) -> list[str]:
    package, _, path = name.partition(".")
    for old, new in MOVED.items() if package == "lambdarho" else ():
        if path == old or path.startswith(f"{old}."):
            return [f"lambdarho.{home}{path.removeprefix(old)}" for home in new.split()]
    return []


class _Finder:
    """Gives an old path a module of its own, which holds the very objects of the new one."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        if not (homes := _homes(name)):
            return None
        from importlib.util import find_spec

        if (found := find_spec(homes[0])) is None:
            return None
        is_package = found.submodule_search_locations is not None
        return ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        for home in _homes(module.__name__):
            names = vars(import_module(home))
            vars(module).update({k: v for k, v in names.items() if not k.startswith("__")})
