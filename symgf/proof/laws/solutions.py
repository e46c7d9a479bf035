"""Formal solutions of the laws at one point, and simple ones among them.

The parametric derivatives are free, and the laws give the others. If the system is complete and no leading
coefficient vanishes at the point, every such choice extends to a Taylor series that solves it (Riquier 1910).
"""

import random
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import combinations_with_replacement
from math import factorial, prod

import sympy as sp
from flint import acb

from ..._errors import ConvergenceError, Unsupported
from ...algebra.balls import Evaluator
from ...algebra.fields import component_of
from ...algebra.functions import evaluated, is_unknown
from ...algebra.normal import NIL, NONZERO, REAL, Domain, Fact, tidy
from ...algebra.tree import (
    add,
    call,
    free,
    jet,
    mul,
    rewriter,
    split_jet,
    substitute,
)
from ...numerics.balls import precision
from ..sampling import QUICK_BITS, Point, Sampler, sign_of
from .conjugates import is_discrete, is_real_valued, original_of, signs_of
from .laws import Laws, Place
from .ranking import has_unknowns, jets_in

# Arbitrary: how many points are tried, how many of them are simple, and how many have real coefficients only.
_ATTEMPTS, _SIMPLE_ATTEMPTS, _REAL_ATTEMPTS = 14, 8, 2
# Arbitrary: the values that a free coefficient may have.
_COEFFICIENTS = tuple(map(sp.Integer, (1, 2, 3, -1, -2)))
_ANGLES = (sp.pi / 2, sp.pi / 3, sp.pi / 4)


class FormalSolution:
    """The jets at one place, as expressions in the free ones. A symbol stands for each of those.

    `solved` has the values that equations at that point give to some parametric jets. `other_root` chooses
    between the two of a quadratic law.
    """

    def __init__(self, laws: Laws, place: Place, solved: Mapping[sp.Expr, sp.Expr], other_root: bool) -> None:
        if laws.side:
            raise Unsupported("a series at one point says nothing of a law on a wall")
        if not (laws.system.is_complete and _is_symmetric(laws)):
            raise Unsupported("the integrability conditions of the laws could not all be found")
        self.laws, self.place, self._solved, self._other_root = laws, place, solved, other_root
        self.free: dict[sp.Expr, sp.Dummy] = {}
        self._met: dict[sp.Expr, sp.Expr] = {}
        self.in_symbols = rewriter(self._rule)

    def _rule(self, node: sp.Basic) -> sp.Basic | None:
        if not is_unknown(node):
            return None if has_unknowns(node) else node
        if node not in self._met:
            self._met[node] = self._value(node)
        return self._met[node]

    def _value(self, node: sp.Expr) -> sp.Expr:
        if is_discrete(split_jet(node)[0].func):
            raise Unsupported("a function with whole values has no Taylor series")
        if node in self._solved:
            return self.in_symbols(self._solved[node])
        if (root := self.laws.solved_for(node, self._other_root)) is not None:
            return self.in_symbols(substitute(root, self.place))
        function = split_jet(node)[0].func
        return self.free.setdefault(node, sp.Dummy(function.__name__, real=is_real_valued(function) or None))

    @property
    def is_needed(self) -> bool:
        """Some expression has held an unknown."""
        return bool(self._met)

    def requirements(self) -> list[Fact]:
        """What must hold at the point for the jets met so far to extend to a solution."""
        laws, system = self.laws, self.laws.system
        calls = (laws.ranking.node_of(e.leader) for e in system.basis if e.leader)
        for node in (*calls, *jets_in(*laws.regular)):
            if original_of(split_jet(node)[0].func) is None:
                self.in_symbols(substitute(node, self.place))
        # The separant of an equation that is not linear in its leader is the lead of its derivative.
        nonlinear = [e.leader for e in system.basis if e.leader and e.degree > 1]
        for leader in nonlinear:
            axis = laws.variables.index(laws.ranking.signatures[leader.function][0])
            system.run(lambda: system.rule(leader.raised(axis)))  # noqa: B023
        leads = system.run(lambda: [*map(laws.exported, system.leading_coefficients)])
        nonzero = [substitute(expr, self.place) for expr in dict.fromkeys((*leads, *laws.denominators))]
        facts = [(self.in_symbols(expr), NONZERO) for expr in nonzero]
        for function_call in self._calls():
            facts.append((self.in_symbols(function_call), signs_of(function_call.func)))
            # On the axis the components of a smooth field are not free.
            if (component := component_of(function_call.func)) is not None:
                chart = component.field.chart
                there = dict(zip(chart.coords, function_call.args, strict=False))
                facts += [(substitute(scale, there), NONZERO) for scale in chart.scale]
        real = (value for node, value in self._met.items() if is_real_valued(split_jet(node)[0].func))
        return [*dict.fromkeys([*facts, *((value, REAL) for value in real)])]

    def _calls(self) -> list[sp.Expr]:
        return [*dict.fromkeys(split_jet(node)[0] for node in self._met)]

    def polynomials(self, point: Point) -> dict[sp.FunctionClass, sp.Lambda]:
        """The Taylor polynomial of each function, to the highest order that has been met."""
        degree = max((sum(split_jet(node)[1]) for node in self._met), default=0)
        series = {call_: [*self._coefficients(call_, degree)] for call_ in self._calls()}
        values = {**dict.fromkeys(self.free.values(), sp.S.Zero), **point.values}
        exact = {s: value for s, value in values.items() if s not in point.unknowns and s not in point.solved}

        def number(expr: sp.Expr) -> sp.Expr:
            return evaluated(tidy(substitute(substitute(expr, point.solved), exact)))

        found = {}
        for function_call, terms in series.items():
            slots = self._slots(function_call)
            offsets = [
                slot - number(argument) for slot, argument in zip(slots, function_call.args, strict=True)
            ]
            body = sp.Add(
                *(
                    sp.expand(value) * sp.Mul(*map(sp.Pow, offsets, orders))
                    for orders, coefficient in terms
                    if (value := number(coefficient)) != 0
                )
            )
            found[function_call.func] = sp.Lambda(slots, body)
        return dict(sorted(found.items(), key=lambda item: item[0].__name__))

    def _coefficients(self, function_call: sp.Expr, degree: int) -> Iterator[tuple[list[int], sp.Expr]]:
        count = len(function_call.args)
        for total in range(degree + 1):
            for choice in combinations_with_replacement(range(count), total):
                orders = [choice.count(slot) for slot in range(count)]
                weight = sp.Rational(1, prod(map(factorial, orders)))
                yield orders, mul(weight, self.in_symbols(jet(function_call, orders)))

    def _slots(self, function_call: sp.Expr) -> tuple[sp.Symbol, ...]:
        arguments = self.laws.ranking.signatures.get(function_call.func, function_call.args)
        if len({argument for argument in arguments if argument.is_Symbol}) == len(function_call.args):
            return tuple(sp.Symbol(argument.name) for argument in arguments)
        return sp.symbols(f"x1:{len(function_call.args) + 1}")


def _is_symmetric(laws: Laws) -> bool:
    """The laws fix the same derivatives of a function as of its conjugate, so the two stay conjugate."""
    leaders = {equation.leader for equation in laws.system.basis if equation.leader}
    return not laws.has_conjugates or leaders == set(map(laws.conjugate_of, leaders))


def simple_point(
    solution: FormalSolution,
    domain: Domain,
    exprs: Sequence[sp.Expr],
    facts: Iterable[Fact],
    accepts: Callable[[Point], bool],
    seed: int,
) -> Point | None:
    """A point with small values, and few coefficients that are not zero, which meets `facts` and is accepted.

    `exprs` and `facts` are in the solution's symbols, and `facts` include its requirements.
    """
    required = [(substitute(e, domain.solved), signs) for e, signs in facts]
    coefficients = list(solution.free.values())
    hidden = dict.fromkeys(coefficients, sp.S.One)
    symbols = frozenset().union(*map(free, (*exprs, *(expr for expr, _ in required))))
    sampler = Sampler(domain, [call(sp.Tuple, *symbols.difference(hidden))], seed)
    generator = random.Random(seed)

    def with_coefficients(base: Point, values: dict[sp.Symbol, sp.Expr]) -> Point | None:
        point = Point(domain, {**base.values, **values}, base.solved, base.unknowns, base.equations)
        return point if meets(point, required) and accepts(point) else None

    for attempt in range(_ATTEMPTS):
        is_simple = attempt < _SIMPLE_ATTEMPTS
        base = (
            with_simple_values(sampler, partial(_options, attempt, generator, domain))
            if is_simple
            else sampler.generic_point()
        )
        values = {
            symbol: _coefficient(node, generator, is_real=attempt < _REAL_ATTEMPTS)
            for node, symbol in solution.free.items()
        }
        if base is not None and (placed := partial(with_coefficients, base))(values) is not None:
            for plainer in (sp.S.Zero, sp.S.One):
                others = [symbol for symbol in reversed(coefficients) if values[symbol] != 0]
                _replace_all_that_can_be(values, others, plainer, placed)
            return placed(values)
    return None


def meets(point: Point, facts: Iterable[Fact]) -> bool:
    try:
        with precision(QUICK_BITS):
            evaluator = point.evaluator()
            return all(_has_sign(evaluator.ball(expr), signs) for expr, signs in facts)
    except ConvergenceError:
        return False


def has_formal_solution(laws: Laws, seed: int) -> bool:
    for other_root in (False, True)[: 1 + laws.is_nonlinear]:
        solution = FormalSolution(laws, {variable: variable for variable in laws.variables}, {}, other_root)
        facts = [*solution.requirements(), *((support, NONZERO) for support in laws.supports)]
        if simple_point(solution, laws.domain, [], facts, lambda _: True, seed) is not None:
            return True
    return False


def _has_sign(value: acb, signs: int) -> bool:
    if not value.is_finite():
        return False
    if signs & NIL and value.is_zero():
        return True
    if signs & NONZERO == NONZERO:
        return bool(signs & NIL or not value.contains(0))
    if signs == REAL:
        return bool(value.imag.contains(0))
    return bool(sign_of(value) & signs)


def _coefficient(node: sp.Expr, generator: random.Random, is_real: bool) -> sp.Expr:
    function_call, orders = split_jet(node)
    value = generator.choice(_COEFFICIENTS)
    if not any(orders) and not sign_of(acb(int(value))) & signs_of(function_call.func):
        value = -value
    if is_real or is_real_valued(function_call.func):
        return value
    return add(value, mul(generator.choice(_COEFFICIENTS), sp.I))


def _replace_all_that_can_be(
    values: dict[sp.Symbol, sp.Expr],
    symbols: list[sp.Symbol],
    plainer: sp.Expr,
    is_good: Callable[[dict[sp.Symbol, sp.Expr]], Point | None],
) -> None:
    """By halves, since most can."""
    changes = dict.fromkeys(symbols, plainer)
    if is_good(values | changes):
        values.update(changes)
    elif len(symbols) > 1:
        for half in (symbols[: len(symbols) // 2], symbols[len(symbols) // 2 :]):
            _replace_all_that_can_be(values, half, plainer, is_good)


def _options(attempt: int, generator: random.Random, domain: Domain, symbol: sp.Symbol) -> list[sp.Expr]:
    """The simple values to try for a symbol. Later attempts mix them more."""
    options = [*map(sp.Integer, (0, 1, 2, 3, -1)), sp.S.Half]
    if symbol.name.startswith("theta"):
        options = [*_ANGLES, *options]
    elif attempt >= _REAL_ATTEMPTS and not domain.is_real(symbol):
        options = [sp.I, 1 + sp.I, 2 - sp.I, *options[1:3]]
    # The first hides most: a zero, or the equator.
    options = [*options[1:], options[0]] if attempt > 1 else options
    return [*generator.sample(options[:3], 3), *options] if attempt else options


def with_simple_values(sampler: Sampler, options: Callable[[sp.Symbol], Iterable[sp.Expr]]) -> Point | None:
    """Each symbol takes the first of its options that the domain allows, if there is one."""
    fixed: dict[sp.Symbol, sp.Expr] = {}
    for symbol in sampler.symbols if not sampler.equations else ():
        allowed = (value for value in options(symbol) if _is_allowed(sampler, {**fixed, symbol: value}))
        if (value := next(allowed, None)) is not None:
            fixed[symbol] = value
    return sampler.moderate_point(fixed=fixed)


def _is_allowed(sampler: Sampler, values: dict[sp.Symbol, sp.Expr]) -> bool:
    """No condition that has only these symbols is broken."""
    symbol, value = next(reversed(values.items()))
    if symbol in sampler.integers and not value.is_Integer:
        return False
    facts = [(symbol, sampler.own_signs(symbol)), *sampler.facts]
    with precision(QUICK_BITS):
        evaluator = Evaluator(values)
        return all(
            _has_sign(evaluator.ball(expr), signs)
            for expr, signs in facts
            if symbol in free(expr) <= values.keys()
        )
