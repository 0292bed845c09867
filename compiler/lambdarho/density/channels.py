"""Channels as Choi states, and as their results on a basis of inputs."""

import numpy as np

from lambdarho_ir.gates import Array

PROBES: dict[str, Array] = {
    "|0>": np.array([1, 0], dtype=np.complex128),
    "|1>": np.array([0, 1], dtype=np.complex128),
    "|+>": np.array([1, 1], dtype=np.complex128) / np.sqrt(2),
    "(|0> + 1i |1>)/sqrt(2)": np.array([1, 1j]) / np.sqrt(2),
}
"""Four states whose projectors span the 2×2 matrices, each under its name in the language."""

PROJECTORS = np.array([np.outer(ket, ket.conj()).ravel() for ket in PROBES.values()])
_DUALS = np.linalg.inv(PROJECTORS).astype(np.complex128)

Channel = dict[int | None, Array]
"""For each outcome, or under None if there is none, its part of the Choi state.

The Choi state is Σ |i⟩⟨j| ⊗ E(|i⟩⟨j|) / 2^n: inputs first, and of trace 1 if E always ends. With
no inputs it is the program's density matrix.
"""


def on_probes(choi: Array, inputs: int) -> Array:
    """A channel's result on each product of probes, in the order of `itertools.product`."""
    size = len(choi) >> inputs
    tensor = choi.reshape(((2,) * inputs + (size,)) * 2).transpose(_paired(inputs))
    return (1 << inputs) * _on_each_qubit(PROJECTORS, tensor, inputs).reshape(-1, size, size)


def from_probes(images: Array, inputs: int) -> Array:
    """The inverse of `on_probes`."""
    size = images.shape[-1]
    tensor = _on_each_qubit(_DUALS, images, inputs)
    tensor = tensor.reshape((2, 2) * inputs + (size, size)).transpose(np.argsort(_paired(inputs)))
    return tensor.reshape(size << inputs, -1) / (1 << inputs)


def _paired(inputs: int) -> list[int]:
    """The order of axes that puts each row index beside its column index."""
    return [axis for k in range(inputs + 1) for axis in (k, inputs + 1 + k)]


def _on_each_qubit(matrix: Array, tensor: Array, inputs: int) -> Array:
    for k in range(inputs):
        tensor = matrix @ tensor.reshape(4**k, 4, -1)
    return tensor
