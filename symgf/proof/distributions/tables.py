"""An expression as a table: a function, plus a coefficient for each product of δ's.

Building the table carries out every derivative. A derivative adds a δ for each jump and for each point
source; an integral takes the δ's of its variable away.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from ..._errors import InputError, Unsupported
from ...algebra.fields import Chart, Flux, Kernel, Rim, kernels_of, singular_bases, surface_terms
from ...algebra.functions import differentiate, shown
from ...algebra.normal import NEGATIVE, NIL, POSITIVE, Domain, equate, factorise, linear_root, tidy
from ...algebra.tree import (
    MINUS_ONE,
    ONE,
    ZERO,
    At,
    Binder,
    Jet,
    Switch,
    add,
    as_switch,
    bound,
    call,
    contains,
    div,
    free,
    modulus,
    mul,
    power,
    rebuild,
    rewriter,
    sub,
    substitute,
)
from ..asymptotics import singularities
from ..prover import Prover
from .jumps import AT_ZERO, ROUNDING, by_floor, flat_where, is_singular_at, limit_at
from .origin import limit_at_rim

_BRANCH = {NEGATIVE: 1, NIL: 2, POSITIVE: 3}


class Delta(NamedTuple):
    argument: sp.Expr
    order: int
    # Once set, the argument is pivot − root, and nothing else in the term depends on the pivot.
    pivot: sp.Symbol | None = None


Key = tuple[Delta, ...]
Table = dict[Key, sp.Expr]


def collect(terms: Iterable[tuple[Key, sp.Expr]]) -> Table:
    grouped = defaultdict(list)
    for key, coefficient in terms:
        if coefficient is not ZERO:
            grouped[tuple(sorted(key, key=hash))].append(coefficient)
    return {key: add(*parts) for key, parts in grouped.items()}


def as_expression(table: Table) -> sp.Expr:
    return add(
        *(
            mul(coefficient, *(call(sp.DiracDelta, d.argument, sp.Integer(d.order)) for d in key))
            for key, coefficient in table.items()
        )
    )


@dataclass
class Setting:
    """What the tables of one claim share."""

    prover: Prover
    charts: list[Chart]
    # The coordinates, and every symbol that the claim differentiates by.
    spatial: frozenset[sp.Symbol]
    # What the derivatives have met, for the caller to examine.
    kernels: dict[Kernel, sp.Expr] = field(default_factory=dict)
    differentiated: dict[tuple[sp.Expr, sp.Symbol, Domain], None] = field(default_factory=dict)
    unrecognised: dict[sp.Expr, Domain] = field(default_factory=dict)
    # What a derivative of a δ has differentiated: with its variable, the δ's place, and the domain.
    sifted: dict[tuple[sp.Expr, sp.Symbol, sp.Expr, Domain], None] = field(default_factory=dict)
    # The end that each rim closes on.
    rims: dict[Rim, sp.Expr] = field(default_factory=dict)


class Tabulator:
    """`domain` holds no equations: they hold at a point, and must never be differentiated."""

    def __init__(self, setting: Setting, domain: Domain) -> None:
        self.setting, self.domain = setting, domain
        self._memo: dict[sp.Basic, Table] = {}
        self._inner: dict[Domain, Tabulator] = {}
        self._sides: dict[tuple[sp.Expr, int], Callable[[sp.Expr], sp.Expr]] = {}

    def inside(self, domain: Domain) -> "Tabulator":
        if domain not in self._inner:
            self._inner[domain] = Tabulator(self.setting, domain)
        return self._inner[domain]

    def table(self, expr: sp.Expr) -> Table:
        table = self._memo.get(expr)
        if table is None:
            table = self._memo[expr] = self._table(expr)
        return table

    def function(self, expr: sp.Basic, place: str) -> sp.Expr:
        """The table of something that must hold no δ."""
        from .deltas import normalised

        table = self.table(expr)
        if any(table):
            table = normalised(self, table)
            if not all(self.setting.prover.vanishes(table[key], self.domain) for key in table if key):
                raise InputError(f"a δ stands in {place}, where it has no meaning")
        return table.get((), ZERO)

    def _table(self, expr: sp.Expr) -> Table:
        from . import integrals

        if not expr.args:
            return collect([((), expr)])
        if (expr.is_Add or expr.is_Mul) and not any(key for a in expr.args for key in self.table(a)):
            value = rebuild(expr, [self.table(argument).get((), ZERO) for argument in expr.args])
            return {} if value is ZERO else {(): value}
        if expr.is_Add:
            return collect(item for term in expr.args for item in self.table(term).items())
        if expr.is_Mul:
            return _product(map(self.table, expr.args))
        if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0 and any(self.table(expr.base)):
            return _product([self.table(expr.base)] * int(expr.exp))
        if isinstance(expr, sp.DiracDelta):
            order = expr.args[1] if len(expr.args) > 1 else ZERO
            if not order.is_Integer:
                raise Unsupported(f"a derivative of δ of symbolic order {order}")
            return {(Delta(self.function(expr.args[0], "the argument of another δ"), int(order)),): ONE}
        if isinstance(expr, sp.Derivative):
            return self.derivative(self.table(expr.expr), expr.variables[0])
        if isinstance(expr, At):
            return self._substitution(expr)
        if isinstance(expr, Flux):
            return self._flux(expr)
        if isinstance(expr, sp.Integral):
            return integrals.integral_table(self, expr)
        if isinstance(expr, sp.Sum | sp.Product | Binder):
            return integrals.sum_table(self, expr)
        if isinstance(expr, sp.conjugate) and any(self.table(expr.args[0])):
            return {key: call(sp.conjugate, value) for key, value in self.table(expr.args[0]).items()}
        switch = expr if isinstance(expr, Switch) else as_switch(expr)
        if switch is not None:
            return self._switch(switch) if isinstance(switch, Switch) else self.table(switch)
        if not (expr.is_Pow or isinstance(expr, sp.Function | sp.Tuple | Jet)):
            raise Unsupported(f"there is no rule for {type(expr).__name__}")
        place = "a denominator or a root" if expr.is_Pow else f"the argument of {type(expr).__name__}"
        return collect([((), self._smooth(rebuild(expr, [self.function(a, place) for a in expr.args])))])

    def _smooth(self, expr: sp.Expr) -> sp.Expr:
        """Bring a hidden step or kink into the open."""
        domain = self.domain
        if not expr.args:
            return expr
        u = expr.args[0]
        if isinstance(expr, sp.Heaviside):
            has_value = expr.args[1] != sp.S.Half or not domain.is_continuous(u)
            return Switch(u, ZERO, expr.args[1] if has_value else sp.nan, ONE)
        if isinstance(expr, sp.Abs | sp.sign) and u.is_Mul and not domain.is_real(u):
            return mul(*(self._smooth(call(expr.func, factor)) for factor in u.args))
        if isinstance(expr, sp.conjugate) and domain.is_real(u):
            return u
        if expr.is_Pow and expr.exp.is_even and isinstance(u, Switch) and u == modulus(u.args[0]):
            return power(u.args[0], expr.exp)
        if isinstance(expr, sp.Abs) and domain.is_real(u):
            return modulus(u)
        if isinstance(expr, sp.sign):
            if domain.is_real(u):
                return Switch(u, MINUS_ONE, ZERO, ONE)
            return Switch(u, div(u, call(sp.Abs, u)), ZERO, div(u, call(sp.Abs, u)))
        if isinstance(expr, ROUNDING) and all(map(domain.is_real, expr.args)):
            return by_floor(expr, domain)
        if expr.func in AT_ZERO and not domain.is_nonzero(u):
            return Switch(u, expr, AT_ZERO[expr.func], expr)
        if expr.is_Pow and u is ZERO and domain.is_real(expr.exp):
            return Switch(expr.exp, sp.nan, ONE, ZERO)
        is_root = expr.is_Pow and expr.exp.is_Rational and not expr.exp.is_Integer
        if is_root and not u.is_Atom and not free(u).isdisjoint(self.setting.spatial):
            return self._root(u, expr.exp)
        return expr

    def _root(self, base: sp.Expr, exponent: sp.Rational) -> sp.Expr:
        """√(u² v) has the kink of |u|."""
        if len(free(base)) > 4 and contains(base, sp.Function):
            return power(base, exponent)
        number, factors = factorise(base)
        kinks = [
            (f, count) for f, count in factors if count > 0 and count % 2 == 0 and self.domain.is_real(f)
        ]
        rest = mul(number, *(power(f, count) for f, count in factors if (f, count) not in kinks))
        outside = (power(modulus(f), count * exponent) for f, count in kinks)
        return mul(power(rest, exponent), *outside) if kinks else power(base, exponent)

    def _switch(self, expr: Switch) -> Table:
        argument = self.function(expr.args[0], "a condition")
        branches = [self.table(branch) for branch in expr.args[1:]]
        return _joined(argument, *branches)

    def _flux(self, expr: Flux) -> Table:
        value, area, variable, end, rim, limit = expr.args
        gap = tidy(sub(self.function(limit, "a limit"), end))
        if self.domain.is_nonzero(gap):
            return {}
        self.setting.rims[rim] = end
        terms = []
        for key, coefficient in self.table(value).items():
            # A δ in this same coordinate lies elsewhere, or on the rim already.
            if not any(variable in free(delta.argument) for delta in key):
                through = mul(area, coefficient)
                if limit_at_rim(through, variable, end, rim, self.domain, self.setting.charts) is not ZERO:
                    terms.append(((*key, Delta(sub(variable, rim), 0)), coefficient))
        if terms and gap is not ZERO:
            raise Unsupported(
                f"an integral holds a δ if its limit {shown(limit)} is {end}. Write {end} for it, "
                "or leave that value out with `given`"
            )
        return collect(terms)

    def at(self, expr: At) -> tuple["Tabulator", dict[sp.Symbol, sp.Expr]]:
        """The tabulator for the inside of a substitution, and the values that it puts in."""
        _, symbols, values = expr.args
        domain = self.domain
        placed = {
            s: self.function(value, "a substituted value") for s, value in zip(symbols, values, strict=True)
        }
        for symbol, value in placed.items():
            is_real = self.domain.is_real(value) or symbol.is_real
            domain = domain.bind(symbol, "real" if is_real else "complex")
        # What holds of the value holds near it.
        for symbol, value in placed.items():
            if self.domain.sign(value) in (POSITIVE, NEGATIVE):
                domain = domain.assume(symbol, self.domain.sign(value)) or domain
        return self.inside(domain), placed

    def _substitution(self, expr: At) -> Table:
        inner, placed = self.at(expr)
        return collect(
            (tuple(Delta(substitute(d.argument, placed), d.order) for d in key), substitute(value, placed))
            for key, value in inner.table(expr.args[0]).items()
        )

    def derivative(self, table: Table, variable: sp.Symbol) -> Table:
        terms = []
        for key, coefficient in table.items():
            terms += [(key + extra, value) for extra, value in self._slope(coefficient, variable).items()]
            for position, delta in enumerate(key):
                raised = (*key[:position], delta._replace(order=delta.order + 1), *key[position + 1 :])
                terms.append((raised, mul(coefficient, self.smooth_slope(delta.argument, variable))))
        return collect(terms)

    def smooth_slope(self, expr: sp.Expr, variable: sp.Symbol) -> sp.Expr:
        if first_switch(expr, lambda argument: variable in free(argument)) is not None:
            raise Unsupported("a δ whose argument has a step or a kink")
        return differentiate(expr, variable)

    def _slope(self, expr: sp.Expr, variable: sp.Symbol) -> Table:
        if variable not in free(expr):
            return {}
        switch = first_switch(expr, lambda argument: variable in free(argument))
        if switch is None:
            return collect([((), differentiate(expr, variable)), *self._point_terms(expr, variable).items()])
        u = switch.args[0]
        if self.domain.sign(u) in (POSITIVE, NEGATIVE):
            return self._slope(self.side(expr, u, self.domain.sign(u)), variable)
        across = self._slope_across(expr, u, variable)
        level = None if switch.args[2] is sp.nan else flat_where(u, variable, self.domain)
        if level is None:
            return across
        return _joined(level, across, self._slope(self.side(expr, u, NIL), variable), across)

    def _slope_across(self, expr: sp.Expr, u: sp.Expr, variable: sp.Symbol) -> Table:
        below, above = self.side(expr, u, NEGATIVE), self.side(expr, u, POSITIVE)
        slopes = [self._slope(side, variable) for side in (below, above)]
        result = _joined(u, slopes[0], {key: sp.nan for side in slopes for key in side}, slopes[1])
        jump = sub(above, below) if below == above else self._jump(below, above, u, variable)
        if below == above or (not contains(jump, Binder) and self.vanishes_on(jump, u)):
            return result
        self.setting.prover.note("a jump adds a δ to the derivative")
        return collect([*result.items(), ((Delta(u, 0),), mul(jump, self.smooth_slope(u, variable)))])

    def _jump(self, below: sp.Expr, above: sp.Expr, u: sp.Expr, variable: sp.Symbol) -> sp.Expr:
        """By the limits from both sides, where a zero meets a pole, as in x/|x|."""
        jump, domain = sub(above, below), self.domain
        root, slope = linear_root(u, variable, domain) or (None, None)
        if root is None or domain.sign(slope) not in (POSITIVE, NEGATIVE):
            places = (
                s.offset
                for s in singularities(jump, frozenset([variable]), domain)
                if not (s.is_step or s.is_mild)
            )
            is_singular = any(p is not ZERO and self.vanishes_on(p, u) for p in places)
        elif is_singular := is_singular_at(jump, variable, root, domain):
            side = 1 if domain.is_positive(slope) else -1
            limits = (
                limit_at(above, variable, root, side, domain),
                limit_at(below, variable, root, -side, domain),
            )
            if None not in limits:
                return sub(*limits)
        if is_singular and not contains(jump, Binder) and self.vanishes_on(jump, u):
            raise Unsupported(f"a zero meets a pole where {shown(u)} = 0, and no rule gives the jump there")
        return jump

    def vanishes_on(self, expr: sp.Expr, u: sp.Expr) -> bool:
        return all(self.setting.prover.vanishes(expr, case) for case in equate(self.domain, u))

    def side(self, expr: sp.Expr, u: sp.Expr, sign: int) -> sp.Expr:
        """The smooth expression that `expr` is on one side of u = 0, or on it."""
        if (u, sign) not in self._sides:
            domain = self.domain.assume(u, sign) if self.domain.is_real(u) else None

            def rule(node: sp.Basic) -> sp.Basic | None:
                if not contains(node, Switch) or free(node).isdisjoint(free(u)) or free(u) & set(bound(node)):
                    return node
                if isinstance(node, Switch):
                    found = sign if node.args[0] == u else domain.sign(node.args[0]) if domain else None
                    if found in _BRANCH and free(node.args[0]) <= free(u):
                        return self._sides[u, sign](node.args[_BRANCH[found]])
                return None

            self._sides[u, sign] = rewriter(rule)
        return self._sides[u, sign](expr)

    def _point_terms(self, expr: sp.Expr, variable: sp.Symbol) -> Table:
        setting, domain = self.setting, self.domain
        if not domain.is_real(variable):
            return {}
        terms, seen = [], set[sp.Expr]()
        kernels = kernels_of(expr, variable, setting.charts, setting.spatial)
        if not kernels:
            setting.differentiated[expr, variable, domain] = None
        for kernel, bases in kernels.items():
            seen.update(bases)
            if not any(map(domain.is_nonzero, bases)):
                setting.kernels[kernel] = next(iter(bases))
                setting.prover.note("point source: a small ball about it is excluded")
                terms.append(surface_terms(expr, variable, kernel, bases))
        # The derivative of a bounded function, or of a logarithm, has no δ at an isolated point.
        for base, divides in singular_bases(expr).items():
            moving = [s for s in free(base) & setting.spatial if domain.is_real(s)]
            if divides and variable in moving and len(moving) > 1 and base not in seen:
                setting.unrecognised.setdefault(base, domain)
        return self.table(add(*terms)) if terms else {}


def first_switch(expr: sp.Expr, wanted: Callable[[sp.Expr], bool]) -> Switch | None:
    """A step whose argument is `wanted`, and holds no other such step."""
    found = None
    for node, is_moving in _switches(expr).items():
        if wanted(node.args[0]):
            if is_moving:
                raise Unsupported(
                    "a step that moves with the variable of a sum or an integral is differentiated"
                )
            found = found or first_switch(node.args[0], wanted) or node
    return found


@lru_cache(maxsize=2**15)
def _switches(expr: sp.Basic) -> dict[Switch, bool]:
    """Each step, with True if its argument holds the variable of a sum or an integral around it."""
    found = {expr: False} if isinstance(expr, Switch) else {}
    for argument in expr.args if contains(expr, Switch) else ():
        for node, is_moving in _switches(argument).items():
            found[node] = is_moving or found.get(node) or not free(node.args[0]).isdisjoint(bound(expr))
    return found


def _product(tables: Iterable[Table]) -> Table:
    result: Table = {(): ONE}
    for table in tables:
        result = collect((a + b, mul(x, y)) for a, x in result.items() for b, y in table.items())
    return result


def _joined(argument: sp.Expr, below: Table, on: Table, above: Table) -> Table:
    keys = {**below, **on, **above}
    return collect((key, Switch(argument, *(t.get(key, ZERO) for t in (below, on, above)))) for key in keys)
