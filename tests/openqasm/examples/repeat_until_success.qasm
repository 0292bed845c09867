// A round turns the target about Z if both helpers give 0, and else leaves it alone.
// The last rotation undoes that, so the answer is always 0.
OPENQASM 3.0;
include "stdgates.inc";
def attempt(qubit target, qubit[2] helpers) -> bit[2] {
  reset helpers;
  h helpers;
  ccx helpers[0], helpers[1], target;
  s target;
  ccx helpers[0], helpers[1], target;
  z target;
  h helpers;
  return measure helpers;
}
qubit target;
qubit[2] helpers;
bit[2] failed = "01";
bit answer;
h target;
while (int[2](failed) != 0) failed = attempt(target, helpers);
rz(pi - arccos(3 / 5)) target;
h target;
answer = measure target;
