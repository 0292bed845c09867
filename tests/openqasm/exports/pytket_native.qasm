OPENQASM 2.0;
include "hqslib1.inc";

qreg q[2];
U1q(0.3*pi,0.8*pi) q[0];
rz(0.4*pi) q[1];
ZZ q[0],q[1];
U1q(0.6*pi,0.1*pi) q[1];
RZZ(0.7*pi) q[1],q[0];
Rxxyyzz(0.1*pi,0.2*pi,0.3*pi) q[0],q[1];
