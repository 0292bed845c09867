import json
import os
from dataclasses import dataclass
from pathlib import Path

# The matrices here are tiny, and the test workers already use every core.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Parser tables are cached apart from those of the user.
os.environ["XDG_CACHE_HOME"] = str(Path(__file__).parent.parent / ".pytest_cache")

import pytest
from hypothesis import HealthCheck, settings

from lambdarho.cli import execute

_UNTIMED = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=300, derandomize=True, **_UNTIMED)
settings.register_profile("long", max_examples=10_000, derandomize=False, **_UNTIMED)
settings.load_profile("quick")


@dataclass
class Finished:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def lrho(capsys):
    """Run a command line in this process."""

    def run(*arguments):
        status = execute([str(argument) for argument in arguments])
        return Finished(status, *capsys.readouterr())

    return run
