"""One side of one evaluation, in a process of its own so that its memory can be told.

Each function does its imports and writes its input, and returns the work to be timed.
"""

import sys
import time

import numpy as np

from benchmarks import programs

GATES = 200


def _lambdarho(text):
    import lambdarho

    lambdarho.parse(programs.lrho_hops(1)).evaluate()  # This finishes the late imports.
    return lambda: lambdarho.parse(text).evaluate()


def lambdarho_hops(count):
    evaluate = _lambdarho(programs.lrho_hops(count))
    return lambda: evaluate().density


def _weights(qubits):
    """For each qubit of the mixed state, the probability of 0."""
    return [round(0.6 + 0.025 * k, 3) for k in range(qubits)]


def lambdarho_mixed(qubits):
    start = " & ".join(f"[[{p}, 0], [0, 1 - {p}]]" for p in _weights(qubits))
    evaluate = _lambdarho(programs.lrho_gates(start, programs.random_gates(GATES, qubits)))
    return lambda: evaluate().density


def _pure_gates(qubits):
    """The first draw in which the gates tie all the qubits together."""
    for seed in range(1, 1000):
        gates, tied = programs.random_gates(GATES, qubits, seed), {0}
        for _ in range(qubits):
            tied.update(*(positions for _, _, positions in gates if tied.intersection(positions)))
        if len(tied) == qubits:
            return gates
    raise ValueError(f"{GATES} gates do not tie {qubits} qubits together")


def lambdarho_pure(qubits):
    evaluate = _lambdarho(programs.lrho_gates(f"|0>^{qubits}", _pure_gates(qubits)))
    return lambda: evaluate().parts[0].root.ravel()


def _noisy_ghz(qubits):
    noise = [("depolarizing", (programs.WEAK_NOISE,), [k]) for k in range(qubits)]
    return programs.ghz_gates(qubits) + noise


def _noisy_gates(qubits, channel):
    return programs.with_noise(_pure_gates(qubits), channel)


def _lambdarho_noisy(qubits, gates):
    evaluate = _lambdarho('import "std"\n' + programs.lrho_gates(f"|0>^{qubits}", gates))
    return lambda: evaluate().density


def lambdarho_ghz(qubits):
    return _lambdarho_noisy(qubits, _noisy_ghz(qubits))


def lambdarho_depolarized(qubits):
    return _lambdarho_noisy(qubits, _noisy_gates(qubits, "depolarizing"))


def lambdarho_damped(qubits):
    return _lambdarho_noisy(qubits, _noisy_gates(qubits, "amplitude_damping"))


def lambdarho_groups(qubits):
    """Noisy Bell pairs. The answer is each pair's density matrix."""
    evaluate = _lambdarho(programs.lrho_pairs(qubits))
    return lambda: [part.root @ part.root.conj().T for part in evaluate().parts]


def cirq_hops(count):
    """A measurement that controls a correction is a controlled gate, and then a reset.

    When Cirq splits the state at each reset, its rounding errors grow until they overflow.
    """
    import cirq

    def work():
        x, a, b = cirq.LineQubit.range(3)
        steps = [cirq.ry(programs.ANGLE)(x)]
        for _ in range(count):
            steps += [cirq.H(a), cirq.CNOT(a, b), cirq.CNOT(x, a), cirq.H(x)]
            steps += [cirq.CNOT(a, b), cirq.CZ(x, b), cirq.reset(x), cirq.reset(a)]
            x, b = b, x
        simulator = cirq.DensityMatrixSimulator(dtype=np.complex128, split_untangled_states=False)
        final = simulator.simulate(cirq.Circuit(steps), qubit_order=[x, a, b]).final_density_matrix
        return cirq.partial_trace(final.reshape((2,) * 6), [0])

    return work


def _aer(method, qubits, gates, prepare=lambda _: None, fusion=True):
    from qiskit import QuantumCircuit
    from qiskit_aer import AerSimulator, noise

    simulator = AerSimulator(method=method, fusion_enable=fusion)
    # As one Kraus instruction, Aer fuses a channel with the gates around it.
    channels = {
        "depolarizing": noise.depolarizing_error(programs.WEAK_NOISE, 1),
        "amplitude_damping": noise.amplitude_damping_error(programs.WEAK_NOISE),
    }
    channels = {
        name: error.to_quantumchannel().to_instruction() for name, error in channels.items()
    }

    def run(qubits, gates, prepare):
        circuit = QuantumCircuit(qubits)
        prepare(circuit)
        for name, angles, positions in gates:
            places = [~k for k in positions]
            if name in channels:
                circuit.append(channels[name], places)
            else:
                getattr(circuit, programs.qiskit_name(name))(*angles, *places)
        circuit.save_state("state")
        return np.asarray(simulator.run(circuit, shots=1).result().data()["state"])

    run(1, [], lambda _: None)
    return lambda: run(qubits, gates, prepare)


def aer_mixed(qubits):
    """A bit flip on each qubit is quicker for Aer than being handed the matrix."""
    from qiskit_aer.noise import kraus_error

    flip = np.array([[0, 1], [1, 0]])

    def prepare(circuit):
        for k, p in enumerate(_weights(qubits)):
            circuit.append(kraus_error([p**0.5 * np.eye(2), (1 - p) ** 0.5 * flip]), [~k])

    return _aer("density_matrix", qubits, programs.random_gates(GATES, qubits), prepare)


def aer_ghz(qubits):
    """Fusion makes Aer slower here."""
    return _aer("density_matrix", qubits, _noisy_ghz(qubits), fusion=False)


def aer_depolarized(qubits):
    return _aer("density_matrix", qubits, _noisy_gates(qubits, "depolarizing"))


def aer_damped(qubits):
    return _aer("density_matrix", qubits, _noisy_gates(qubits, "amplitude_damping"))


def aer_pure(qubits):
    return _aer("statevector", qubits, _pure_gates(qubits))


if __name__ == "__main__":
    name, size, path = sys.argv[1:]
    work = globals()[name](int(size))
    start = time.perf_counter()
    answer = work()
    print(time.perf_counter() - start)
    np.save(path, answer)
