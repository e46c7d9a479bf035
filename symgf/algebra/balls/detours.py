"""A path off the axis, for an integrand with k + i0 whose poles are the roots of no quadratic.

A small loss moves each singularity to one side of the axis. By the argument principle, none lies between the
axis and the path if every divisor and radicand turns alike along the two.
"""

import cmath
import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import TYPE_CHECKING

import sympy as sp
from flint import acb

from ...numerics.balls import precision
from ..functions import NON_ANALYTIC
from ..tree import (
    BINDERS,
    LOSS,
    ZERO,
    Loss,
    Switch,
    add,
    call,
    contains,
    flattened,
    free,
    is_infinite,
    mul,
    neg,
    rewrite,
    substitute,
    walk,
    with_relative_losses,
)
from .breakpoints import quadratic_coefficients
from .straight_line_code import straight_line

if TYPE_CHECKING:
    from .evaluator import Evaluator

# The value of each of some expressions at a point.
_Values = Callable[[complex], list[complex]]

# All of these are arbitrary. The loss while the path is sought, as a share of k, and the bits for that.
_TRIAL_LOSS, _BITS = sp.Rational(1, 10**11), 96
# The distances that are scanned for the last singularity near the axis, as powers of √2; and the change in a
# divisor's ratio from step to step that shows one.
_SCANNED, _ROUGH = range(-100, 120), 0.7
# The most steps along one path, the depths that are tried, and the nepers by which a wave may grow.
_MOST_STEPS, _MOST_DEPTHS, _NEPERS = 20_000, 12, 4
_ENTIRE = (sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh)
# Each has its poles at the zeros of the other.
_QUOTIENTS = {sp.tan: sp.cos, sp.sec: sp.cos, sp.cot: sp.sin, sp.csc: sp.sin}
_QUOTIENTS |= {sp.tanh: sp.cosh, sp.sech: sp.cosh, sp.coth: sp.sinh, sp.csch: sp.sinh}
_CYLINDRICAL = (sp.besselj, sp.bessely, sp.hankel1, sp.hankel2, sp.besselk, sp.besseli)


def along_a_detour(evaluator: "Evaluator", expr: sp.Integral) -> tuple[list[sp.Integral], list[sp.Integral]]:
    """The integral as segments that have no loss, and as what is left on the axis."""
    body, (variable, start, stop) = expr.args
    if start is sp.oo or stop is -sp.oo or _singular_parts(body, variable) is None:
        return [], [expr]
    if start is -sp.oo:
        middle = ZERO if stop is sp.oo else stop
        mirrored = substitute(body, {variable: neg(variable)})
        halves = [call(sp.Integral, mirrored, sp.Tuple(variable, neg(middle), sp.oo))]
        halves += [call(sp.Integral, body, sp.Tuple(variable, middle, stop))] * (stop is sp.oo)
        found = [along_a_detour(evaluator, half) for half in halves]
        return [part for half in found for part in half[0]], [part for half in found for part in half[1]]
    with precision(_BITS):
        corners = _corners(evaluator, body, variable, start, stop)
    if corners is None:
        return [], [expr]
    lossless = rewrite(body, {LOSS: ZERO}.get)
    segments = [call(sp.Integral, lossless, sp.Tuple(variable, *ends)) for ends in pairwise(corners)]
    return segments, [call(sp.Integral, body, sp.Tuple(variable, corners[-1], stop))] * is_infinite(stop)


@lru_cache(maxsize=2**8)
def _singular_parts(body: sp.Expr, variable: sp.Symbol) -> tuple[dict[sp.Expr, bool], list[sp.Expr]] | None:
    """What must not vanish, with whether it has a cut; and the arguments of the waves.

    It is None if the integrand is not known to be analytic elsewhere, or if half-circles will do.
    """
    parts, arguments = dict[sp.Expr, bool](), list[sp.Expr]()
    for node in walk(body, enter=lambda node: variable in free(node)):
        if variable not in free(node) or node.is_Symbol or node.is_Add or node.is_Mul:
            continue
        if isinstance(node, Switch) and variable not in free(node.args[0]):
            continue
        if isinstance(node, (*BINDERS, *NON_ANALYTIC)) or not (
            node.is_Pow or node.func in (sp.log, *_ENTIRE, *_QUOTIENTS, *_CYLINDRICAL)
        ):
            return None
        if node.is_Pow and not (node.exp.is_Integer and node.exp > 0):
            for factor in flattened(node.base) if node.exp.is_Integer else [node.base]:
                parts[factor] = parts.get(factor, False) or not node.exp.is_Integer
        elif node.func is sp.log:
            parts[node.args[0]] = True
        elif node.func in _QUOTIENTS:
            parts.setdefault(call(_QUOTIENTS[node.func], *node.args), False)
        elif not node.is_Pow:
            arguments.append(node.args[-1])
            if node.func in _CYLINDRICAL and not (node.func is sp.besselj and node.args[0].is_integer):
                parts[node.args[-1]] = True
    parts = {part: has_cut for part, has_cut in parts.items() if variable in free(part)}
    marked = (
        rewrite(part, {LOSS: ZERO}.get)
        for part in parts
        if (part.is_Add or part.is_Function) and contains(part, Loss)
    )
    return (
        (parts, arguments) if any(quadratic_coefficients(part, variable) is None for part in marked) else None
    )


def _corners(
    evaluator: "Evaluator", body: sp.Expr, variable: sp.Symbol, start: sp.Expr, stop: sp.Expr
) -> list[sp.Expr] | None:
    parts, arguments = _singular_parts(body, variable) or ({}, [])
    values, waves = (_function_of(evaluator, [*listed], variable) for listed in (parts, arguments))
    low = float(evaluator.ball(start).real)
    length = _reach(values, low) if is_infinite(stop) else float(evaluator.ball(stop).real) - low
    # A divisor may vanish at the lower limit.
    first, last, cuts = low + 1e-12 * length, low + length, [*parts.values()]
    if not length > 0 or (on_axis := _turns(values, cuts, [first, last])) is None:
        return None
    far = abs(low) + 2 * abs(last)
    depth = min([length / 6, *(_NEPERS * far / abs(u) for u in waves(far) if u)])
    for size in (2.0 ** (math.floor(math.log2(depth)) - 2 * j) for j in range(_MOST_DEPTHS)):
        for height in (-size, size):
            offsets = [complex(2 * size, height), complex(length - 2 * size, height)]
            turns = _turns(values, cuts, [first, *(low + offset for offset in offsets), last])
            if turns is not None and all(abs(a - b) < 1 for a, b in zip(turns, on_axis, strict=True)):
                exact = [add(start, sp.Rational(z.real), mul(sp.Rational(z.imag), sp.I)) for z in offsets]
                return [start, *exact, add(start, sp.Rational(length)) if is_infinite(stop) else stop]
    return None


def _function_of(evaluator: "Evaluator", parts: Sequence[sp.Expr], variable: sp.Symbol) -> _Values:
    lossy = tuple(with_relative_losses(part, variable, _TRIAL_LOSS) for part in parts)
    if (line := straight_line((variable,), lossy)) is None:
        return lambda x: [*map(complex, map(evaluator.bind(variable, acb(x)).ball, lossy))]
    at = line.with_fixed(evaluator.run)
    return lambda x: [complex(acb(value)) for value in at((acb(x),))]


def _reach(values: _Values, low: float) -> float:
    """A distance past which nothing vanishes near the axis."""
    rows, reach = [values(low + 2 ** (j / 2)) for j in _SCANNED], 0.0
    for j, *three in zip(_SCANNED, rows, rows[1:], rows[2:], strict=False):
        for a, b, c in zip(*three, strict=True):
            is_exponential = abs(c) > 4 * abs(b) > 16 * abs(a) and a and (c / b * a / b).real > 0
            if a and b and c and abs(cmath.log(c / b * a / b)) > _ROUGH and not is_exponential:
                reach = 2.0 ** (j // 2 + 2)
    return reach


def _turns(values: _Values, cuts: Sequence[bool], corners: Sequence[complex]) -> list[float] | None:
    """The angle by which each part turns along a path. None if one vanishes on it, or crosses its cut."""
    angles, old, count = [0.0] * len(cuts), values(corners[0]), 0
    for start, stop in pairwise(corners):
        share, step = 0.0, 2.0**-10
        while share < 1:
            new = values(start + min(share + step, 1) * (stop - start))
            if (count := count + 1) > _MOST_STEPS or share + step == share:
                return None
            pairs = list(zip(new, old, strict=True))
            if not all(abs(a - b) <= min(abs(a), abs(b)) for a, b in pairs):
                step /= 3
                continue
            steps = [cmath.phase(a + 0j) - cmath.phase(b + 0j) for a, b in pairs]
            if any(has_cut and abs(turn) > math.pi for has_cut, turn in zip(cuts, steps, strict=True)):
                return None
            angles = [
                angle + math.remainder(turn, math.tau) for angle, turn in zip(angles, steps, strict=True)
            ]
            share, step, old = share + step, 1.5 * step, new
    return angles
