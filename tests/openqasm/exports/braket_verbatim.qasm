OPENQASM 3.0;
#pragma braket verbatim
box{
rx(0.3) $0;
cz $0, $1;
prx(0.2, 0.9) $1;
}
#pragma braket result probability all
