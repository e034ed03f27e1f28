"""The Python package beside NumPy and z3, in rows like those of harness.cpp."""

import timeit
from collections.abc import Callable
from typing import Any

import numpy as np
import z3

import tfun

LOWBIAS32 = "x ^= x >> 16; x *= 0x7feb352d; x ^= x >> 15; x *= 0x846ca68b; x ^= x >> 16"
Z3_SECONDS = 20


def seconds(work: Callable[[], object], repeat: int) -> float:
    return min(timeit.repeat(work, number=1, repeat=repeat))


def show_seconds(time: float) -> str:
    if time < 1e-3:
        return f"{time * 1e6:.3g} µs"
    return f"{time * 1e3:.3g} ms" if time < 1 else f"{time:.4g} s"


def report_ratio(work: str, ours: float, peer: str, theirs: float, least_ratio: float) -> None:
    ratio = theirs / ours
    times = "\N{MULTIPLICATION SIGN}"
    shown = f"**{ratio:.{2 if ratio < 100 else 0}f}{times}**"
    measured = f"{show_seconds(ours)}; {peer} {show_seconds(theirs)}: {shown}"
    met = "met" if ratio >= least_ratio else "MISSED"
    print(f"| {work} | {measured} | {least_ratio:g}{times} | {met} |", flush=True)


def lowbias32(x: Any) -> Any:
    """In place wherever it can be. Like tfun.eval, it leaves its input and gives a new array."""
    x = x ^ (x >> 16)
    x *= 0x7FEB352D
    x ^= x >> 15
    x *= 0x846CA68B
    x ^= x >> 16
    return x


def compare_with_numpy() -> None:
    x = np.arange(10**7, dtype=np.uint32)
    if not np.array_equal(tfun.eval(LOWBIAS32, x, width=32), lowbias32(x)):
        raise RuntimeError("tfun and NumPy disagree")
    ours = seconds(lambda: tfun.eval(LOWBIAS32, x, width=32), 10)
    theirs = seconds(lambda: lowbias32(x), 10)
    report_ratio("Python: lowbias32 on 10^7 values, from its text", ours, "NumPy", theirs, 5)


def compare_with_z3() -> None:
    def prove() -> None:
        if not tfun.check("x + (x*x | 5)", width=64).permutation:
            raise RuntimeError("tfun refutes a permutation")

    x, y = z3.BitVecs("x y", 64)
    solver = z3.SolverFor("QF_BV")
    solver.set(timeout=1000 * Z3_SECONDS)
    solver.add(x != y, x + (x * x | 5) == y + (y * y | 5))
    answers = []
    theirs = seconds(lambda: answers.append(solver.check()), 1)
    peer = "z3" if answers == [z3.unsat] else "z3 gives up after"
    report_ratio(
        "Python: `check` of `x + (x*x \\| 5)`, 64 bits", seconds(prove, 100), peer, theirs, 100
    )


if __name__ == "__main__":
    compare_with_numpy()
    compare_with_z3()
