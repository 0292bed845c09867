OPENQASM 3.0;
include "stdgates.inc";
input float[64] θ;
gate rzz(p0) _gate_q_0, _gate_q_1 {
  cx _gate_q_0, _gate_q_1;
  rz(p0) _gate_q_1;
  cx _gate_q_0, _gate_q_1;
}
qubit[2] q;
rzz(1 + 2*θ) q[0], q[1];
ry(θ/3) q[1];
