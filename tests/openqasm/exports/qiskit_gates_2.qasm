OPENQASM 2.0;
include "qelib1.inc";
gate r(param0,param1) q0 { u(param0,-(pi/2) + param1,(pi/2) - param1) q0; }
gate dcx q0,q1 { cx q0,q1; cx q1,q0; }
gate ccz q0,q1,q2 { h q2; ccx q0,q1,q2; h q2; }
gate rcccx q0,q1,q2,q3 { h q3; t q3; cx q2,q3; tdg q3; h q3; cx q0,q3; t q3; cx q1,q3; tdg q3; cx q0,q3; t q3; cx q1,q3; tdg q3; h q3; t q3; cx q2,q3; tdg q3; h q3; }
gate ryy(param0) q0,q1 { sxdg q0; sxdg q1; cx q0,q1; rz(param0) q1; cx q0,q1; sx q0; sx q1; }
gate rzx(param0) q0,q1 { h q1; cx q0,q1; rz(param0) q1; cx q0,q1; h q1; }
gate xx_minus_yy(param0,param1) q0,q1 { rz(-param1) q1; sdg q0; sx q0; s q0; s q1; cx q0,q1; ry(0.5*param0) q0; ry((-0.5)*param0) q1; cx q0,q1; sdg q1; sdg q0; sxdg q0; s q0; rz(param1) q1; }
gate xx_plus_yy(param0,param1) q0,q1 { rz(param1) q0; sdg q1; sx q1; s q1; s q0; cx q1,q0; ry((-0.5)*param0) q1; ry((-0.5)*param0) q0; cx q1,q0; sdg q0; sdg q1; sxdg q1; s q1; rz(-param1) q0; }
gate ecr q0,q1 { s q0; sx q1; cx q0,q1; x q0; }
gate cs q0,q1 { t q0; cx q0,q1; tdg q1; cx q0,q1; t q1; }
gate csdg q0,q1 { tdg q0; cx q0,q1; t q1; cx q0,q1; tdg q1; }
gate iswap q0,q1 { s q0; s q1; h q0; cx q0,q1; cx q1,q0; h q1; }
gate unitary q0,q1 { u(1.0168265560766134,3.0024337955217186,0.9979809940288167) q0; u(0.8042773605936516,-0.9739969152138448,1.179474641875533) q1; cx q0,q1; u(0.8487718079030525,-pi/2,pi/2) q0; u(1.153040496737653,-0.6862330436931359,-0.4599279202397071) q1; cx q0,q1; u(0.7596050754803604,0,-pi/2) q0; u(pi/3,2.5261129449194053,-0.6154797086703869) q1; cx q0,q1; u(2.187228957956883,-1.9967791794307639,-2.211782202987946) q0; u(0.5894350904966273,2.128734079738658,-0.2453801934700044) q1; }
gate cch q0,q1,q2 { s q2; h q2; t q2; ccx q0,q1,q2; tdg q2; h q2; sdg q2; }
gate cch_o1 q0,q1,q2 { x q1; cch q0,q1,q2; x q1; }
gate mcx q0,q1,q2,q3 { h q3; p(pi/8) q0; p(pi/8) q1; p(pi/8) q2; p(pi/8) q3; cx q0,q1; p(-pi/8) q1; cx q0,q1; cx q1,q2; p(-pi/8) q2; cx q0,q2; p(pi/8) q2; cx q1,q2; p(-pi/8) q2; cx q0,q2; cx q2,q3; p(-pi/8) q3; cx q1,q3; p(pi/8) q3; cx q2,q3; p(-pi/8) q3; cx q0,q3; p(pi/8) q3; cx q2,q3; p(-pi/8) q3; cx q1,q3; p(pi/8) q3; cx q2,q3; p(-pi/8) q3; cx q0,q3; h q3; }
opaque delay(param0) q0;
qreg q[4];
id q[0];
sx q[1];
x q[2];
cx q[3],q[0];
rz(0.7) q[0];
r(0.8,1.8) q[1];
c3sqrtx q[2],q[3],q[0],q[1];
ccx q[3],q[0],q[1];
dcx q[0],q[1];
ch q[1],q[2];
cp(1.3) q[2],q[3];
crx(1.4000000000000001) q[3],q[0];
cry(1.5000000000000002) q[0],q[1];
crz(1.6) q[1],q[2];
cswap q[2],q[3],q[0];
csx q[3],q[0];
cu(1.9000000000000001,2.9000000000000004,3.9000000000000004,4.9) q[0],q[1];
cu1(2.0) q[1],q[2];
cu3(2.1,3.1,4.1) q[2],q[3];
cy q[3],q[0];
cz q[0],q[1];
ccz q[1],q[2],q[3];
h q[3];
p(2.7) q[0];
rccx q[1],q[2],q[3];
rcccx q[2],q[3],q[0],q[1];
rx(3.0) q[3];
rxx(3.1) q[0],q[1];
ry(3.2) q[1];
ryy(3.3) q[2],q[3];
rzz(3.4) q[3],q[0];
rzx(3.5) q[0],q[1];
xx_minus_yy(3.6,4.6) q[1],q[2];
xx_plus_yy(3.7,4.7) q[2],q[3];
ecr q[3],q[0];
s q[0];
sdg q[1];
cs q[2],q[3];
csdg q[3],q[0];
swap q[0],q[1];
iswap q[1],q[2];
sxdg q[2];
t q[3];
tdg q[0];
u(4.8,5.8,6.8) q[1];
u1(4.9) q[2];
u2(5.0,6.0) q[3];
u3(5.1000000000000005,6.1000000000000005,7.1000000000000005) q[0];
y q[1];
z q[2];
unitary q[2],q[0];
cch_o1 q[3],q[1],q[0];
mcx q[0],q[1],q[3],q[2];
barrier q[0],q[1],q[2],q[3];
delay(20.0) q[1];
