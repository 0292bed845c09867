"""The time of whole `lrho` commands, as a ratio to a process that only imports Qiskit."""

import os
import statistics
import subprocess
import sys
import time

ROUNDS = 5
LRHO = [sys.executable, "-m", "lambdarho"]


def lrho(command, text):
    return [*LRHO, command, "-e", f'import "std" def main = {text}']


PEER = [sys.executable, "-c", "import qiskit"]
WORK = {
    "compile teleportation": lrho("compile", "teleport"),
    "compile a GHZ state on 200 qubits": lrho("compile", "ghz(200)"),
    "compile the Fourier transform on 100 qubits": lrho("compile", "qft(100)"),
    "verify 100 teleportations in a row": lrho("verify", "for k in 0..100 { teleport }"),
}


def seconds(command):
    # Without compiled files, imports take several times as long on both sides.
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    start = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True, env=environment)
    return time.perf_counter() - start


def main():
    commands = {"import Qiskit": PEER, **WORK}
    rounds = [{name: seconds(c) for name, c in commands.items()} for _ in range(ROUNDS + 1)][1:]
    medians = {name: statistics.median(taken[name] for taken in rounds) for name in commands}
    print("| work | seconds | ratio |\n|---|---|---|")
    for name, median in medians.items():
        print(f"| {name} | {median:.2f} | {median / medians['import Qiskit']:.1f} |")


if __name__ == "__main__":
    main()
