"""`sg.lambdify` beside `sympy.lambdify` on SciPy, at 10⁵ points and at one, in processor time.

The expressions are those of tests/output/test_shared_list.py that SciPy can compute, and everyday ones.
The targets concern the first.
"""

import argparse
import math
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import sympy as sp
from scipy import special

import symgf as sg
from symgf.algebra.functions import evaluated
from symgf.output.evaluation import formula_of
from tests.output.test_shared_list import CASES

# The arguments and the expression, by name.
Cases = dict[str, tuple[Any, Any]]

_POINTS = 100_000
# The targets: the geometric mean of Numba's gain; and the most loss on many points, and at one.
_LEAST_GAIN, _MOST_LOSS = 2, 3
# Arbitrary: each tool takes so many turns of at least so many seconds, and its best counts.
_TURNS, _TURN_SECONDS = 3, 0.01
# A peer that is further than this from our values, at a typical point, is computing something else.
_AGREEMENT = 1e-9
# One mode at many places. A symbol with no assumptions is timed both real and complex.
_FIXED = {"n": 7, "m": 2, "nu": 2.3, "mu": 1.0, "last": 5, "k": 1.3}
_RANGES = {
    "t": (-0.9, 0.9),
    "theta": (0.1, 3),
    "phi": (0, 6),
    "a": (0.1, 0.5),
    "b": (1, 2),
    "cosine": (-0.9, 0.9),
}
_USUAL_RANGE, _IMAGINARY_RANGE = (0.5, 20), (-1, 1)


def _spherical(weight: complex) -> Callable[[Any, Any], Any]:
    """j + weight y, as a user of SciPy would write it."""

    def function(order: Any, z: Any) -> Any:
        if order == round(order):
            j = special.spherical_jn(round(order), z)
            return j + weight * special.spherical_yn(round(order), z) if weight else j
        cylindrical = {0: special.jv, 1j: special.hankel1, -1j: special.hankel2}[weight]
        return np.sqrt(np.pi / 2 / z) * cylindrical(order + 0.5, z)

    return function


# What SymPy's own table lacks.
_IN_SCIPY = {
    "jn": _spherical(0),
    "hn1": _spherical(1j),
    "hn2": _spherical(-1j),
    "yn": lambda order, z: special.spherical_yn(round(order), z),
    "ferrers_p": lambda degree, order, x: special.lpmv(order, degree, x),
    "spherical_i": special.spherical_in,
    "spherical_k": special.spherical_kn,
    "Ynm": special.sph_harm_y,
    "conjugate": np.conjugate,
    "hankel1": special.hankel1,
    "hankel2": special.hankel2,
}


def _everyday() -> Cases:
    n, (x, y), (t, theta), (k, z) = (
        sp.Symbol("n", integer=True),
        sp.symbols("x y", positive=True),
        sp.symbols("t theta", real=True),
        sp.symbols("k z"),
    )
    distance, root = sp.sqrt(x**2 + y**2 + t**2), sp.sqrt(z - sp.sin(theta) ** 2)
    return {
        "polynomial": ((x,), 3 * x**3 + 2 * x**2 - x + 7),
        "rational": ((z,), (z**2 + 1) / (z**3 + 2)),
        "Gaussian": ((t, x), sp.exp(-(t**2) / x) / sp.sqrt(sp.pi * x)),
        "damped sine": ((x, t), sp.exp(-x / 5) * sp.sin(3 * x + t)),
        "logarithm": ((x, y), sp.log(x**2 + y**2) / (2 * sp.pi)),
        "power": ((x, t), x**t * sp.atan(x)),
        "point source": ((k, x, y, t), sp.exp(sp.I * k * distance) / (4 * sp.pi * distance)),
        "line source": ((k, x), sp.I / 4 * sp.hankel1(0, k * x)),
        "Fresnel coefficient": ((z, theta), (sp.cos(theta) - root) / (sp.cos(theta) + root)),
        "Airy pattern": ((x,), (2 * sp.besselj(1, x) / x) ** 2),
        "multipole": ((n, k, x, theta), sp.hn1(n, k * x) * sp.legendre(n, sp.cos(theta))),
        "Ewald term": ((x,), sp.erfc(x / 4) / x),
    }


def _shared() -> Cases:
    """SymPy would sum a series point by point, so those are left out."""
    return {
        name: (args, expr)
        for name, (args, expr, _) in CASES.items()
        if not sp.Tuple(*np.ravel([expr])).has(sp.Sum)
    }


def _points(args: Sequence[sp.Symbol], expr: Any, is_complex: bool) -> list[Any]:
    generator = np.random.default_rng(0)
    legendre = (sg.ferrers_p, sg.ferrers_q, sp.assoc_legendre)
    cosines = {call.args[-1] for entry in _entries(expr) for call in entry.atoms(*legendre)}

    def values(symbol: sp.Symbol) -> Any:
        if symbol.name in _FIXED:
            return _FIXED[symbol.name]
        span = _RANGES.get("cosine" if symbol in cosines else symbol.name, _USUAL_RANGE)
        real = generator.uniform(*span, _POINTS)
        is_real = symbol.is_real or not is_complex
        return real if is_real else real + 1j * generator.uniform(*_IMAGINARY_RANGE, _POINTS)

    return [*map(values, args)]


def _entries(expr: Any) -> list[sp.Expr]:
    """The components, in SymPy's own terms."""
    formula = formula_of(None, expr, regular=True, side=None, allow_refuted=False, theory=None)
    symbols = dict(zip(formula.variables, formula.symbols, strict=True))
    return [evaluated(component).xreplace(symbols).doit() for component in formula.components]


def _peer(args: Sequence[sp.Symbol], expr: Any, points: Sequence[Any]) -> Any:
    """None if SciPy cannot compute the same values. It has the benefit of common subexpressions."""
    few = [point[:20] if np.ndim(point) else point for point in points]
    try:
        entries = _entries(expr)
        function = sp.lambdify(
            args, entries if len(entries) > 1 else entries[0], [_IN_SCIPY, "scipy"], cse=True
        )
        values = function(*few)
        theirs = np.stack(np.broadcast_arrays(*(values if len(entries) > 1 else [values])), axis=-1)
        true = sg.lambdify(args, expr, regular=True)(*few).reshape(len(theirs), -1)
        theirs = theirs.reshape(true.shape)
    except (TypeError, ValueError, NameError, KeyError, NotImplementedError):
        return None
    return (
        function if np.median(abs(theirs - true).max(axis=1) / abs(true).max(axis=1)) < _AGREEMENT else None
    )


def _best_seconds(functions: Sequence[Callable[..., Any]], points: Sequence[Any]) -> list[float]:
    best = [math.inf] * len(functions)
    for turn in range(_TURNS + 1):
        for position, function in enumerate(functions):
            start, calls = time.process_time(), 0
            while (spent := time.process_time() - start) < _TURN_SECONDS:
                for _ in range(calls + 1):
                    function(*points)
                calls += calls + 1
            # The first turn compiles.
            best[position] = min(best[position], spent / calls) if turn else math.inf
    return best


def _rows(cases: Cases, backends: Sequence[str]) -> Iterator[tuple[str, list[list[float]]]]:
    """Each case's seconds on many points and at one: the peer's, and then each back end's."""
    for name, (args, expr) in cases.items():
        ours = [sg.lambdify(args, expr, backend, regular=True) for backend in backends]
        is_general = any(not symbol.is_real and symbol.name not in _FIXED for symbol in args)
        for is_complex in (False, True)[: 1 + is_general]:
            points = _points(args, expr, is_complex)
            if any(map(np.ndim, points)) and (peer := _peer(args, expr, points)) is not None:
                one = [point[0].item() if np.ndim(point) else point for point in points]
                times = [_best_seconds([peer, *ours], given) for given in (points, one)]
                yield name + ", complex" * is_complex, times


def _print(name: str, peer: Sequence[str], gains: Any) -> None:
    many, one = (
        [seconds, *(f"{gain:.2f}" for gain in row)] for seconds, row in zip(peer, gains, strict=True)
    )
    print("|", " | ".join([name, *many, *one]), "|", flush=True)


def _table(title: str, cases: Cases, backends: Sequence[str]) -> Any:
    """Print it, and return the gains by case, by many points or one, and by back end."""
    headings = [title, "SymPy, 10⁵ points", *backends, "SymPy, one point", *backends]
    print("\n|", " | ".join(headings), "|\n|---" + "|--:" * (len(headings) - 1) + "|")
    gains = []
    for name, (many, one) in _rows(cases, backends):
        gains.append([[times[0] / seconds for seconds in times[1:]] for times in (many, one)])
        _print(name, [f"{many[0] * 1e3:.2f} ms", f"{one[0] * 1e6:.1f} µs"], gains[-1])
    if gains:
        _print("Geometric mean", ["", ""], np.exp(np.log(gains).mean(axis=0)))
        _print("Least", ["", ""], np.min(gains, axis=0))
    return np.array(gains)


def _targets(gains: Any, backends: Sequence[str]) -> Iterator[tuple[str, bool]]:
    for backend, (many, one) in zip(backends, gains.T, strict=True):
        if backend == "numba":
            is_met = np.log(many).mean() >= math.log(_LEAST_GAIN)
            yield f"{backend}: {_LEAST_GAIN} times faster in the geometric mean", is_met
        yield f"{backend}: none over {_MOST_LOSS} times slower on 10⁵ points", many.min() * _MOST_LOSS >= 1
        yield f"{backend}: none over {_MOST_LOSS} times slower at one point", one.min() * _MOST_LOSS >= 1


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks lambdify", description=__doc__)
    parser.add_argument("names", nargs="*", help="of the expressions; the default is all")
    parser.add_argument("--backend", nargs="+", choices=("numpy", "numba"), default=["numpy", "numba"])
    options, lists = parser.parse_args(arguments), {"The shared list": _shared(), "Everyday": _everyday()}
    for name in set(options.names).difference(*lists.values()):
        parser.error(f"there is no expression {name!r}")
    warnings.simplefilter("ignore", RuntimeWarning)
    print("Each back end's figure is how many times faster than SymPy it is.")
    shared, _ = (
        _table(
            title, {name: cases[name] for name in options.names or cases if name in cases}, options.backend
        )
        for title, cases in lists.items()
    )
    targets = dict(_targets(shared, options.backend)) if shared.size else {}
    print("", *(f"{target}: {'met' if is_met else 'missed'}" for target, is_met in targets.items()), sep="\n")
    return 0 if all(targets.values()) else 1
