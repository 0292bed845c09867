"""A fake device's noise, on Aer."""

from collections.abc import Collection

from qiskit.transpiler import Target
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel
from qiskit_aer.noise.device import basic_device_gate_errors, basic_device_readout_errors

from lambdarho_targets.providers.calibration import restricted


def noisy_simulator(target: Target, qubits: Collection[int]) -> AerSimulator:
    """With the errors that `NoiseModel.from_backend` gives these qubits, and none on the others.

    The model of a whole chip takes many seconds to build, and Aer reads all of it for each batch.
    """
    part = restricted(target, lambda on: all(qubit in qubits for qubit in on))
    model = NoiseModel(basis_gates=list(target.operation_names))
    for on, error in basic_device_readout_errors(target=part):
        model.add_readout_error(error, on)
    for name, on, error in basic_device_gate_errors(target=part):
        model.add_quantum_error(error, name, on)
    return AerSimulator(noise_model=model)
