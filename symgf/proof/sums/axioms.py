"""The rules of the axioms: sums and integrals whose values cannot be found term by term.

An axiom offers terms whose sums are known. If a claim's term is a combination of them, with coefficients
that are free of the summation's variables, then its sum is that combination of their sums.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import reduce
from itertools import product

import sympy as sp
from sympy import I, pi

from ..._errors import Unsupported
from ...algebra.fields import (
    KnownSum,
    Range,
    Spherical,
    delta_between,
    singular_bases,
    with_derivatives,
)
from ...algebra.functions import differentiate, differentiate_template, ferrers_p
from ...algebra.normal import POSITIVE, Domain, Undefined, factorise, tidy
from ...algebra.theory import COMPLETENESS, Theory
from ...algebra.tree import (
    ONE,
    ZERO,
    Binder,
    Jet,
    Switch,
    add,
    call,
    contains,
    div,
    free,
    mul,
    neg,
    power,
    rewrite,
    split_jet,
    sub,
    substitute,
    walk,
)
from .residues import bessel_integral, fourier_integral

Contour = Callable[[sp.Expr, sp.Tuple, Domain], sp.Expr]
# Arbitrary: the most sines and cosines whose products are sought in one Fourier integral.
_MOST_WAVES = 2
_HALF, _RADII = sp.S.Half, sp.symbols("a b", positive=True, cls=sp.Dummy)
_phi, _phi_source = Spherical().coords[2], Spherical().primed.coords[2]


def offers(terms: dict[Range, sp.Expr], domain: Domain, theory: Theory) -> Iterator[list[KnownSum]]:
    """For each range that is still in `terms`, the sums that the theory's axioms know, or residues give."""
    for extent, term in list(terms.items()):
        for group in _all_offers(extent, term, domain):
            yield [known for known in group if known.axiom is None or known.axiom in theory.axioms]
            if extent not in terms:
                break


def _all_offers(extent: Range, term: sp.Expr, domain: Domain) -> Iterator[Iterable[KnownSum]]:
    if isinstance(extent, Binder):
        return
    variable, start, stop = extent.args[1]
    if stop is not sp.oo:
        return
    if isinstance(extent, sp.Integral) and start in (ZERO, -sp.oo):
        term = _without_squared_roots(term)
        if any(variable in free(base) for base in singular_bases(term)):
            yield _by_residues(fourier_integral, extent, term, domain)
        yield from _bessel_integrals(extent, term, domain)
        yield _fourier_integral(extent, term, domain)
    if isinstance(extent, sp.Sum) and start in (ZERO, ONE, -sp.oo):
        yield [*_fourier_series(extent, term, domain), *_legendre_series(extent, term, domain)]
        if start is not -sp.oo:
            yield from _sines_and_cosines(extent, term, domain)


def _fourier_series(extent: Range, term: sp.Expr, domain: Domain) -> Iterator[KnownSum]:
    index, start, _ = extent.args[1]
    if {_phi, _phi_source} <= free(term):
        angle = index * (_phi - _phi_source)
        weight = 2 - sp.KroneckerDelta(index, 0) if start == 0 else 2
        kernel = sp.exp(I * angle) if start is -sp.oo else weight * sp.cos(angle)
        value = sub(mul(2 * pi, delta_between(_phi, _phi_source)), ONE if start is ONE else ZERO)
        known = KnownSum(COMPLETENESS, {extent: kernel}, value)
        yield from with_derivatives(known, (_phi,), 4)


def _calls(term: sp.Expr, functions: tuple[type, ...], variable: sp.Symbol) -> list[sp.Expr]:
    found = (split_jet(node)[0] for node in walk(term))
    return list({node: None for node in found if isinstance(node, functions) and variable in free(node)})


def _legendre_series(extent: Range, term: sp.Expr, domain: Domain) -> Iterator[KnownSum]:
    n, start, _ = extent.args[1]
    points = list({node.args[-1]: None for node in _calls(term, (sp.legendre, ferrers_p), n)})
    inside = all(domain.is_positive(add(ONE, side)) for x in points for side in (x, neg(x)))
    if start == 0 and len(points) == 2 and inside and not any(n in free(x) for x in points):
        kernel = mul(n + sp.S.Half, *(call(ferrers_p, n, ZERO, x) for x in points))
        yield KnownSum(COMPLETENESS, {extent: kernel}, delta_between(*points))


def _rates(calls: list[sp.Expr], variable: sp.Symbol) -> list[sp.Expr]:
    """For arguments that are linear in `variable`, their distinct slopes."""
    slopes = (tidy(differentiate_template(node.args[-1], (variable,), (1,))) for node in calls)
    return list({slope: None for slope in slopes if variable not in free(slope)})


def _sines_and_cosines(extent: Range, term: sp.Expr, domain: Domain) -> Iterator[list[KnownSum]]:
    """sin mu and cos mu are each complete on 0 < u < π, as between the walls of a guide or a wedge."""
    m, start, _ = extent.args[1]
    angles = _rates(_calls(term, (sp.sin, sp.cos), m), m)
    if len(angles) != 2 or not all(domain.is_positive(tidy(x)) for u in angles for x in (u, sub(pi, u))):
        return
    u, v = angles
    gap = tidy(sub(u, v))
    if not (free(gap) and domain.is_continuous(gap)):
        return
    first = sp.KroneckerDelta(m, 0)
    # Each usual weight, and how much more of the constant mode it counts than the cosines need.
    weights = [(2, -1)] if start else [(2 - first, 0), (2, 1), (2 / (1 + first), 0)]
    for weight, surplus in weights:
        group = []
        for order, wave in product(range(5), (sp.sin, sp.cos)):
            kernel = weight * m**order * wave(m * u + order * pi / 2) * wave(m * v)
            value = mul(pi, call(sp.DiracDelta, gap, sp.Integer(order)))
            constant = sp.Integer(surplus) if (order, wave) == (0, sp.cos) else ZERO
            group.append(KnownSum(COMPLETENESS, {extent: kernel}, add(value, constant)))
        yield group


def _fourier_integral(extent: Range, term: sp.Expr, domain: Domain) -> Iterator[KnownSum]:
    """Over the line, or over half of it for an even term, as in the sine and cosine transforms."""
    K, start, _ = extent.args[1]
    drift = tidy(mul(-I, add(*_rates(_calls(term, (sp.exp,), K), K))))
    rates = _rates(_calls(term, (sp.sin, sp.cos), K), K)
    if len(rates) > _MOST_WAVES or (rates and any(K in free(base) for base in singular_bases(term))):
        return
    if start == 0 and not (rates and drift is ZERO):
        return
    signs = (each for each in product((ONE, -ONE), repeat=len(rates)) if start != 0 or each[0] is ONE)
    distances = (tidy(add(drift, *map(mul, each, rates))) for each in signs)
    moving = [x for x in dict.fromkeys(distances) if domain.is_real(x) and domain.is_continuous(x)]
    for order, x in product(range(5), moving):
        if start == 0:
            kernel, scale = mul(power(K, order), call(sp.cos, add(mul(K, x), order * pi / 2))), pi
        else:
            kernel, scale = mul(power(mul(I, K), order), call(sp.exp, mul(I, K, x))), 2 * pi
        yield KnownSum(COMPLETENESS, {extent: kernel}, mul(scale, call(sp.DiracDelta, x, sp.Integer(order))))


def _bessel_integrals(extent: Range, term: sp.Expr, domain: Domain) -> Iterator[list[KnownSum]]:
    """Hankel's closure relation (DLMF 1.17.13–14), and the same integrand over K² − k², by residues.

    Vector waves also need their derivatives by the radii, and with those the static pole k = 0.
    """
    K, start, _ = extent.args[1]
    for regular, dimension in ((sp.besselj, 2), (sp.jn, 3)):
        calls = _calls(term, (regular,), K)
        radii = _rates(calls, K)
        if start != 0 or len(radii) != 2 or not all(map(domain.is_positive, radii)):
            continue
        (a, b), denominators = radii, _even_denominators(term, K)
        delta = mul(ONE if dimension == 2 else pi / 2, delta_between(a, b), power(a, 1 - dimension))
        places, kernels, known = dict(zip(_RADII, radii, strict=True)), {}, {}
        for order in {tidy(add(node.args[0], sp.Integer(j))): None for j in (0, -1, 1) for node in calls}:
            # J₋ₙ = ±Jₙ.
            is_whole = dimension == 2 and domain.is_integer(order)
            if K in free(order) or not (is_whole or domain.is_nonnegative(add(order, dimension * _HALF))):
                continue
            kernels[order] = mul(power(K, dimension - 1), *(call(regular, order, mul(K, r)) for r in _RADII))
            kernel = substitute(kernels[order], places)
            known[order] = [KnownSum(COMPLETENESS, {extent: kernel}, delta)]
            for denominator in denominators:
                known[order] += _by_residues(bessel_integral, extent, div(kernel, denominator), domain)
        yield [each for group in known.values() for each in group]
        has_slopes = contains(term, Jet) or len({node.args[0] for node in calls}) > 1
        if not (has_slopes and domain.is_continuous(tidy(sub(a, b)))):
            continue
        symbols = tuple(radius for radius in radii if radius.is_Symbol and domain.is_continuous(radius))
        for order, (closure, *_) in known.items():
            resolvents = (div(kernels[order], each) for each in (power(K, 2), *denominators))
            slopes = [each for resolvent in resolvents for each in _slopes(resolvent, extent, places, domain)]
            yield [*slopes, *with_derivatives(closure, symbols, 2)]


def _slopes(
    resolvent: sp.Expr, extent: Range, places: dict[sp.Dummy, sp.Expr], domain: Domain
) -> Iterator[KnownSum]:
    """Its integral, and the derivatives by either radius and by both. At a jump each has its mean value."""
    a, b = _RADII
    for known in _by_residues(
        bessel_integral, extent, resolvent, domain.assume(sub(a, b), POSITIVE) or domain
    ):
        outside, inside = known.value, substitute(known.value, {a: b, b: a})
        for variables in ((), (a,), (b,), (a, b)):
            kernel, above, below = (reduce(differentiate, variables, f) for f in (resolvent, outside, inside))
            value = Switch(sub(a, b), below, mul(_HALF, add(below, above)), above)
            if has_delta := len(variables) == 2:
                value = add(value, mul(differentiate(sub(outside, inside), b), delta_between(a, b)))
            terms = {extent: substitute(kernel, places)}
            yield KnownSum(COMPLETENESS if has_delta else None, terms, substitute(value, places))


def _by_residues(close: Contour, extent: Range, term: sp.Expr, domain: Domain) -> Iterator[KnownSum]:
    """It needs no axiom, but for the δ's of a term that does not decay."""
    try:
        value = close(term, extent.args[1], domain)
    except (Unsupported, Undefined):
        return
    yield KnownSum(COMPLETENESS if contains(value, sp.DiracDelta) else None, {extent: term}, value)


def _even_denominators(term: sp.Expr, K: sp.Symbol) -> list[sp.Expr]:
    """The factors of its denominators but K. One that is not even is joined to its mirror image."""
    found: dict[sp.Expr, None] = {}
    for base in (base for base in singular_bases(term) if K in free(base)):
        for factor, _ in factorise(base)[1]:
            if K in free(factor) and factor != K:
                image = substitute(factor, {K: neg(K)})
                found[factor if tidy(sub(factor, image)) is ZERO else tidy(mul(factor, image))] = None
    return list(found)


def _without_squared_roots(expr: sp.Expr) -> sp.Expr:
    """A denominator K² − k², with K = √(λ² + h²), is a polynomial."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if node.is_Pow and node.exp.is_even and node.base.is_Pow and node.base.exp == _HALF:
            return power(node.base.base, node.exp // 2)
        return None

    return rewrite(expr, rule)
