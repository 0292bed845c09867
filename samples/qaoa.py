"""Optimise the angles of qaoa.lrho. At best, its two layers cut 5 of the 6 edges on average."""

from pathlib import Path

from scipy.optimize import minimize

import lambdarho

NAMES = ("gamma1", "beta1", "gamma2", "beta2")
CUT = " + ".join(f"0.5 - 0.5 ZZ[{k}, {(k + 1) % 6}]" for k in range(6))

program = lambdarho.load(Path(__file__).with_name("qaoa.lrho"))


def loss(angles):
    return -program.evaluate(define=dict(zip(NAMES, angles, strict=True))).expect(CUT)


best = minimize(loss, [0.3, 0.6, 0.6, 0.3], method="BFGS")
print(f"mean cut {-best.fun:.4f} at {best.x.round(3)}, after {best.nfev} evaluations")
