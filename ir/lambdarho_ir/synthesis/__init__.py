"""From matrices and amplitudes to gates of the table, each result checked before it is used."""

from lambdarho_ir.synthesis.controlled import control_gate, control_matrix
from lambdarho_ir.synthesis.dilations import dilate
from lambdarho_ir.synthesis.recipe import Recipe
from lambdarho_ir.synthesis.states import as_ket, prepare_mixed, prepare_pure
from lambdarho_ir.synthesis.structured import density_factors, lean_ket, lean_matrix
from lambdarho_ir.synthesis.unitaries import is_diagonal

__all__ = [
    "Recipe",
    "as_ket",
    "control_gate",
    "control_matrix",
    "density_factors",
    "dilate",
    "is_diagonal",
    "lean_ket",
    "lean_matrix",
    "prepare_mixed",
    "prepare_pure",
]
