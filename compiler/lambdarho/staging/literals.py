"""Preparing literal states."""

from collections.abc import Mapping, Sequence

import numpy as np

from lambdarho.staging.builder import Builder
from lambdarho.staging.decisions import draw
from lambdarho_ir import synthesis
from lambdarho_ir.circuit import Bit, Wire, rename
from lambdarho_ir.gates import Array


class Preparation:
    """The operations that prepare one state, made once and copied onto new wires at each use."""

    def __init__(self, width: int) -> None:
        self.builder = Builder()
        self.wires = self.builder.fresh(width)

    @staticmethod
    def of_ket(width: int, amplitudes: Mapping[int, complex], *, lean: bool) -> "Preparation":
        preparation = Preparation(width)
        recipe = (synthesis.lean_ket if lean else synthesis.prepare_pure)(width, amplitudes)
        preparation.builder.follow(recipe, preparation.wires)
        return preparation

    @staticmethod
    def of_density(density: Array, *, lean: bool) -> "Preparation":
        preparation = Preparation(len(density).bit_length() - 1)
        if not lean:
            preparation.builder.follow(synthesis.prepare_mixed(density), preparation.wires)
            return preparation
        for qubits, factor in synthesis.density_factors(density):
            _prepare_factor(preparation.builder, factor, [Wire(qubit) for qubit in qubits])
        return preparation

    def emit(self, builder: Builder) -> tuple[Wire, ...]:
        wires = builder.name_wires(self.builder.wires)
        bits = {Bit(k): builder.name_bit() for k in range(self.builder.bits)}
        builder.ops += rename(self.builder.ops, {Wire(k): w for k, w in enumerate(wires)}, bits)
        return wires[: len(self.wires)]


def _prepare_factor(builder: Builder, density: Array, wires: Sequence[Wire]) -> None:
    if ket := synthesis.as_ket(density):
        builder.follow(synthesis.lean_ket(len(wires), ket), wires)
    elif synthesis.is_diagonal(density):
        draw(builder, np.maximum(density.diagonal().real, 0), wires)
    else:
        builder.follow(synthesis.prepare_mixed(density), wires)
