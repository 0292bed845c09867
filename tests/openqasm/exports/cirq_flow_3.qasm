// Generated from Cirq v1.7.0

OPENQASM 3.0;
include "stdgates.inc";


// Qubits: [q(0), q(1), q(2)]
qubit[3] q;
bit[1] m_a;
bit[1] m_b;
bit[2] m_c;


h q[0];
h q[1];
m_a[0] = measure q[0];
m_b[0] = measure q[1];
if (m_a!=0) x q[2];
reset q[0];
if (m_b==0) x q[0];

// Gate: cirq.MeasurementGate(2, cirq.MeasurementKey(name='c'), (False, True))
m_c[0] = measure q[0];
x q[2];  // Invert the following measurement
m_c[1] = measure q[2];
x q[2];  // Undo the inversion
