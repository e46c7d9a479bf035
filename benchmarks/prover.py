"""The prover beside sympy.simplify, on the true cases of tests/data/identities.json.

The tools take turns on each case, in one process, and SymPy's cache is cleared before each turn.
The cap needs SIGALRM, and so Linux or macOS.
"""

import json
import signal
import sys
import time
from pathlib import Path

import sympy as sp

import symgf as sg

CAP = 4.0
TARGET = 10
DATA = json.loads((Path(__file__).parents[1] / "tests" / "data" / "identities.json").read_text())
NAMES = {"D": sp.Derivative, **{name: sp.Symbol(name, **kinds) for name, kinds in DATA["symbols"].items()}}
TOOLS = {
    "symgf": lambda lhs, rhs: bool(sg.verify(lhs, rhs)),
    "simplify": lambda lhs, rhs: sp.simplify(lhs - rhs) == 0,
}


class Capped(BaseException):
    pass


def stop(*_):
    raise Capped


def timed(tool, lhs, rhs):
    """Seconds, at most the cap, and whether the identity was settled."""
    sp.core.cache.clear_cache()
    signal.signal(signal.SIGALRM, stop)
    signal.setitimer(signal.ITIMER_REAL, CAP)
    start = time.perf_counter()
    try:
        settled = tool(lhs, rhs)
    except Capped:
        settled = False
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
    return time.perf_counter() - start, settled


def main():
    x = sp.Symbol("warm_up", positive=True)
    for tool in TOOLS.values():
        tool(sp.Derivative(sp.besselj(0, x) + sp.sin(x) ** 2, x), sp.sin(2 * x) - sp.besselj(1, x))
    rows = {}
    print(f"{'case':<10}" + "".join(f"{name:>20}" for name in TOOLS))
    for case in DATA["cases"]:
        if case["expect"] in ("proved", "holds"):
            sides = [sp.sympify(case[side], locals=NAMES) for side in ("lhs", "rhs")]
            rows[case["id"]] = results = [timed(tool, *sides) for tool in TOOLS.values()]
            cells = (
                f"{1000 * seconds:10.1f} ms {'yes' if settled else 'no':>6}" for seconds, settled in results
            )
            print(f"{case['id']:<10}" + "".join(cells))
    ratios = []
    for title, prefixes in (("all true cases", ("",)), ("closed forms alone", ("true", "delta"))):
        chosen = [results for name, results in rows.items() if name.startswith(prefixes)]
        ours, theirs = (
            [sum(values) for values in zip(*column, strict=True)] for column in zip(*chosen, strict=True)
        )
        ratios.append(theirs[0] / ours[0])
        print(
            f"{title}: symgf settles {ours[1]} of {len(chosen)} in {ours[0]:.2f} s, simplify {theirs[1]} "
            f"in {theirs[0]:.2f} s; ratio {ratios[-1]:.1f}"
        )
    return 0 if ratios[0] >= TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
