OPENQASM 2.0;
include "hqslib1.inc";

qreg q[3];
creg c[2];
creg d[2];
creg tk_SCRATCH_BIT[2];
h q[0];
h q[1];
measure q[0] -> c[0];
measure q[1] -> c[1];
tk_SCRATCH_BIT[0] = (c[0] ^ c[1]);
d[1] = c[0] & c[1];
if(tk_SCRATCH_BIT[0]==1) x q[2];
if(c>=3) x q[2];
measure q[2] -> d[0];
