"""Running commands in turns, and measuring the time and peak memory of each."""

import os
import statistics
import subprocess
import sys
from typing import NamedTuple

LRHO = [sys.executable, "-m", "lambdarho"]

# A child's peak memory starts at its parent's, so a small process in between does the measuring.
_METER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(time.perf_counter() - start, usage.ru_maxrss, file=sys.stderr)
sys.exit(os.waitstatus_to_exitcode(status))
"""
_BYTES = 1 if sys.platform == "darwin" else 1024


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def measure(command):
    # Without compiled files, imports take several times as long on every side.
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    environment["QDK_PYTHON_TELEMETRY"] = "none"
    done = subprocess.run(
        [sys.executable, "-S", "-c", _METER, *map(str, command)],
        capture_output=True,
        encoding="utf-8",
        env=environment,
    )
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))[:200]} failed:\n{done.stderr}")
    seconds, peak = done.stderr.split()[-2:]
    return Cost(float(seconds), int(peak) * _BYTES / 1e6, done.stdout)


def measure_inside(command):
    """For a command that prints how many seconds its own work took."""
    cost = measure(command)
    return cost._replace(seconds=float(cost.output))


def in_turns(commands, rounds, meter=measure):
    """The median cost of each command, after a round to warm up."""
    taken = [{name: meter(c) for name, c in commands.items()} for _ in range(rounds + 1)][1:]
    return {
        name: Cost(
            statistics.median(costs[name].seconds for costs in taken),
            statistics.median(costs[name].megabytes for costs in taken),
            taken[-1][name].output,
        )
        for name in commands
    }
