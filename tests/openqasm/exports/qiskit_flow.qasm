OPENQASM 3.0;
include "stdgates.inc";
bit[3] c;
bit[3] d;
int switch_dummy;
qubit[6] q;
h q[0];
h q[1];
h q[2];
c[0] = measure q[0];
c[1] = measure q[1];
c[2] = measure q[2];
if (c[0] && c[1] ^ c[2]) {
  x q[3];
} else {
  if ((~c & 6) < 3) {
    x q[4];
  }
}
switch_dummy = c;
switch (switch_dummy) {
  case 1, 6 {
    x q[5];
  }
  default {
    for int _ in [0:2] {
      x q[4];
    }
  }
}
if (c == 3) {
  x q[5];
}
d[0] = measure q[3];
d[1] = measure q[4];
d[2] = measure q[5];
