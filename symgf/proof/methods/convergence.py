"""Whether an integral converges at its ends, uniformly in its parameters, by the expansion of its term.

No parameter is taken to be generic here. So every leading coefficient is nonzero throughout the domain, and
each expansion is uniform near each point of it.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import product
from typing import NamedTuple, TypeVar

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import ferrers_p, shown
from ...algebra.normal import NIL, NONNEGATIVE, POSITIVE, Domain, Split, Undefined, tidy
from ...algebra.tree import (
    MINUS_ONE,
    ONE,
    ZERO,
    add,
    call,
    div,
    free,
    is_infinite,
    mul,
    neg,
    rewrite,
    sub,
    substitute,
    walk,
)
from ..asymptotics import Singularity, singularities
from ..sampling import Sampler
from ..series import (
    DECAYS,
    SMALL,
    Expander,
    NeedsCases,
    NeedsTerms,
    Scale,
    Term,
    deepened,
    errors_of,
    place_of,
    terms_of,
)
from ..sums import products
from .goals import Goals, Lacks, Violates
from .ranges import Ranged

Result = TypeVar("Result")
# Arbitrary: how many nested cases are searched for a point at which an integral diverges.
_MOST_SPLITS = 3
_FIRST_KIND = (ferrers_p, sp.legendre, sp.assoc_legendre)
_WAVE_UNITS = {sp.besselj: sp.I, sp.bessely: sp.I, sp.jn: sp.I, sp.yn: sp.I, sp.sin: sp.I, sp.cos: sp.I}
_WAVE_UNITS |= {sp.besseli: ONE, sp.sinh: ONE, sp.cosh: ONE}


class End(NamedTuple):
    """One end of a piece. `inward` is 1 at its start and −1 at its stop."""

    piece: Ranged
    point: sp.Expr
    inward: sp.Expr

    def singularities(self, expr: sp.Expr, domain: Domain) -> list[Singularity]:
        """Those in the variable, on the piece with this finite end put in."""
        t, closed = self.piece.variable, domain.bind(self.piece.variable, "real")
        for end in (end for end in ends_of(self.piece) if not is_infinite(end.point)):
            signs = NONNEGATIVE if end == self else POSITIVE
            closed = closed.assume(mul(end.inward, sub(t, end.point)), signs) or closed
        return singularities(expr, frozenset([t]), closed)

    def ask(self, question: Callable[[sp.Expr, sp.Expr], Result]) -> Result:
        """It gets the variable as a function of `SMALL`, and the size of its derivative by log `SMALL`."""
        if not is_infinite(self.point):
            return question(place_of(self.point, self.inward), SMALL)
        try:
            return question(place_of(self.point, neg(self.inward)), SMALL**-1)
        except Unsupported:
            # A function of cosh t has an expansion in exp(−t) only.
            return question(mul(self.inward, call(sp.log, SMALL)), ONE)


def ends_of(piece: Ranged) -> tuple[End, End]:
    return End(piece, piece.start, ONE), End(piece, piece.stop, MINUS_ONE)


def require_integrable(goals: Goals, end: End, domain: Domain, analytic_in: sp.Symbol | None = None) -> None:
    """With `analytic_in`, also for the complex values of that symbol near the domain."""
    if not is_infinite(end.point) and all(
        each.is_continuous_there and analytic_in not in free(each.offset)
        for each in end.singularities(end.piece.term, domain)
    ):
        return
    if is_infinite(end.point) and _outweighs_complex_waves(goals, end, domain):
        return
    condition = f"the integral converges at {shown(end.point)}"
    try:
        if _is_shown_integrable(goals, end, domain, analytic_in):
            return
    except NeedsCases as needed:
        if goals.busy or not _diverges_in_a_case(goals, end, domain, needed.split, _MOST_SPLITS):
            raise
        raise Violates(f"{condition}, which depends on the sign of {shown(needed.split.argument)}") from None
    # A goal that works in a variable may have a wider domain than its claim.
    raise (Violates if not goals.busy and _diverges_at_a_point(goals, end, domain) else Lacks)(condition)


def _outweighs_complex_waves(goals: Goals, end: End, domain: Domain) -> bool:
    """J(ct) has no one expansion for all complex c, but is at most a power times exp |Im ct| (DLMF 10.17)."""
    t = end.piece.variable
    waves = {
        node: mul(_WAVE_UNITS[node.func], node.args[-1])
        for node in walk(end.piece.term)
        if node.func in _WAVE_UNITS
        and t in free(node)
        and not domain.is_real(rate := tidy(div(node.args[-1], t)))
        if t not in free(sp.Tuple(rate, *node.args[:-1]))
    }
    with suppress(Unsupported, Undefined, NeedsCases):
        for part in products(end.piece.term, t) if waves else ():
            own = {node: count for node, count in part.powers.items() if node in waves}
            if not all(count.is_Integer and count > 0 for count in own.values()):
                return False
            for signs in product((ONE, MINUS_ONE), repeat=len(own)):
                phases = (mul(sign, own[node], waves[node]) for sign, node in zip(signs, own, strict=True))
                bound = mul(part.without(*own).expr, call(sp.exp, add(*phases)))
                moved = end._replace(piece=end.piece._replace(term=bound))
                if not _ask_of_term(goals, moved, domain, decays_exponentially):
                    return False
        return bool(waves)
    return False


def decays_exponentially(expr: sp.Expr, expander: Expander) -> bool:
    firsts = [scale.phase[0] if scale.phase else (0, ZERO) for scale in expander.series(expr)]
    return all(order >= 1 and expander.domain.is_positive(neg(expander.real_part(r))) for order, r in firsts)


def _is_shown_integrable(goals: Goals, end: End, domain: Domain, analytic_in: sp.Symbol | None) -> bool:
    question = partial(_lasting_terms, analytic_in=analytic_in)
    try:
        return not _ask_of_term(goals, end, domain, question)
    except Unsupported:
        # P is the same for the degrees ν and −ν − 1, and its form at −1 is known for the one on the right.
        term, degrees, wider = end.piece.term, defaultdict[sp.Expr, sp.Dummy](sp.Dummy), domain
        for node in (node for node in walk(term) if node.func in _FIRST_KIND):
            if end.piece.variable not in free(node.args[0]) and not domain.is_integer(node.args[0]):
                degree = degrees[node.args[0]]
                term = rewrite(term, {node: call(node.func, degree, *node.args[1:])}.get)
                wider = wider.assume(add(call(sp.re, degree), sp.S.Half), NONNEGATIVE) or wider
        with suppress(NeedsCases):
            moved = end._replace(piece=end.piece._replace(term=term))
            if degrees and not _ask_of_term(goals, moved, wider, question):
                return True
        raise


def _ask_of_term(
    goals: Goals, end: End, domain: Domain, question: Callable[[sp.Expr, Expander], Result]
) -> Result:
    """The term is weighed against dt/t, so that it is integrable if it decays."""

    def at(place: sp.Expr, weight: sp.Expr) -> Result:
        weighed = mul(weight, substitute(end.piece.term, {end.piece.variable: place}))
        return deepened(partial(question, weighed), domain, goals.prover)

    return end.ask(at)


def _lasting_terms(expr: sp.Expr, expander: Expander, analytic_in: sp.Symbol | None = None) -> list[Term]:
    """Those that are not integrable."""
    series = expander.series(expr)
    terms = [term for term in terms_of(series) if not expander.vanishes(term.coefficient)]
    lasting = [term for term in terms if not _is_integrable(term.scale, term.power, expander)]
    if not lasting and any(expander.trend(error.scale, error.power) != DECAYS for error in errors_of(series)):
        raise NeedsTerms
    if analytic_in is not None and not all(_stays_damped(scale, analytic_in, expander) for scale in series):
        raise Lacks(f"the integral converges for complex {shown(analytic_in)} too")
    return lasting


def _is_integrable(scale: Scale, power: Fraction, expander: Expander) -> bool:
    """A wave exp(iq t⁻ᵖ) gains tᵖ by parts, if q is not zero."""
    if not scale.phase or not all(expander.vanishes(expander.real_part(rate)) for _, rate in scale.phase):
        return expander.trend(scale, power) == DECAYS
    order, rate = scale.phase[0]
    if not expander.domain.is_nonzero(rate):
        if expander.trend(scale, power) == DECAYS:
            return True
        expander.require_nonzero(rate)
    return expander.trend(scale, power + order) == DECAYS


def _stays_damped(scale: Scale, x: sp.Symbol, expander: Expander) -> bool:
    """A small complex change of x cannot make the exponential grow."""
    for _, rate in scale.phase:
        if expander.domain.is_positive(neg(expander.real_part(rate))):
            return True
        if x in free(rate):
            return False
    return True


def _diverges_in_a_case(goals: Goals, end: End, domain: Domain, split: Split, splits: int) -> bool:
    for case in _open_cases(domain, split) if splits else ():
        try:
            if _ask_of_term(goals, end, case, _lasting_terms) and _diverges_at_a_point(goals, end, case):
                return True
        except NeedsCases as needed:
            if _diverges_in_a_case(goals, end, case, needed.split, splits - 1):
                return True
        except (Unsupported, Undefined):
            continue
    return False


def _open_cases(domain: Domain, split: Split) -> Iterator[Domain]:
    """On a boundary the other side often has no value either, and then the claim says nothing there."""
    cases = (domain.assume(split.argument, signs) for signs in split.cases if signs != NIL)
    return (case for case in cases if case is not None and case is not domain)


def _diverges_at_a_point(goals: Goals, end: End, domain: Domain) -> bool:
    """With numbers for the parameters, no case is empty and no two terms cancel unseen."""
    with suppress(Unsupported, Undefined, NeedsCases):
        point = Sampler(domain, [end.piece.node], seed=0).generic_point()
        if point is None or point.unknowns:
            return False
        term, at = (substitute(part, point.values) for part in (end.piece.term, end.point))
        placed = end._replace(piece=end.piece._replace(term=term), point=at)
        return _ask_of_term(goals, placed, Domain(), _diverges)
    return False


def _diverges(expr: sp.Expr, expander: Expander) -> bool:
    doubts = [e for e in errors_of(expander.series(expr)) if expander.trend(e.scale, e.power) != DECAYS]
    for term in _lasting_terms(expr, expander):
        # 1/(t log² t) is integrable, though it does not decay as a power.
        lead = expander.inner.leading(expander.in_logarithm(term.coefficient))
        if lead.power <= 0 and all(expander.trend_beside(error, term) == DECAYS for error in doubts):
            return True
    return False
