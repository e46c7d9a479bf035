"""The share of refuted slips that get a hint which mends them: `python -m benchmarks.hints [PATTERN]`."""

import argparse
import re
import statistics
import sys
import time

import symgf as sg

from .dlmf import CASES, built
from .slips import SLIPS
from .typos import with_a_typo

# The share of the refuted slips in wave theory that must be mended.
MENDED = 0.8


def typos(every):
    """One in each of so many equations. A typo that SymPy cannot read is left out."""
    for kind, case in filter(None, (with_a_typo(case, seed=2) for case in CASES[::every])):
        try:
            lhs, rhs, given = built(case)
        except (SyntaxError, TypeError, ValueError):
            continue
        yield f"{case['id']} {kind}", {"lhs": lhs, "rhs": rhs, "given": given}


def outcome(name, claim, is_listed):
    """Its status, whether the corrected claim holds when it is verified anew, and the seconds."""
    start = time.process_time()
    try:
        verdict = sg.verify(**claim)
    except sg.InputError:
        return "ill-formed", False, 0
    seconds, mend = time.process_time() - start, verdict.corrected
    if is_listed:
        print(
            f"{name:26} {verdict.status:10} {seconds:5.2f} s  {verdict.hint or verdict.reason or ''}",
            flush=True,
        )
    is_mended = mend is not None and bool(sg.verify(mend.lhs, mend.rhs, mend.given, laws=mend.laws))
    return verdict.status, is_mended, seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pattern", nargs="?", default="", help="only the slips whose name matches")
    parser.add_argument("--list", action="store_true", help="show each hint")
    parser.add_argument("--every", type=int, default=3, metavar="N", help="a typo in every Nth equation")
    options = parser.parse_args()
    rows, shares = [], []
    for title, slips in (
        ("Steps of wave theory", SLIPS.items()),
        ("Typos in the DLMF", typos(options.every)),
    ):
        results = [outcome(*slip, options.list) for slip in slips if re.search(options.pattern, slip[0])]
        refuted = [(is_mended, seconds) for status, is_mended, seconds in results if status == "refuted"]
        if refuted:
            undecided = sum(status == "undecided" for status, _, _ in results)
            mended, seconds = sum(is_mended for is_mended, _ in refuted), [each for _, each in refuted]
            shares.append(mended / len(refuted))
            rows.append(
                f"| {title} | {len(refuted)} | {undecided} | {mended} ({shares[-1]:.0%}) | "
                f"{statistics.median(seconds):.2f} s | {max(seconds):.1f} s |"
            )
    if not rows:
        parser.error(f"no refuted slip matches {options.pattern!r}")
    print(
        "| Slips | Refuted | Undecided | Mended | Median time | Longest |",
        "|---|" + "--:|" * 5,
        *rows,
        sep="\n",
    )
    return int(shares[0] < MENDED)


if __name__ == "__main__":
    sys.exit(main())
