"""Integrals that cancel after a change of variable, by the symmetry of their range, or by their period."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import permutations

import sympy as sp

from ...._errors import Unsupported
from ....algebra.functions import NON_ANALYTIC, differentiate, is_unknown
from ....algebra.normal import Domain, Undefined, linear_root, tidy
from ....algebra.tree import (
    ONE,
    ZERO,
    add,
    call,
    div,
    free,
    is_infinite,
    mul,
    neg,
    power,
    rewrite,
    sub,
    substitute,
    walk,
)
from ...asymptotics import singularities
from ...series import NeedsCases, deepened, folded, limit_of
from ..binders import Parts
from ..convergence import End, ends_of
from ..evaluation import by_evaluation
from ..goals import Goals
from ..integrals import require_convergence
from ..ranges import Ranged

# Arbitrary: the most integrals that are compared, how often a range is folded, and the most new variables.
_MOST_INTEGRALS, _MOST_FOLDS, _MOST_CANDIDATES = 3, 2, 12


def by_substitution(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    parts = Parts.of(expr)
    integrals = [each for each in parts.ranges if not each.is_sum and _is_real(each, domain)] if parts else []
    if parts is None or len(integrals) > _MOST_INTEGRALS:
        return False
    odd = ([each] for each in integrals if _is_odd(goals, each, domain))
    pairs = ([one, other] for one, other in permutations(integrals, 2) if _cancel(goals, one, other, domain))
    if not (gone := next(odd, None) or next(pairs, None)):
        return False
    for each in gone:
        require_convergence(goals, each, domain)
    goals.prover.note("change of variable")
    return goals.proves(add(parts.closed, *(each.node for each in parts.ranges if each not in gone)), domain)


def by_period(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    return by_evaluation(goals, expr, domain, _without_phase)


def _without_phase(goals: Goals, integral: Ranged, domain: Domain) -> sp.Expr | None:
    """Over a whole period, a function of cos(t − φ) may be shifted by φ."""
    _, term, t, start, stop = integral
    if integral.is_sum or is_infinite(start) or is_infinite(stop) or not _is_real(integral, domain):
        return None
    outer = (
        node
        for node in walk(term)
        if node.is_Function or (node.is_Pow and not (node.exp.is_Integer and node.exp > 0))
    )
    waves = [
        node
        for node in walk(*(part for node in outer for part in node.args))
        if isinstance(node, sp.sin | sp.cos)
    ]
    lines = [linear_root(wave.args[0], t, domain) for wave in waves if t in free(wave)]
    if None in lines or len(phases := {line[0] for line in lines if line}) != 1:
        return None
    if not free(phase := phases.pop()) or not domain.is_real(phase):
        return None
    later = substitute(term, {t: add(t, sub(stop, start))})
    if not goals.prover.vanishes(sub(later, term), domain.bind(t, "real")):
        return None
    moved = substitute(term, {t: add(t, phase)})
    plain = rewrite(
        moved, lambda n: call(n.func, tidy(n.args[0])) if isinstance(n, sp.sin | sp.cos) else None
    )
    require_convergence(goals, shifted := integral._replace(term=plain), domain)
    goals.prover.note("change of variable")
    return shifted.node


def _is_real(integral: Ranged, domain: Domain) -> bool:
    return all(is_infinite(end) or domain.is_real(end) for end in (integral.start, integral.stop))


def _folded(integral: Ranged) -> Ranged | None:
    """Over the upper half of its range."""
    _, term, t, start, stop = integral
    if (start, stop) == (ZERO, sp.oo):
        mirrored, middle = div(substitute(term, {t: power(t, -1)}), power(t, 2)), ONE
    elif (start, stop) == (-sp.oo, sp.oo) or not (is_infinite(start) or is_infinite(stop)):
        middle = ZERO if is_infinite(start) else tidy(mul(sp.S.Half, add(start, stop)))
        mirrored = substitute(term, {t: sub(add(middle, middle), t)})
    else:
        return None
    return integral._replace(term=add(term, mirrored), start=middle)


def _vanishes(goals: Goals, integral: Ranged, domain: Domain) -> bool:
    return goals.prover.vanishes(integral.term, integral.inside(domain))


def _is_odd(goals: Goals, integral: Ranged, domain: Domain) -> bool:
    half = _folded(integral)
    return half is not None and _vanishes(goals, half, domain)


def _cancel(goals: Goals, one: Ranged, other: Ranged, domain: Domain) -> bool:
    """The first, folded or not, is written in the variable of the second."""
    part: Ranged | None = one
    for _ in range(_MOST_FOLDS + 1):
        if part is None:
            break
        for new, sign in _maps(goals, other, part, domain):
            moved = mul(sign, differentiate(new, other.variable), substitute(part.term, {part.variable: new}))
            if _vanishes(goals, other._replace(term=add(other.term, moved)), domain):
                return True
        part = _folded(part)
    return False


def _maps(goals: Goals, source: Ranged, target: Ranged, domain: Domain) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """Monotonic functions from one range onto the other, with −1 if they exchange its ends."""
    t, ways = source.variable, {(target.start, target.stop): ONE, (target.stop, target.start): -ONE}
    if not any(map(is_infinite, (source.start, source.stop, target.start, target.stop))):
        length = tidy(sub(source.stop, source.start))
        for (first, last), sign in ways.items() if domain.is_nonzero(length) else ():
            yield tidy(add(first, div(mul(sub(last, first), sub(t, source.start)), length))), sign
    if not (
        is_infinite(source.start)
        or is_infinite(source.stop)
        or domain.is_positive(sub(source.stop, source.start))
    ):
        return
    inside = source.inside(domain)
    nodes = [node for node in walk(source.term) if isinstance(node, sp.Expr) and t in free(node)]
    for new in (
        [neg(t), *reversed(nodes)][:_MOST_CANDIDATES] if domain.is_forward(source.start, source.stop) else ()
    ):
        if any(is_unknown(node) or node.func in NON_ANALYTIC for node in walk(new)) or not inside.is_real(
            new
        ):
            continue
        with suppress(Unsupported, Undefined, NeedsCases):
            if inside.is_nonzero(tidy(differentiate(new, t))) and not singularities(
                new, frozenset([t]), inside
            ):
                images = [_image(goals, new, end, domain) for end in ends_of(source)]
                yield from ((new, sign) for ends, sign in ways.items() if all(map(_is_same, images, ends)))


def _image(goals: Goals, new: sp.Expr, end: End, domain: Domain) -> sp.Expr:
    def at(place: sp.Expr, _: sp.Expr) -> sp.Expr:
        near = substitute(new, {end.piece.variable: place})
        value = deepened(lambda expander: limit_of(expander.series(near), expander), domain, goals.prover)
        return folded(value) if isinstance(value, sp.Expr) else value.direction * sp.oo

    return end.ask(at)


def _is_same(first: sp.Expr, second: sp.Expr) -> bool:
    return first is second if is_infinite(first) or is_infinite(second) else tidy(sub(first, second)) is ZERO
