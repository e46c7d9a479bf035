"""Derivatives of a potential ∫ f(r′) g(r − r′) dV′, whose kernel is singular at r′ = r.

The potential is a convolution, so its derivatives go under the integral as those of the distribution g, with
their δ terms. What else they leave there is a finite part, and no iterated integral, so it is never
evaluated: it must cancel between the terms of the claim. See Vladimirov (1971), Equations of Mathematical
Physics, on the convolution of generalized functions.
"""

from collections import defaultdict

import sympy as sp

from ..._errors import Unsupported
from ...algebra.fields import Coordinate, as_candidate, definite_form, recognise_kernel, singular_bases
from ...algebra.functions import evaluated, is_unknown
from ...algebra.normal import Domain, tidy
from ...algebra.tree import (
    BINDERS,
    ZERO,
    add,
    call,
    contains,
    derivative,
    flattened,
    free,
    is_infinite,
    mul,
    neg,
    rewrite,
    sub,
    walk,
)
from ..asymptotics import singularities
from .fronts import DISTANCE
from .integrals import inner_domain
from .tables import as_expression
from .tabulator import Tabulator

# The limits of nested integrals, from the outermost inwards. The empty region holds what stands outside them.
Region = tuple[sp.Tuple, ...]
Integrands = dict[Region, sp.Expr]

_WAVES = (sp.exp, sp.sin, sp.cos, sp.hankel1, sp.hankel2, sp.besselk)
_DENSITY_NOTE = (
    "An undefined density is taken to be smooth, and to vanish at infinity fast enough for its potential and "
    "the derivatives of that to converge."
)
_FINITE_PART_NOTE = "An integral through the singular point of a kernel is its finite part."


class _NotApplicable(Exception):
    """The claim is left as it was stated. The message, if there is one, names the condition that fails."""


def without_potentials(tabulator: Tabulator, left: sp.Expr, right: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Sides with the same difference, in which only the δ terms of the potentials are left."""
    sides = sp.Tuple(left, right)
    if not (contains(sides, sp.Integral) and contains(sides, sp.Derivative)):
        return left, right
    potentials = _Potentials(tabulator)
    try:
        on_left, on_right = potentials.integrands(left), potentials.integrands(right)
        if not potentials.is_differentiated:
            return left, right
        sources = [
            potentials.source_terms(region, sub(on_left.get(region, ZERO), on_right.get(region, ZERO)))
            for region in {**on_left, **on_right}
            if region
        ]
    except _NotApplicable as lack:
        tabulator.setting.potential_lacks = str(lack) or tabulator.setting.potential_lacks
        return left, right
    except Unsupported:
        return left, right
    tabulator.setting.prover.note("a potential's derivatives are those of its kernel")
    for note in potentials.notes:
        tabulator.setting.add_note(note)
    return add(on_left.get((), ZERO), *sources), on_right.get((), ZERO)


class _Potentials:
    """Moves factors and derivatives under the potentials of one equation."""

    def __init__(self, tabulator: Tabulator) -> None:
        self._tabulator = tabulator
        self._memo: dict[sp.Expr, Integrands] = {}
        self.is_differentiated = False
        self.notes = [_FINITE_PART_NOTE]

    def integrands(self, expr: sp.Expr) -> Integrands:
        """`expr` as a sum of one integral over each region."""
        if expr not in self._memo:
            found = self._integrands(expr) if contains(expr, sp.Integral) else {}
            self._memo[expr] = found if any(found) else {(): expr}
        return self._memo[expr]

    def _integrands(self, expr: sp.Expr) -> Integrands:
        if isinstance(expr, sp.Integral):
            return self._of_integral(expr)
        if expr.is_Add:
            terms = defaultdict(list)
            for region, integrand in (item for term in expr.args for item in self.integrands(term).items()):
                terms[region].append(integrand)
            return {region: add(*parts) for region, parts in terms.items()}
        if expr.is_Mul:
            inner, *others = sorted(expr.args, key=lambda factor: not contains(factor, sp.Integral))
            found, factor = self.integrands(inner), mul(*others)
            for region in filter(None, found):
                if not free(factor).isdisjoint(_variables(region)):
                    raise _NotApplicable
                self._require_regular(factor, region)
            return {region: mul(factor, integrand) for region, integrand in found.items()}
        if isinstance(expr, sp.Derivative):
            found, variable = self.integrands(expr.expr), expr.variables[0]
            if any(variable in free(limits) for region in found for limits in region):
                raise _NotApplicable
            self.is_differentiated |= any(found)
            return {region: derivative(integrand, variable) for region, integrand in found.items()}
        return {}

    def _of_integral(self, integrand: sp.Expr) -> Integrands:
        region: Region = ()
        while isinstance(integrand, sp.Integral):
            integrand, region = integrand.args[0], (*region, integrand.args[1])
        variables = _variables(region)
        if not any(free(base) & variables and free(base) - variables for base in self._kernels(integrand)):
            return {}
        if len(variables) < len(region):
            raise _NotApplicable
        self._require_one_cover(region)
        self._require_regular(integrand, region)
        self._require_density(integrand, region)
        if all(variables.isdisjoint(free(end)) for limits in region for end in limits[1:]):
            region = tuple(sorted(region, key=lambda limits: limits[0].name))
        return {region: integrand}

    def _kernels(self, expr: sp.Expr) -> list[sp.Expr]:
        setting, domain = self._tabulator.setting, self._tabulator.domain
        return [
            base
            for base in singular_bases(expr)
            if recognise_kernel(base, tuple(setting.charts), setting.spatial, domain.is_positive)
        ]

    def _require_one_cover(self, region: Region) -> None:
        """A kernel's δ is written for one cover of space. Sifting looks after the azimuth."""
        setting, domain = self._tabulator.setting, self._tabulator.domain
        polar = (ends for variable, *ends in region if isinstance(variable, Coordinate) and variable.range)
        is_within = all(domain.is_nonnegative(sub(sp.pi, end)) for ends in polar for end in ends)
        if not (is_within and all(chart.is_builtin for chart in setting.charts)):
            raise _NotApplicable("its coordinates may cover a point twice")

    def _require_density(self, integrand: sp.Expr, region: Region) -> None:
        """Over an unbounded region, each term must have a factor that makes it converge."""
        unbounded = {limits[0] for limits in region if any(map(is_infinite, limits[1:]))}
        if any(map(is_unknown, walk(integrand))):
            self.notes.append(_DENSITY_NOTE)
        if unbounded and not (_has_density(integrand, unbounded) or self._is_gaussian(integrand, unbounded)):
            raise _NotApplicable("it is not shown to converge at infinity")

    def _is_gaussian(self, integrand: sp.Expr, unbounded: set[sp.Symbol]) -> bool:
        """It is a Gaussian in all these variables, times what grows at most exponentially."""
        domain, factors = self._tabulator.domain, list(flattened(integrand))
        for gaussian in (factor for factor in factors if isinstance(factor, sp.exp)):
            square = as_candidate(neg(gaussian.args[0]))
            form = None if square is None else definite_form(square, frozenset(unbounded), domain.is_positive)
            if form is not None and len(form.weights) == len(unbounded):
                rest = mul(*(factor for factor in factors if factor is not gaussian))
                return _is_of_exponential_type(rest, self._kernels(rest), unbounded)
        return False

    def _require_regular(self, expr: sp.Expr, region: Region) -> None:
        """All over the closed region, it has no singularity but for steps and the point of one kernel."""
        if contains(expr, *BINDERS):
            raise _NotApplicable
        closed, inner = self._tabulator.domain, self._inside(region)
        for limits in region:
            closed = closed.over(*limits)
        if not all(map(closed.is_real, _variables(region))):
            raise _NotApplicable
        operands = [node.expr for node in walk(expr) if isinstance(node, sp.Derivative)]
        innermost = [operand for operand in operands if not contains(operand, sp.Derivative)]
        for value in (value for part in (expr, *innermost) for value in inner.table(part).values()):
            bases = [base for base in self._kernels(value) if free(base) - _variables(region)]
            if not _is_regular_elsewhere(value, bases, _variables(region) | inner.setting.spatial, closed):
                raise _NotApplicable("its integrand may have another singularity")

    def _inside(self, region: Region) -> Tabulator:
        tabulator = self._tabulator
        for limits in region:
            tabulator = tabulator.inside(inner_domain(tabulator.domain, call(sp.Integral, ZERO, limits)))
        return tabulator

    def source_terms(self, region: Region, integrand: sp.Expr) -> sp.Expr:
        """The integral of the δ terms, if the rest of the integrand is zero."""
        inner = self._inside(region)
        # The δ's are solved for the field point first, so that no step of the density is differentiated.
        table = inner.normal_table(integrand)
        if not inner.setting.prover.vanishes(table.get((), ZERO), inner.domain):
            raise _NotApplicable("the finite parts that they leave under it do not cancel")
        result = as_expression(
            {key: value for key, value in table.items() if key and tidy(value) is not ZERO}
        )
        for limits in reversed(region) if result is not ZERO else ():
            result = call(sp.Integral, result, limits)
        return result


def _variables(region: Region) -> frozenset[sp.Symbol]:
    return frozenset(limits[0] for limits in region)


def _has_density(expr: sp.Expr, unbounded: set[sp.Symbol]) -> bool:
    """Each term has, as a factor, an undefined function of all these variables."""
    if expr.is_Add or expr.is_Mul:
        return (all if expr.is_Add else any)(_has_density(argument, unbounded) for argument in expr.args)
    if isinstance(expr, sp.Derivative):
        return _has_density(expr.expr, unbounded)
    return is_unknown(expr) and unbounded <= set(walk(expr, enter=is_unknown))


def _is_of_exponential_type(expr: sp.Expr, bases: list[sp.Expr], unbounded: set[sp.Symbol]) -> bool:
    """It is a polynomial in powers of the distance, and in waves whose phases are linear."""
    for node in walk(expr, enter=lambda node: node not in bases and not isinstance(node, _WAVES)):
        if node in bases or unbounded.isdisjoint(free(node)):
            continue
        if isinstance(node, _WAVES):
            phase = evaluated(node.args[-1], dict.fromkeys(bases, DISTANCE**2)).as_poly(DISTANCE, *unbounded)
            is_allowed = (
                phase is not None and phase.total_degree() <= 1 and not any(map(free, node.args[:-1]))
            )
        elif node.is_Pow:
            is_natural = node.exp.is_Integer and node.exp > 0
            is_allowed = is_natural or (node.exp.is_Rational and node.base in bases)
        else:
            is_allowed = (
                node.is_Atom or node.is_Add or node.is_Mul or isinstance(node, sp.log | sp.Derivative)
            )
        if not is_allowed:
            return False
    return True


def _is_regular_elsewhere(
    expr: sp.Expr, bases: list[sp.Expr], moving: frozenset[sp.Symbol], domain: Domain
) -> bool:
    radial = rewrite(expr, dict.fromkeys(bases, DISTANCE**2).get)
    for place in singularities(radial, moving | {DISTANCE}, domain):
        nodes = [node for node in walk(place.offset) if DISTANCE in free(node)]
        is_at_source = nodes and moving.isdisjoint(free(place.offset))
        if not (place.is_step or (is_at_source and all(n.is_Atom or n.is_Mul or n.is_Pow for n in nodes))):
            return False
    return True
