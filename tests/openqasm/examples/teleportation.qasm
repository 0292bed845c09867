// Sends U(1.1, 0.4, 0)|0> from the first qubit to the last.
OPENQASM 3;
include "stdgates.inc";
gate nothing a { }
qubit message;
qubit[2] pair;
bit phase_bit;
bit flip_bit;
reset pair;
U(1.1, 0.4, 0) message;
h pair[0];
cx pair[0], pair[1];
barrier message, pair;
cx message, pair[0];
h message;
phase_bit = measure message;
flip_bit = measure pair[0];
if (flip_bit == 1) { x pair[1]; }
if (phase_bit == 1) z pair[1];
nothing pair[1];
