// Generated from Cirq v1.7.0

OPENQASM 2.0;
include "qelib1.inc";


// Qubits: [q(0), q(1), q(2)]
qreg q[3];
creg m_a[1];
creg m_b[1];
creg m_c[2];


h q[0];
h q[1];
measure q[0] -> m_a[0];
measure q[1] -> m_b[0];
if (m_a==1) x q[2];
reset q[0];
if (m_b==0) x q[0];

// Gate: cirq.MeasurementGate(2, cirq.MeasurementKey(name='c'), (False, True))
measure q[0] -> m_c[0];
x q[2];  // Invert the following measurement
measure q[2] -> m_c[1];
x q[2];  // Undo the inversion
