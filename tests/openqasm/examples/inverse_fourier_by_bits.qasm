// Reads `number` out of its Fourier state, with one condition for each earlier bit.
OPENQASM 3.0;
include "stdgates.inc";
input int number;
qubit[3] q;
bit ones;
bit twos;
bit fours;
h q;
for int k in [0:2] p(pi * number / 2 ** k) q[k];
h q[0];
ones = measure q[0];
if (ones == 1) rz(-pi / 2) q[1];
h q[1];
twos = measure q[1];
if (ones == 1) rz(-pi / 4) q[2];
if (twos == 1) rz(-pi / 2) q[2];
h q[2];
fours = measure q[2];
