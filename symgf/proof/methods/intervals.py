"""The interval of a real variable on which a goal is worked, and the points that it may be started from."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import permutations
from typing import NamedTuple

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import NON_ANALYTIC, OF_RECIPROCAL, STAIRCASES, differentiate, is_unknown
from ...algebra.normal import (
    NEGATIVE,
    NIL,
    NONZERO,
    POSITIVE,
    REAL,
    Domain,
    NormalForm,
    TooLarge,
    Undefined,
    equate,
    linear_root,
    tidy,
)
from ...algebra.tree import (
    MINUS_ONE,
    ONE,
    ZERO,
    Switch,
    add,
    call,
    contains,
    free,
    mul,
    neg,
    power,
    rewrite,
    sub,
    substitute,
    walk,
)
from ..asymptotics import Singularity, singularities
from ..series import NeedsCases, deepened, place_of
from .goals import Goals, is_roomy


class Start(NamedTuple):
    """`point`, approached from `side`, is in the closure of the variable's interval in `domain`."""

    point: sp.Expr
    side: sp.Expr
    domain: Domain


def starts(goals: Goals, x: sp.Symbol, domain: Domain, centres: Sequence[sp.Expr] = ()) -> Iterator[Start]:
    """Each interval holds the variable's own, but for an end. Conditions in the way are dropped."""
    if not domain.is_real(x) or domain.is_integer(x) or any(x in free(e) for e in domain.equations):
        return
    own = [(x, domain.sign(x)), *(fact for fact in domain.facts if x in free(fact[0]))]
    bounds = [
        (e, signs & ~NIL)
        for e, signs in own
        if signs & REAL & ~NIL in (POSITIVE, NEGATIVE) and linear_root(e, x, domain)
    ]
    ends = [linear_root(expr, x, domain)[0] for expr, _ in bounds]  # type: ignore[index]
    outside = domain.bind(x, "real")
    # What its bounds imply of the other symbols is kept: 0 < x < a gives 0 < a.
    for low, high in permutations(ends, 2):
        if domain.is_positive(gap := tidy(sub(high, low))):
            outside = outside.assume(gap, POSITIVE) or outside
    for point in dict.fromkeys([*centres, ZERO, *(end for end in ends if not free(end)), sp.oo, *ends]):
        for side in (ONE,) if point is sp.oo else (ONE, MINUS_ONE):
            kept = [fact for fact in bounds if _holds_near(goals, *fact, {x: place_of(point, side)}, outside)]
            # From the far side of a bound, the interval would hold the point itself.
            if len(kept) == len(bounds) or point not in ends or (point is ZERO and side is ONE):
                interval: Domain | None = outside
                for fact in kept:
                    interval = interval and interval.assume(*fact)
                for fact in (fact for fact in own if not linear_root(fact[0], x, domain)):
                    place = {x: place_of(point, side)}
                    if (
                        interval
                        and _is_monotone(*fact, x, interval)
                        and _holds_near(goals, *fact, place, outside)
                    ):
                        interval = interval.assume(*fact)
                yield from [Start(point, side, interval)] if interval else []
                if len(kept) == len(bounds):
                    break


def _is_monotone(expr: sp.Expr, signs: int, x: sp.Symbol, interval: Domain) -> bool:
    """Whether this condition holds on one side of a point of the interval."""
    if (
        signs not in (POSITIVE, NEGATIVE)
        or contains(expr, Switch, *NON_ANALYTIC)
        or not interval.is_real(expr)
    ):
        return False
    if any(map(is_unknown, walk(expr))) or singularities(expr, frozenset([x]), interval):
        return False
    slope = tidy(differentiate(expr, x))
    return interval.is_nonnegative(slope) or interval.is_nonnegative(neg(slope))


def _holds_near(
    goals: Goals, expr: sp.Expr, signs: int, place: dict[sp.Symbol, sp.Expr], domain: Domain
) -> bool:
    near = substitute(expr, place)
    try:
        return bool(signs & deepened(lambda expander: expander.eventual_sign(near), domain, goals.prover))
    except (NeedsCases, Unsupported, Undefined):
        return False


def holds_at_closed_ends(goals: Goals, expr: sp.Expr, x: sp.Symbol, domain: Domain) -> bool:
    """Given that it is zero inside. Continuity reaches an end, unless it lies on a cut or a jump.

    An integral may jump there too, as that of x/(x² + t²) does at x = 0.
    """
    found = singularities(expr, frozenset([x]), domain)
    cuts = (
        s for s in found if s.has_cut and (contains(expr, *OF_RECIPROCAL) or not domain.is_real(s.offset))
    )
    if not (contains(expr, sp.Integral) or any(cuts)):
        return True
    bounds = [x, *(bound for bound, _ in domain.facts if linear_root(bound, x, domain))]
    closed = (bound for bound in bounds if domain.sign(bound) in (POSITIVE | NIL, NEGATIVE | NIL))
    ends = (end for bound in closed for end in equate(domain, bound) if end is not None)
    return all(_is_zero_or_undefined(goals, expr, end) for end in ends)


def _is_zero_or_undefined(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    try:
        return not goals.prover.unproved_cases(expr, domain, stop_early=True) or goals.proves(expr, domain)
    except Undefined:
        return True


def obstacles(expr: sp.Expr, x: sp.Symbol, domain: Domain) -> Iterator[Singularity]:
    """What keeps a closed form from being meromorphic in x. Its outermost denominators may vanish."""
    outermost = walk(expr, enter=lambda node: x in free(node) and _is_rational_operation(node))
    for node in outermost:
        if not _is_rational_operation(node):
            for each in singularities(node, frozenset([x]), domain):
                is_avoided = each._replace(
                    offset=rewrite(each.offset, partial(_by_euler, domain))
                ).is_avoided(domain)
                is_avoided = is_avoided or _has_nonzero_norm(each.offset, domain)
                if not (is_avoided or _is_touched_at_special_angles(each, node, x, domain)):
                    yield each


def _has_nonzero_norm(offset: sp.Expr, domain: Domain) -> bool:
    """A real a + b√c is not zero if a² − b²c is not."""
    roots = [node for node in walk(offset) if node.is_Pow and node.exp.is_Rational and node.exp.q == 2]
    if len({root.base for root in roots}) != 1 or not domain.is_real(offset):
        return False
    form, mirrored = NormalForm(domain), rewrite(offset, {root: neg(root) for root in roots}.get)
    try:
        norm = form.run(lambda: form.ring.polynomial_expr(form.reduced(mul(offset, mirrored)).numerator))
    except (TooLarge, Undefined):
        return False
    # The norm says nothing where the mirrored offset has a pole.
    poles = (node.base for node in walk(mirrored) if node.is_Pow and node.exp.is_negative)
    return domain.is_nonzero(norm) and all(
        domain.is_nonzero(p) or _has_nonzero_norm(p, domain) for p in poles
    )


def _by_euler(domain: Domain, node: sp.Basic) -> sp.Expr | None:
    """exp iθ as 1 − 2 sin²(θ/2) + i sin θ, whose real part has a known size."""
    if not (isinstance(node, sp.exp) and domain.is_real(angle := tidy(mul(-sp.I, node.args[0])))):
        return None
    half_sine = call(sp.sin, tidy(mul(sp.S.Half, angle)))
    return add(ONE, mul(sp.Integer(-2), power(half_sine, 2)), mul(sp.I, call(sp.sin, angle)))


def _is_touched_at_special_angles(
    singularity: Singularity, node: sp.Expr, x: sp.Symbol, domain: Domain
) -> bool:
    """As a distance is zero only at the angle zero. Continuity in the angle then covers that case."""
    offset, generic = singularity.offset, domain
    # A power, a logarithm or a solution of an equation is continuous there, or has no value.
    is_tame = not (
        singularity.is_step or contains(node, sp.atan2, *NON_ANALYTIC, *OF_RECIPROCAL, *STAIRCASES)
    )
    if not (is_tame and is_roomy(domain) and domain.is_nonnegative(offset)):
        return False
    for wave in (part for part in walk(offset) if isinstance(part, sp.sin | sp.cos) and x not in free(part)):
        if domain.is_continuous(angle := wave.args[0]) and not any(map(domain.is_integer, free(angle))):
            partner = call(sp.cos if isinstance(wave, sp.sin) else sp.sin, angle)
            generic = generic.assume(partner, NONZERO) or generic
    return generic.is_positive(offset)


def _is_rational_operation(node: sp.Basic) -> bool:
    return bool(node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer))
