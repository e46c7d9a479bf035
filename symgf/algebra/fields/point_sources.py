"""The δ terms that a derivative picks up where a kernel such as 1/|R−R′| is singular.

A singular function stands for its finite part outside a small ball. In d dimensions, differentiating
c(R) f(|R−R′|) adds a surface term from that ball, and only the powers ρ^(−d−2j) of f contribute:

    ∂ f = {∂ f} − Σ_j a_j Ω_d ∂ ∇^(2j) δ / (2^j j! d (d+2) ... (d+2j)),    f = Σ_j a_j ρ^(−d−2j) + ...

Where ρ² is another positive definite quadratic form, the same holds in the coordinates that make it a sum of
squares, so the ball is the ellipsoid ρ < ε. Terms with different forms cannot cancel unless they are smooth,
so each may have its own. The finite part is Hadamard's. See Gel'fand and Shilov (1964),
Generalized Functions, volume 1.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import factorial, prod

import sympy as sp
from sympy.core.function import PoleError

from ..._errors import Unsupported
from ..functions import evaluated, is_unknown
from ..tree import ONE, ZERO, Jet, Switch, add, call, contains, derivative, free, mul, power, walk
from .charts import CYLINDRICAL, Chart
from .quadratic_forms import IsPositive, definite_form
from .tensors import Tensor, laplacian

RADIUS = sp.Dummy("rho", positive=True)


@dataclass(frozen=True)
class SingularKernel:
    """A squared distance that vanishes at one point of a space of two or more dimensions."""

    # Either a chart, with the number of its coordinates that count, or Σ weight · difference².
    dimension: int
    chart: Chart | None = None
    differences: tuple[sp.Expr, ...] = ()
    weights: tuple[sp.Expr, ...] = ()

    @property
    def is_isotropic(self) -> bool:
        """The squares have equal weights, and no two share a symbol."""
        symbols = [symbol for difference in self.differences for symbol in free(difference)]
        return all(weight is ONE for weight in self.weights) and len(symbols) == len(set(symbols))

    def laplacians_of_delta(self, count: int) -> sp.Expr:
        if self.chart is not None:
            delta = self.chart.delta
            if self.dimension == 2:
                delta = delta / sp.DiracDelta(self.chart.coords[2] - self.chart.twin.coords[2])
            for _ in range(count):
                delta = laplacian(Tensor.scalar(delta), self.chart)[()]
            return delta
        terms = sp.multinomial_coefficients(self.dimension, count)
        total = add(
            *(
                mul(sp.Integer(number), *map(_delta, self.differences, self.weights, powers))
                for powers, number in terms.items()
            )
        )
        return mul(power(sp.Mul(*self.weights), -sp.S.Half), total)


def _delta(argument: sp.Expr, weight: sp.Expr, laplacians: int) -> sp.Expr:
    return mul(weight**-laplacians, call(sp.DiracDelta, argument, sp.Integer(2 * laplacians)))


@lru_cache(maxsize=2**15)
def singular_bases(expr: sp.Basic) -> dict[sp.Expr, bool]:
    """What `expr` divides by, takes a root of or takes the logarithm of; with True if it may divide by it."""
    found: dict[sp.Expr, bool] = {}
    if isinstance(expr, sp.log) or (expr.is_Pow and not (expr.exp.is_Integer and expr.exp > 0)):
        found[expr.args[0]] = expr.is_Pow and not (expr.exp.is_Rational and expr.exp > 0)
    for argument in expr.args:
        for base, divides in singular_bases(argument).items():
            found[base] = divides or found.get(base, False)
    return found


def _is_declared_positive(expr: sp.Expr) -> bool:
    return bool(expr.is_positive)


def recognise_kernel(
    base: sp.Expr,
    charts: tuple[Chart, ...],
    spatial: frozenset[sp.Symbol],
    is_positive: IsPositive = _is_declared_positive,
) -> tuple[SingularKernel, sp.Expr] | None:
    """The kernel of which `base` is a positive multiple, and that multiple.

    Every direction of a kernel must lie along a `spatial` symbol: in 1/(x² + a²), `a` is a mere parameter.
    """
    if len(free(base) & spatial) < 2 or (plain := as_candidate(base)) is None:
        return None
    if found := _distance_in_a_chart(plain, charts):
        return found
    form = definite_form(plain, spatial, is_positive)
    if form is None or len(form.weights) < 2:
        return None
    return SingularKernel(len(form.weights), None, form.differences, form.weights), form.multiple


@lru_cache(maxsize=2**10)
def as_candidate(base: sp.Expr) -> sp.Expr | None:
    """`base` as ordinary SymPy, if it may be a squared distance."""
    if base.is_Pow or not contains(base, sp.Add):
        return None
    is_plain = (n.is_Atom or n.is_Add or n.is_Mul or n.is_Pow or _is_smooth_elementary(n) for n in walk(base))
    return evaluated(base) if all(is_plain) else None


@lru_cache(maxsize=2**10)
def _distance_in_a_chart(base: sp.Expr, charts: tuple[Chart, ...]) -> tuple[SingularKernel, sp.Expr] | None:
    symbols = free(base)
    for chart in charts:
        if chart.name == "cartesian" or not symbols >= {*chart.coords[:2], *chart.twin.coords[:2]}:
            continue
        squares = [(a - b) ** 2 for a, b in zip(chart.position, chart.twin.position, strict=True)]
        for dimension in (3, 2) if chart == CYLINDRICAL else (3,):
            ratio = sp.cancel(_trig_normal(base) / _trig_normal(sp.Add(*squares[:dimension])))
            if ratio.is_positive and ratio.free_symbols.isdisjoint(chart.coords + chart.twin.coords):
                return SingularKernel(dimension, chart), ratio
    return None


def _is_smooth_elementary(node: sp.Basic) -> bool:
    return isinstance(node, sp.sin | sp.cos | sp.sinh | sp.cosh)


@lru_cache(maxsize=64)
def _trig_normal(expr: sp.Expr) -> sp.Expr:
    """A polynomial in sines and cosines of single angles, of first degree in each sine."""
    expr = sp.expand(sp.expand_trig(expr))
    for odd, square in ((sp.sin, lambda x: 1 - sp.cos(x) ** 2), (sp.sinh, lambda x: sp.cosh(x) ** 2 - 1)):
        expr = expr.xreplace(
            {
                node: square(node.base.args[0]) ** (node.exp // 2) * node.base ** (node.exp % 2)
                for node in expr.atoms(sp.Pow)
                if isinstance(node.base, odd) and node.exp.is_Integer and node.exp > 1
            }
        )
    return sp.expand(expr)


def singular_kernels(
    expr: sp.Expr,
    variable: sp.Symbol,
    charts: Sequence[Chart],
    spatial: frozenset[sp.Symbol],
    is_positive: IsPositive = _is_declared_positive,
) -> dict[SingularKernel, dict[sp.Expr, sp.Expr]]:
    """The kernels in `expr` that vary with `variable`, each with its bases and their multiples."""
    found: dict[SingularKernel, dict[sp.Expr, sp.Expr]] = defaultdict(dict)
    for base in singular_bases(expr):
        if variable in free(base) and (match := recognise_kernel(base, tuple(charts), spatial, is_positive)):
            found[match[0]][base] = match[1]
    return found


def surface_terms(
    expr: sp.Expr, variable: sp.Symbol, kernel: SingularKernel, bases: dict[sp.Expr, sp.Expr]
) -> sp.Expr:
    """What the excluded ball adds to the derivative of `expr`."""
    d = kernel.dimension
    sphere_area = 2 * sp.pi ** sp.Rational(d, 2) / sp.gamma(sp.Rational(d, 2))
    weights = defaultdict(list)
    for radial, smooth in radial_parts(expr, bases).items():
        if variable in radial.free_symbols:
            raise Unsupported(f"no rule gives the δ term of a kernel such as {radial}")
        for j, coefficient in pole_coefficients(radial, d).items():
            weights[j].append(mul(coefficient, smooth))
    return add(
        *(
            mul(
                -sphere_area / (2**j * factorial(j) * prod(range(d, d + 2 * j + 1, 2))),
                add(*parts),
                derivative(kernel.laplacians_of_delta(j), variable),
            )
            for j, parts in weights.items()
        )
    )


Parts = dict[sp.Expr, sp.Expr]


def radial_parts(expr: sp.Expr, bases: dict[sp.Expr, sp.Expr]) -> Parts:
    """Write `expr` as Σ f(ρ) c(R), where each of the `bases` is its multiple of ρ², and no c has one."""
    return _radial_parts(expr, bases, {})


def _radial_parts(expr: sp.Expr, bases: dict[sp.Expr, sp.Expr], memo: dict[sp.Expr, Parts]) -> Parts:
    if expr in memo:
        return memo[expr]
    terms = defaultdict(list)
    if not any(base in bases for base in singular_bases(expr)):
        terms[ONE].append(expr)
    elif expr.is_Add:
        for term in expr.args:
            for radial, smooth in _radial_parts(term, bases, memo).items():
                terms[radial].append(smooth)
    elif expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer and expr.exp > 1):
        first, *others = expr.args if expr.is_Mul else [expr.base] * int(expr.exp)
        rest = _radial_parts(mul(*others), bases, memo)
        for radial, smooth in _radial_parts(first, bases, memo).items():
            for other_radial, other_smooth in rest.items():
                terms[radial * other_radial].append(mul(smooth, other_smooth))
    elif contains(expr, Switch, sp.Sum, sp.Integral):
        raise Unsupported("no rule gives the δ term of a singular kernel inside a sum, an integral or a step")
    else:
        radial = evaluated(expr, {base: multiple * RADIUS**2 for base, multiple in bases.items()})
        constant, radial = radial.as_independent(RADIUS, as_Add=False)
        terms[radial].append(constant)
    memo[expr] = {radial: add(*parts) for radial, parts in terms.items()}
    return memo[expr]


@lru_cache(maxsize=2**10)
def pole_coefficients(radial: sp.Expr, d: int) -> dict[int, sp.Expr]:
    """For each j, the coefficient of ρ^(−d−2j). The finite part drops any logarithm that goes with it."""
    powers, others = sp.sift(sp.Mul.make_args(radial), lambda f: f.as_base_exp()[0] == RADIUS, binary=True)
    exponent, rest = sp.Add(*(factor.as_base_exp()[1] for factor in powers)), sp.Mul(*others)
    if all(map(_is_regular, walk(rest, enter=lambda node: RADIUS in node.free_symbols))):
        if (exponent + d).is_positive:
            return {}
        if exponent.is_Integer:
            orders = range(-exponent - d, -1, -2)
            return {j: rest.diff(RADIUS, n).subs(RADIUS, 0) / factorial(n) for j, n in enumerate(orders)}
    if rest == 1 and exponent.is_integer is False:
        return {}
    if radial.has(sp.DiracDelta, sp.Heaviside):
        raise Unsupported("no rule gives the δ term of this kernel at the apex of its front")
    try:
        plain = sp.expand_func(radial.replace(sp.hankel1, _as_bessel(1)).replace(sp.hankel2, _as_bessel(-1)))
        series = sp.expand(sp.expand_log(plain.series(RADIUS, 0, 1).removeO(), force=True))
    except (NotImplementedError, PoleError, ValueError, TypeError):
        series = radial
    result: dict[int, sp.Expr] = defaultdict(int)
    for term in sp.Add.make_args(series.subs(sp.log(RADIUS), 0)):
        coefficient, order = term.as_coeff_exponent(RADIUS)
        if coefficient.has(RADIUS) or not order.is_Rational:
            shown = radial.subs(RADIUS, sp.Symbol("|R-R'|"))
            raise Unsupported(f"no rule gives the δ term in the derivative of {shown}")
        if order <= -d and (order + d) % 2 == 0:
            result[int(-order - d) // 2] += coefficient
    return {j: value for j, value in result.items() if value is not ZERO}


def _as_bessel(sign: int) -> object:
    return lambda order, z: sp.besselj(order, z) + sign * sp.I * sp.bessely(order, z)


def _is_regular(node: sp.Basic) -> bool:
    """Has a Taylor series at ρ = 0, if its arguments do."""
    if RADIUS not in node.free_symbols or node.is_Atom or node.is_Add or node.is_Mul:
        return True
    if node.is_Pow:
        return bool(node.exp.is_Integer and node.exp > 0)
    if isinstance(node, sp.DiracDelta | sp.Heaviside):
        # As a distribution in the time at which its front leaves the source.
        return bool(node.args[0].subs(RADIUS, 0).free_symbols)
    structural = isinstance(node, sp.exp | sp.Derivative | sp.Subs | sp.Tuple | Jet)
    return structural or _is_smooth_elementary(node) or is_unknown(node)
