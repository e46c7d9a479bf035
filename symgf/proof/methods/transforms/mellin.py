"""Mellin's method for one integral: a power times one or two functions whose transforms are known."""

from collections import defaultdict
from functools import partial

import sympy as sp

from ...._errors import Unsupported
from ....algebra.functions import differentiate, shown
from ....algebra.normal import Domain, tidy
from ....algebra.tree import ZERO, add, call, contains, free, mul, neg, rewrite, sub, substitute, walk
from ...series import SMALL, Expander, Infinite, limit_of
from ...sums import is_off_cut, monomials, real_part, with_exponentials
from .. import integrals
from ..goals import Goals, Lacks
from ..ranges import Ranged
from .barnes import Barnes, with_known_digammas
from .conditions import require_right_of_zero
from .integrands import T, halves, moments
from .kernels import Place
from .parseval import Moment, convolution, require_ends, require_sectors, value_of
from .slater import barnes_integral

# An extra power of the variable. It parts poles, and a derivative by it gives a logarithm.
_shift = sp.Dummy("epsilon")
_log = sp.Dummy("logarithm")
_s = sp.Dummy("s")
# Arbitrary: the highest power of a logarithm.
_MOST_LOGARITHMS = 3


def mellin_value(goals: Goals, integral: Ranged, domain: Domain) -> sp.Expr:
    """Raises `Unsupported` if the method does not apply, and `Lacks` if a condition is not shown."""
    parts = halves(integral, domain)
    by_logarithms = _by_logarithms(parts)
    found = {count: moments(each, domain) for count, each in by_logarithms.items()}
    everything = [moment for each in found.values() for moment in each]
    for moment in everything:
        require_sectors(moment, domain)
    try:
        for moment in everything:
            require_ends(moment, domain, is_sharp=len(everything) == 1 and not goals.busy)
    except Lacks:
        if all(goals.prover.vanishes(each.coefficient, domain) for each in everything):
            return ZERO
        if len(everything) == 1:
            raise
        # The terms may cancel at an end. If so, the sum of their continuations in σ is still the integral.
        for each in parts:
            integrals.require_convergence(goals, each, domain)
        if any(count for count in found) or parts[0].stop is not sp.oo or _is_substituted(parts):
            raise Unsupported("the terms diverge one by one") from None
        try:
            return _continued(goals, everything, domain)
        except Unsupported:
            # A wave that joins an exponential leaves a power, whose derivative by σ is known.
            joined = moments([each._replace(term=with_exponentials(each.term, T)) for each in parts], domain)
            for moment in joined:
                require_sectors(moment, domain)
            return _continued(goals, joined, domain)
    try:
        return add(*(_with_logarithms(each, count, domain) for count, each in found.items()))
    except Lacks:
        # Two waves of one frequency leave a steady part, whose first term may vanish.
        if any(count for count in found) or parts[0].stop is not sp.oo or _is_substituted(parts):
            raise
        for each in parts:
            integrals.require_convergence(goals, each, domain)
        near = _shifted(everything, domain, neg(SMALL))
    return goals.expanding(partial(_finite_limit, near), domain)


def finite_part(integral: Ranged, domain: Domain) -> sp.Expr:
    """Over t > 0, with t to the power `SMALL` under it, and continued past a divergence at 0."""
    parts = halves(integral, domain)
    if parts[0].start is not ZERO or parts[0].stop is not sp.oo or _is_substituted(parts):
        raise Unsupported("the variable is not that of the transform")
    found = moments(parts, domain)
    for moment in found:
        require_sectors(moment, domain)
        require_ends(moment, domain, is_sharp=False, ends=(1,))
    return substitute(_shifted(found, domain), {_shift: SMALL})


def _is_substituted(parts: list[Ranged]) -> bool:
    """A hyperbolic function may be the variable of the moments, and then σ is no power of t."""
    return any(node.func in (sp.sinh, sp.cosh) and T in free(node) for node in walk(parts[0].term))


def _by_logarithms(parts: list[Ranged]) -> dict[int, list[Ranged]]:
    """The cofactor of each power of log t."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not (contains(node, sp.log) and T in free(node)):
            return node
        if isinstance(node, sp.log) and len(terms := monomials(node.args[0], T, True)) == 1:
            ((degree, scale),) = terms.items()
            return add(call(sp.log, scale), mul(degree, _log))
        return None

    terms = [rewrite(each.term, rule) for each in parts]
    if _log not in free(sp.Tuple(*terms)):
        return {0: parts}
    if len(parts) > 1 or parts[0].start is not ZERO or _is_substituted(parts):
        raise Unsupported("a logarithm stands in an integral over another range")
    found = monomials(terms[0], _log)
    if not all(count.is_Integer and 0 <= count <= _MOST_LOGARITHMS for count in found):
        raise Unsupported("a logarithm has no whole power")
    return {int(count): [parts[0]._replace(term=term)] for count, term in found.items()}


def _shifted(found: list[Moment], domain: Domain, shift: sp.Expr = _shift) -> sp.Expr:
    value = add(*(value_of(each._replace(sigma=add(each.sigma, shift)), domain) for each in found))
    if any(free(shift) & free(node) and _is_special(node) for node in walk(value)):
        raise Unsupported("it takes a derivative by an order")
    return value


def _is_special(node: sp.Basic) -> bool:
    return isinstance(node, sp.Function) and len(node.args) > 1


def _with_logarithms(found: list[Moment], count: int, domain: Domain) -> sp.Expr:
    plain = add(*(value_of(each, domain) for each in found))  # this also shows that no pole is met
    if not count:
        return plain
    value = _shifted(found, domain)
    for _ in range(count):
        value = differentiate(value, _shift)
    return with_known_digammas(substitute(value, {_shift: ZERO}))


def _continued(goals: Goals, found: list[Moment], domain: Domain) -> sp.Expr:
    """The poles of the terms cancel in their sum, which is analytic in σ."""
    try:
        return add(*(value_of(each, domain) for each in found))
    except Unsupported:
        near = substitute(_shifted(found, domain), {_shift: SMALL})
    return goals.expanding(partial(_finite_limit, near), domain)


def _finite_limit(expr: sp.Expr, expander: Expander) -> sp.Expr:
    value = limit_of(expander.series(expr), expander)
    if isinstance(value, Infinite):
        raise Unsupported("the poles do not cancel")
    return value


def as_barnes_integrals(integral: Ranged, domain: Domain) -> list[tuple[Barnes, bool]]:
    """Integrands whose values add up to it, and whether each is inside its sector."""
    if any(isinstance(node, sp.gamma) and integral.variable in free(node) for node in walk(integral.term)):
        return [_on_a_line(integral, domain)]
    weights = defaultdict(list)
    for moment in moments(halves(integral, domain), domain):
        weights[moment._replace(coefficient=ZERO)].append(moment.coefficient)
    for moment in weights:
        if [each.place is Place.UNKNOWN for each in moment.kernels] != [False, False]:
            raise Unsupported("it is not a product of two factors")
        require_ends(moment, domain, is_sharp=False)
    return [convolution(moment._replace(coefficient=tidy(add(*own)))) for moment, own in weights.items()]


def barnes_value(integral: Ranged, domain: Domain) -> sp.Expr:
    return barnes_integral(*_on_a_line(integral, domain), domain)


def _on_a_line(integral: Ranged, domain: Domain) -> tuple[Barnes, bool]:
    """A Mellin–Barnes integral that is written over the real line, with s = it."""
    if (integral.start, integral.stop) != (-sp.oo, sp.oo):
        raise Unsupported("the path is not a whole line")
    integrand = Barnes.of(substitute(integral.term, {integral.variable: mul(-sp.I, _s)}), _s)
    for each in integrand.upper:
        require_right_of_zero(each.offset, "the path parts the poles of the Γ's", domain, is_sharp=False)
    # Each angle, in right angles, is less than its bound.
    turns = ZERO
    for base, rate in integrand.scales:
        if not is_off_cut(base, domain):
            raise Lacks(f"{shown(base)} is off the negative axis")
        turns += abs(rate) * (
            0 if domain.is_positive(base) else 1 if domain.is_positive(real_part(base, domain)) else 2
        )
    if turns > integrand.width or not (integrand.width or integrand.drift):
        raise Lacks("the Γ's decay faster than the powers grow")
    if not integrand.width:
        # By Stirling's formula it is a power of t, times a wave of growing frequency.
        top, bottom = (
            add(*(sub(g.offset, sp.S.Half) for g in side)) for side in (integrand.upper, integrand.lower)
        )
        require_right_of_zero(sub(bottom, top), "the integral converges at oo", domain, is_sharp=False)
    return integrand.times(Barnes(2 * sp.pi)), bool(integrand.width)
