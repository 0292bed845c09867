// Generated from Cirq v1.7.0

OPENQASM 2.0;
include "qelib1.inc";


// Qubits: [q(0), q(1), q(2)]
qreg q[3];


h q[0];
sxdg q[1];
ry(pi*0.31) q[2];
rz(pi*0.17) q[0];

// Gate: H**0.4
ry(pi*0.25) q[1];
rx(pi*0.4) q[1];
ry(pi*-0.25) q[1];

// Gate: CZ**0.3
u3(pi*0.5,0,pi*0.4331095432) q[0];
u3(pi*0.5,0,pi*1.9331095432) q[1];
sx q[0];
cx q[0],q[1];
rx(pi*0.35) q[0];
ry(pi*0.5) q[1];
cx q[1],q[0];
sxdg q[1];
s q[1];
cx q[0],q[1];
u3(pi*0.5,pi*0.7168904568,pi*1.0) q[0];
u3(pi*0.5,pi*1.2168904568,pi*1.0) q[1];

// Gate: ISWAP
cx q[1],q[2];
h q[1];
cx q[2],q[1];
s q[1];
cx q[2],q[1];
sdg q[1];
h q[1];
cx q[1],q[2];

// Gate: SWAP**0.5
cx q[0],q[2];
ry(pi*-0.5) q[0];
u3(pi*0.5,0,pi*0.75) q[2];
u3(pi*0.5,0,pi*0.25) q[0];
sx q[2];
cx q[2],q[0];
rx(pi*0.25) q[2];
ry(pi*0.5) q[0];
cx q[0],q[2];
sxdg q[0];
s q[0];
cx q[2],q[0];
u3(pi*0.5,pi*0.5,pi*1.0) q[2];
u3(pi*0.5,pi*1.0,pi*1.0) q[0];
ry(pi*0.5) q[0];
cx q[0],q[2];

// Gate: CCZ
h q[2];
ccx q[0],q[1],q[2];
h q[2];

// Gate: cirq.FSimGate(theta=0.4, phi=0.9)
ry(pi*-0.5) q[0];
ry(pi*-0.5) q[2];
rz(pi*0.1273239545) q[0];
rz(pi*0.1273239545) q[2];
u3(pi*0.5,pi*1.0,pi*1.0) q[0];
u3(pi*0.5,0,0) q[2];
sx q[0];
cx q[0],q[2];
rx(pi*0.3726760455) q[0];
ry(pi*0.5) q[2];
cx q[2],q[0];
sxdg q[2];
s q[2];
cx q[0],q[2];
u3(pi*0.5,pi*1.8726760455,0) q[0];
u3(pi*0.5,pi*0.8726760455,pi*1.0) q[2];
ry(pi*0.5) q[0];
ry(pi*0.5) q[2];
sx q[0];
sx q[2];
rz(pi*0.1273239545) q[0];
rz(pi*0.1273239545) q[2];
u3(pi*0.5,pi*1.0,pi*1.0) q[0];
u3(pi*0.5,0,0) q[2];
sx q[0];
cx q[0],q[2];
rx(pi*0.3726760455) q[0];
ry(pi*0.5) q[2];
cx q[2],q[0];
sxdg q[2];
s q[2];
cx q[0],q[2];
u3(pi*0.5,pi*1.8726760455,0) q[0];
u3(pi*0.5,pi*0.8726760455,pi*1.0) q[2];
sxdg q[0];
sxdg q[2];
u3(pi*0.5,0,pi*1.75) q[0];
u3(pi*0.5,pi*1.0,pi*0.25) q[2];
sx q[0];
cx q[0],q[2];
rx(pi*0.3567605512) q[0];
ry(pi*0.5) q[2];
cx q[2],q[0];
sxdg q[2];
s q[2];
cx q[0],q[2];
u3(pi*0.5,pi*1.1067605512,pi*1.0) q[0];
u3(pi*0.5,pi*0.6067605512,0) q[2];

cswap q[1],q[0],q[2];
rx(pi*0.3927943996) q[0];
id q[1];
u3(pi*0.2,pi*0.5,pi*1.8) q[2];
u2(pi*-0.2, pi*0.2) q[0];

// Gate: XX**0.2
ry(pi*-0.5) q[0];
ry(pi*-0.5) q[1];
rz(pi*0.2) q[0];
rz(pi*0.2) q[1];
u3(pi*0.5,0,0) q[0];
u3(pi*0.5,pi*1.0,pi*1.5) q[1];
sx q[0];
cx q[0],q[1];
rx(pi*0.3) q[0];
ry(pi*0.5) q[1];
cx q[1],q[0];
sxdg q[1];
s q[1];
cx q[0],q[1];
u3(pi*0.5,pi*0.8,pi*1.0) q[0];
u3(pi*0.5,pi*1.3,0) q[1];
ry(pi*0.5) q[0];
ry(pi*0.5) q[1];
