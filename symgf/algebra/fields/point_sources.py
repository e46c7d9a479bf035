"""The δ terms that a derivative picks up where a kernel such as 1/|R−R′| is singular.

A singular function stands for its finite part outside a small ball. In d dimensions, differentiating
c(R) f(|R−R′|) adds a surface term from that ball, and only the powers ρ^(−d−2j) of f contribute:

    ∂ f = {∂ f} − Σ_j a_j Ω_d ∂ ∇^(2j) δ / (2^j j! d (d+2) ... (d+2j)),    f = Σ_j a_j ρ^(−d−2j) + ...

The finite part is Hadamard's. See Gel'fand and Shilov (1964), Generalized Functions, volume 1.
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
from ..tree import ONE, ZERO, Jet, Switch, add, call, contains, derivative, free, mul, walk
from .charts import CYLINDRICAL, Chart
from .tensors import Tensor, laplacian

_rho = sp.Dummy("rho", positive=True)


@dataclass(frozen=True)
class SingularKernel:
    """A squared distance that vanishes at one point of a space of two or more dimensions."""

    # Either a chart, with the number of its coordinates that count, or the Cartesian differences.
    dimension: int
    chart: Chart | None = None
    differences: tuple[sp.Expr, ...] = ()

    def laplacians_of_delta(self, count: int) -> sp.Expr:
        if self.chart is not None:
            delta = self.chart.delta
            if self.dimension == 2:
                delta = delta / sp.DiracDelta(self.chart.coords[2] - self.chart.twin.coords[2])
            for _ in range(count):
                delta = laplacian(Tensor.scalar(delta), self.chart)[()]
            return delta
        terms = sp.multinomial_coefficients(self.dimension, count)
        return add(
            *(
                mul(sp.Integer(weight), *map(_delta, self.differences, powers))
                for powers, weight in terms.items()
            )
        )


def _delta(argument: sp.Expr, laplacians: int) -> sp.Expr:
    return call(sp.DiracDelta, argument, sp.Integer(2 * laplacians))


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


@lru_cache(maxsize=2**10)
def recognise_kernel(base: sp.Expr, charts: tuple[Chart, ...]) -> tuple[SingularKernel, sp.Expr] | None:
    """The kernel of which `base` is a positive multiple, and that multiple."""
    symbols = free(base)
    if len(symbols) < 2 or base.is_Pow or not contains(base, sp.Add):
        return None
    if not all(n.is_Atom or n.is_Add or n.is_Mul or n.is_Pow or _is_smooth_elementary(n) for n in walk(base)):
        return None
    base = evaluated(base)
    for chart in charts:
        if chart.name == "cartesian" or not symbols >= {*chart.coords[:2], *chart.twin.coords[:2]}:
            continue
        squares = [(a - b) ** 2 for a, b in zip(chart.position, chart.twin.position, strict=True)]
        for dimension in (3, 2) if chart == CYLINDRICAL else (3,):
            ratio = sp.cancel(_trig_normal(base) / _trig_normal(sp.Add(*squares[:dimension])))
            if ratio.is_positive and ratio.free_symbols.isdisjoint(chart.coords + chart.twin.coords):
                return SingularKernel(dimension, chart), ratio
    return _sum_of_squares(base)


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


def _sum_of_squares(base: sp.Expr) -> tuple[SingularKernel, sp.Expr] | None:
    """Complete the squares of a quadratic; there must be nothing left over."""
    multiple, rest = sp.S.One, sp.expand(base)
    common, core = sp.factor_terms(rest).as_independent(sp.Add, as_Add=False)
    if common.is_positive:
        multiple, rest = common, core
    symbols = sorted(rest.free_symbols, key=str)
    polynomial = rest.as_poly(*symbols)
    if polynomial is None or polynomial.total_degree() != 2 or not all(s.is_real for s in symbols):
        return None
    differences = []
    for symbol in symbols:
        weight = rest.coeff(symbol, 2)
        if weight != 0:
            if not weight.is_positive:
                return None
            centred = symbol + rest.coeff(symbol, 1) / (2 * weight)
            if not centred.is_real:
                return None
            differences.append(sp.sqrt(weight) * centred)
            rest = sp.expand(rest - weight * centred**2)
    if rest != 0 or len(differences) < 2:
        return None
    return SingularKernel(len(differences), differences=tuple(differences)), multiple


def singular_kernels(
    expr: sp.Expr, variable: sp.Symbol, charts: Sequence[Chart], spatial: frozenset[sp.Symbol]
) -> dict[SingularKernel, dict[sp.Expr, sp.Expr]]:
    """The kernels in `expr` that vary with `variable`, each with its bases and their multiples.

    Every direction of a kernel must lie along a `spatial` symbol: in 1/(x² + a²), `a` is a mere parameter.
    """
    found: dict[SingularKernel, dict[sp.Expr, sp.Expr]] = defaultdict(dict)
    for base in singular_bases(expr):
        if variable in free(base) and len(free(base) & spatial) >= 2:
            match = recognise_kernel(base, tuple(charts))
            if match and all(not spatial.isdisjoint(free(part)) for part in match[0].differences):
                found[match[0]][base] = match[1]
    return found


def surface_terms(
    expr: sp.Expr, variable: sp.Symbol, kernel: SingularKernel, bases: dict[sp.Expr, sp.Expr]
) -> sp.Expr:
    """What the excluded ball adds to the derivative of `expr`."""
    d = kernel.dimension
    sphere_area = 2 * sp.pi ** sp.Rational(d, 2) / sp.gamma(sp.Rational(d, 2))
    weights = defaultdict(list)
    for radial, smooth in _radial_parts(expr, bases, {}).items():
        if variable in radial.free_symbols:
            raise Unsupported(f"no rule gives the δ term of a kernel such as {radial}")
        for j, coefficient in _pole_coefficients(radial, d).items():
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


def _radial_parts(expr: sp.Expr, bases: dict[sp.Expr, sp.Expr], memo: dict[sp.Expr, Parts]) -> Parts:
    """Write `expr` as Σ f(ρ) c(R), with each c smooth at the point."""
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
        radial = evaluated(expr, {base: multiple * _rho**2 for base, multiple in bases.items()})
        constant, radial = radial.as_independent(_rho, as_Add=False)
        terms[radial].append(constant)
    memo[expr] = {radial: add(*parts) for radial, parts in terms.items()}
    return memo[expr]


@lru_cache(maxsize=2**10)
def _pole_coefficients(radial: sp.Expr, d: int) -> dict[int, sp.Expr]:
    """For each j, the coefficient of ρ^(−d−2j). The finite part drops any logarithm that goes with it."""
    powers, others = sp.sift(sp.Mul.make_args(radial), lambda f: f.as_base_exp()[0] == _rho, binary=True)
    exponent, rest = sp.Add(*(factor.as_base_exp()[1] for factor in powers)), sp.Mul(*others)
    if all(map(_is_regular, walk(rest, enter=lambda node: _rho in node.free_symbols))):
        if (exponent + d).is_positive:
            return {}
        if exponent.is_Integer:
            orders = range(-exponent - d, -1, -2)
            return {j: rest.diff(_rho, n).subs(_rho, 0) / factorial(n) for j, n in enumerate(orders)}
    if rest == 1 and exponent.is_integer is False:
        return {}
    try:
        plain = sp.expand_func(radial.replace(sp.hankel1, _as_bessel(1)).replace(sp.hankel2, _as_bessel(-1)))
        series = sp.expand(sp.expand_log(plain.series(_rho, 0, 1).removeO(), force=True))
    except (NotImplementedError, PoleError, ValueError, TypeError):
        series = radial
    result: dict[int, sp.Expr] = defaultdict(int)
    for term in sp.Add.make_args(series.subs(sp.log(_rho), 0)):
        coefficient, order = term.as_coeff_exponent(_rho)
        if coefficient.has(_rho) or not order.is_Rational:
            shown = radial.subs(_rho, sp.Symbol("|R-R'|"))
            raise Unsupported(f"no rule gives the δ term in the derivative of {shown}")
        if order <= -d and (order + d) % 2 == 0:
            result[int(-order - d) // 2] += coefficient
    return {j: value for j, value in result.items() if value is not ZERO}


def _as_bessel(sign: int) -> object:
    return lambda order, z: sp.besselj(order, z) + sign * sp.I * sp.bessely(order, z)


def _is_regular(node: sp.Basic) -> bool:
    """Has a Taylor series at ρ = 0, if its arguments do."""
    if _rho not in node.free_symbols or node.is_Atom or node.is_Add or node.is_Mul:
        return True
    if node.is_Pow:
        return bool(node.exp.is_Integer and node.exp > 0)
    structural = isinstance(node, sp.exp | sp.Derivative | sp.Subs | sp.Tuple | Jet)
    return structural or _is_smooth_elementary(node) or is_unknown(node)
