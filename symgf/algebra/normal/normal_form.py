"""Turn an expression into a fraction of polynomials, so that a true identity becomes zero.

Every rewriting here is exact wherever the expression as written is defined and the recorded divisors are
nonzero. The prover answers for the points where one of those divisors vanishes.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

import sympy as sp
from flint import fmpq

from ..functions import DEFINITIONS, INVERSES, PAIR_OF, instantiate, is_member, unfold
from ..tree import (
    ONE,
    ZERO,
    Binder,
    Jet,
    Switch,
    call,
    div,
    free,
    in_standard_order,
    jet,
    neg,
    split_jet,
    sub,
    with_standard_variables,
)
from . import conjugates, contiguity, gammas, members, recurrences
from .domain import Domain
from .exponentials import CommonUnits, Exponentials
from .hyper_aliases import HYPER_ALIASES
from .knowledge import KnowledgeCache
from .ring import Polynomial, RationalFunction, Restart, Ring, TooLarge, Undefined, tidy
from .sign_sets import NEGATIVE, NIL, NONREAL, POSITIVE, Split

Result = TypeVar("Result")

# Arbitrary: a fraction with fewer terms is cancelled at once. A larger one is reduced only at the end.
_SMALL_FRACTION = 48
# Arbitrary: the generators that a ring first has room for, and the most restarts.
_FIRST_CAPACITY, _MAX_RESTARTS = 40, 200


class NormalForm:
    """Converts expressions into one ring, whose generators and relations it adds as it meets them."""

    def __init__(self, domain: Domain, keep_inverses: bool = False, generators: int = 0) -> None:
        """`generators` is a guess at how many there will be, which spares restarts."""
        self.domain, self.keep_inverses = domain, keep_inverses
        # These outlive a restart: they are what it learnt.
        self.units = CommonUnits()
        self.split_symbols: set[sp.Symbol] = set()
        self.knowledge = KnowledgeCache(domain)
        self._reset(_FIRST_CAPACITY << (generators // _FIRST_CAPACITY).bit_length())

    def _reset(self, capacity: int) -> None:
        self.ring = Ring(capacity)
        self.exponentials = Exponentials(self)
        self.relations: dict[str, None] = {}
        self.divisors: list[Polynomial] = []
        self._divisor_factors: dict[str, tuple[Polynomial, sp.Expr]] = {}
        self._factored = 0
        self.used_an_integer = False
        # Keyed by a part of the generator that is waiting for the answer.
        self.splits: dict[sp.Expr, Split] = {}
        self.gamma_arguments: list[RationalFunction] = []
        self.hyper_bases: list[sp.Expr] = []
        self.wronskians: list[tuple[Polynomial, str]] = []
        self._memo: dict[sp.Expr, RationalFunction] = {}
        self._canonical: dict[str, sp.Expr] = {}
        self._arguments: dict[sp.Expr, sp.Expr] = {}
        self._recording_depth = 0

    def run(self, work: Callable[[], Result]) -> Result:
        """Do `work`, again from the start whenever the generators have to change."""
        for _ in range(_MAX_RESTARTS):
            try:
                return work()
            except Restart:
                self._reset(self.ring.capacity)
            except RecursionError:
                break
        raise TooLarge

    def reduced(self, expr: sp.Expr) -> RationalFunction:
        return self.ring.reduce(self.convert(expr))

    def convert(self, expr: sp.Expr) -> RationalFunction:
        result = self._memo.get(expr)
        if result is None:
            result = self._memo[expr] = self._convert(expr)
        return result

    def canonical(self, value: RationalFunction) -> sp.Expr:
        """One expression for all equal fractions, to be the argument of a generator."""
        value = self.ring.reduce(value)
        if not value.denominator.is_one():
            value = self._rationalised(value)
        key = f"{value.numerator}/{value.denominator}"
        if key not in self._canonical:
            equal = (
                known
                for known in self._canonical.values()
                if not (value.denominator.is_one() and self._memo[known].denominator.is_one())
                and self.ring.reduce(self.ring.sub(self._memo[known], value)).numerator.is_zero()
            )
            expr = next(equal, None)
            expr = self.ring.expr(value) if expr is None else expr
            self._memo.setdefault(expr, value)
            self._canonical[key] = expr
        return self._canonical[key]

    def _rationalised(self, value: RationalFunction) -> RationalFunction:
        rationalised = self.ring.with_real_denominator(value)
        if rationalised is not value:
            self.divisors.append(rationalised.denominator)
        return rationalised

    def argument(self, expr: sp.Basic) -> sp.Basic:
        if isinstance(expr, sp.Tuple):
            return call(type(expr), *map(self.argument, expr.args))
        result = self._arguments.get(expr) if isinstance(expr, sp.Expr) else expr
        if result is None:
            result = self._arguments[expr] = self.canonical(self.convert(expr))
        return result

    def divisor_factors(self) -> list[tuple[Polynomial, sp.Expr]]:
        """The irreducible factors of all that has been divided by, each also as an expression."""
        for divisor in {str(divisor): divisor for divisor in self.divisors[self._factored :]}.values():
            for factor, _ in self.ring.factors(divisor)[1]:
                self._divisor_factors[str(factor)] = factor, self.ring.polynomial_expr(factor)
        self._factored = len(self.divisors)
        return list(self._divisor_factors.values())

    @contextmanager
    def recording_divisors(self) -> Iterator[None]:
        """Divisions in this block come from a relation, not from the claim, and so are recorded."""
        self._recording_depth += 1
        try:
            yield
        finally:
            self._recording_depth -= 1

    def power(self, base: RationalFunction, exponent: int) -> RationalFunction:
        if exponent >= 0:
            return self.ring.power(base, exponent)
        inverse = self.ring.inverse(base)
        if self._recording_depth and not inverse.denominator.is_constant():
            self.divisors.append(inverse.denominator)
        return self.ring.power(inverse, -exponent)

    def rewritten(self, expr: sp.Expr, relation: str | None) -> RationalFunction | None:
        """Convert the right side of a relation; None if it divides by zero, and so does not apply."""
        try:
            with self.recording_divisors():
                result = self.convert(expr)
        except Undefined:
            return None
        if relation is not None:
            self.relations[relation] = None
        return result

    def _convert(self, expr: sp.Expr) -> RationalFunction:
        ring = self.ring
        if expr.is_Rational:
            return ring.number(fmpq(expr.p, expr.q))
        if expr.is_Add:
            result = ring.zero
            for term in expr.args:
                result = ring.add(result, self.convert(term))
            return (
                ring.reduce(result)
                if 1 < len(result.numerator) < _SMALL_FRACTION and len(result.denominator) > 1
                else result
            )
        if expr.is_Mul:
            result = ring.one
            for factor in expr.args:
                result = ring.mul(result, self.convert(factor))
            return (
                ring.reduce(result)
                if len(result.numerator) < _SMALL_FRACTION and len(result.denominator) > 1
                else result
            )
        if expr.is_Pow:
            return self._power(*expr.args)
        if expr.is_Atom:
            return self._atom(expr)
        if isinstance(expr, Switch):
            return self._switch(expr)
        if isinstance(expr, sp.Sum | sp.Integral | sp.Product | Binder):
            return self._binder(expr)
        return self._function(expr)

    def _binder(self, expr: sp.Expr) -> RationalFunction:
        """A generator, shared with any other that has the same range and plainly the same term."""
        for known in self.ring.generators:
            if known.func is expr.func and free(known) == free(expr):
                (term, extent), (other, other_extent) = (
                    with_standard_variables(n).args for n in (known, expr)
                )
                if extent == other_extent and tidy(sub(*map(in_standard_order, (term, other)))) is ZERO:
                    return self.ring.known[known]
        return self.ring.generator(expr)

    def _atom(self, expr: sp.Expr) -> RationalFunction:
        ring = self.ring
        if expr is sp.nan or expr.is_infinite:
            raise Undefined("it has no finite value")
        if expr is sp.E:
            return self.exponentials.exp(ring.one)
        if expr is sp.GoldenRatio:
            return self.convert((1 + sp.sqrt(5)) / 2)
        if expr in self.split_symbols:
            return ring.add(
                ring.generator(call(sp.re, expr)), ring.mul(ring.i, ring.generator(call(sp.im, expr)))
            )
        return ring.generator(expr)

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> RationalFunction:
        if exponent.is_Integer:
            count = exponent.p
        else:
            value = self.reduced(exponent)
            constant = self.ring.constant(value)
            if constant is None or constant.q != 1:
                return self.exponentials.power(self.reduced(base), value)
            count = int(constant)
        if count < 0 and gammas.is_at_pole(self, base):
            return self.ring.zero
        return self.power(self.convert(base), count)

    def _switch(self, expr: Switch) -> RationalFunction:
        ring = self.ring
        argument, below, on, above = expr.args
        canonical = self.argument(argument)
        signs = self.domain.sign(canonical)
        signs = signs & self.domain.sign(argument) or signs
        taken = ((NEGATIVE, below), (NIL, on), (POSITIVE | NONREAL, above))
        branches = {branch for bit, branch in taken if signs & bit and branch is not sp.nan}
        if len(branches) <= 1:
            if not branches:
                raise Undefined("a step is taken at its jump, or no case of a Piecewise applies")
            return self.convert(branches.pop())
        cases: tuple[int, ...]
        if below == above:
            cases = (NEGATIVE | POSITIVE | NONREAL, NIL)
        elif on is sp.nan:
            cases = (POSITIVE, NEGATIVE)
        else:
            cases = (POSITIVE | NIL, NEGATIVE) if on == above else (POSITIVE, NEGATIVE, NIL)
        split = Split(argument, cases)
        if on is sp.nan and not self.domain.equations:
            # One idempotent generator serves both sides, which spares most claims a split.
            low, high = (self.rewritten(branch, None) for branch in (below, above))
            if low is not None and high is not None:
                if self.domain.looks_negative(canonical):
                    canonical, low, high = self.argument(neg(canonical)), high, low
                step = Switch(canonical, ZERO, sp.nan, ONE)
                if step not in ring.known:
                    ring.add_rule(ring.generator(step).numerator ** 2, ring.generator(step))
                self.splits.setdefault(step, split)
                return ring.add(low, ring.mul(ring.generator(step), ring.sub(high, low)))
        self.splits[expr] = split
        return ring.generator(expr)

    def _function(self, expr: sp.Expr) -> RationalFunction:
        function_call, orders = split_jet(expr)
        function = function_call.func
        if function is sp.conjugate and (mirror := conjugates.of_inverse(self, *expr.args)) is not None:
            return self.convert(mirror)
        arguments = [self.argument(argument) for argument in function_call.args]
        if expr in self.ring.known:
            return self.ring.known[expr]
        if tuple(arguments) != function_call.args:
            return self.convert(jet(call(function, *arguments), orders))
        unfolded = unfold(expr)
        result = None
        if unfolded is not None:
            result = self.rewritten(*unfolded)
        elif is_member(function):
            result = members.convert(self, expr)
        elif not isinstance(expr, Jet):
            result = self._elementary(function, arguments)
        return self.ring.generator(expr) if result is None else result

    def _elementary(self, function: type, arguments: list[sp.Expr]) -> RationalFunction | None:
        if function in conjugates.FUNCTIONS:
            return conjugates.convert(self, function, arguments[0])
        if function in gammas.FUNCTIONS:
            return gammas.convert(self, function, arguments)
        if function in PAIR_OF:
            return members.convert_entire(self, function, arguments)
        if function is sp.hyper:
            return contiguity.convert(self, call(function, *arguments))
        has_recurrence = function in recurrences.FUNCTIONS and not self.keep_inverses
        if has_recurrence and (value := recurrences.convert(self, function, *arguments)) is not None:
            return value
        if function in HYPER_ALIASES and not self.keep_inverses:
            definition = HYPER_ALIASES[function](self.domain, *arguments)
            return None if definition is None else self.rewritten(definition, f"definition of {function}")
        if function in (sp.exp, sp.log, sp.sin, sp.cos):
            return getattr(self.exponentials, function.__name__)(self.convert(arguments[0]))
        if function is sp.sinc:
            quotient = div(call(sp.sin, arguments[0]), arguments[0])
            return self.convert(Switch(arguments[0], quotient, ONE, quotient))
        if function in DEFINITIONS:
            symbols, definition = DEFINITIONS[function]
            return self.convert(instantiate(definition, symbols, [0], arguments))
        if function in INVERSES:
            angle = self.exponentials.inverted(function, [self.convert(argument) for argument in arguments])
            if angle is not None or self.keep_inverses:
                return angle
            symbols, definition = INVERSES[function]
            unfolded = instantiate(definition, symbols, [0] * len(symbols), arguments)
            return self.rewritten(unfolded, f"definition of {function}")
        return None
