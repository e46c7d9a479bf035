"""Look for a counterexample that a person can read: small exact values, low polynomials, ordinary sides.

It must meet the same conditions as the first, and the sides are compared there as they were at the first.
"""

import math
import random
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import sympy as sp
from flint import acb
from sympy.core.function import AppliedUndef

from ..._caching import cached_property
from ..._errors import ConvergenceError, Unsupported
from ...algebra.fields import Coordinate, component_of
from ...algebra.functions import instantiate, is_unknown
from ...algebra.normal import NIL
from ...algebra.tree import BINDERS, Binder, Switch, contains, free, ordered, rewrite, split_jet, walk
from ...numerics.balls import is_nonzero, log2, midpoint_modulus, precision
from ..sampling import (
    QUICK_BITS,
    Counterexample,
    Point,
    Sampler,
    compare_at,
    is_estimated,
    with_test_functions,
)
from .claim import INFINITY
from .refutation import Refutation
from .verdict import Verdict

Polynomials = Mapping[sp.FunctionClass, sp.Lambda]
_WHOLE = tuple(map(sp.Integer, (1, 2, 3, 0, -1, 4, -2, 5, -3)))
_REAL = tuple(
    map(sp.Rational, ("1", "2", "1/2", "3", "3/2", "1/3", "-1", "-1/2", "-2", "1/4", "4", "5", "-3"))
)
_COMPLEX = tuple(
    a + b * sp.I for a, b in ((0, 1), (1, 1), (1, -1), (2, 1), (-1, 1), (-1, -1), (0, -1), (1, 2))
)
_ANGLES = tuple(sp.pi * sp.Rational(turn) for turn in ("1/3", "1/4", "1/6", "2/3", "3/4", "-1/3", "4/3"))
# Arbitrary: the points that are tried for closed forms and for sums or integrals, and the digits at each.
_ATTEMPTS, _ESTIMATED_ATTEMPTS, _DIGITS, _ESTIMATED_DIGITS = 8, 3, 30, 13
# Arbitrary: the terms allowed in one comparison, and the nodes that may be evaluated in all.
_MOST_TERMS, _MOST_NODES = 8000, 60_000
# Arbitrary, in decades: sides of an ordinary size lie so near 1, and differ within so many leading digits.
_ORDINARY, _VISIBLE = 2.5, 2
# Arbitrary, in the same decades: what simple values are worth, and what each further attempt costs.
_WORTH, _LATER = 2, 0.15


class _Found(NamedTuple):
    counterexample: Counterexample
    polynomials: Polynomials


def with_simple_point(refutation: Refutation, verdict: Verdict) -> Verdict:
    """The verdict at a simpler counterexample, if one is found. One that obeys laws is simple already."""
    found = None if refutation.solution is not None else _Simplifier(refutation, verdict).best()
    if found is None:
        return verdict
    shown = replace(refutation, found=found.counterexample).shown_in(verdict)
    values = {key: value for key, value in (shown.point or {}).items() if key not in found.polynomials}
    return replace(shown, point={**values, **found.polynomials})


class _Simplifier:
    def __init__(self, refutation: Refutation, verdict: Verdict) -> None:
        self.refutation, self.claim, self.start = (
            refutation,
            refutation.analysis.claim,
            refutation.found.point,
        )
        obligation = refutation.obligation
        # A counterexample in the sides as they were stated rests on no axiom, and the next must not either.
        is_free_of_axioms = bool(refutation.analysis.termwise.axioms) and not verdict.axioms
        self.sides = obligation.stated if is_free_of_axioms and obligation.stated else obligation.sides
        self._nodes, self._work = list(walk(*self.claim.sides, *self.sides)), 0
        self._generator = random.Random(0)

    def best(self) -> _Found | None:
        if any(contains(side, Binder) for side in self.sides):
            return None
        # A simple point is worth sides that are a little less ordinary, and an earlier attempt is simpler.
        best, least = None, _oddness(self.refutation.found) + _WORTH
        for attempt, found in enumerate(self._attempts()):
            if found is not None and (score := _oddness(found.counterexample) + attempt * _LATER) < least:
                best, least = found, score
            if best is not None and least <= (attempt + 1) * _LATER:
                break
        return self._with_fewer_functions(best) if best else self._symbol_by_symbol()

    def _attempts(self) -> Iterator[_Found | None]:
        is_slow = is_estimated(*self.sides) or self.start.equations
        for attempt in range(_ESTIMATED_ATTEMPTS if is_slow else _ATTEMPTS):
            # Every third attempt stays near the counterexample, in case the claim fails only thereabouts.
            point = self._simple_values(skipped=attempt // 3 + (attempt % 3 == 1), is_near=attempt % 3 == 2)
            polynomials = self._polynomials(attempt)
            yield self._compared(point, polynomials) or (
                self._compared(point, {}) if polynomials and is_slow else None
            )

    @cached_property
    def _symbols(self) -> list[sp.Symbol]:
        fixed = {*self.start.solved, *self.start.unknowns, INFINITY}
        symbols, values = ordered(self.start.values.keys() - fixed), self.start.values
        # Integers keep their order, since a function may vanish unless m ≤ n.
        return sorted(symbols, key=lambda symbol: abs(values[symbol]) if symbol.is_integer else 0)

    def _simple_values(self, skipped: int, is_near: bool) -> Point:
        """Equal values would hide which symbol stands where, and may meet a singular place."""
        point, pending = self.start, list(self._symbols)
        # One of u < v may have to wait for the other.
        for symbol in (*pending, *pending):
            if symbol in pending:
                taken = [point.values[s] for s in self._symbols if s not in pending and _are_alike(s, symbol)]
                options = self._options(symbol, skipped, is_near)
                options.sort(key=lambda value: taken.count(value) + (not (is_near or value.is_positive)))
                trials = (point.with_values({symbol: value}) for value in options)
                if (moved := next(filter(self._meets_inequalities, trials), None)) is not None:
                    point = moved
                    pending.remove(symbol)
        return point

    def _options(self, symbol: sp.Symbol, skipped: int, is_near: bool) -> list[sp.Expr]:
        """The simplest first; or the nearest, if `is_near`. Some of the first may be `skipped`."""
        domain, own = self.start.domain, self.start.values[symbol]
        if domain.is_integer(symbol):
            options = list(_WHOLE)
        else:
            options = [*_ANGLES * self._is_angle(symbol), *_REAL, *_COMPLEX * (not domain.is_real(symbol))]
        if is_near:
            options.sort(key=lambda value: abs(complex(value) - complex(own)))
        first = self._generator.randint(0, skipped if is_near else 2 * skipped) % len(options)
        return [*options[first:], *options[:first], *_rounded(own)]

    def _is_angle(self, symbol: sp.Symbol) -> bool:
        is_named = symbol.name.removeprefix("var").startswith(("theta", "phi"))
        waves = (node for node in self._nodes if isinstance(node, sp.sin | sp.cos))
        return is_named and (isinstance(symbol, Coordinate) or any(symbol in free(node) for node in waves))

    @cached_property
    def _samplers(self) -> tuple[Sampler, Sampler]:
        """For the domain, and for the domain without the equations that Newton's method has to solve."""
        domain = self.start.domain
        wider = replace(domain, facts=tuple(fact for fact in domain.facts if fact[1] != NIL), equations=())
        return Sampler(domain, self._symbols, 0), Sampler(wider, self._symbols, 0)

    def _meets_inequalities(self, point: Point) -> bool:
        if point.unknowns:
            point = Point(point.domain, {**point.values, **self._roots}, point.solved, {}, [])
        return self._samplers[1].holds(point)

    @cached_property
    def _roots(self) -> dict[sp.Symbol, sp.Expr]:
        """Those of the first counterexample, roughly."""
        with precision(QUICK_BITS):
            roots = {s: complex(self.start.evaluator().ball(s).mid()) for s in self.start.unknowns}
        return {s: sp.Rational(root.real) + sp.I * sp.Rational(root.imag) for s, root in roots.items()}

    @cached_property
    def _calls(self) -> dict[sp.FunctionClass, sp.Expr]:
        """A call of each undefined function. Empty if polynomials may not stand for them."""
        calls = dict.fromkeys(node for node in self._nodes if isinstance(node, AppliedUndef))
        examples = {function_call.func: function_call for function_call in reversed(calls)}
        domain = self.start.domain
        conditions = [*(expr for expr, _ in (*self.claim.conditions, *domain.facts)), *domain.solved.values()]
        if any(contains(expr, AppliedUndef) for expr in (*conditions, *domain.equations)):
            return {}
        # A polynomial in an angle is a smooth field only about one point.
        is_local = len(calls) == len(examples) and not any(isinstance(node, BINDERS) for node in self._nodes)
        if not is_local and any(map(component_of, examples)):
            return {}
        return dict(sorted(examples.items(), key=lambda item: item[0].__name__))

    def _polynomials(self, attempt: int) -> Polynomials:
        """Later attempts have more terms, and higher ones."""
        order = max((sum(split_jet(node)[1]) for node in self._nodes if is_unknown(node)), default=0)
        degree, count = max(order, 1) + attempt // 3, 1 + (attempt + 1) // 2
        return {f: _polynomial(example, degree, count, self._generator) for f, example in self._calls.items()}

    def _with_fewer_functions(self, found: _Found) -> _Found:
        """Of a field's components, most may be zero."""
        functions = [
            f
            for f, example in self._calls.items()
            if not (example.is_positive or example.is_negative or example.is_nonzero)
        ]
        for function in functions if len(found.polynomials) > 2 else ():
            zero = sp.Lambda(found.polynomials[function].variables, 0)
            fewer = self._compared(found.counterexample.point, {**found.polynomials, function: zero})
            if fewer and _oddness(fewer.counterexample) <= _oddness(found.counterexample):
                found = fewer
        return found

    def _symbol_by_symbol(self) -> _Found | None:
        """For a claim that fails only at special values of some of its symbols."""
        found, point, limit = None, self.start, _oddness(self.refutation.found) + _WORTH
        for symbol in () if is_estimated(*self.sides) or point.equations else self._symbols:
            options = [
                *self._options(symbol, 0, is_near=False)[:2],
                *self._options(symbol, 0, is_near=True)[:1],
                *_rounded(point.values[symbol]),
            ]
            trials = (self._compared(point.with_values({symbol: value}), {}) for value in options)
            found = next((each for each in trials if each and _oddness(each.counterexample) < limit), found)
            point = found.counterexample.point if found else point
        return found

    @cached_property
    def _edges(self) -> list[sp.Expr]:
        """What is zero on a step or a δ, and is not at the first counterexample."""
        steps = (
            node.args[0] for node in self._nodes if isinstance(node, Switch | sp.DiracDelta | sp.Heaviside)
        )
        known = (
            u
            for u in steps
            if free(u) <= self.start.values.keys() and not contains(u, *BINDERS, AppliedUndef, sp.Derivative)
        )
        return [u for u in known if _is_nonzero_at(u, self.start)]

    def _compared(self, point: Point, polynomials: Polynomials) -> _Found | None:
        if self._work > _MOST_NODES or not self._samplers[0].holds(point):
            return None
        left, right = (_instantiated(side, polynomials) for side in self.sides)
        self._work += sum(1 for _ in walk(left, right))
        is_placed = free(left) | free(right) <= point.values.keys()
        if not (is_placed and all(_is_nonzero_at(u, point) for u in self._edges)):
            return None
        with suppress(ConvergenceError, Unsupported):
            digits = _ESTIMATED_DIGITS if is_estimated(left, right) else _DIGITS
            found = compare_at(point, left, right, digits, _MOST_TERMS)
            if isinstance(found, Counterexample) and self._is_usable(point, polynomials):
                return _Found(found, polynomials)
        return None

    def _is_usable(self, point: Point, polynomials: Polynomials) -> bool:
        """Every denominator as it was written must have a value, though it may have cancelled since."""
        denominators = [] if self.refutation.obligation.key else self.refutation.analysis.denominators
        known = (_instantiated(d, polynomials) for d in denominators if not contains(d, *BINDERS))
        return self.refutation.is_usable(point) and all(
            _is_nonzero_at(d, point) for d in known if free(d) <= point.values.keys()
        )


def _are_alike(first: sp.Symbol, second: sp.Symbol) -> bool:
    return bool(first.is_integer) == bool(second.is_integer) and not (first.is_Dummy or second.is_Dummy)


def _is_nonzero_at(expr: sp.Expr, point: Point) -> bool:
    with precision(QUICK_BITS), suppress(ConvergenceError, Unsupported):
        return is_nonzero(point.evaluator().ball(expr))
    return False


def _rounded(value: sp.Expr) -> list[sp.Expr]:
    """To one digit and to two, for a range that holds no simpler number."""
    parts = value.as_real_imag()
    if not all(part.is_Rational and (not part or 1e-100 < abs(part) < 1e100) for part in parts):
        return []
    rounded = ([sp.Rational(f"{float(part):.{digits}g}") for part in parts] for digits in (1, 2))
    return [real + sp.I * imaginary for real, imaginary in rounded]


def _oddness(found: Counterexample) -> float:
    """The decades by which the sides are too large or too small, or too much alike, to be read."""

    def decades(value: acb) -> float:
        return log2(midpoint_modulus(value)) * math.log10(2)

    with precision(found.bits):
        size = max(
            decades(side) for side in (found.left, found.right) if is_nonzero(side) or side is found.left
        )
        return max(0, abs(size) - _ORDINARY) + max(0, size - decades(found.difference) - _VISIBLE)


def _polynomial(example: sp.Expr, degree: int, count: int, generator: random.Random) -> sp.Lambda:
    """So many terms, the first of that degree. It has the sign that the function is declared to have."""
    names = [argument.name for argument in example.args if argument.is_Symbol and not argument.is_Dummy]
    is_named = len(set(names)) == len(example.args)
    slots = [*map(sp.Symbol, names)] if is_named else sp.symbols(f"x1:{len(example.args) + 1}")
    degrees = [degree, *(generator.randint(0, degree) for _ in range(count - 1))] if slots else [0]
    body = sp.Add(*(sp.Mul(*generator.choices(slots, k=each)) for each in degrees))
    # SymPy would turn the identity into a function of its own, and two functions should differ.
    body += generator.randint(1, 3) if len(slots) == 1 and degree == 1 else 0
    if example.is_nonpositive or example.is_nonnegative or example.is_nonzero:
        body = (-1 if example.is_nonpositive else 1) * (1 + body**2)
    return sp.Lambda(tuple(slots), body)


def _instantiated(expr: sp.Expr, polynomials: Polynomials) -> sp.Expr:
    def rule(node: sp.Basic) -> sp.Basic | None:
        if not is_unknown(node):
            return None if contains(node, AppliedUndef) else node
        function_call, orders = split_jet(node)
        polynomial, arguments = (
            polynomials[function_call.func],
            [rewrite(a, rule) for a in function_call.args],
        )
        return instantiate(polynomial.expr, polynomial.variables, orders, arguments)

    return rewrite(expr, rule) if polynomials else with_test_functions(expr)
