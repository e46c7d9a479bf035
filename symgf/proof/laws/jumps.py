"""One-sided limits of the unknowns where a law has a δ, a step or a pole. They need not be continuous there.

Under an ordinary differential equation the derivatives below the leading one are continuous, but for the
last of them, which jumps by the weight of the δ. Its value at the source itself is the mean of the two sides.
"""

from collections.abc import Sequence

import sympy as sp

from ..._caching import cached_property
from ..._errors import Unsupported
from ...algebra.functions import differentiate, is_unknown, shown
from ...algebra.normal import NEGATIVE, NIL, POSITIVE, Domain, Undefined, tidy, within
from ...algebra.tree import BINDERS, ZERO, add, div, free, mul, rewrite, split_jet, substitute
from ..asymptotics import Singularity, singularities
from ..distributions import Tabulator
from .divisors import is_nonzero
from .laws import Laws, Place
from .ranking import Derivative, has_unknowns, jets_in
from .reduction import Reducer

_HALF_SIGN = {POSITIVE: sp.S.Half, NEGATIVE: -sp.S.Half}


class Jumps:
    """For expressions in which `small` tends to zero."""

    def __init__(
        self, stated: Sequence[sp.Expr], partial: Sequence[sp.Expr], tabulator: Tabulator, small: sp.Symbol
    ) -> None:
        """The `partial` laws hold in a part of the region, and so give no jump its value."""
        self._partial = partial
        self._stated, self._small, self._region = stated, small, tabulator.domain
        calls = dict.fromkeys(split_jet(node)[0] for node in jets_in(*stated, *partial))
        self._calls = [each for each in calls if all(argument.is_Symbol for argument in each.args)]
        self._variables = frozenset().union(*map(free, self._calls))
        # A region that ends at a source hides its δ, but not from a limit that crosses it.
        facts = tuple(fact for fact in self._region.facts if self._variables.isdisjoint(free(fact[0])))
        self._tabulator = tabulator.inside(Domain(facts, kinds=self._region.kinds))

    @cached_property
    def _offsets(self) -> dict[sp.FunctionClass, set[sp.Expr]]:
        """For each function, what is zero where it may not be smooth. Laws pass that on to each other."""
        found: dict[sp.FunctionClass, set[sp.Expr]] = {}
        for law in (*self._stated, *self._partial):
            table = self._tabulator.table(law)
            places = singularities(table.get((), ZERO), self._variables, self._tabulator.domain)
            offsets = {delta.argument for key in table for delta in key}
            offsets |= {place.offset for place in places if not has_unknowns(place.offset)} - {ZERO}
            own = {split_jet(node)[0].func for node in jets_in(law)}
            joined = [f for f in found if any(found[f] is found.get(g) for g in own)]
            found |= dict.fromkeys([*own, *joined], offsets.union(*(found[f] for f in joined)))
        return found

    @cached_property
    def _laws(self) -> Laws:
        return Laws(self._stated, [], self._tabulator, self._tabulator.domain)

    def taken_out(self, expr: sp.Expr, domain: Domain, is_limit: bool) -> sp.Expr:
        """`expr` with unknowns that are continuous. Only its limit is kept, and no further term of a series.

        Raises `Unsupported` if an unknown may tend to a place where the laws do not tell its jump.
        """

        def rule(node: sp.Basic) -> sp.Basic | None:
            if not (has_unknowns(node) and self._small in free(node)):
                return node
            if not (is_unknown(node) or isinstance(node, BINDERS)):
                return None
            inner = (split_jet(each)[0].func for each in jets_in(node))
            if (function := next((f for f in inner if self._offsets.get(f)), None)) is None:
                return node
            reached = [offset for offset in self._offsets[function] if self._may_reach(node, offset, domain)]
            if not reached:
                return node
            place = self._laws.place_of(node) if is_unknown(node) and not self._is_partial(node) else None
            if place and is_limit and self._is_continuous(expr, domain):
                jump = self._half_jump(node, place, domain)
                if jump is not None:
                    return add(node, jump)
            raise Unsupported(
                f"a limit was not found: by the laws, {function} need not be smooth where "
                f"{min(map(shown, reached))} = 0"
            )

        return rewrite(expr, rule)

    def _is_partial(self, node: sp.Expr) -> bool:
        own = self._offsets[split_jet(node)[0].func]
        return any(self._offsets[split_jet(other)[0].func] is own for other in jets_in(*self._partial))

    def _may_reach(self, node: sp.Expr, offset: sp.Expr, domain: Domain) -> bool:
        """Whatever is under a sum or an integral may."""
        if not is_unknown(node):
            return True
        own = split_jet(node)[0]
        places = [dict(zip(c.args, own.args, strict=False)) for c in self._calls if c.func == own.func]
        return any(self._is_reached(offset, place, domain) for place in places)

    def _in_the_limit(self, expr: sp.Expr, domain: Domain) -> sp.Expr:
        """Zero if it has no value, since nothing is then shown to be avoided."""
        try:
            return tidy(substitute(substitute(expr, domain.solved), {self._small: ZERO}))
        except Undefined:
            return ZERO

    def _is_reached(self, offset: sp.Expr, place: Place, domain: Domain) -> bool:
        there = substitute(offset, place)
        return self._small in free(there) and not is_nonzero(self._in_the_limit(there, domain), domain)

    def _is_continuous(self, expr: sp.Expr, domain: Domain) -> bool:
        """In `small` and the unknowns, as a difference quotient is not."""
        either = sp.Dummy(real=True)
        places = singularities(substitute(expr, {self._small: either}), frozenset([either]), domain)
        offsets = (substitute(place.offset, {either: self._small}) for place in places)
        return all(is_nonzero(self._in_the_limit(offset, domain), domain) for offset in offsets)

    def _half_jump(self, node: sp.Expr, place: Place, domain: Domain) -> sp.Expr | None:
        """By how much a jet's limit exceeds its mean."""
        laws, derivative = self._laws, self._laws.ranking.derivative_of(node)
        leaders = {e.leader.function: e.leader for e in laws.system.basis if e.leader and e.degree == 1}
        jets = map(laws.ranking.derivative_of, (node, *jets_in(*laws.regular)))
        axes = {axis for each in jets if each for axis, order in enumerate(each.orders) if order}
        is_determined = laws.system.is_complete and leaders.keys() == laws.ranking.signatures.keys()
        if derivative is None or len(axes) != 1 or not is_determined or not self._is_inside(place, domain):
            return None
        (axis,), own = axes, leaders[derivative.function]
        weights = {function: self._weights(leader) for function, leader in leaders.items()}
        if own.divides(derivative) or None in weights.values():
            return None
        variable, total = laws.variables[axis], ZERO
        if any(not p.is_step and self._is_reached(p.offset, place, domain) for p in self._singular(variable)):
            return None
        for offset, weight in (weights[own.function] or {}).items() if derivative.raised(axis) == own else ():
            if not self._is_reached(offset, place, domain):
                continue
            there, rate = substitute(offset, place), tidy(differentiate(offset, variable))
            half = _HALF_SIGN.get(domain.sign(tidy(substitute(there, domain.solved))))
            if (
                half is None
                or self._in_the_limit(there, domain) is not ZERO
                or not rate.is_Rational
                or not rate
            ):
                return None
            total = add(total, mul(half, div(substitute(weight, place), rate)))
        return total

    def _singular(self, variable: sp.Symbol) -> list[Singularity]:
        return singularities(sp.Tuple(*self._laws.regular), frozenset([variable]), self._laws.domain)

    def _is_inside(self, place: Place, domain: Domain) -> bool:
        """The laws hold on both sides of it."""
        facts = [*((v, self._region.sign(v)) for v in place), *self._region.facts]
        bounds = (
            (e, signs) for e, signs in facts if free(e) & self._variables and ~signs & (POSITIVE | NEGATIVE)
        )
        return all(
            within(domain.sign(self._in_the_limit(substitute(expr, place), domain)), signs & ~NIL)
            for expr, signs in bounds
        )

    def _weights(self, leader: Derivative) -> dict[sp.Expr, sp.Expr] | None:
        """The known weight of each δ in its value. None if the value has a worse singularity."""
        laws = self._laws
        reducer, node = Reducer(laws, is_local=False, is_continuous=False), laws.ranking.node_of(leader)
        table = self._tabulator.normal_table(reducer.reduced(node, laws.domain))
        sources = {key: weight for key, weight in table.items() if key}
        is_plain = all(len(k) == 1 and not k[0].order and not has_unknowns(w) for k, w in sources.items())
        if reducer.lacking or reducer.exceptions or not is_plain:
            return None
        return {key[0].argument: weight for key, weight in sources.items()}
