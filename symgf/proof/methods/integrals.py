"""The side conditions of an integral: convergence, end terms, and smoothness in a parameter."""

from collections import defaultdict
from functools import partial

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import NON_ANALYTIC, differentiate, holds_member, is_unknown, shown
from ...algebra.normal import POSITIVE, Domain, Undefined, factorise, tidy
from ...algebra.tree import (
    MINUS_ONE,
    ONE,
    ZERO,
    add,
    call,
    contains,
    flattened,
    free,
    is_infinite,
    jet,
    mul,
    neg,
    power,
    rewrite,
    split_jet,
    sub,
    substitute,
    walk,
)
from ..asymptotics import singularities
from ..holonomic import Operator
from ..series import Expander, Infinite, NeedsCases, Series, limit_of
from .convergence import End, ends_of, require_integrable
from .goals import Goals, Lacks
from .pieces import pieces
from .ranges import Ranged
from .uniformity import Uniformity

# Arbitrary: the radius in which an integral is shown to be analytic about a point, and the highest power of a
# logarithm in its expansion.
_NEAR, _MOST_LOGARITHMS = sp.Rational(1, 1000), 4
_small = sp.Dummy("epsilon", real=True)
# Of each Hankel function H: J, Y and the unit in Y = unit · (J − H).
_HANKEL = {
    sp.hankel1: (sp.besselj, sp.bessely, sp.I),
    sp.hankel2: (sp.besselj, sp.bessely, -sp.I),
    sp.hn1: (sp.jn, sp.yn, sp.I),
    sp.hn2: (sp.jn, sp.yn, -sp.I),
}


def between_ends(
    goals: Goals, integral: Ranged, operator: Operator, certificate: sp.Expr, domain: Domain
) -> sp.Expr:
    """The integral of `operator` applied to the term, whose antiderivative is said to be `certificate`."""
    require_convergence(goals, integral, domain)
    sign = ONE if domain.is_forward(integral.start, integral.stop) else MINUS_ONE
    gap, values = sub(operator(integral.term), integral.step(certificate)), []
    certificate = _factored(certificate, integral.variable)
    for piece in pieces(integral, domain, beside=certificate):
        inside = piece.inside(domain)
        if not goals.prover.vanishes(inside.without_settled_steps(gap), inside):
            raise Unsupported("the certificate is not proved")
        own = inside.without_settled_steps(certificate)
        values += [mul(neg(end.inward), value_at(goals, own, end, domain)) for end in ends_of(piece)]
    return mul(sign, add(*values))


def _factored(certificate: sp.Expr, t: sp.Symbol) -> sp.Expr:
    """The normal form writes cos² as 1 − sin², which hides the factors of (a + b cos t)²."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if node.is_Pow and isinstance(node.base, sp.sin) and node.exp.is_even and node.exp.is_Integer:
            return power(sub(ONE, power(call(sp.cos, *node.base.args), 2)), node.exp / 2)
        return None if node.is_Add or node.is_Mul else node

    number, factors = factorise(certificate)
    parts = [number]
    for factor, count in factors:
        is_hidden = count < 0 and factor.is_Add and t in free(factor) and contains(factor, sp.sin)
        unit, own = factorise(rewrite(factor, rule)) if is_hidden else (ONE, [(factor, 1)])
        parts += [unit**count, *(power(each, times * count) for each, times in own)]
    return mul(*parts)


def value_at(goals: Goals, expr: sp.Expr, end: End, domain: Domain) -> sp.Expr:
    t = end.piece.variable
    if not is_infinite(end.point) and not end.singularities(expr, domain):
        value = substitute(expr, {t: end.point})
        # An undefined function may be singular at 0, say, unless the claim itself takes it there.
        if free(end.point) or not _unknowns(expr) or _unknowns(expr) <= _unknowns(tidy(value)):
            return value
    expr = _collected(
        _in_hankel_functions(expr, end.piece.term, domain) if is_infinite(end.point) else expr, t
    )
    return end.ask(
        lambda place, _: goals.expanding(partial(finite_limit, substitute(expr, {t: place})), domain)
    )


def _in_hankel_functions(expr: sp.Expr, term: sp.Expr, domain: Domain) -> sp.Expr:
    """The normal form has J and Y. Off the real axis both grow, though the term's Hankel function decays."""
    waves = [node for node in walk(term) if node.func in _HANKEL and not domain.is_real(node.args[1])]

    def rule(node: sp.Basic) -> sp.Basic | None:
        function_call, orders = split_jet(node)
        for wave in waves:
            regular, singular, unit = _HANKEL[wave.func]
            if function_call.func is singular and tidy(sub(function_call.args[1], wave.args[1])) is ZERO:
                first, second = (
                    jet(call(kind, *function_call.args), orders) for kind in (regular, wave.func)
                )
                return mul(unit, sub(first, second))
        return None

    return tidy(rewrite(expr, rule)) if waves else expr


def _collected(expr: sp.Expr, t: sp.Symbol) -> sp.Expr:
    """By its special functions. The errors of their expansions do not cancel in f − t² f, say."""
    if expr.is_Mul:
        return mul(*(_collected(factor, t) for factor in expr.args))
    if not expr.is_Add:
        return expr
    groups = defaultdict(list)
    for term in expr.args:
        special = [factor for factor in flattened(term) if t in free(factor) and _is_special(factor)]
        groups[mul(*special)].append(mul(*(factor for factor in flattened(term) if factor not in special)))
    return add(*(mul(special, add(*weights)) for special, weights in groups.items()))


def _is_special(expr: sp.Expr) -> bool:
    return holds_member(expr) or contains(expr, sp.hyper)


def _unknowns(expr: sp.Expr) -> set[tuple[type, tuple[int, ...]]]:
    calls = (split_jet(node) for node in walk(expr, enter=lambda n: not is_unknown(n)) if is_unknown(node))
    return {(function_call.func, orders) for function_call, orders in calls}


def finite_limit(expr: sp.Expr, expander: Expander) -> sp.Expr:
    value = limit_of(expander.series(expr), expander)
    if isinstance(value, Infinite):
        raise Unsupported("an end term is infinite")
    return value


def require_convergence(goals: Goals, integral: Ranged, domain: Domain) -> None:
    """Throughout the domain, and uniformly near each point of it, so that it is continuous there.

    It may converge only conditionally, as a wave does. Its term may have kinks: see `pieces`.
    """
    for piece in pieces(integral, domain):
        for end in ends_of(piece):
            require_integrable(goals, end, domain)


def require_analytic(goals: Goals, integral: Ranged, x: sp.Symbol, domain: Domain) -> None:
    """It converges, and is analytic in x near each point of the domain. x may be real or complex."""
    for piece in _pieces_smooth_in(with_fixed_ends(integral, x, domain), x, domain):
        if any(is_unknown(node) and x in free(node) for node in walk(piece.term)):
            raise Unsupported("an undefined function need not be analytic")
        for end in ends_of(piece):
            require_integrable(goals, end, domain, analytic_in=x)


def require_smooth(goals: Goals, integral: Ranged, x: sp.Symbol, order: int, domain: Domain) -> bool:
    """So many derivatives by x may go under it, and are continuous. True if it is even analytic in x."""
    try:
        require_analytic(goals, integral, x, domain)
    except (Lacks, Unsupported):
        for piece in _pieces_smooth_in(integral, x, domain):
            for _ in range(order + 1):
                require_convergence(goals, piece, domain)
                piece = piece._replace(term=differentiate(piece.term, x))
        return False
    return True


def _pieces_smooth_in(integral: Ranged, x: sp.Symbol, domain: Domain) -> list[Ranged]:
    found = pieces(integral, domain)
    for piece in found:
        if x in free(sp.Tuple(piece.start, piece.stop)):
            raise Unsupported("a kink of the integrand moves")
        if any(node.func in NON_ANALYTIC and x in free(node) for node in walk(piece.term)):
            raise Unsupported("the integrand is not analytic")
        for each in singularities(piece.term, frozenset([x]), piece.inside(domain)):
            raise Lacks(f"the integrand is smooth in {shown(x)}, also where {shown(each.offset)} is zero")
    return found


def with_fixed_ends(integral: Ranged, x: sp.Symbol, domain: Domain) -> Ranged:
    """The same, over a range that is free of x."""
    _, term, t, start, stop = integral
    if x not in free(sp.Tuple(start, stop)):
        return integral
    if not all(is_infinite(end) or domain.is_real(end) for end in (start, stop)):
        raise Unsupported("the path is not real")
    # The ansatz for such a root as √(cos xt − cos x) takes long, and holds no certificate.
    roots = (
        node.base for node in walk(term) if node.is_Pow and not node.exp.is_Integer and x in free(node.base)
    )
    if any(node.is_Function and t in free(node) for node in walk(*roots)):
        raise Unsupported("a branch point of the integrand moves with its end")
    if not (is_infinite(start) or is_infinite(stop)):
        is_even = tidy(add(start, stop)) is ZERO
        origin, unit = (ZERO, stop) if is_even else (start, tidy(sub(stop, start)))
        start, stop = MINUS_ONE if is_even else ZERO, ONE
    else:
        end = stop if is_infinite(start) else start
        origin, unit, fixed = (ZERO, end, ONE) if domain.is_positive(end) else (end, ONE, ZERO)
        start, stop = (each if is_infinite(each) else fixed for each in (start, stop))
    return Ranged(sp.Integral, mul(unit, substitute(term, {t: add(origin, mul(unit, t))})), t, start, stop)


def expansion(goals: Goals, integral: Ranged, expander: Expander) -> Series:
    """In `SMALL`, which its term holds. The caller shows that it converges for each small value."""
    integral = with_fixed_ends(integral, expander.variable, expander.domain)
    t, domain = integral.variable, expander.domain
    if not all(is_infinite(end) or domain.is_real(end) for end in (integral.start, integral.stop)):
        raise Unsupported("the path is not real")
    inner = Expander(integral.inside(domain), expander.depth, goals.prover, is_generic=expander.is_generic)
    try:
        if not _is_uniform(goals, integral, inner):
            _require_analytic_at_zero(goals, integral, expander)
        series = inner.series(integral.term)
    except NeedsCases as needed:
        if t in free(needed.split.argument):
            raise Unsupported("the form of the expansion changes along the range") from None
        raise
    if any(t in free(sp.Tuple(scale.exponent, *(rate for _, rate in scale.phase))) for scale in series):
        raise Unsupported("the order of the integrand changes along the range")
    expander.is_complete &= inner.is_complete
    expander.wanted += (split for split in inner.wanted if t not in free(split.argument))
    parts = []
    for scale, part in series.items():
        own, shift = expander.scale(*scale)
        terms = {p + shift: _integrated(c, integral, expander.logarithm) for p, c in part.terms.items()}
        parts.append({own: part._replace(terms=terms, error=part.error + shift)})
    return expander.sum(*parts)


def _is_uniform(goals: Goals, integral: Ranged, inner: Expander) -> bool:
    _, term, _, start, stop = integral
    if is_infinite(start) or not inner.domain.is_forward(start, stop):
        return False
    uniformity = Uniformity(integral, inner)
    if is_infinite(stop):
        return inner.domain.is_nonnegative(start) and uniformity.is_damped(goals, term)
    return uniformity.holds(term)


def _require_analytic_at_zero(goals: Goals, integral: Ranged, expander: Expander) -> None:
    """Then Taylor's formula goes under it, over any range."""
    above = expander.domain.assume(add(_NEAR, _small), POSITIVE)
    near = above and above.assume(sub(_NEAR, _small), POSITIVE)
    assert near is not None
    moved = integral._replace(term=substitute(integral.term, {expander.variable: _small}))
    try:
        with goals.working_in(_small):
            require_analytic(goals, moved, _small, near)
    except (Lacks, NeedsCases, Undefined):
        raise Unsupported("the expansion of the integrand is not shown to be uniform") from None


def _integrated(coefficient: sp.Expr, integral: Ranged, logarithm: sp.Symbol) -> sp.Expr:
    """With the powers of the logarithm taken out."""
    terms = []
    for j in range(_MOST_LOGARITHMS + 1):
        if (term := tidy(substitute(coefficient, {logarithm: ZERO}))) is not ZERO:
            terms.append(mul(power(logarithm, j), integral._replace(term=term).node))
        coefficient = tidy(mul(sp.Rational(1, j + 1), differentiate(coefficient, logarithm)))
        if coefficient is ZERO:
            return add(*terms)
    raise Unsupported("a coefficient is no polynomial in the logarithm")
