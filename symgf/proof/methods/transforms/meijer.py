"""Compare a Mellin–Barnes integral with a closed form by its differential equation (DLMF 16.21.1).

The integrand gives the equation, and its first residues give the start. This serves where poles meet and
bring logarithms, and where Slater's series are many.
"""

from collections.abc import Iterator, Sequence
from functools import reduce

import sympy as sp

from ...._errors import Unsupported
from ....algebra.normal import Domain, tidy
from ....algebra.tree import MINUS_ONE, ONE, ZERO, add, call, div, free, mul, neg, ordered, power, sub
from ...holonomic import Operator, Step
from ...sums import products, taylor_coefficient
from ..goals import Goals
from ..intervals import obstacles, starts
from ..uniqueness import starts_at_zero
from .barnes import Barnes, Gamma, with_known_digammas
from .conditions import require_no_pole

# Arbitrary: the most poles in one run whose residues are taken.
_MOST_POLES = 8
_step = sp.Dummy("epsilon")


def cancels(goals: Goals, closed: sp.Expr, integrands: Sequence[Barnes], domain: Domain) -> bool:
    """`closed` is minus the sum of the left residues, continued along the ray of their argument.

    The integrands must share one equation, as they do if their ratios are periodic.
    """
    integrand = integrands[0]
    orders = free(sp.Tuple(*(g.offset for each in integrands for g in (*each.upper, *each.lower))))
    for x in ordered(free(integrand.scale(ONE)) - orders):
        if not domain.is_positive(x) or x in goals.busy:
            continue
        try:
            powers = [
                (_power_of(each.scale(MINUS_ONE), x), _power_of(each.coefficient, x)) for each in integrands
            ]
        except Unsupported:
            continue
        degree, shift = powers[0]
        point = (
            (ZERO if degree > 0 else sp.oo)
            if degree.is_Rational and degree and len(set(powers)) == 1
            else None
        )
        for start in (each for each in starts(goals, x, domain) if each[:2] == (point, ONE)):
            if any(obstacles(closed, x, start.domain)) or any(obstacles(closed, x, domain)):
                continue
            operator, *others = (_equation(each, x, degree, shift) for each in integrands)
            if any(other != operator for other in others):
                return False
            near = add(closed, *(term for each in integrands for term in _first_residues(each, domain)))
            with goals.working_in(x):
                return goals.prover.vanishes(operator(closed), start.domain) and starts_at_zero(
                    goals, near, operator, start.point, ONE, start.domain, None
                )
    return False


def _power_of(expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
    parts = products(expr, x, is_positive=True)
    if len(parts) != 1 or x in free(parts[0].without(x).expr):
        raise Unsupported("it is not a power of the parameter")
    return parts[0].powers.get(x, ZERO)


def _equation(integrand: Barnes, x: sp.Symbol, degree: sp.Expr, shift: sp.Expr) -> Operator:
    """From the ratio of the integrand at s + 1 and at s, where s acts as (shift − x ∂/∂x)/degree."""

    def times(old: list[sp.Expr], factor: Gamma) -> list[sp.Expr]:
        """The coefficients of xⁱ ∂ⁱ, after offset + slope · s has acted."""
        rate = factor.slope / degree
        constant = add(factor.offset, mul(rate, shift))
        pairs = enumerate(zip([*old, ZERO], [ZERO, *old], strict=True))
        return [tidy(sub(mul(sub(constant, i * rate), same), mul(rate, below))) for i, (same, below) in pairs]

    def side(direction: int) -> list[sp.Expr]:
        upper = [g for g in integrand.upper if g.slope == direction]
        lower = [Gamma(sub(g.offset, ONE), g.slope) for g in integrand.lower if g.slope == -direction]
        return reduce(times, [*upper, *lower], [ONE])

    left, right, z = side(1), side(-1), integrand.scale(MINUS_ONE)
    right += [ZERO] * (len(left) - len(right))
    terms = [mul(power(x, i), sub(a, mul(z, b))) for i, (a, b) in enumerate(zip(left, right, strict=True))]
    return Operator(Step(x), tuple(tidy(div(term, terms[-1])) for term in terms))


def _first_residues(integrand: Barnes, domain: Domain) -> Iterator[sp.Expr]:
    """Those whose powers are no higher than an exponent of the equation."""
    runs = [g.offset for g in integrand.upper if g.slope > 0]
    exponents = [*runs, *(sub(ONE, g.offset) for g in integrand.lower if g.slope < 0)]
    poles: list[sp.Expr] = []
    for first in runs:
        gaps = [tidy(sub(exponent, first)) for exponent in exponents]
        for gap in (gap for gap in gaps if not gap.is_Rational):
            require_no_pole(gap, domain)
            require_no_pole(neg(gap), domain)
        if (count := int(max(gap for gap in gaps if gap.is_Rational))) > _MOST_POLES:
            raise Unsupported("the exponents are too far apart")
        places = (tidy(sub(sp.Integer(-k), first)) for k in range(count + 1))
        poles += [place for place in places if all(tidy(sub(place, old)) is not ZERO for old in poles)]
    return (_residue(integrand.moved(pole, ONE), domain) for pole in poles)


def _residue(integrand: Barnes, domain: Domain) -> sp.Expr:
    """At s = 0. Each Γ with a pole there is moved off it by the recurrence."""
    factors, order = [integrand.coefficient, integrand.scale(_step)], 0
    for side, gammas in ((1, integrand.upper), (-1, integrand.lower)):
        for offset, slope in gammas:
            small = mul(slope, _step)
            if offset.is_Integer and offset <= 0 and (side < 0 or slope > 0):
                steps = (sub(small, sp.Integer(j)) for j in range(1, 1 - int(offset)))
                value, order = div(call(sp.gamma, add(ONE, small)), mul(slope, *steps)), order + side
            else:
                require_no_pole(offset, domain)
                value = call(sp.gamma, add(offset, small))
            factors.append(power(value, side))
    return (
        with_known_digammas(taylor_coefficient(mul(*factors), _step, ZERO, order - 1)) if order > 0 else ZERO
    )
