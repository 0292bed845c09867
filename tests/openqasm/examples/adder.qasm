// A ripple-carry adder on three bits. It leaves left + right in `total`.
OPENQASM 3.0;
include "stdgates.inc";
input uint[3] left;
input uint[3] right;
const int n = 3;
gate up carry, sum, kept { cx kept, sum; cx kept, carry; ccx carry, sum, kept; }
gate down carry, sum, kept { ccx carry, sum, kept; cx kept, carry; cx carry, sum; }
qubit[1] low;
qubit[n] a;
qubit[n] b;
qubit[1] high;
bit[n + 1] total;
let carries = low ++ a;
for uint k in [0:n - 1] {
  if (bool(left[k])) x a[k];
  if (bool(right[k])) x b[k];
}
for uint k in [0:n - 1] up carries[k], b[k], a[k];
cx a[-1], high[0];
for int k in [n - 1:-1:0] { down carries[k], b[k], a[k]; }
measure b[0:n - 1] -> total[0:n - 1];
measure high[0] -> total[n];
