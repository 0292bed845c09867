OPENQASM 3.0;
include "stdgates.inc";
def coin(qubit a) -> bit {
  h a;
  bit b = measure a;
  return b;
}
gate turn(b, a) u, v {
  ctrl @ U(b, a, 0) u, v;
}
qubit[5] q;
output bit[5] c;
c[0] = coin(q[0]);
c[1] = coin(q[1]);
int n = 0;
for int k in [1:-1:0] {
  if (c[k] == 1) {
    n += k + 1;
  }
}
while (n > 1) {
  x q[2];
  n -= 1;
}
h q[3];
turn(2 * pi, 0) q[3], q[4];
h q[3];
if (c[0] && !c[1]) {
  pow(3) @ inv @ x q[4];
}
c[2] = measure q[2];
c[3] = measure q[3];
c[4] = measure q[4];
