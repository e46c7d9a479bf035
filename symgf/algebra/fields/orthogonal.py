"""Derive the scale factors and the handedness of a user's position map."""

import random
from collections.abc import Sequence
from itertools import combinations
from typing import Any

import sympy as sp

from ..._errors import InputError
from ..tree import ordered, walk
from .charts import Chart
from .field import as_expression
from .symbols import require_distinct_names


def chart_from_position(coords: Sequence[Any], position: Sequence[Any], ranges: Sequence[Any]) -> Chart:
    coords = tuple(coords)
    if len(set(coords)) != 3 or len(coords) != 3 or not all(isinstance(q, sp.Symbol) for q in coords):
        raise InputError(f"coords must be three different symbols, not {coords}")
    for symbol in coords:
        if not symbol.is_real:
            raise InputError(f"the coordinate {symbol} must be real: declare it real=True or positive=True")
    position = tuple(as_expression(value, "each entry of position") for value in position)
    if len(position) != 3:
        raise InputError(f"position must give x, y and z, not {len(position)} values")
    ranges = tuple(part for item in ranges for part in sp.And.make_args(item) if part is not sp.true)
    if not all(isinstance(item, sp.Lt | sp.Le | sp.Gt | sp.Ge) for item in ranges):
        raise InputError(f"ranges must be inequalities, such as xi > 1, not {ranges}")
    require_distinct_names(walk(*coords, *position, *ranges))

    tangents = [sp.Matrix(position).diff(symbol) for symbol in coords]
    for (a, first), (b, second) in combinations(zip(coords, tangents, strict=True), 2):
        overlap = sp.simplify(first.dot(second))
        if overlap != 0:
            raise InputError(f"the coordinates {a} and {b} are not orthogonal: ∂R/∂{a}·∂R/∂{b} = {overlap}")
    points = _interior_points(sp.Tuple(*coords, *position, *ranges).free_symbols, ranges)
    volume = sp.Matrix.hstack(*tangents).det(method="berkowitz")
    handedness = _constant_sign(volume, points)
    if handedness is None:
        raise InputError(
            "the position map is not real and one-to-one throughout the range of its coordinates. "
            "Narrow it with ranges=[...], such as [xi > 1, eta > -1, eta < 1]."
        )
    scale = tuple(_length(simplest(tangent.dot(tangent)), points) for tangent in tangents)
    return Chart("orthogonal", coords, position, scale, ranges, handedness, ())


def simplest(expr: sp.Expr) -> sp.Expr:
    """SymPy would make sinh²u + sin²v into double angles, where its sign no longer shows."""
    expanded = sp.expand(expr)
    in_sines = {node**2: 1 - sp.sin(*node.args) ** 2 for node in expanded.atoms(sp.cos)}
    in_sines |= {node**2: 1 + sp.sinh(*node.args) ** 2 for node in expanded.atoms(sp.cosh)}
    plain = sp.factor(expanded.subs(in_sines))
    return plain if sp.count_ops(plain) < 12 else min(plain, sp.simplify(plain), key=sp.count_ops)


Point = dict[sp.Symbol, sp.Rational]


def _interior_points(symbols: set[sp.Symbol], ranges: Sequence[sp.Basic]) -> list[Point]:
    generator, points = random.Random(0), list[Point]()
    bounds = [float(abs(n)) for item in ranges for n in item.args if n.is_number and n != 0]
    for _ in range(4000):
        point = {}
        for symbol in ordered(symbols):
            sign = 1 if symbol.is_nonnegative else -1 if symbol.is_nonpositive else generator.choice((1, -1))
            scale = generator.choice([1, 8, *bounds])
            point[symbol] = sign * sp.Float(2 * scale * generator.random())
        if all(item.xreplace(point) for item in ranges):
            points.append(point)
            if len(points) == 40:
                break
    if not points:
        raise InputError(f"no point was found inside the ranges {list(ranges)}")
    return points


def _constant_sign(expr: sp.Expr, points: list[Point]) -> int | None:
    signs = {sp.sign(expr.xreplace(point).evalf()) for point in points}
    return int(signs.pop()) if signs in ({1}, {-1}) else None


def _length(square: sp.Expr, points: list[Point]) -> sp.Expr:
    """The root of a squared length. Squared factors come out with the sign that they have in the range."""
    outside = inside = sp.S.One
    for factor in sp.Mul.make_args(sp.factor(square)):
        base, exponent = factor.as_base_exp()
        sign = _constant_sign(base, points) if exponent.is_Integer and exponent % 2 == 0 else None
        if sign is None:
            inside *= factor
        else:
            outside *= (sign * base) ** (exponent // 2)
    return outside * sp.sqrt(inside)
