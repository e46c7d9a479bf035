"""The fixed list of axioms: sums and integrals whose values cannot be found term by term.

An axiom offers terms whose sums are known. If a claim's term is a combination of them, with coefficients
that are free of the summation's variables, then its sum is that combination of their sums.
"""

from collections.abc import Callable, Iterator
from itertools import product
from typing import Any, NamedTuple

import sympy as sp
from sympy import I, pi

from ...algebra.fields import Spherical, singular_bases
from ...algebra.functions import differentiate_template, ferrers_p
from ...algebra.normal import Domain, factorise, linear_root, tidy
from ...algebra.tree import (
    ONE,
    ZERO,
    Binder,
    add,
    call,
    derivative,
    div,
    free,
    mul,
    neg,
    power,
    split_jet,
    sub,
    walk,
)
from ...formulas.cone import BiconeModes, ConicalModes

COMPLETENESS = "completeness"
CONTOUR = "closing a contour"

# A sum or an integral of 1: it stands for its range.
Range = Any


class Known(NamedTuple):
    """The sums of these terms over these ranges add up to `value`."""

    axiom: str
    terms: dict[Range, sp.Expr]
    value: sp.Expr


_S = Spherical()
_, _theta, _phi = _S.coords
_, _theta_source, _phi_source = _S.primed.coords


def offers(terms: dict[Range, sp.Expr], domain: Domain) -> Iterator[list[Known]]:
    """For each group of ranges that an axiom covers, the sums that it knows."""
    cones: dict[tuple[sp.Expr, ...], list[Range]] = {}
    for extent, term in terms.items():
        if isinstance(extent, Binder):
            if isinstance(extent.args[1], ConicalModes):
                cones.setdefault(extent.args[1].walls, []).append(extent)
            continue
        _, start, stop = extent.args[1]
        if stop is sp.oo and start in (ZERO, -sp.oo):
            rules = _SERIES if isinstance(extent, sp.Sum) else _INTEGRALS
            yield [known for rule in rules for known in rule(extent, term, domain)]
        if stop is sp.oo and start in (ZERO, ONE) and isinstance(extent, sp.Sum):
            yield from _sines_and_cosines(extent, term, domain)
    for extents in cones.values():
        yield list(_conical(extents, domain))


def _with_derivatives(known: Known, symbols: tuple[sp.Symbol, ...], most: int) -> Iterator[Known]:
    for orders in sorted(product(range(most + 1), repeat=len(symbols)), key=sum):
        if sum(orders) <= most:

            def differentiated(expr: sp.Expr, orders: tuple[int, ...] = orders) -> sp.Expr:
                for symbol, order in zip(symbols, orders, strict=True):
                    for _ in range(order):
                        expr = derivative(expr, symbol)
                return expr

            terms = {extent: differentiated(term) for extent, term in known.terms.items()}
            yield Known(known.axiom, terms, differentiated(known.value))


def _delta(a: sp.Expr, b: sp.Expr) -> sp.Expr:
    return call(sp.DiracDelta, sub(a, b))


def _conical(extents: list[Range], domain: Domain) -> Iterator[Known]:
    """The modes of a cone are complete, for scalars and for tangential vectors, inside its region."""
    modes = {extent.args[1].boundary: extent.args[1] for extent in extents}
    by_boundary = {extent.args[1].boundary: extent for extent in extents}
    low, high = extents[0].args[1].region
    inside = [sub(b, a) for t in (_theta, _theta_source) for a, b in ((low, t), (t, high))]
    inside += [side for wall in extents[0].args[1].walls for side in (wall, sub(pi, wall))]
    if not all(map(domain.is_positive, inside)):
        return
    delta = div(mul(_delta(_theta, _theta_source), _delta(_phi, _phi_source)), sp.sin(_theta))
    kernels = {
        boundary: m.weight
        * m.angular(_theta)
        * m.angular(_theta_source)
        * sp.cos(m.order * (_phi - _phi_source))
        for boundary, m in modes.items()
    }
    if len(modes) == 2:
        # ∇Y for Dirichlet modes, and r̂ × ∇Y for Neumann modes.
        def tangent(expr: sp.Expr, axis: int, source: bool, turned: bool) -> sp.Expr:
            theta, phi = (_theta_source, _phi_source) if source else (_theta, _phi)
            slope = derivative(expr, theta) if axis == turned else div(derivative(expr, phi), sp.sin(theta))
            return neg(slope) if turned and axis == 0 else slope

        for i, j in product(range(2), repeat=2):
            terms = {
                by_boundary[boundary]: div(
                    tangent(tangent(kernels[boundary], i, False, turned), j, True, turned),
                    modes[boundary].degree * (modes[boundary].degree + 1),
                )
                for boundary, turned in (("dirichlet", False), ("neumann", True))
            }
            any_modes = modes["dirichlet"]
            has_tem = isinstance(any_modes, BiconeModes) and i == j == 0
            tem = any_modes.tem_pattern(_S, _S.primed) if has_tem else ZERO
            yield Known(COMPLETENESS, terms, sub(delta if i == j else ZERO, tem))
    for boundary in sorted(kernels):
        # The Neumann modes leave out the constant.
        constant = ZERO if boundary == "dirichlet" else 1 / (2 * pi * (sp.cos(low) - sp.cos(high)))
        known = Known(COMPLETENESS, {by_boundary[boundary]: kernels[boundary]}, sub(delta, constant))
        yield from _with_derivatives(known, (_theta, _theta_source, _phi), 2)


def _fourier_series(extent: Range, term: sp.Expr, domain: Domain) -> Iterator[Known]:
    index, start, _ = extent.args[1]
    if {_phi, _phi_source} <= free(term):
        angle = index * (_phi - _phi_source)
        kernel = sp.exp(I * angle) if start != 0 else (2 - sp.KroneckerDelta(index, 0)) * sp.cos(angle)
        known = Known(COMPLETENESS, {extent: kernel}, mul(2 * pi, _delta(_phi, _phi_source)))
        yield from _with_derivatives(known, (_phi,), 4)


def _calls(term: sp.Expr, functions: tuple[type, ...], variable: sp.Symbol) -> list[sp.Expr]:
    found = (split_jet(node)[0] for node in walk(term))
    return list({node: None for node in found if isinstance(node, functions) and variable in free(node)})


def _legendre_series(extent: Range, term: sp.Expr, domain: Domain) -> Iterator[Known]:
    n, start, _ = extent.args[1]
    points = list({node.args[-1]: None for node in _calls(term, (sp.legendre, ferrers_p), n)})
    inside = all(domain.is_positive(add(ONE, side)) for x in points for side in (x, neg(x)))
    if start == 0 and len(points) == 2 and inside and not any(n in free(x) for x in points):
        kernel = mul(n + sp.S.Half, *(call(ferrers_p, n, ZERO, x) for x in points))
        yield Known(COMPLETENESS, {extent: kernel}, _delta(*points))


def _rates(calls: list[sp.Expr], variable: sp.Symbol) -> list[sp.Expr]:
    """For arguments that are linear in `variable`, their distinct slopes."""
    slopes = (tidy(differentiate_template(node.args[-1], (variable,), (1,))) for node in calls)
    return list({slope: None for slope in slopes if variable not in free(slope)})


def _sines_and_cosines(extent: Range, term: sp.Expr, domain: Domain) -> Iterator[list[Known]]:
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
            group.append(Known(COMPLETENESS, {extent: kernel}, add(value, constant)))
        yield group


def _fourier_integral(extent: Range, term: sp.Expr, domain: Domain) -> Iterator[Known]:
    K, start, _ = extent.args[1]
    rates = _rates(_calls(term, (sp.exp,), K), K)
    total = tidy(mul(-I, add(*rates)))
    if start != 0 and domain.is_real(total) and domain.is_continuous(total):
        for order in range(5):
            kernel = mul(power(mul(I, K), order), call(sp.exp, mul(I, K, total)))
            yield Known(
                COMPLETENESS, {extent: kernel}, mul(2 * pi, call(sp.DiracDelta, total, sp.Integer(order)))
            )


def _bessel_integrals(extent: Range, term: sp.Expr, domain: Domain) -> Iterator[Known]:
    """Hankel's closure relation (DLMF 1.17.13–14), and the same integral over K² − k² (DLMF 10.22.69)."""
    K, start, _ = extent.args[1]
    for regular, outgoing, dimension in ((sp.besselj, sp.hankel1, 2), (sp.jn, sp.hn1, 3)):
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
            yield Known(COMPLETENESS, {extent: kernel}, mul(scale, _delta(a, b), power(a, 1 - dimension)))
            for k in _poles(term, K, domain):
                waves = (
                    mul(call(sp.Heaviside, sub(far, near), sp.S.Half), call(regular, order, mul(k, near)),
                        call(outgoing, order, mul(k, far)))
                    for near, far in ((a, b), (b, a))
                )  # fmt: skip
                value = mul(I * pi / 2, power(k, dimension - 2), add(*waves))
                yield Known(CONTOUR, {extent: div(kernel, sub(power(K, 2), power(k, 2)))}, value)


def _poles(term: sp.Expr, variable: sp.Symbol, domain: Domain) -> list[sp.Expr]:
    """Zeros of a denominator that lie above the real axis."""
    roots: dict[sp.Expr, None] = {}
    for base in singular_bases(term):
        for factor, _ in factorise(base)[1] if variable in free(base) else ():
            root = linear_root(factor, variable, domain)
            if root is not None and domain.is_positive(call(sp.im, root[0])):
                roots[root[0]] = None
    return list(roots)


Rule = Callable[[Range, sp.Expr, Domain], Iterator[Known]]
_SERIES: tuple[Rule, ...] = (_fourier_series, _legendre_series)
_INTEGRALS: tuple[Rule, ...] = (_fourier_integral, _bessel_integrals)
