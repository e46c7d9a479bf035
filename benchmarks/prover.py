"""The prover beside sympy.simplify, on the true cases of tests/data/identities.json."""

import json
import signal
from functools import cache, partial

from ._job import ROOT, Entrant, Job

CAP = 4.0  # seconds of processor time, for each case
DATA = ROOT / "tests" / "data" / "identities.json"


class Capped(BaseException):
    pass


def stop(*_):
    raise Capped


def by_symgf(lhs, rhs):
    import symgf as sg

    return bool(sg.verify(lhs, rhs))


def by_simplify(lhs, rhs):
    import sympy as sp

    return sp.simplify(lhs - rhs) == 0


@cache
def true_cases():
    import sympy as sp

    data = json.loads(DATA.read_text())
    names = {"D": sp.Derivative} | {name: sp.Symbol(name, **kinds) for name, kinds in data["symbols"].items()}
    return [
        [sp.sympify(case[side], locals=names) for side in ("lhs", "rhs")]
        for case in data["cases"]
        if case["expect"] in ("proved", "holds")
    ]


def warm_up(tool):
    """Read the cases, and load the tool with an identity that is not among them."""
    import sympy as sp

    true_cases()
    x = sp.Symbol("warm_up", positive=True)
    tool(sp.Derivative(sp.besselj(0, x) + sp.sin(x) ** 2, x), sp.sin(2 * x) - sp.besselj(1, x))


def settles(tool, lhs, rhs):
    from sympy.core.cache import clear_cache

    clear_cache()
    signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, CAP)
    try:
        return tool(lhs, rhs)
    except Capped:
        return False
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def entrant(name, tool, **options):
    def run(_):
        return [settles(tool, *sides) for sides in true_cases()]

    return Entrant(name, run, warm_up=partial(warm_up, tool), **options)


JOBS = (
    Job(
        "identities",
        "The true cases of tests/data/identities.json",
        (entrant("symgf", by_symgf), entrant("`sympy.simplify`", by_simplify, target=30)),
        Entrant("labels", lambda _: [True] * len(true_cases())),
        error=lambda settled, labels: (settled != labels).sum(),
        error_format="{:.0f} unsettled",
        tolerance=0,
    ),
)
