"""The rules of the axioms: sums and integrals whose values cannot be found term by term.

An axiom offers terms whose sums are known. If a claim's term is a combination of them, with coefficients
that are free of the summation's variables, then its sum is that combination of their sums.
"""

from collections.abc import Callable, Iterable, Iterator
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
from ...algebra.functions import differentiate_template, ferrers_p
from ...algebra.normal import Domain, Undefined, factorise, linear_root, tidy
from ...algebra.theory import COMPLETENESS, Theory
from ...algebra.tree import (
    ONE,
    ZERO,
    Binder,
    add,
    call,
    contains,
    div,
    free,
    mul,
    neg,
    power,
    split_jet,
    sub,
    walk,
)
from .residues import bessel_integral, fourier_integral

Contour = Callable[[sp.Expr, sp.Tuple, Domain], sp.Expr]
_phi, _phi_source = Spherical().coords[2], Spherical().primed.coords[2]


def offers(terms: dict[Range, sp.Expr], domain: Domain, theory: Theory) -> Iterator[list[KnownSum]]:
    """For each group of ranges, the sums that the theory's axioms know, or that residues give."""
    for group in _all_offers(terms, domain):
        yield [known for known in group if known.axiom is None or known.axiom in theory.axioms]


def _all_offers(terms: dict[Range, sp.Expr], domain: Domain) -> Iterator[Iterable[KnownSum]]:
    for extent, term in terms.items():
        if isinstance(extent, Binder):
            continue
        variable, start, stop = extent.args[1]
        if stop is sp.oo and start in (ZERO, -sp.oo):
            if isinstance(extent, sp.Integral) and any(variable in free(b) for b in singular_bases(term)):
                yield _by_residues(fourier_integral, extent, term, domain)
            rules = _SERIES if isinstance(extent, sp.Sum) else _INTEGRALS
            yield [known for rule in rules for known in rule(extent, term, domain)]
        if stop is sp.oo and start in (ZERO, ONE) and isinstance(extent, sp.Sum):
            yield from _sines_and_cosines(extent, term, domain)


def _fourier_series(extent: Range, term: sp.Expr, domain: Domain) -> Iterator[KnownSum]:
    index, start, _ = extent.args[1]
    if {_phi, _phi_source} <= free(term):
        angle = index * (_phi - _phi_source)
        kernel = sp.exp(I * angle) if start != 0 else (2 - sp.KroneckerDelta(index, 0)) * sp.cos(angle)
        known = KnownSum(COMPLETENESS, {extent: kernel}, mul(2 * pi, delta_between(_phi, _phi_source)))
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
    K, start, _ = extent.args[1]
    rates = _rates(_calls(term, (sp.exp,), K), K)
    total = tidy(mul(-I, add(*rates)))
    if start != 0 and domain.is_real(total) and domain.is_continuous(total):
        for order in range(5):
            kernel = mul(power(mul(I, K), order), call(sp.exp, mul(I, K, total)))
            yield KnownSum(
                COMPLETENESS, {extent: kernel}, mul(2 * pi, call(sp.DiracDelta, total, sp.Integer(order)))
            )


def _bessel_integrals(extent: Range, term: sp.Expr, domain: Domain) -> Iterator[KnownSum]:
    """Hankel's closure relation (DLMF 1.17.13–14), and the same integrand over K² − k², by residues."""
    K, start, _ = extent.args[1]
    for regular, dimension in ((sp.besselj, 2), (sp.jn, 3)):
        calls = _calls(term, (regular,), K)
        radii = _rates(calls, K)
        if start != 0 or len(radii) != 2 or not all(map(domain.is_positive, radii)):
            continue
        a, b = radii
        orders = {tidy(add(node.args[0], sp.Integer(j))): None for j in (0, -1, 1) for node in calls}
        for order in orders:
            if K in free(order) or not domain.is_positive(add(order, sp.Rational(dimension, 2))):
                continue
            kernel = mul(power(K, dimension - 1), *(call(regular, order, mul(K, r)) for r in radii))
            scale = ONE if dimension == 2 else pi / 2
            yield KnownSum(
                COMPLETENESS, {extent: kernel}, mul(scale, delta_between(a, b), power(a, 1 - dimension))
            )
            for k in _poles(term, K, domain):
                resolvent = div(kernel, sub(power(K, 2), power(k, 2)))
                yield from _by_residues(bessel_integral, extent, resolvent, domain)


def _by_residues(close: Contour, extent: Range, term: sp.Expr, domain: Domain) -> Iterator[KnownSum]:
    """It needs no axiom, but for the δ's of a term that does not decay."""
    try:
        value = close(term, extent.args[1], domain)
    except (Unsupported, Undefined):
        return
    yield KnownSum(COMPLETENESS if contains(value, sp.DiracDelta) else None, {extent: term}, value)


def _poles(term: sp.Expr, variable: sp.Symbol, domain: Domain) -> list[sp.Expr]:
    """Zeros of a denominator that lie above the real axis."""
    roots: dict[sp.Expr, None] = {}
    for base in singular_bases(term):
        for factor, _ in factorise(base)[1] if variable in free(base) else ():
            root = linear_root(factor, variable, domain)
            if root is not None and domain.is_positive(call(sp.im, root[0])):
                roots[root[0]] = None
    return list(roots)


Rule = Callable[[Range, sp.Expr, Domain], Iterator[KnownSum]]
_SERIES: tuple[Rule, ...] = (_fourier_series, _legendre_series)
_INTEGRALS: tuple[Rule, ...] = (_fourier_integral, _bessel_integrals)
