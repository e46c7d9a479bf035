"""A proof says nothing unless its claim has a value somewhere. Find such a point, and test the proof there."""

import sympy as sp

from .._errors import ConvergenceError
from ..algebra._trees import ONE, ZERO, Binder, add, contains, mul, power, rewrite, sub, substitute
from ..numerics._balls import precision
from ._domain import Domain
from ._integrals import is_infinite
from ._obligations import Obligation
from ._sampling import Sampler
from ._search import Counterexample, differ_at
from ._termwise import BINDERS
from ._unknowns import concrete

_GENERIC = sp.Rational(437, 1000)


class NoPoint(Exception):
    """No point of the domain was found."""


class NoValue(Exception):
    """At every point that was found, a side has no value."""


def _terms_only(expr: sp.Expr) -> sp.Expr:
    """Each sum or integral replaced by a term or two: it has no value unless they do."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not isinstance(node, BINDERS):
            return None
        body, ranges = rewrite(node.args[0], rule), node.args[1]
        if isinstance(node, Binder):
            return substitute(body, {index: ONE if index.is_integer else 5 * _GENERIC for index in ranges.indices})
        variable, start, stop = ranges
        end, step = (start, 1) if not is_infinite(start) else (stop, -1) if not is_infinite(stop) else (ZERO, 1)
        if isinstance(node, sp.Sum):
            places = [add(end, sp.Integer(step * j)) for j in range(3 if is_infinite(stop) else 1)]
        else:
            length = sp.Integer(step) if is_infinite(start) or is_infinite(stop) else sub(stop, start)
            places = [add(end, mul(_GENERIC, length))]
        return add(*(substitute(body, {variable: place}) for place in places))

    return rewrite(expr, rule) if contains(expr, *BINDERS) else expr


def witness(
    obligations: list[Obligation], denominators: list[sp.Expr], domain: Domain, seed: int, summed: bool = False
) -> tuple[Obligation, Counterexample] | None:
    """Raises unless all the sides have a value at one point. A difference there would overturn the proof.

    With `summed`, sums and integrals must converge there too.
    """
    pairs = []
    for obligation in obligations:
        sides = obligation.stated or obligation.sides
        is_exact = summed or not any(contains(side, *BINDERS) for side in sides)
        pairs.append((obligation, is_exact, *(concrete(s if is_exact else _terms_only(s)) for s in sides)))
    reciprocals = [power(concrete(_terms_only(denominator)), -1) for denominator in denominators]
    sampler = Sampler(domain, [*(side for pair in pairs for side in pair[2:]), *reciprocals], seed)
    found_point = False
    for attempt in range(16):
        point = sampler.ordinary(60 if found_point else 400) if attempt < 10 else sampler.draw(spread=None)
        if point is None and not found_point:
            raise NoPoint
        if point is None:
            continue
        found_point = True
        for bits in (128, 1024):
            try:
                with precision(bits):
                    evaluator = point.evaluator(10)
                    values = [[evaluator.ball(side) for side in pair[2:]] for pair in pairs]
                    reciprocals = [r for r in reciprocals if not evaluator.ball(r).is_finite()]
            except ConvergenceError:
                break
            if all(value.is_finite() for pair in values for value in pair) and not reciprocals:
                for (obligation, is_exact, left, right), (a, b) in zip(pairs, values, strict=True):
                    found = differ_at(point, left, right, 30) if is_exact and not a.overlaps(b) else None
                    if isinstance(found, Counterexample):
                        return obligation, found
                return None
    raise NoValue
