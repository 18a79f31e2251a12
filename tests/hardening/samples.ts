// A small valid file of each kind that Ketwork reads, with as much of its syntax as will fit.

export const qasm2 = `OPENQASM 2.0;
include "qelib1.inc";
gate turn(a, b) p, r { rz(a / 2) p; cx p, r; u3(-a, b ^ 2, sin(pi / 3)) r; }
opaque unknown a;
qreg q[3]; creg c[2]; // a comment
h q; turn(0.5, 1e-1) q[0], q[2];
barrier q;
measure q[0] -> c[0];
if (c == 1) x q[1];
reset q[0];
measure q[1] -> c[1];
`;

export const qasm3 = `OPENQASM 3;
include "stdgates.inc";
const int n = 3; /* a comment */
qubit[n] q; bit[2] c; bit flag = 0;
let pair = q[0:1];
float angle0 = 2 ** -1 * tau; uint[4] mask = 0b101 << 1;
gate twice(t) a { for int i in [1:2] { rx(t * i) a; } gphase(t); }
for int i in {0, 2} { if (i % 2 == 0 && !false) twice(angle0) q[i]; else continue; }
ctrl @ pow(0.5) @ inv @ x q[0], q[1];
negctrl(2) @ pow(3) @ s q[0], q[1], q[2];
c = measure pair;
if (c[0] || c < 2) { h q[2]; } else { reset q[2]; }
switch (mask) { case 1, 10 { z q[0]; } default { y q[0]; } }
while (flag == 0) { h q[2]; flag = measure q[2]; }
delay[10ns] q[-1];
`;

export const operators = [
  "5.907 - 2.1433 X0 X1 + -0.5 Y1 Y0 * 2 + (1 + 2i) (Z3 - 1e-3 XIZ)",
  "0.5 boson.create(1) boson.annihilate(1) + Y0 (fermion.create(3) fermion.annihilate(2) + X1)",
];

export const stim = `QUBIT_COORDS(1, 2) 0
R 0 1 2 # a comment
H[tag\\C] 0
CX 0 1
MPP(0.01) X0*X1 !Z0*Z1
REPEAT 5 {
    DEPOLARIZE2(0.01) 0 1
    PAULI_CHANNEL_1(0.01, 0, 0.02) 2
    HERALDED_ERASE(0.1) 2
    E(0.1) X1 X2
    ELSE_CORRELATED_ERROR(0.1) Z1
    MR(0.01) 2
    CZ rec[-1] 2 sweep[0] 2
    SHIFT_COORDS(0, 1)
    DETECTOR(1, 0) rec[-1]
    TICK
}
MZZ 0 1
MPAD 0
OBSERVABLE_INCLUDE(0) rec[-2]
`;

export const dem = `error(0.125) D0 L0 # a comment
repeat 3 {
    error[tag](0.01) D0 D1 ^ D2
    repeat 2 { error(1e-3) D1 D2
    }
    detector(1, 0.5) D0
    shift_detectors(0, 1) 2
}
logical_observable L1
`;

export const matrices = {
  text: "1 0 1 1\n0 1 1 0\n",
  csv: "1,0,1,1\n0,1,1,0\n",
  json: "[[1, 0, 1],\n [0, 1, 1]]\n",
  alist: "3 2\n2 2\n1 1 2\n2 2\n1 0\n2 0\n1 2\n1 3\n2 3\n",
  coordinate: "%%MatrixMarket matrix coordinate integer symmetric\n% a comment\n3 3 3\n1 1 1\n3 1 1\n3 2 0\n",
  array: "%%MatrixMarket matrix array integer general\n2 2\n1\n0\n1\n1\n",
};

export const shots = { "01": "0100000001\n1111100000\n", dets: "shot D1 D9 L0\nshot\nshot D0\n" };

export const xyz = "2\nhydrogen\nH 0.0 0.0 0.0\n1 0 1.5D-01 0.7474 extra\n";

export const fcidump = ` &FCI NORB=2,NELEC=2,MS2=0,
  ORBSYM=1,1, ISYM=1,
 &END
 0.67 1 1 1 1
 1.8D-01 2 1 2 1
 0.66 2 2 1 1
 0.69 2 2 2 2
 -1.25 1 1 0 0
 -0.47 2 2 0 0
 0.71 0 0 0 0
`;

export const basis = `BASIS "ao basis" PRINT
# a comment
H S
  3.4 0.15
  0.6 0.53
H SP
  1.7D-01 0.44 1.0
END
`;
