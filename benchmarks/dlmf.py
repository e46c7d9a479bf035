"""The equations of tests/data/dlmf.json, by symgf and by SymPy: `python -m benchmarks.dlmf [PATTERN]`."""

import argparse
import json
import re
import resource
import statistics
import sys
import time
from collections import Counter
from functools import partial

import sympy as sp

import symgf as sg

from .definitions import ROOT
from .prover import settles

CASES = json.loads((ROOT / "tests" / "data" / "dlmf.json").read_text(encoding="utf-8"))["cases"]
# Shares of all the cases; seconds; megabytes.
PROVED, DECIDED, MEDIAN, LONGEST, MEMORY = 0.75, 0.97, 0.1, 10, 1000


def built(case):
    """Its two sides and its conditions."""
    names = {name: getattr(sg, name) for name in ("ferrers_p", "ferrers_q", "spherical_i", "spherical_k")}
    names |= {name: sp.Symbol(name, **facts) for name, facts in case["symbols"].items()}
    lhs, rhs, *given = (
        sp.parse_expr(text, dict(names)) for text in (case["lhs"], case["rhs"], *case["given"])
    )
    return lhs, rhs, given


def by_symgf(lhs, rhs, given):
    verdict = sg.verify(lhs, rhs, given)
    return "proved by an axiom" if verdict.status == "proved" and verdict.axioms else str(verdict.status)


def by_sympy(lhs, rhs, given):
    """SymPy has no use for the conditions."""
    try:
        is_zero = settles(lambda left, right: sp.simplify((left - right).doit()) == 0, lhs, rhs)
    except Exception:  # it fails in many ways on these
        is_zero = False
    return "proved" if is_zero else "undecided"


def timed(tool, case, is_listed):
    claim, start = built(case), time.process_time()
    status = tool(*claim)
    seconds = time.process_time() - start
    if is_listed:
        print(f"{case['id']:12} {status:10} {seconds:6.2f} s", flush=True)
    return status, seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pattern", nargs="?", default="", help="only the cases whose number or kind matches")
    parser.add_argument("--list", action="store_true", help="show each verdict")
    parser.add_argument("--alone", action="store_true", help="leave out SymPy")
    options = parser.parse_args()
    cases = [case for case in CASES if re.search(options.pattern, f"{case['id']} {case['kind']}")]
    if not cases:
        parser.error(f"no case matches {options.pattern!r}")
    tools = {"symgf": by_symgf} | ({} if options.alone else {"SymPy's `doit` and `simplify`": by_sympy})
    rows, is_met = [], True
    for name, tool in tools.items():
        results = [*map(partial(timed, tool, is_listed=options.list), cases)]
        counts = Counter(status for status, _ in results)
        proofs = [seconds for status, seconds in results if status == "proved"] or [0]
        median, longest = statistics.median(proofs), max(proofs)
        shown = " | ".join(str(counts[status]) for status in ("proved", "checked", "undecided", "refuted"))
        rows.append(
            f"| {name} | {shown} | {median:.2f} s | {longest:.1f} s | {sum(s for _, s in results):.0f} s |"
        )
        if tool is by_symgf:
            memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
                1e6 if sys.platform == "darwin" else 1e3
            )
            decided = len(cases) - counts["undecided"] - counts["refuted"]
            is_met = counts["proved"] >= PROVED * len(cases) and decided >= DECIDED * len(cases)
            is_met = (
                is_met and not counts["refuted"] and median < MEDIAN and longest < LONGEST and memory < MEMORY
            )
    print("| Tool | Proved | Checked | Undecided | Refuted | Median proof | Longest proof | In all |")
    print("|---|" + "--:|" * 7, *rows, sep="\n")
    print(f"\nsymgf took {memory:.0f} MB, and {'met' if is_met else 'missed one of'} its targets.")
    return int(not is_met)


if __name__ == "__main__":
    sys.exit(main())
