"""Judge a claim by its numbers alone. Nothing in this package imports symgf."""

import random
from collections.abc import Callable, Iterator, Mapping
from enum import Enum, auto
from typing import Any

import numpy as np
import sympy as sp
from mpmath import mp

from ..claims import Point, RandomClaim
from . import fields, pairing
from .functions import Undefined
from .values import Values

Sides = Callable[[], tuple[Any, Any]]

_DIGITS, _INTEGRAL_DIGITS = 50, 25
_RUNGS = (0, 30, 120, 400, 1500)
_FEW_POINTS, _MANY_POINTS = 3, 8


class Finding(Enum):
    AGREE = auto()
    DIFFER = auto()
    NO_VALUE = auto()


class Referee:
    def __init__(self, claim: RandomClaim, depth: int = 0) -> None:
        """`depth` is how many decades below the sides a difference is said to lie."""
        self.claim, self.random = claim, random.Random(0)
        self.whole = sp.Tuple(claim.lhs, claim.rhs, *claim.given)
        variables = (v for node in self.whole.atoms(sp.Derivative) for v, _ in node.variable_count)
        self.symbols = sorted(self.whole.free_symbols.union(variables), key=str)
        self.values = fields.CartesianFields if claim.is_field else Values
        self.digits = max(depth, claim.depth) + (_INTEGRAL_DIGITS if self.whole.has(sp.Integral) else _DIGITS)

    def search(self) -> Finding:
        """Compare the sides at ordinary and special points, and on every δ and step."""
        claim, findings = self.claim, []
        wanted = _FEW_POINTS if claim.label or claim.is_field or claim.supported else _MANY_POINTS
        for attempt in range(8 * wanted):
            point = self._completed({}, special=attempt % 3 > 0 and not claim.supported)
            if point is None:
                break
            is_first = Finding.AGREE not in findings
            findings.append(self._compared(self._pointwise(point), 2 if is_first else 1))
            if is_first and findings[-1] == Finding.AGREE:
                findings += [_worst(self._compared(sides, 1) for sides in self._on_supports(point))]
            if Finding.DIFFER in findings or findings.count(Finding.AGREE) >= wanted:
                break
            if findings.count(Finding.NO_VALUE) > 3 * wanted:
                break
        return _worst(iter(findings))

    def at(self, values: Mapping[Any, sp.Expr], on_support: bool = False) -> Finding:
        """Look hard at one point, such as a counterexample. It must lie in the claim's range."""
        named = {str(symbol): value for symbol, value in values.items()}
        findings = []
        # Where the other symbols make the sides enormous, a difference does not show.
        for _ in range(1 if named.keys() >= set(map(str, self.symbols)) else 6):
            point = self._completed(named, special=False)
            if point is None:
                break
            findings.append(self._compared(self._tested(point) if on_support else self._pointwise(point), 5))
            if findings[-1] == Finding.DIFFER:
                break
        return _worst(iter(findings))

    def _compared(self, sides: Sides, rungs: int) -> Finding:
        """The sides differ if two precisions give the same difference. They agree if `rungs` of them show
        none, or one that shrinks as rounding does."""
        before, finding = None, Finding.NO_VALUE
        for rung in range(max(rungs, 3)):
            with mp.workdps(self.digits + _RUNGS[rung]):
                try:
                    left, right = sides()
                except (Undefined, ZeroDivisionError):
                    if rung + 1 >= min(rungs, 3):
                        return finding
                    continue
                gap = max(np.ravel(fields.summed([left, -right])), key=abs)
                if gap and before and abs(abs(gap) - abs(before)) < abs(gap) / 10**6:
                    return Finding.DIFFER
                is_rounding = not gap or (before and abs(gap) < abs(before) / 10**10)
                before, finding = gap, Finding.AGREE if is_rounding else Finding.NO_VALUE
                if is_rounding and rung + 1 >= rungs:
                    break
        return finding

    def _pointwise(self, point: Point) -> Sides:
        def sides() -> tuple[Any, Any]:
            values = self.values(point)
            return values(self.claim.lhs), values(self.claim.rhs)

        return sides

    def _tested(self, point: Point, move: Callable[[Values], Values] = lambda values: values) -> Sides:
        """Both sides against a test function about `point`, or about where `move` takes it."""
        claim = self.claim

        def sides() -> tuple[Any, ...]:
            values, both = move(self.values(point)), (claim.lhs, claim.rhs)
            if isinstance(values, fields.CartesianFields):
                return tuple(map(values.mass, both))
            if len(claim.supported) == 2:
                return tuple(pairing.mass_in_plane(values, side, claim.supported) for side in both)
            if not claim.supported:
                raise Undefined
            places = pairing.singular_places(values, self.whole, *claim.supported)
            return tuple(pairing.about(values, side, *claim.supported, places) for side in both)

        return sides

    def _on_supports(self, point: Point) -> Iterator[Sides]:
        claim = self.claim
        if claim.is_field and claim.supported:
            yield self._tested({**point, **dict(zip(fields.SOURCE, fields.AXES, strict=True))}, _pinned)
            return

        def places(values: Values) -> list[list[Any]]:
            if len(claim.supported) == 2:
                return [
                    c for e in (claim.lhs, claim.rhs) for c in pairing.crossings(values, e, claim.supported)
                ]
            found = pairing.singular_places(values, self.whole, *claim.supported)
            return [[place] for place in found if place > 0 or not claim.supported[0].is_positive]

        def mover(j: int) -> Callable[[Values], Values]:
            return lambda values: Values(
                {**point, **dict(zip(claim.supported, places(values)[j], strict=True))}
            )

        try:
            with mp.workdps(self.digits):
                count = len(places(Values(point))) if claim.supported else 0
        except (Undefined, ZeroDivisionError):
            return
        yield from (self._tested(point, mover(j)) for j in range(count))

    def _completed(self, named: Mapping[str, sp.Expr], special: bool) -> Point | None:
        """A point that has these values and meets the conditions."""
        for _ in range(60):
            point = {symbol: self._drawn(symbol, special) for symbol in self.symbols}
            point |= {s: self.random.choice(roots) for s, roots in self.claim.roots.items()}
            point |= {s: named[s.name] for s in self.symbols if s.name in named}
            if self.claim.is_field:
                point |= self._located(named)
            # A root that was found numerically is given to 50 digits.
            is_rounded = any(value.has(sp.Float) for value in named.values())
            with mp.workdps(45 if is_rounded else 2 * self.digits):
                values = self.values(point)
                try:
                    allowed = (_is_allowed(s, values(s)) for s in self.symbols if not self.claim.is_field)
                    if all(allowed) and all(map(values.holds, self.claim.given)):
                        return point
                except Undefined:
                    continue
        return None

    def _located(self, named: Mapping[str, sp.Expr]) -> Point:
        located = {}
        for axes, mark in ((fields.AXES, ""), (fields.SOURCE, "'")):
            own = {name.rstrip("'"): value for name, value in named.items() if name.count("'") == len(mark)}
            located |= zip(axes, fields.position(own, [self._ordinary() for _ in axes]), strict=True)
        return located

    def _ordinary(self) -> sp.Rational:
        return sp.Rational(self.random.choice((1, -1)) * self.random.randint(20, 300), 101)

    def _drawn(self, symbol: sp.Symbol, special: bool) -> sp.Expr:
        choice, value = self.random.choice, self._ordinary()
        if symbol.is_integer:
            value = sp.Integer(self.random.randint(-2, 2) if special else self.random.randint(-6, 6))
        elif special:
            value = choice([value, 4 * value, value / 8, sp.Integer(choice((0, 1, -1, 2, -2))), -sp.S.Half])
            value *= 1 if symbol.is_real else choice((1, 1, sp.I))
        elif not symbol.is_real:
            value += sp.I * self._ordinary()
        return (abs(value) or sp.Integer(bool(symbol.is_positive))) if symbol.is_nonnegative else value


def _pinned(values: Values) -> Values:
    """The source stays where it is when the field point moves."""
    return type(values)({**values.point, **{s: values(s) for s in (*fields.AXES, *fields.SOURCE)}})


def _is_allowed(symbol: sp.Symbol, value: Any) -> bool:
    if symbol.is_real and value.imag:
        return False
    is_outside = (symbol.is_positive and value <= 0) or (symbol.is_nonnegative and value < 0)
    return not is_outside and (not symbol.is_integer or mp.isint(value))


def _worst(findings: Iterator[Finding]) -> Finding:
    worst = Finding.NO_VALUE
    for finding in findings:
        if finding == Finding.DIFFER:
            return finding
        worst = finding if finding == Finding.AGREE else worst
    return worst
