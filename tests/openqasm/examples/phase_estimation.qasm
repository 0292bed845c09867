// Finds number / 2^n of a turn, from its last bit to its first, on one probe.
OPENQASM 3.0;
include "stdgates.inc";
input uint number;
const int n = 14;
qubit probe;
qubit eigen;
angle[n] estimate = 0;
x eigen;
for int k in [n - 1:-1:0] {
  estimate >>= 1;
  reset probe;
  h probe;
  ctrl @ pow(2 ** k) @ phase(tau * number / 2 ** n) probe, eigen;
  inv @ phase(estimate) probe;
  h probe;
  measure probe -> estimate[n - 1];
}
bit[n] digits = bit[n](estimate);
