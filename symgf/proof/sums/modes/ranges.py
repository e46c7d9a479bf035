"""The ranges that completeness closes: a set of modes, and the spherical harmonics."""

import sympy as sp

from ...._errors import Unsupported
from ....algebra.fields import Modes
from ....algebra.functions import ferrers_p
from ....algebra.normal import NONNEGATIVE, POSITIVE, Domain, tidy
from ....algebra.tree import (
    ONE,
    POSITION,
    ROOT,
    ZERO,
    SturmLiouville,
    add,
    as_switch,
    call,
    div,
    mul,
    neg,
    power,
    sub,
    substitute,
    walk,
)
from ...asymptotics import singularities
from .closure import Symbols, closed_sum
from .solutions import Solutions
from .spectrum import Ground, NotShown, Spectrum, spectrum_of


def over_modes(term: sp.Expr, modes: Modes, inner: Domain, stepped: Symbols) -> sp.Expr:
    """The sum over the roots. That over any other index of the set is left, as an ordinary sum."""
    (*orders, index), problem, lowest = modes.indices, modes.problem, ZERO
    if problem.first == problem.origin:
        lowest = substitute(term, {index: problem.first})
        inner = inner.assume(sub(index, problem.first), POSITIVE) or inner
    value = add(lowest, closed_sum(term, index, spectrum_of(problem, inner), inner, stepped))
    for order in orders:
        value = call(sp.Sum, value, sp.Tuple(order, ZERO, sp.oo))
    return value


def over_coefficients(
    integrand: sp.Expr, limits: sp.Tuple, modes: Modes, inner: Domain, stepped: Symbols
) -> sp.Expr:
    """A function's expansion: the sum goes under the integral that gives its coefficients."""
    variable, *ends = limits
    if any(tidy(sub(*pair)) is not ZERO for pair in zip(ends, modes.problem.ends, strict=True)):
        raise Unsupported("the integral is not over the region")
    places = singularities(integrand, frozenset([variable]), inner.over(variable, *ends))
    if not all(place.is_continuous_there for place in places):
        raise NotShown("the function that is expanded is continuous up to both ends")
    value = over_modes(integrand, modes, inner.over(variable, ends[0], ends[1], signs=POSITIVE), stepped)
    if any(isinstance(node, sp.DiracDelta) and node.args[1] is not ZERO for node in walk(value)):
        raise Unsupported("the expansion of a derivative may diverge")
    return call(sp.Integral, value, limits)


def over_harmonics(
    term: sp.Expr, orders: sp.Tuple, degrees: sp.Tuple, domain: Domain, stepped: Symbols
) -> sp.Expr:
    """Σ_n Σ_m, with m from 0 or −n to n, as a sum over m ≥ 0 of the closed sum over n."""
    (m, low, high), (n, start, stop) = orders, degrees
    is_symmetric = tidy(add(low, n)) is ZERO
    if stop is not sp.oo or start not in (ZERO, ONE) or high != n or not (low is ZERO or is_symmetric):
        raise Unsupported("the ranges are not those of the spherical harmonics")
    lowest = substitute(term, {n: ZERO, m: ZERO}) if start is ZERO else ZERO
    if is_symmetric:
        term = mul(
            add(term, substitute(term, {m: neg(m)})),
            sub(ONE, mul(sp.S.Half, as_switch(sp.KroneckerDelta(m, 0)))),
        )
    inner = domain.bind(n, "integer").bind(m, "integer")
    for expr, signs in ((n, POSITIVE), (m, NONNEGATIVE), (sub(n, m), NONNEGATIVE)):
        inner = inner.assume(expr, signs) or inner
    return add(
        lowest,
        call(sp.Sum, closed_sum(term, n, _legendre(m, inner), inner, stepped), sp.Tuple(m, ZERO, sp.oo)),
    )


def _legendre(m: sp.Symbol, inner: Domain) -> Spectrum:
    """P_n^m(cos θ) for n ≥ m, between the two poles."""
    sine = call(sp.sin, POSITION)
    problem = SturmLiouville(
        call(ferrers_p, ROOT, m, call(sp.cos, POSITION)),
        sine,
        sine,
        mul(ROOT, add(ROOT, ONE)),
        (ZERO, sp.pi),
        (None, None),
        selecting=1,
        first=m,
    )
    ratio = div(call(sp.factorial, add(ROOT, m)), call(sp.factorial, sub(ROOT, m)))
    norm, statics = div(ratio, add(ROOT, sp.S.Half)), Solutions(ONE, problem.function).statics(inner)
    return Spectrum(problem, div(power(m, 2), sine), norm, Ground(ONE, (m,)), statics)
