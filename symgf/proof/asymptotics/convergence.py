"""Where a sum or an integral converges, and does so uniformly in its other symbols."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, reduce

import sympy as sp

from ...algebra.functions import ALIAS_OF, is_member, is_unknown
from ...algebra.normal import POSITIVE, Domain, tidy
from ...algebra.tree import (
    BINDERS,
    MINUS_ONE,
    ONE,
    ZERO,
    Switch,
    add,
    bound,
    call,
    free,
    is_infinite,
    mul,
    neg,
    power,
    split_jet,
    substitute,
    walk,
)
from .estimator import shared_estimator
from .growth import LINEAR, POWER, Growth, decay_margin, on_scales
from .puiseux import NoEstimate
from .singular_points import is_shown_positive, magnitude

_sum_index, _integral_index = sp.Dummy("n", integer=True, positive=True), sp.Dummy("s", positive=True)


def all_of(margins: Iterable[sp.Expr]) -> sp.Expr:
    """One margin that is positive exactly where all of these are."""
    wanted = sorted(set(margins) - {ONE}, key=sp.default_sort_key)
    if ZERO in wanted or not wanted:
        return ZERO if wanted else ONE
    return reduce(lambda rest, margin: Switch(margin, ZERO, ZERO, rest), wanted)


def _either(first: sp.Expr, second: sp.Expr) -> sp.Expr:
    """One margin that is positive where either is."""
    if first is ZERO or second is ONE or first == second:
        return second
    return first if first is ONE or second is ZERO else Switch(first, second, second, ONE)


class Tail:
    """The part of a sum or an integral that lies beyond any bound, or the part of an integral beside one end.

    `place` is its variable, as a function of an index that grows.
    """

    def __init__(self, node: sp.Expr, end: sp.Expr, domain: Domain) -> None:
        self.variable, start, stop = node.args[1]
        self.is_sum, other = isinstance(node, sp.Sum), stop if end is start else start
        self.index, self._weight = _sum_index if self.is_sum else _integral_index, ONE
        if is_infinite(end):
            is_whole = is_infinite(other) or domain.is_integer(other)
            offset = other if not is_whole and (self.is_sum or not domain.is_real(other)) else ZERO
            self.place = add(offset, self.index if end is sp.oo else neg(self.index))
        else:
            inward = ONE if (end is start) == domain.is_forward(start, stop) else MINUS_ONE
            if not (domain.is_forward(start, stop) or domain.is_forward(stop, start) or is_infinite(other)):
                inward = tidy(add(other, neg(end)))
            self.place, self._weight = add(end, mul(inward, power(self.index, -1))), power(self.index, -2)
        self.domain = domain.bind(self.index, "integer" if self.is_sum else "real")
        self.domain = self.domain.assume(self.index, POSITIVE) or self.domain
        self._estimators = {
            sharp: shared_estimator(self.index, self.domain, sharp, frozenset(), frozenset([self.index]))
            for sharp in (False, True)
        }

    def growths(self, term: sp.Expr, sharp: bool) -> list[Growth] | None:
        """Bounds on the growth of `term` along this tail, or None if no rule gives any."""
        try:
            return self._estimators[sharp].bounds(
                mul(self._weight, substitute(term, {self.variable: self.place}))
            )
        except NoEstimate:
            return None

    def margin(self, term: sp.Expr, typical: bool = False) -> sp.Expr:
        """Positive only where the tail tends to zero, uniformly nearby. ONE if the domain shows that."""
        result = ZERO
        for sharp in (False, True):
            growths = self.growths(term, sharp)
            if growths is not None and (typical or not any(growth.is_typical for growth in growths)):
                result = _either(result, all_of(map(self._margin, growths)))
            if result is ONE:
                break
        return result

    def tends_to_zero(self, term: sp.Expr, is_waived: Callable[[sp.Expr], bool]) -> bool:
        """Wherever the margins that are waived are positive."""
        return self._each_bound(term, lambda growth: decay_margin(growth, self.domain) is ONE, is_waived)

    def is_absolute(self, term: sp.Expr) -> bool:
        """It converges by the Weierstrass M-test."""
        return self._each_bound(term, lambda growth: decay_margin(growth, self.domain, ONE) is ONE)

    def is_geometric(self, term: sp.Expr) -> bool:
        """The term falls at least as fast as the powers of a number below 1."""
        return self._each_bound(term, lambda growth: decay_margin(_coarse(growth), self.domain) is ONE)

    def _each_bound(
        self,
        term: sp.Expr,
        holds: Callable[[Growth], bool],
        is_waived: Callable[[sp.Expr], bool] = lambda margin: False,
    ) -> bool:
        found = (self.growths(term, sharp) for sharp in (False, True))
        return any(
            growths is not None
            and all(all(map(is_waived, g.margins)) and not g.is_typical and holds(g) for g in growths)
            for growths in found
        )

    def is_exponentially_bounded(self, term: sp.Expr, small: sp.Symbol) -> bool:
        """By the powers of some number. The caller answers for the margins that hold `small`."""
        growths = self._growths_near(term, small)
        return growths is not None and all(
            not steep.scales or decay_margin(steep, self.domain) is ONE for steep in map(_steep, growths)
        )

    def converges_in_the_limit(
        self, term: sp.Expr, small: sp.Symbol, limit: Callable[[sp.Expr], sp.Expr], geometrically: bool
    ) -> bool:
        """Absolutely, with the `limit` of each rate that depends on `small`."""
        growths = self._growths_near(term, small)
        for growth in growths or []:
            if decay_margin(_steep(growth), self.domain) is not ONE:
                if not all(self.domain.is_nonnegative(limit(margin)) for margin in growth.margins):
                    return False
                last = Growth(on_scales({scale: limit(c) for scale, c in growth.scales}), limit(growth.ratio))
                if decay_margin(_coarse(last) if geometrically else last, self.domain, ONE) is not ONE:
                    return False
        return growths is not None

    def _growths_near(self, term: sp.Expr, small: sp.Symbol) -> list[Growth] | None:
        growths = self.growths(term, sharp=False)
        is_doubtful = any(g.is_typical or any(small not in free(m) for m in g.margins) for g in growths or [])
        return None if is_doubtful else growths

    def diverges(self, term: sp.Expr) -> bool:
        """Its bounds grow geometrically throughout the domain. It is no proof, since parts may cancel."""
        growths = self.growths(term, sharp=False) or []
        return bool(growths) and all(
            growth.is_regular and decay_margin(_coarse(growth) ** MINUS_ONE, self.domain) is ONE
            for growth in growths
        )

    def _margin(self, growth: Growth) -> sp.Expr:
        return _uniform_margin(growth, self.is_sum, self.domain)

    def fails_at_isolated_points(self, term: sp.Expr) -> bool:
        """Whether it converges on both sides of some point, and is not shown to do so uniformly there."""
        growths = self.growths(term, sharp=False) or []
        margins = {m for g in growths for m in (*g.margins, decay_margin(g, self.domain, ONE)) if free(m)}
        return any(map(self.domain.is_nonnegative, margins))

    def is_distribution(self, term: sp.Expr) -> bool:
        """What does not converge is a wave in a continuous symbol, and grows no faster than a power."""
        growths = self.growths(term, sharp=True)
        if growths is None or any(growth.is_typical for growth in growths):
            return has_waves(term, self.variable, self.domain)
        for growth in growths:
            if decay_margin(growth, self.domain, ONE) is ZERO or self._margin(growth) is not ONE:
                untempered = Growth(frozenset(s for s in growth.scales if s[0] != POWER), growth.ratio)
                phases = (self.domain.real_and_imaginary(c)[1] for _, c in untempered.scales)
                is_wave = any(_varies(tidy(phase), self.domain) for phase in phases)
                is_wave = is_wave if growth.is_regular else has_waves(term, self.variable, self.domain)
                if not is_wave or decay_margin(untempered, self.domain, MINUS_ONE) is ZERO:
                    return False
        return True


# The components of a field, and their derivatives, share a few growths.
@lru_cache(maxsize=2**10)
def _uniform_margin(growth: Growth, is_sum: bool, domain: Domain) -> sp.Expr:
    """Uniform convergence by the Weierstrass M-test, or by Dirichlet's test for an oscillating term."""
    margin = decay_margin(growth, domain, ONE)
    frequency = _frequency(growth, domain)
    is_wave = margin is not ONE and frequency is not ZERO and growth.is_regular
    # The phase, whose sign is costly, matters only where the term falls too slowly for the M-test.
    if is_wave and (falls := decay_margin(growth, domain)) not in (ZERO, margin):
        phase_step = call(sp.sin, mul(sp.S.Half, frequency)) if is_sum else frequency
        nonzero_frequency = magnitude(phase_step, domain)
        nonzero_frequency = ONE if is_shown_positive(nonzero_frequency, domain) else nonzero_frequency
        margin = _either(margin, all_of([falls, nonzero_frequency]))
    return all_of([margin, *growth.margins])


def _frequency(growth: Growth, domain: Domain) -> sp.Expr:
    """The frequency of a plane wave. Zero for a chirp, and for what does not oscillate."""
    others = (
        c for scale, c in growth.scales if scale != LINEAR and (isinstance(scale, sp.Expr) or scale > POWER)
    )
    return tidy(domain.real_and_imaginary(growth[LINEAR])[1]) if not any(others) else ZERO


def _coarse(growth: Growth) -> Growth:
    """Without what changes less than exponentially."""
    scales = frozenset(s for s in growth.scales if isinstance(s[0], sp.Expr) or s[0] >= LINEAR)
    return Growth(scales, growth.ratio)


def _steep(growth: Growth) -> Growth:
    """Only what changes faster than exponentially."""
    return Growth(frozenset(s for s in _coarse(growth).scales if s[0] != LINEAR))


def tails(node: sp.Expr, domain: Domain) -> Iterator[Tail]:
    return (Tail(node, end, domain) for end in node.args[1][1:] if is_infinite(end))


def _varies(expr: sp.Expr, domain: Domain) -> bool:
    return not all(map(domain.is_integer, free(expr)))


def has_waves(term: sp.Expr, index: sp.Symbol, domain: Domain) -> bool:
    """A function in it oscillates the faster in some continuous symbol, the larger the index is."""
    inner = {index, *(symbol for node in walk(term) for symbol in bound(node))}
    for node in walk(term, enter=lambda node: index in free(node) and _is_linear(node)):
        function_call = split_jet(node)[0]
        if index not in free(node) or not isinstance(function_call, sp.Function):
            continue
        u, function = function_call.args[-1], function_call.func
        if function is sp.exp:
            u = domain.real_and_imaginary(u)[1]
        elif is_member(function) or function in ALIAS_OF:
            u = function_call
        elif function not in (sp.sin, sp.cos):
            continue
        if index in free(u) and not all(map(domain.is_integer, free(u) - inner)):
            return True
    return False


def _is_linear(node: sp.Basic) -> bool:
    """A wave inside anything else, as in |sin nx|, may have a mean."""
    if isinstance(node, Switch):
        return bool(node.args[1] != neg(node.args[0]))
    is_product = node.is_Mul or (node.is_Pow and node.exp.is_Integer and node.exp > 0)
    return bool(node.is_Add or is_product or isinstance(node, (*BINDERS, sp.conjugate, sp.re, sp.im)))


def has_undefined_summand(term: sp.Expr, index: sp.Symbol) -> bool:
    """Whether it converges depends on an undefined function of the index."""
    return any(is_unknown(node) and index in free(node) for node in walk(term))
