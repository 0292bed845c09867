// The repetition code on Ry(0.8)|0>, with a flip on the qubit `hit`.
OPENQASM 3.0;
include "stdgates.inc";
input int hit;
def parities(qubit[3] data, qubit[2] probes) -> bit[2] {
  bit[2] seen;
  for int k in [0:1] { cx data[k], probes[k]; cx data[k + 1], probes[k]; }
  measure probes -> seen;
  return seen;
}
qubit[3] data;
qubit[2] probes;
bit[2] syndrome;
ry(0.8) data[0];
cx data[0], data[1:2];
x data[hit];
syndrome = parities(data, probes);
if (int[2](syndrome) == 1) x data[0];
if (int[2](syndrome) == 3) x data[1];
if (int[2](syndrome) == 2) x data[2];
cx data[0], data[1:2];
