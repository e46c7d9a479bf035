"""ExactPoint that are right to the digits asked, in Arb's ball arithmetic."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise

import mpmath
import sympy as sp
from flint import acb, arb, fmpq

from ..._errors import ConvergenceError, InputError, Unsupported
from ...algebra.balls import Evaluator, straight_line
from ...algebra.functions import NON_ANALYTIC, is_member, member_of
from ...algebra.theory import Theory
from ...algebra.tree import ZERO, Switch, bound, contains, free, is_infinite, ordered, substitute, walk
from ...numerics.balls import (
    MAX_ORDER,
    NAN,
    bits_for,
    digits_of,
    is_nonzero,
    midpoint_modulus,
    precision,
    to_mpmath,
)
from ...numerics.enclosed import NoFiniteTerm
from ...proof.decide import Status, verify
from ...proof.sampling import is_estimated
from ..stability import orders_in
from .arguments import Value, described
from .formula import Formula, with_steps_outside
from .limit_paths import ExactPoint, LimitPath, curved_paths, directions, displaced

# A `floor` for a value that is to become a double. Derived: the least double is 5e-324.
BELOW_DOUBLES = -330
# These budgets are arbitrary. The extra precision that is spent on cancellation; on a NaN, before a limit is
# sought and after; and before the prover is asked whether a value is zero.
_CANCELLATION_BITS = 2**16
_FEW_BITS, _NAN_BITS = 2**8, 2**13
_PROOF_BITS, _PROOF_SECONDS = 2**10, 10.0
# The digits that are aimed at beyond those asked for, and those that are carried beyond that aim. Arbitrary.
_GUARD_DIGITS, _WORKING_DIGITS = 4, 12
# Points on a curved path: the decimal places of the distance to the point, and to a divisor's zero.
# Arbitrary, as are the digits that are compared there.
_FAR_ON_PATH, _NEAR_ON_PATH, _PATH_DIGITS = (16, 60), (30, 300), 16
# Points at one distance from the point, ever nearer to a divisor's zero.
_TOWARDS_A_ZERO = ((8, 60), (8, 120), (8, 240))
# A condition's two sides are equal if they agree to so many places. Arbitrary: it is beyond a double's range.
_CONDITION_PLACES = 400
# A limit is taken at a distance of so many decimal places beyond the digits asked for. Arbitrary.
_LIMIT_PLACES = 30
# Near a limit, a value is zero if it is so many places below the square of the distance. Arbitrary.
_ZERO_PLACES = 400
# A value that rises by this factor from one point of a path to the next has no bound. Derived: a logarithm
# doubles there.
_GROWTH = 1.5

# The formula as straight-line code: from a ball for each variable, one for each component.
_StraightLine = Callable[[list[acb]], list[acb]]


class NoFiniteValue(InputError, ConvergenceError):
    """A pole, or a point that is out of reach. Arb does not tell the two apart."""


class _Evaluator(Evaluator):
    takes_limits = True

    def _by_differences(self, function_call: sp.Expr, orders: tuple[int, ...]) -> acb:
        """At a branch point a derivative is left to the limit, which can tell that it is exactly zero."""
        points = member_of(function_call.func).branch_points if is_member(function_call.func) else ()
        z = self.ball(function_call.args[-1])
        if orders[-1] and any(z.contains(point) for point in points):
            return NAN
        return super()._by_differences(function_call, orders)


class BallEvaluation:
    """A formula at exact points. The precision rises until the digits are there, and 0/0 is a limit."""

    def __init__(self, formula: Formula) -> None:
        self._formula = formula
        self._components = [with_steps_outside(component) for component in formula.components]
        self._is_estimated = is_estimated(*self._components)
        self._lines: dict[int, _StraightLine | None] = {}

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_lines": {}}

    def numbers(self, point: Sequence[sp.Expr], digits: int) -> list[Value]:
        """As mpmath numbers."""
        balls = self.balls(point, digits)
        # Not by `workprec`, which would change the precision under other threads.
        return [mpmath.fmul(to_mpmath(ball), 1, prec=bits_for(digits + 3)) for ball in balls]

    def balls(self, point: Sequence[sp.Expr], digits: int, floor: float = -math.inf) -> list[acb]:
        """Each component to `digits` digits. One that is certainly below 10 ** `floor` may be called zero."""
        try:
            if self._formula.conditions:
                self._require_conditions(point)
            quick = self._by_straight_line(point, digits)
            if all(ball is not None for ball in quick):
                return quick
            values = dict(zip(self._formula.variables, point, strict=True))
            found: dict[sp.Expr, acb | None] = dict(zip(self._components, quick, strict=True))
            for attempt in (
                lambda left: self._at_rising_precision(left, values, digits, floor, _FEW_BITS),
                lambda left: self._limits(left, values, digits),
                lambda left: self._at_rising_precision(left, values, digits, floor, _NAN_BITS),
            ):
                missing = [component for component, ball in found.items() if ball is None]
                found.update(zip(missing, attempt(missing) if missing else [], strict=True))
            if any(ball is None for ball in found.values()):
                raise NoFiniteValue(
                    f"the expression has no finite value or limit, or an order above {MAX_ORDER},"
                )
        except Unsupported as error:
            raise InputError(f"the expression cannot be evaluated: {error}") from None
        except ConvergenceError as error:
            shown = [value if len(str(value)) < 20 else sp.N(value, 15) for value in point]
            raise type(error)(f"{error}{described(self._formula.symbols, shown)}") from None
        return [found[component] for component in self._components]

    def _straight_line(self, bits: int) -> _StraightLine | None:
        if bits not in self._lines:
            variables, components = tuple(self._formula.variables), tuple(self._components)
            line = None if self._is_estimated else straight_line(variables, components)
            self._lines[bits] = line.with_fixed(_Evaluator({}).run) if line else None
        return self._lines[bits]

    def _by_straight_line(self, point: Sequence[sp.Expr], digits: int) -> list[acb | None]:
        """Each component that needs neither more bits nor a limit, and None for the rest."""
        with precision(bits := bits_for(digits + _GUARD_DIGITS + _WORKING_DIGITS)):
            if (line := self._straight_line(bits)) is None or not all(map(_is_rational, point)):
                return [None] * len(self._components)
            inputs = [acb(fmpq(x.p, x.q)) if x.is_Rational else _ball(Evaluator({}), x) for x in point]
            # One digit more than `_at_rising_precision` asks, since these bits are counted roughly.
            least = bits_for(digits + 3)
            balls = map(acb, line(inputs))
            return [
                ball if ball.is_finite() and ball.rel_accuracy_bits() >= least else None for ball in balls
            ]

    def _at_rising_precision(
        self,
        components: Sequence[sp.Expr],
        values: ExactPoint,
        digits: int,
        floor: float,
        nan_bits: int,
        extra: int = 0,
    ) -> list[acb | None]:
        """None for a component that is still NaN with `nan_bits` more bits."""
        # Put in exactly, so that sin(nθ) is exactly zero at θ = π.
        symbolic = {symbol: value for symbol, value in values.items() if not _is_rational(value)}
        pending = {position: substitute(component, symbolic) for position, component in enumerate(components)}
        found: dict[int, acb | None] = {}
        aim, doubted = digits + _GUARD_DIGITS, set[int]()
        least = bits = bits_for(extra + (3 * aim + 25 if self._is_estimated else aim + _WORKING_DIGITS))
        while pending:
            with precision(bits):
                evaluator = _Evaluator(values, aim)
                for position, expr in list(pending.items()):
                    ball = _ball(evaluator, expr)
                    is_last = bits > least + (_CANCELLATION_BITS if ball.is_finite() else nan_bits)
                    is_stuck = bits > least and evaluator.reached < aim - 2
                    is_last |= self._is_estimated and (aim > 4 * digits + 150 or is_stuck)
                    if ball.is_zero() or digits_of(ball, midpoint_modulus(ball)) >= digits + 2:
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

    def _limits(self, components: list[sp.Expr], values: ExactPoint, digits: int) -> list[acb | None]:
        """From points on different lines, each so near that only the leading term of a series counts."""
        continuous = [s for s in ordered(frozenset().union(*map(free, components))) if not s.is_integer]
        orders, nearness = orders_in(components), digits + _LIMIT_PLACES
        for moving in dict.fromkeys([tuple(s for s in continuous if s not in orders), tuple(continuous)]):

            def near(ray: int, moving: Sequence[sp.Symbol] = moving) -> list[acb | None]:
                places = nearness * (1, 2, 4 if self._is_estimated else 8)[ray]
                moved = displaced(values, directions(components, values, moving, ray), places)
                return self._at_rising_precision(
                    components, moved, digits + 2, -2 * places - _ZERO_PLACES, _NAN_BITS, 2 * places
                )

            rays = [near(0) if moving else [None]]
            if all(ball is not None for ball in rays[0]):
                rays.append(near(1))
                is_agreed = all(_agree(a, b, digits) for a, b in zip(*rays, strict=True))
                if not is_agreed or contains(sp.Tuple(*components), *NON_ANALYTIC, Switch):
                    rays.append(near(2))
                limits = [_limit(balls, nearness, digits) for balls in zip(*rays, strict=True)]
                limits = [
                    None
                    if limit is None or self._hides_a_pole(part, values, moving, limit, digits)
                    else limit
                    for part, limit in zip(components, limits, strict=True)
                ]
                for path in curved_paths(components, values, moving):
                    if any(limit is None for limit in limits):
                        break
                    limits = self._confirmed(components, limits, path, digits)
                return limits
        return [None] * len(components)

    def _hides_a_pole(
        self, component: sp.Expr, values: ExactPoint, moving: Sequence[sp.Symbol], limit: acb, digits: int
    ) -> bool:
        """A far term of a series has a pole, with too small a residue to show in the sum on any ray."""
        nearness = digits + _LIMIT_PLACES
        for term in _undefined_terms(component, values, digits):
            direction = directions([component], values, moving, 0)
            points = [(displaced(values, direction, places), places) for places in (nearness, 2 * nearness)]
            far, near = (
                self._at_rising_precision([term], point, 3, -math.inf, _NAN_BITS, 2 * places)[0]
                for point, places in points
            )
            if far is None or near is None:
                return True
            # A pole that does show has been cancelled by another, since the rays agree.
            hidden = midpoint_modulus(limit) * arb(10) ** -digits
            if _GROWTH * midpoint_modulus(far) < midpoint_modulus(near) < hidden:
                return True
        return False

    def _confirmed(
        self, components: list[sp.Expr], limits: list[acb], path: LimitPath, digits: int
    ) -> list[acb | None]:
        """Those limits that the components tend to along this path too."""

        @cache
        def gaps(places: int, depth: int) -> list[arb]:
            point = path(places, depth)
            if point is None:
                return [arb(0)] * len(limits)
            balls = self._at_rising_precision(
                components, point, _PATH_DIGITS + 2, -2 * depth - _ZERO_PLACES, _NAN_BITS, depth
            )
            with precision(bits_for(2 * _PATH_DIGITS)):
                return [
                    NAN.real if b is None else abs(b - a).mid() for a, b in zip(limits, balls, strict=True)
                ]

        def holds(j: int) -> bool:
            # However high the power of x, xᵖ/y and xᵖ log y have no bound as y alone tends to zero.
            floor = arb(10) ** (-3 * _NEAR_ON_PATH[1])
            noise = midpoint_modulus(limits[j]) * 10.0 ** -min(digits, _PATH_DIGITS) + floor
            if all(gaps(*b)[j] > _GROWTH * gaps(*a)[j] + noise for a, b in pairwise(_TOWARDS_A_ZERO)):
                return False
            gap = gaps(*_NEAR_ON_PATH)[j]
            return bool(gap <= noise or gap <= gaps(*_FAR_ON_PATH)[j] / 2)

        return [limit if holds(j) else None for j, limit in enumerate(limits)]

    def _require_conditions(self, point: Sequence[sp.Expr]) -> None:
        values = dict(zip(self._formula.variables, point, strict=True))
        parts = (part for value in point for part in walk(value) if not part.args and part is not sp.I)
        is_rounded = all(part.is_Rational and _is_double(part) for part in parts)
        for condition in self._formula.conditions:
            margin = condition.lenient if is_rounded else condition.margin
            (ball,) = self._at_rising_precision([margin], values, 1, -_CONDITION_PLACES, _FEW_BITS)
            sign = None if ball is None else 0 if ball.is_zero() else 1 if ball.real > 0 else -1
            is_real = ball is not None and ball.imag.contains(0)
            if sign not in {">": (1,) * is_real, ">=": (0, 1) * is_real, "!=": (-1, 1)}[condition.operator]:
                raise NoFiniteValue(f"the step holds only where {condition.words}, and so has no value")


def _is_rational(number: sp.Expr) -> bool:
    """It is built of rational numbers and i."""
    return number.is_Rational or all(n.is_Rational or n is sp.I or n.args for n in walk(number))


def _is_double(number: sp.Rational) -> bool:
    return bool(abs(number) < 2**1023 and sp.Rational(float(number)) == number)


def _ball(evaluator: Evaluator, expr: sp.Expr) -> acb:
    try:
        return evaluator.ball(expr)
    except NoFiniteTerm:
        return NAN


def _undefined_terms(component: sp.Expr, values: ExactPoint, digits: int) -> list[sp.Expr]:
    """Of each sum, terms that have no value at the point."""
    found = list[sp.Expr]()
    with precision(bits_for(3 * digits + 40)):
        evaluator = _Evaluator(values, digits)
        for node in walk(component, enter=lambda node: not bound(node)):
            if not isinstance(node, sp.Sum):
                continue
            body, (index, *ends) = node.args
            if not any(map(is_infinite, ends)):
                first, last = (int(float(evaluator.ball(end).real)) for end in ends)
                terms = (substitute(body, {index: sp.Integer(n)}) for n in range(first, last + 1))
                undefined = [term for term in terms if not _ball(evaluator, term).is_finite()]
                found += dict.fromkeys([*undefined[:1], *undefined[-1:]])
                continue
            try:
                evaluator.ball(node)
            except NoFiniteTerm as error:
                found += [error.term] * (error.term is not None)
    found = [term for term in found if free(term) <= values.keys()]
    return [part for term in found for part in _undefined_terms(term, values, digits) or [term]]


def _agree(first: acb | None, second: acb | None, digits: int) -> bool:
    if first is None or second is None:
        return False
    with precision(bits_for(digits + 20)):
        return bool(abs(first - second) <= midpoint_modulus(second) * arb(10) ** -(digits + 1))


def _limit(balls: Sequence[acb | None], nearness: int, digits: int) -> acb | None:
    """The first point may be too far, where the limit is approached as a small power."""
    if any(ball is None for ball in balls):
        return None
    if _agree(balls[-2], balls[-1], digits) and _agree(balls[0], balls[-1], 0):
        return balls[-1]
    is_vanishing = all(
        midpoint_modulus(b) <= midpoint_modulus(a) * arb(10) ** -(nearness // 20) for a, b in pairwise(balls)
    )
    return acb(0) if is_vanishing else None


def without_zeros(formula: Formula, suspects: Sequence[int]) -> Formula:
    """Each of these components that is zero everywhere, and so nothing but rounding in doubles, becomes 0."""
    components = (
        ZERO if position in suspects and _is_provably_zero(component) else component
        for position, component in enumerate(formula.components)
    )
    return replace(formula, components=tuple(components))


def _is_provably_zero(expr: sp.Expr) -> bool:
    try:
        return verify(expr, 0, timeout=_PROOF_SECONDS, theory=Theory()).status == Status.PROVED
    except InputError:
        return False


def _shortfall(ball: acb, digits: int) -> str:
    if is_nonzero(ball):
        return (
            f"only {max(0, int(digits_of(ball, midpoint_modulus(ball))) - 2)} of {digits} digits were reached"
        )
    return (
        f"the value is below {abs(ball).upper().str(2, radius=False)}, but it could not be proved to be zero"
    )
