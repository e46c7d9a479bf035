"""The prover beside sympy.simplify, on the true cases of tests/data/identities.json."""

import json
import signal

from .definitions import ROOT, Benchmark, Tool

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


def true_cases(kinds, tag=""):
    """Each turn has symbols of its own, so that neither tool can remember a claim."""
    import sympy as sp

    data = json.loads(DATA.read_text())
    names = {name: sp.Symbol(name + tag, **assumptions) for name, assumptions in data["symbols"].items()}
    return [
        [sp.sympify(case[side], locals={"D": sp.Derivative, **names}) for side in ("lhs", "rhs")]
        for case in data["cases"]
        if case["expect"] in ("proved", "holds") and case["id"].startswith(kinds)
    ]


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


def job(name, title, kinds, target=None):
    def tool(name, tool, **options):
        return Tool(
            name,
            lambda cases: [settles(tool, *sides) for sides in cases],
            prepare=lambda stretch: true_cases(kinds, f"_{round(stretch * 1e6)}"),
            **options,
        )

    return Benchmark(
        name,
        title,
        (tool("symgf", by_symgf), tool("`sympy.simplify`", by_simplify, target=target)),
        Tool("labels", lambda _: [True] * len(true_cases(kinds))),
        error=lambda settled, labels: (settled != labels).sum(),
        error_format="{:.0f} unsettled",
        tolerance=0,
        is_default=target is not None,
    )


JOBS = (
    job("identities", "The true cases of tests/data/identities.json", "", target=30),
    job("closed-forms", "Those of them that hold no infinite sum or integral", ("true", "delta")),
)
