"""Turn an expression into its table, node by node. This carries out every derivative."""

from collections.abc import Callable

import sympy as sp

from ..._errors import InputError, Unsupported
from ...algebra.fields import Flux
from ...algebra.functions import shown
from ...algebra.normal import NEGATIVE, NIL, POSITIVE, Domain, equate, tidy
from ...algebra.tree import (
    ONE,
    ZERO,
    At,
    Binder,
    HigherDerivative,
    Jet,
    Switch,
    as_switch,
    bound,
    call,
    contains,
    free,
    mul,
    rebuild,
    rewriter,
    sub,
    substitute,
)
from .causality import without_causal_step
from .deltas import normalised
from .derivatives import derivative_table
from .fronts import Front, delta_table
from .higher_derivatives import higher_derivative_table
from .integrals import integral_table, sum_table
from .jumps import with_explicit_steps
from .light_cones import require_regular_in_time
from .limits import limit_at_singular_place
from .tables import Delta, Setting, Table, collect, piecewise_table, table_product

_BRANCH = {NEGATIVE: 1, NIL: 2, POSITIVE: 3}


class Tabulator:
    """Builds and caches tables in one domain, which holds no equations: they must never be differentiated."""

    def __init__(self, setting: Setting, domain: Domain) -> None:
        self.setting, self.domain = setting, domain
        self.fronts: dict[sp.Expr, Front | None] = {}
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

    def normal_table(self, expr: sp.Expr) -> Table:
        """The table of `expr`, with each product of δ's in normal form."""
        return normalised(self, self.table(expr))

    def function(self, expr: sp.Basic, place: str) -> sp.Expr:
        """`expr` as a plain function. Raises `InputError`, naming `place`, if it holds a δ."""
        table = self.table(expr)
        if any(table):
            table = normalised(self, table)
            if not all(self.setting.prover.vanishes(table[key], self.domain) for key in table if key):
                raise InputError(f"a δ stands in {place}, where it has no meaning")
        return table.get((), ZERO)

    def _table(self, expr: sp.Expr) -> Table:
        if not expr.args:
            return collect([((), expr)])
        if (
            expr.is_Mul
            and contains(expr, sp.Heaviside)
            and (plain := without_causal_step(self, expr)) is not None
        ):
            return self.table(plain)
        if (expr.is_Add or expr.is_Mul) and not any(key for a in expr.args for key in self.table(a)):
            value = rebuild(expr, [self.table(argument).get((), ZERO) for argument in expr.args])
            return {} if value is ZERO else {(): value}
        if expr.is_Add:
            return collect(item for term in expr.args for item in self.table(term).items())
        if expr.is_Mul:
            return table_product(map(self.table, expr.args))
        if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0 and any(self.table(expr.base)):
            return table_product([self.table(expr.base)] * int(expr.exp))
        if isinstance(expr, sp.DiracDelta):
            order = expr.args[1] if len(expr.args) > 1 else ZERO
            if not order.is_Integer:
                raise Unsupported(f"a derivative of δ of symbolic order {order}")
            argument = self.function(expr.args[0], "the argument of another δ")
            return delta_table(self, argument, order) or {(Delta(argument, int(order)),): ONE}
        if isinstance(expr, sp.Derivative):
            if not isinstance(expr.expr, sp.Derivative):
                require_regular_in_time(self, self.table(expr.expr))
            return derivative_table(self, self.table(expr.expr), expr.variables[0])
        if isinstance(expr, HigherDerivative):
            return higher_derivative_table(self, expr)
        if isinstance(expr, At):
            return self._substitution(expr)
        if isinstance(expr, Flux):
            return self._flux(expr)
        if isinstance(expr, sp.Integral):
            return integral_table(self, expr)
        if isinstance(expr, sp.Sum | sp.Product | Binder):
            return sum_table(self, expr)
        if isinstance(expr, sp.conjugate) and any(self.table(expr.args[0])):
            return {key: call(sp.conjugate, value) for key, value in self.table(expr.args[0]).items()}
        switch = expr if isinstance(expr, Switch) else as_switch(expr)
        if switch is not None:
            return self._switch(switch) if isinstance(switch, Switch) else self.table(switch)
        if not (expr.is_Pow or isinstance(expr, sp.Function | sp.Tuple | Jet)):
            raise Unsupported(f"there is no rule for {type(expr).__name__}")
        place = "a denominator or a root" if expr.is_Pow else f"the argument of {type(expr).__name__}"
        return collect(
            [((), with_explicit_steps(self, rebuild(expr, [self.function(a, place) for a in expr.args])))]
        )

    def _switch(self, expr: Switch) -> Table:
        argument = self.function(expr.args[0], "a condition")
        branches = [self.table(branch) for branch in expr.args[1:]]
        return piecewise_table(argument, *branches)

    def _flux(self, expr: Flux) -> Table:
        """The δ on an excluded surface, unless its flux vanishes as the surface shrinks."""
        value, area, variable, end, surface, limit = expr.args
        gap = tidy(sub(self.function(limit, "a limit"), end))
        if self.domain.is_nonzero(gap):
            return {}
        self.setting.excluded_surfaces[surface] = end
        terms = []
        for key, coefficient in self.table(value).items():
            # A δ in this same coordinate lies elsewhere, or on the excluded surface already.
            if not any(variable in free(delta.argument) for delta in key):
                through = mul(area, coefficient)
                if (
                    limit_at_singular_place(through, variable, end, surface, self.domain, self.setting.charts)
                    is not ZERO
                ):
                    terms.append(((*key, Delta(sub(variable, surface), 0)), coefficient))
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
