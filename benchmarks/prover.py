"""The prover beside sympy.simplify, on the true cases of tests/data/identities.json.

Each case is run by each tool in turn, in a process of its own forked from the same warm state, so that
neither gains from a cache that an earlier case filled. Needs fork, and so Linux or macOS.
"""

import json
import multiprocessing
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


def timed(tool, lhs, rhs):
    """Seconds, at most the cap, and whether the identity was settled."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)

    def work():
        start = time.perf_counter()
        try:
            settled = tool(lhs, rhs)
        except Exception:
            settled = False
        sender.send((time.perf_counter() - start, settled))

    process = context.Process(target=work)
    process.start()
    result = receiver.recv() if receiver.poll(CAP) else (CAP, False)
    process.kill()
    process.join()
    return result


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
