"""From matrices and amplitudes to gates of the table, each result checked before it is used."""

from lambdarho_ir.synthesis.controlled import control_gate, control_matrix
from lambdarho_ir.synthesis.recipe import Recipe
from lambdarho_ir.synthesis.states import prepare_mixed, prepare_pure

__all__ = ["Recipe", "control_gate", "control_matrix", "prepare_mixed", "prepare_pure"]
