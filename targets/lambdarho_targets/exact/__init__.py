"""The exact channel of a circuit, on Aer's density-matrix method.

After a measurement Aer's own density matrix is an average over shots. So Aer runs each stretch of
gates, once for each value of the bits that still matter, and the branches are followed here.
"""

from lambdarho_targets.exact.simulation import channel_of_circuit, channel_on_aer

__all__ = ["channel_of_circuit", "channel_on_aer"]
