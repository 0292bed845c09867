// Reads `number` out of its Fourier state, with conditions on the whole register.
OPENQASM 3.0;
include "stdgates.inc";
input int number;
qubit[3] q;
bit[3] c;
h q;
for int k in [0:2] p(pi * number / 2 ** k) q[k];
h q[0];
measure q[0] -> c[0];
if (int[3](c) == 1) rz(-pi / 2) q[1];
h q[1];
measure q[1] -> c[1];
if (int[3](c) == 1) rz(-pi / 4) q[2];
if (int[3](c) == 2) rz(-pi / 2) q[2];
if (int[3](c) == 3) rz(-pi / 2 - pi / 4) q[2];
h q[2];
measure q[2] -> c[2];
