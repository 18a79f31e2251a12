// Grover's search for the string 10110 (qubit 0 first) among all 32 strings of five bits.
// Four rounds raise its chance from 3.1% to 99.9%.
OPENQASM 3.0;
include "stdgates.inc";

qubit[5] q;
bit[5] found;

h q;
for int round in [1:4] {
  // The oracle flips the sign of the marked string.
  negctrl(2) @ ctrl(2) @ z q[1], q[4], q[0], q[2], q[3];

  // Reflect about the uniform superposition.
  h q;
  x q;
  ctrl(4) @ z q[0], q[1], q[2], q[3], q[4];
  x q;
  h q;
}
found = measure q;
