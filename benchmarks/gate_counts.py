"""T gates of arithmetic against PyZX, and CX gates of a NOT under many controls against Qiskit."""

from itertools import count

import pyzx
from qiskit import transpile
from qiskit.synthesis import synth_mcx_n_clean_m15

import lambdarho
from benchmarks import arithmetic, tables
from lambdarho_ir.profiles import PROFILES

ARITHMETIC = {
    "NOT under 10 controls, clean spares": arithmetic.toffoli_chain(10),
    "NOT under 10 controls, borrowed spares": arithmetic.borrowing_chain(10),
    "multiplier over GF(2^4)": arithmetic.multiplier(4, (1,)),
    "multiplier over GF(2^8)": arithmetic.multiplier(8, (1, 3, 4)),
    "ripple-carry adder, 8 bits": arithmetic.ripple_adder(8),
    "test for a multiple of 5": arithmetic.multiple_of_five(),
}


def report(folder=None, rounds=None):
    """Counts do not vary, so this needs neither argument."""
    tables.heading("T gates", "circuit", "-O0", "lambdarho", "phase folding", "`full_reduce`")
    for title, circuit in ARITHMETIC.items():
        program = lambdarho.parse(arithmetic.as_program(*circuit))
        ours = [program.compile(basis="cx", optimize=on).stats.t_count for on in (False, True)]
        if not program.verify(basis="cx", method="symbolic").ok:
            raise SystemExit(f"{title}: our circuit is not proved")
        peer = pyzx.Circuit.from_qasm(arithmetic.as_qasm(*circuit)).to_basic_gates()
        graph = peer.to_graph()
        pyzx.full_reduce(graph)
        tables.row(title, *map(str, [*ours, phase_folded(*circuit), pyzx.tcount(graph)]))
    tables.heading("CX gates, and qubits", "gate", *PROFILES, "Qiskit")
    for controls in 6, 10, 20:
        program = lambdarho.parse(f'import "std" def main = mcx({controls})')
        ours = [program.compile(profile, basis="cx").stats for profile in PROFILES]
        peer = transpile(
            synth_mcx_n_clean_m15(controls), basis_gates=["u", "cx"], optimization_level=3
        )
        cells = [f"{stats.two_qubit_gates}, {stats.qubits}" for stats in ours]
        tables.row(f"`mcx({controls})`", *cells, f"{peer.count_ops()['cx']}, {peer.num_qubits}")


def phase_folded(width, gates):
    """The T count of plain phase folding: how many parities get an odd number of T gates.

    A Toffoli is a T or its inverse on each of the 7 parities of its qubits, with its target between
    two H gates. Those cancel between Toffolis on one target.
    """
    parities, turned, odd = [1 << k for k in range(width)], [False] * width, set()
    unknowns = count(width)
    for gate in gates:
        for qubit in gate:
            if turned[qubit] != (wanted := len(gate) == 3 and qubit == gate[-1]):
                turned[qubit], parities[qubit] = wanted, 1 << next(unknowns)
        if len(gate) == 2:
            parities[gate[1]] ^= parities[gate[0]]
        elif len(gate) == 3:
            a, b, c = (parities[qubit] for qubit in gate)
            odd ^= {a, b, c, a ^ b, a ^ c, b ^ c, a ^ b ^ c}
    return len(odd)


if __name__ == "__main__":
    report()
