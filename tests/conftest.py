import gc
import json
import os
import shutil
from contextlib import nullcontext
from functools import cache
from pathlib import Path

import pytest
import sympy as sp

import symgf as sg
from symgf.cli.loading import collect_rarely, load
from symgf.proof.decide import brief_hints

# The workers have a core each, on which idle BLAS threads would spin. And the many Pythons that the tests
# start should not each compile symgf's sources.
os.environ.update(
    OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1", OMP_NUM_THREADS="1", PYTHONDONTWRITEBYTECODE=""
)
# The tests are small calls, which would otherwise leave the compiled loops untried.
os.environ.setdefault("SYMGF_COMPILE", "eager")

SYMBOLS = json.loads((Path(__file__).parent / "data" / "identities.json").read_text())["symbols"]
NAMES = {
    **{name: sp.Symbol(name, **assumptions) for name, assumptions in SYMBOLS.items()},
    **{name: getattr(sg, name) for name in dir(sg) if name.startswith(("riccati", "spherical_"))},
    "p": sp.Symbol("p", integer=True),
    "l": sp.Symbol("l", integer=True, nonnegative=True),
    "u": sp.Symbol("u", real=True),
    "f": sp.Function("f"),
    "g": sp.Function("g"),
    "D": sp.Derivative,
    "H": sp.Heaviside,
    "delta": sp.DiracDelta,
    "P": sg.ferrers_p,
    "Q": sg.ferrers_q,
    "J": sp.besselj,
    "Y": sp.bessely,
}


def pytest_collection_finish():
    collect_rarely()
    gc.freeze()


def _is_of_one_solver(path):
    return path.parents[1].name == "media" and path.parent.name != "core"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Give xdist its units of work, in the order in which it should hand them out.

    A file stays on one worker, for its fixtures. So does each solver's folder, and those go first: they are
    the longest units, and each compiles its own loops, which later tests then find on the disk.
    """
    items.sort(key=lambda item: not _is_of_one_solver(item.path))
    for item in items:
        unit = item.path.parent if _is_of_one_solver(item.path) else item.path.with_suffix("")
        item.add_marker(pytest.mark.xdist_group(f"{unit.parent.name}.{unit.name}"))


@pytest.fixture(autouse=True)
def _brief_hints(request):
    """Thousands of tests refute a claim and read no hint. Those that do are marked `full_hints`."""
    with nullcontext() if request.node.get_closest_marker("full_hints") else brief_hints():
        yield


@pytest.fixture(scope="session")
def parse():
    """x, y, k, r, a, b and theta are positive; t, s, u, nu, mu and phi real; z and w complex;
    n a positive integer; m and l nonnegative integers; p any integer."""
    return lambda text: sp.sympify(text, locals=NAMES)


@pytest.fixture(scope="session")
def decide(parse):
    """The verdict on "lhs = rhs" or "lhs = rhs | condition; condition"."""

    def verdict(claim, **options):
        equation, _, given = claim.partition(" | ")
        lhs, rhs = equation.split(" = ")
        return sg.verify(
            parse(lhs), parse(rhs), [parse(item) for item in given.split(";") if item], **options
        )

    return verdict


@pytest.fixture(scope="session")
def need():
    """need("gfortran") is that program's path. Without it a test skips, or under CI=true fails."""

    def find(program):
        path = shutil.which(program)
        if path is None:
            (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{program} is not installed")
        return path

    return find


@pytest.fixture(scope="session")
def verified():
    """The report of a bundled derivation, by its name."""
    return cache(lambda name: load(name)[0].derivation.run(timeout=300))
