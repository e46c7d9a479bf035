"""Values that are right to the digits asked, in Arb's ball arithmetic."""

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from numbers import Complex, Integral
from typing import Any

import mpmath
import numpy as np
import sympy as sp
from flint import acb, arb

from .._errors import ConvergenceError, InputError, Unsupported
from ..algebra._ball_evaluation import Evaluator
from ..algebra._expansion import exact_decimal
from ..algebra._trees import ONE, ZERO, add, free, mul, ordered, rewrite, substitute, walk
from ..numerics._balls import bits_for, digits_of, is_nonzero, precision, size, to_mpmath
from ..proof._comparison import is_estimated
from ..proof._verdict import Status
from ..proof._verify import verify
from . import _hazards
from ._arguments import described, require_allowed
from ._formula import Formula, formula_of, with_steps_outside

MOST_DIGITS = 10_000
_SPARE_BITS, _NAN_BITS, _PROOF_BITS = 2**16, 2**13, 2**10
_PROOF_SECONDS = 10.0


class NoValue(InputError, ConvergenceError):
    """A pole, or a point that is out of reach. Arb does not tell the two apart."""


def evaluate(
    expr: Any,
    values: Mapping[sp.Symbol, Any] | None = None,
    digits: int = 15,
    *,
    regular: bool = False,
    side: str | None = None,
    allow_refuted: bool = False,
) -> Any:
    """The value of an expression as an mpmath number, right to `digits` digits.

    A vector, dyadic, matrix or list gives a NumPy array of such numbers. Where the expression is 0/0, as on
    the axis, the value is its limit. The other parameters are those of `lambdify`.

    Parameters
    ----------
    values
        A number for each symbol. A float is read as the decimal that was typed.

    Raises
    ------
    ConvergenceError
        If the digits cannot be had. A value is 0 only if that is proved.
    """
    require_digits(digits)
    values = {} if values is None else values
    if not isinstance(values, Mapping):
        raise InputError(f"values must map each symbol to a number, as in {{x: 2}}, not {values!r}")
    formula = formula_of(tuple(values), expr, regular=regular, side=side, allow_refuted=allow_refuted)
    point = [exact(v, value, as_typed=True) for v, value in zip(formula.variables, values.values(), strict=True)]
    result = np.array(Precise(formula).numbers(point, digits), dtype=object)
    return result.reshape(formula.shape)[()]


def require_digits(digits: Any) -> None:
    if not isinstance(digits, Integral) or not 1 <= int(digits) <= MOST_DIGITS:
        raise InputError(f"digits = {digits!r} must be a whole number from 1 to {MOST_DIGITS}")


def exact(symbol: sp.Symbol, value: Any, as_typed: bool = False) -> sp.Expr:
    """A number with no rounding in it, which the symbol's assumptions allow."""

    def part(number: Any) -> sp.Expr:
        if not mpmath.isfinite(number):
            raise InputError(f"{symbol} = {value} is not allowed: {symbol} must be finite")
        if hasattr(number, "_mpf_"):
            return sp.Rational(*mpmath.libmp.to_rational(number._mpf_))
        return sp.Rational(repr(float(number)) if as_typed else float(number))

    if isinstance(value, sp.Expr) and value.is_number and value.is_finite is not False and value is not sp.nan:
        result = rewrite(value, lambda node: exact_decimal(node) if node.is_Float else None)
    elif isinstance(value, Integral | Fraction):
        result = sp.Rational(int(value.numerator), int(value.denominator))
    elif isinstance(value, Complex | mpmath.mpf | mpmath.mpc) or hasattr(value, "_mpf_"):
        result = part(value.real) + sp.I * part(value.imag)
    else:
        raise InputError(f"{symbol} must be a finite number, not {value!r:.60}")
    if symbol.is_real:
        require_allowed(symbol, np.array([result], dtype=object), _as_stand_in(result))
    return result


def _as_stand_in(value: sp.Expr) -> Any:
    """A double of the same sign, realness, wholeness and parity."""
    if value.is_Integer:
        return np.array([float(sp.sign(value) * (2 - value % 2))])
    real, imaginary = value.as_real_imag()
    return np.array([complex(sp.sign(real) / 2, sp.sign(imaginary))])


class Precise:
    def __init__(self, formula: Formula) -> None:
        self._formula = formula
        self._components = [with_steps_outside(component) for component in formula.components]
        self._is_estimated = is_estimated(*self._components)

    def numbers(self, point: Sequence[sp.Expr], digits: int) -> list[Any]:
        balls = self.balls(point, digits)
        with mpmath.workprec(bits_for(digits + 3)):
            return [+to_mpmath(ball) for ball in balls]

    def balls(self, point: Sequence[sp.Expr], digits: int, floor: float = -math.inf) -> list[acb]:
        """Each component to `digits` digits. One that is certainly below 10 ** `floor` may be called zero."""
        values = dict(zip(self._formula.variables, point, strict=True))
        try:
            found = self._refined(self._components, values, digits, floor)
            missing = [c for c, ball in zip(self._components, found, strict=True) if ball is None]
            limits = iter(self._limits(missing, values, digits) if missing else [])
            return [next(limits) if ball is None else ball for ball in found]
        except Unsupported as error:
            raise InputError(f"the expression cannot be evaluated: {error}") from None
        except ConvergenceError as error:
            raise type(error)(f"{error}{described(self._formula.symbols, _readable(point))}") from None

    def _refined(
        self, components: Sequence[sp.Expr], values: dict[sp.Symbol, sp.Expr], digits: int, floor: float
    ) -> list[acb | None]:
        """None for a component that has no finite value at any precision tried."""
        # Put in exactly, so that sin(nθ) is exactly zero at θ = π.
        symbolic = {s: v for s, v in values.items() if not all(n.is_Rational or n is sp.I or n.args for n in walk(v))}
        pending = {position: substitute(component, symbolic) for position, component in enumerate(components)}
        found: dict[int, acb | None] = {}
        aim, doubted = digits + 4, set[int]()
        least = bits = bits_for(3 * aim + 25 if self._is_estimated else aim + 12)
        while pending:
            with precision(bits):
                evaluator = Evaluator(values, aim)
                for position, expr in list(pending.items()):
                    ball = evaluator.ball(expr)
                    is_last = bits > least + (_SPARE_BITS if ball.is_finite() else _NAN_BITS)
                    is_last |= self._is_estimated and (aim > 4 * digits + 150 or evaluator.reached < aim - 2)
                    if ball.is_zero() or digits_of(ball, size(ball)) >= digits + 2:
                        found[position] = ball
                    elif not ball.is_finite():
                        found |= {position: None} if is_last or self._is_estimated else {}
                    elif floor > -math.inf and abs(ball) < arb(10) ** int(floor):
                        found[position] = acb(0)
                    elif not is_nonzero(ball) and (bits > least + _PROOF_BITS or self._is_estimated):
                        if position not in doubted and _is_provably_zero(substitute(expr, values)):
                            found[position] = acb(0)
                        doubted.add(position)
                    if position in found:
                        del pending[position]
                    elif is_last:
                        raise ConvergenceError(_shortfall(ball, digits))
            aim, bits = (2 * aim, 2 * bits) if self._is_estimated else (aim, 3 * bits)
        return [found[position] for position in range(len(components))]

    def _limits(self, components: list[sp.Expr], values: dict[sp.Symbol, sp.Expr], digits: int) -> list[acb]:
        """From points on different lines, each so much nearer than the last that only the leading term counts."""
        orders, failure = _hazards.orders_in(components), NoValue("the expression has no finite value, or none in reach")
        continuous = [s for s in ordered(frozenset().union(*map(free, components))) if not s.is_integer]
        nearness = 3 * digits + 40
        for moving in ([s for s in continuous if s not in orders], continuous):

            def near(ray: int, moving: list[sp.Symbol] = moving) -> list[acb | None]:
                step = sp.Rational(1, 10 ** (nearness * ray**2))
                moved = {s: add(values[s], mul(w, step)) for s, w in zip(moving, _directions(components, values, moving, ray), strict=True)}
                return self._refined(components, {**values, **moved}, digits + 2, -2 * nearness * ray**2 - 400)

            first = near(1) if moving else [None]
            if None not in first:
                results = [_limit(balls, nearness, digits) for balls in zip(first, near(2), near(3), strict=True)]
                if None not in results:
                    return results
                break
        raise failure


def _directions(
    components: list[sp.Expr], values: dict[sp.Symbol, sp.Expr], moving: list[sp.Symbol], ray: int
) -> Iterator[sp.Expr]:
    """The second line comes from the other side, unless a symbol stands at the edge of its range."""
    polar = {
        symbol
        for node in walk(*components)
        if node.func in _hazards.LEGENDRE or (node.is_Pow and node.exp.is_Rational and node.exp.q == 2)
        for part in walk(node.args[0] if node.is_Pow else node.args[2 if node.func is sp.Ynm else -1])
        if isinstance(part, sp.cos) or node.func in _hazards.LEGENDRE
        for symbol in free(part)
    }
    for position, symbol in enumerate(moving):
        value, weight = values[symbol], ONE + sp.Rational((position + 1) * (37 + 25 * ray) % 101, 101)
        if (symbol in polar or symbol.is_nonnegative) and value is ZERO:
            yield weight
        elif (symbol in polar and value in (sp.pi, ONE, -ONE)) or (symbol.is_nonpositive and value is ZERO):
            yield weight if value == -1 else -weight
        else:
            yield -weight if ray == 2 else weight


def _limit(balls: Sequence[acb | None], nearness: int, digits: int) -> acb | None:
    if None in balls:
        return None
    first, second, third = balls
    with precision(bits_for(digits + 20)):
        if all(size(b) <= size(a) * arb(10) ** -(nearness // 20) for a, b in ((first, second), (second, third))):
            return acb(0)
        # The first point may be too far, where the limit is approached as a small power.
        return third if abs(second - third) < size(third) * arb(10) ** -(digits + 1) else None


def _is_provably_zero(expr: sp.Expr) -> bool:
    try:
        return verify(expr, 0, timeout=_PROOF_SECONDS).status == Status.PROVED
    except InputError:
        return False


def _shortfall(ball: acb, digits: int) -> str:
    if is_nonzero(ball):
        return f"only {max(0, int(digits_of(ball, size(ball))) - 2)} of {digits} digits were reached"
    return f"the value is below {abs(ball).upper().str(2, radius=False)}, but it could not be proved to be zero"


def _readable(point: Sequence[sp.Expr]) -> list[Any]:
    return [value if len(str(value)) < 20 else sp.N(value, 15) for value in point]
