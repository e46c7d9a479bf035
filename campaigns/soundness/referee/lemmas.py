"""Put a closed form in place of a hard sum or integral, and test that form by brute force in doubles."""

from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import sympy as sp
from mpmath import mp
from scipy import special

from ..claims import Lemma, RandomClaim
from .values import Values

Arrays = dict[sp.Symbol, Any]

# Arbitrary. A smooth window ends an infinite range, so an oscillating tail leaves almost no error, and a tail
# like 1/j² leaves about 1/_TERMS. A wrong closed form is off by far more than the tolerance.
_TERMS, _LENGTH, _PIECE, _TOLERANCE = 20_000, 600, 4, 1e-3
# The tanh-sinh rule on (−1, 1).
_STEPS = np.arange(-67, 68) / 24
_NODES = np.tanh(np.pi / 2 * np.sinh(_STEPS))
_WEIGHTS = np.pi / 48 * np.cosh(_STEPS) / np.cosh(np.pi / 2 * np.sinh(_STEPS)) ** 2

_FUNCTIONS = {
    **{name: getattr(np, name) for name in ("exp", "log", "sin", "cos", "tan", "cosh", "tanh")},
    **{name: getattr(np, f"arc{name[1:]}") for name in ("asin", "acos", "atan", "atan2", "acosh")},
    "Abs": np.abs,
    "sign": np.sign,
    "Max": np.maximum,
    "Pow": np.power,
    "arg": np.angle,
    "cot": lambda x: 1 / np.tan(x),
    "acot": lambda x: np.arctan(1 / x),
    "sinc": lambda x: np.sinc(x / np.pi),
    "binomial": special.binom,
    "factorial": special.factorial,
    "legendre": lambda n, x: special.eval_legendre(n.astype(int), x),
    "Add": lambda *terms: sum(terms),
}


def restated(claim: RandomClaim) -> RandomClaim:
    """An identity that the referee can evaluate, and that is true exactly if the claim is."""
    if claim.over:
        symbol, low, high, rtol = claim.over
        excess = sp.Function("Abs")(claim.lhs - claim.rhs) - rtol * sp.Function("Abs")(claim.lhs)
        places = [low + (high - low) * i / 101 for i in range(102)]
        given = (symbol >= low, symbol <= high)
        return replace(
            claim, lhs=sp.Function("Max")(excess, 0), rhs=sp.S.Zero, given=given, roots={symbol: places}
        )
    if not claim.lemma or claim.lemma.closed is sp.nan:
        return claim
    lhs, rhs, *given = (
        part.xreplace({claim.lemma.hard: claim.lemma.closed}) for part in (claim.lhs, claim.rhs, *claim.given)
    )
    return replace(claim, lhs=lhs, rhs=rhs, given=tuple(given))


def holds(lemma: Lemma) -> bool:
    if lemma.at is None:
        return True
    point = {symbol: np.float64(value) for symbol, value in lemma.at.items()}
    with np.errstate(all="ignore"):
        if lemma.closed is sp.nan:
            # By Cauchy's test: the partial sums still move, far out.
            body, (index, *_) = lemma.hard.args
            terms = _value(body, {**point, index: np.arange(_TERMS, 2.0 * _TERMS)}, ())
            return not np.abs(np.cumsum(terms)).max() < _TOLERANCE
        found = _value(lemma.proxy or lemma.hard, point, lemma.breaks)
    with mp.workdps(30):
        closed = complex(Values(lemma.at)(lemma.closed))
    return bool(abs(found - closed) <= _TOLERANCE * max(abs(closed), 0.01))


def _value(expr: sp.Expr, point: Arrays, breaks: tuple[sp.Expr, ...]) -> Any:
    if expr.is_Atom:
        return point[expr] if expr.is_Symbol else 1j if expr is sp.I else np.float64(expr)
    if isinstance(expr, sp.Sum | sp.Integral):
        return _total(expr, point, breaks)
    if expr.is_Mul and expr.has(sp.factorial) and not expr.has(sp.Sum):
        return np.exp(sum(_logarithm(factor, point) for factor in expr.args))
    values = [_value(argument, point, breaks) for argument in expr.args]
    return (
        np.prod(np.broadcast_arrays(*values), 0) if expr.is_Mul else _FUNCTIONS[type(expr).__name__](*values)
    )


def _logarithm(expr: sp.Expr, point: Arrays) -> Any:
    """Of a factor of a term such as xʲ/j!, whose parts overflow."""
    if isinstance(expr, sp.factorial):
        return special.gammaln(_value(expr.args[0], point, ()) + 1)
    if expr.is_Pow:
        return _value(expr.exp, point, ()) * _logarithm(expr.base, point)
    return np.log(_value(expr, point, ()) + 0j)


def _total(expr: sp.Expr, point: Arrays, breaks: tuple[sp.Expr, ...]) -> Any:
    """A sum or an integral, over a new last axis of every array."""
    body, (variable, *ends) = expr.args
    start, stop = (float(_value(end, point, ()).item()) for end in ends)
    if isinstance(expr, sp.Sum):
        reach = _TERMS
        nodes = np.arange(start, min(stop, 2 * reach) + 1)
        weights = np.ones_like(nodes)
    else:
        places = [float(_value(place, point, ())) for place in breaks]
        reach = _LENGTH + 4 * max(map(abs, [0, *places]))
        low, high = (np.sign(end) * 2 * reach if np.isinf(end) else end for end in (start, stop))
        cuts = np.unique(
            np.clip([*np.linspace(low, high, 9 + int((high - low) / _PIECE)), *places], low, high)
        )
        nodes = np.concatenate([(a + b + (b - a) * _NODES) / 2 for a, b in pairwise(cuts)])
        weights = np.outer(np.diff(cuts) / 2, _WEIGHTS).ravel()
    if np.isinf(stop - start):
        weights = weights * np.exp(-((nodes / reach) ** 8))
    inside = {symbol: np.asarray(value)[..., None] for symbol, value in point.items()}
    terms = _value(body, {**inside, variable: nodes}, breaks)
    return (np.where(np.isfinite(terms), terms, 0) * weights).sum(-1)
