"""Reduce an expression by the laws, at each point where it takes the unknowns and under its integrals."""

from collections.abc import Iterator
from contextlib import suppress

import sympy as sp
from flint import fmpq
from sympy.core.function import AppliedUndef

from ..._errors import Unsupported
from ...algebra.functions import is_unknown, shown
from ...algebra.normal import Domain, RationalFunction, factorise, tidy
from ...algebra.tree import (
    BINDERS,
    ZERO,
    Binder,
    Switch,
    add,
    bound,
    call,
    contains,
    free,
    fresh,
    in_standard_order,
    jet,
    power,
    rebuild,
    rewrite,
    rewriter,
    split_jet,
    substitute,
    walk,
)
from ..asymptotics import singularities
from ..distributions import DeltaProduct, as_expression, inner_domain
from ..prover import Prover
from .completion import Multiple
from .conjugates import is_polynomial_node, original_of, restored, separated
from .divisors import first_coefficient, is_nonzero
from .laws import Laws, Place, Remainder
from .pointwise import Elimination
from .ranking import has_unknowns, jets_in, slope_in
from .side_laws import meetings, prolongation


class Reducer:
    """Rewrites expressions into ones that equal them by the laws, and records what that rests on.

    Parameters
    ----------
    is_local
        The claim takes the unknowns at one point. Only then may the laws differ from one part of the region
        to another, as they do where an unknown coefficient vanishes.
    is_continuous
        What holds on a dense set of the claim's points holds at all of them.
    """

    def __init__(self, laws: Laws, is_local: bool, is_continuous: bool) -> None:
        self.laws, self._is_local, self._is_continuous = laws, is_local, is_continuous
        # The result holds unless one of these vanishes identically: a parameter's value, or a further law.
        self.exceptions: dict[sp.Expr, None] = {}
        # Why the laws were not used somewhere, as clauses.
        self.lacking: dict[str, None] = {}
        self.is_used = False
        self._memo: dict[tuple[sp.Expr, Domain], sp.Expr] = {}
        self._held: dict[sp.Expr, sp.Dummy] = {}
        # The same reduction with no certificate and no conditions, for a search whose result is then proved.
        self.guess = rewriter(self._guessed)

    def reduced(self, expr: sp.Expr, domain: Domain) -> sp.Expr:
        """It may hold δ's that the laws bring in."""
        if isinstance(expr, sp.Tuple):
            return rebuild(expr, [self.reduced(part, domain) for part in expr.args])
        if not (isinstance(expr, sp.Expr) and has_unknowns(expr) and self.laws.all):
            return expr
        if (expr, domain) not in self._memo:
            result = self._at_each_place(rewrite(expr, lambda node: self._inside(node, domain)), domain)
            self._memo[expr, domain] = self._by_instances(result, domain)
        return self._memo[expr, domain]

    def _at_each_place(self, expr: sp.Expr, domain: Domain) -> sp.Expr:
        for place in self.laws.places_in(*_outermost_jets(expr)):
            expr = self._at(expr, place, domain)
        return expr

    def _by_instances(self, expr: sp.Expr, domain: Domain) -> sp.Expr:
        """Use the side laws that hold at its points, and the others where they cannot be solved there."""
        laws, jets = self.laws, _outermost_jets(expr)
        points = dict.fromkeys(split_jet(node)[0].args for node in jets)
        found: list[tuple[sp.Expr, Place]] = [
            (law, place) for law, own in laws.side.items() for place in meetings(law, own, points, domain)
        ]
        for place in laws.places_in(*jets) if not laws.is_singular else ():
            if self._is_singular_point(place, domain):
                found += [(law, place) for law in laws.regular]
        order = 1 + max((sum(split_jet(node)[1]) for node in jets), default=0)
        instances = [
            _with_tidy_arguments(substitute(each, place))
            for law, place in found
            if laws.outside_region(place, domain) is None and self._has_value(law, place, domain)
            for each in prolongation(law, [*place], order)
        ]
        if not instances:
            return expr
        reduced = (self._at_each_place(instance, domain) for instance in dict.fromkeys(instances))
        solved = Elimination([each for each in reduced if not contains(each, sp.DiracDelta)], domain).solved

        def rule(node: sp.Basic) -> sp.Basic | None:
            return (
                solved.get(_with_tidy_arguments(node), node)
                if is_unknown(node)
                else node
                if bound(node)
                else None
            )

        result = rewrite(expr, rule)
        self.is_used |= result is not expr
        return result

    def _is_singular_point(self, place: Place, domain: Domain) -> bool:
        leads = self.laws.doubtful_leads if any(value.is_number for value in place.values()) else []
        return any(Prover().vanishes(substitute(lead, place), domain) for lead in leads)

    def _has_value(self, law: sp.Expr, place: Place, domain: Domain) -> bool:
        offsets = (
            each.offset
            for each in singularities(law, frozenset(place), Domain(kinds=dict.fromkeys(place, "real")))
        )
        return all(is_nonzero(substitute(offset, place), domain) for offset in offsets)

    def _guessed(self, node: sp.Basic) -> sp.Basic | None:
        if not is_unknown(node):
            return None if has_unknowns(node) else node
        root = None if self.laws.is_nonlinear else self.laws.solved_for(node)
        return node if root is None else self.guess(substitute(root, self.laws.place_of(node) or {}))

    def derivatives_tied_to(self, node: sp.Expr) -> Iterator[tuple[sp.Expr, sp.Expr]]:
        """The leader of each law that holds this jet, with the jet's coefficient in it."""
        laws, derivative = self.laws, self.laws.ranking.derivative_of(node)
        if derivative is None:
            return
        own = laws.ranking.node_of(derivative)
        leaders = [laws.ranking.node_of(e.leader) for e in laws.system.basis if e.leader and e.degree == 1]
        for leader in leaders:
            if (root := laws.solved_for(leader)) is not None and original_of(
                split_jet(leader)[0].func
            ) is None:
                with suppress(Unsupported):
                    if (slope := slope_in(root, own)) is not ZERO:
                        place = laws.place_of(node) or {}
                        yield substitute(leader, place), substitute(slope, place)

    def constraint(self) -> sp.Expr | None:
        """A consequence of the laws that holds no unknown. It is false, but for the `exceptions`."""
        laws, system = self.laws, self.laws.system
        if system.constraint is None:
            return None

        def work() -> tuple[sp.Expr, Remainder]:
            assert system.constraint is not None
            above, below = map(system.ring.from_polynomial, system.constraint.value)
            return laws.exported(above), laws.certified(
                above, system.ring.zero, [Multiple(below, system.constraint)]
            )

        constraint, remainder = system.run(work)
        for factor in (*(f for f, _ in factorise(constraint)[1]), *remainder.divisors):
            is_known = not has_unknowns(factor) and not is_nonzero(factor, laws.domain)
            exception = first_coefficient(factor, laws.variables, laws.domain) if is_known else factor
            if exception is None:
                raise Unsupported(f"the laws contradict each other unless {shown(factor)} = 0 throughout")
            if not is_nonzero(exception, laws.domain) and exception not in laws.denominators:
                self.exceptions[exception] = None
        return constraint

    def _has_principal(self, *exprs: sp.Expr) -> bool:
        """Whether a law fixes any derivative in them."""
        system = self.laws.system
        found = [*filter(None, map(system.ranking.derivative_of, jets_in(*exprs)))]
        twins = [] if not self.laws.has_conjugates else [self.laws.conjugate_of(each) for each in found]
        return any(e.leader and e.leader.divides(each) for e in system.basis for each in (*found, *twins))

    def _inside(self, node: sp.Basic, domain: Domain) -> sp.Basic | None:
        """Reduce the arguments of whatever is no polynomial in them."""
        if not has_unknowns(node) or is_unknown(node):
            return node
        if _is_square_of_modulus(node):
            inside = rewrite(node.base.args[0], lambda part: self._inside(part, domain))
            return power(call(sp.Abs, inside), node.exp)
        if is_polynomial_node(node):
            return None
        if not bound(node):
            return rebuild(node, [self.reduced(argument, domain) for argument in node.args])
        if not isinstance(node, BINDERS):
            return node
        # A law holds for the one value that its parameter has outside.
        renamed = {symbol: fresh(symbol) for symbol in self.laws.parameters.intersection(bound(node))}
        if renamed and isinstance(node, Binder):
            return node
        body, ranges = node.args
        if renamed:
            body, ranges = substitute(body, renamed), sp.Tuple(*renamed.values(), *ranges[1:])
        inner = inner_domain(domain, rebuild(node, [body, ranges]))
        reduced = self.reduced(body, inner)
        return node if reduced is body else rebuild(node, [reduced, ranges])

    def _at(self, expr: sp.Expr, place: Place, domain: Domain) -> sp.Expr:
        laws, system = self.laws, self.laws.system
        own = {node for node in _outermost_jets(expr) if self._is_at(node, place)}
        if not self._has_principal(*own):
            return expr
        if (outside := laws.outside_region(place, domain)) is not None:
            self.lacking[f"it takes the unknowns only where the laws hold, which is where {outside}"] = None
            return expr
        plain = separated(expr, domain)

        def work() -> Remainder | None:
            value = system.ring.reduce(self._converted(plain, place))
            remainder, multiples = system.reduce(value)
            return laws.certified(value, remainder, multiples) if multiples else None

        if (remainder := system.run(work)) is None:
            return expr
        held = {symbol: restored(node) for node, symbol in self._held.items()}
        values = {**place, **held}
        if (jumping := self._jump_under_a_power(remainder)) is not None:
            self.lacking[f"{shown(jumping)} is continuous at the source, or stands linearly beside its δ"] = (
                None
            )
            return expr
        exceptions = []
        for divisor, is_left in remainder.divisors.items():
            there = substitute(divisor, values)
            if is_nonzero(there, domain):
                continue
            exception = self._exception(divisor, there, is_left, place, domain)
            if exception is None:
                self.lacking[f"{shown(substitute(divisor, held))} is not zero"] = None
                return expr
            exceptions.append(exception)
        self.exceptions |= dict.fromkeys(e for e in exceptions if not is_nonzero(e, laws.domain))
        self.is_used = True
        return substitute(add(remainder.value, as_expression(remainder.deltas)), values)

    def _jump_under_a_power(self, remainder: Remainder) -> sp.Expr | None:
        """A δ takes the mean of what jumps at it. That is not the square of the mean, if this is a square."""
        for key, weight in remainder.deltas.items():
            jumping = [node for node in dict.fromkeys(jets_in(weight)) if self._jumps_at(node, key)]
            for node in jumping:
                if not set(jumping).isdisjoint(jets_in(slope_in(weight, node))):
                    return node
        return None

    def _jumps_at(self, node: sp.Expr, key: DeltaProduct) -> bool:
        """The laws give one of its first derivatives this δ."""
        laws, system = self.laws, self.laws.system
        derivative = laws.ranking.derivative_of(node)

        def work() -> bool:
            axes = range(len(laws.variables)) if derivative else ()
            rules = (system.rule(derivative.raised(axis)) for axis in axes if derivative)
            multiples = ((rule.value, [Multiple(system.ring.one, rule)]) for rule in rules if rule)
            return any(key in laws.certified(value, system.ring.zero, own).deltas for value, own in multiples)

        return system.run(work)

    def _exception(
        self, divisor: sp.Expr, there: sp.Expr, is_left: bool, place: Place, domain: Domain
    ) -> sp.Expr | None:
        """What has to vanish identically for the zeros of a divisor to matter. None if it is not known."""
        laws = self.laws
        if not free(divisor).isdisjoint(self._held.values()):
            return None
        if free(divisor).isdisjoint(laws.variables) and not has_unknowns(divisor):
            return sp.S.One if divisor in laws.denominators else divisor
        if has_unknowns(divisor) and divisor in laws.denominators:
            return sp.S.One
        # x G′ = 0 gives G′ = 0 only if G′ is continuous.
        if laws.is_singular or (is_left and not self._is_continuous):
            return None
        if has_unknowns(divisor):
            is_general = not is_left or all(value.is_Symbol for value in place.values())
            is_open = not any(map(laws.domain.is_integer, laws.variables))
            return divisor if self._is_local and is_general and is_open else None
        # With no such denominator left, both sides are continuous in the variables of the laws.
        expr, moving = (
            (there, frozenset().union(*map(free, place.values()))) if is_left else (divisor, laws.variables)
        )
        continuous = [
            v for v in sorted(moving, key=str) if not domain.is_integer(v) and v not in laws.parameters
        ]
        coefficient = first_coefficient(expr, continuous, domain)
        if coefficient is None or is_nonzero(coefficient, domain):
            return coefficient if coefficient is None else sp.S.One
        return coefficient if free(coefficient) and free(coefficient) <= laws.parameters else None

    def _is_at(self, node: sp.Expr, place: Place) -> bool:
        own = self.laws.place_of(node)
        return own is not None and all(place[variable] == value for variable, value in own.items())

    def _is_geometric(self, node: sp.Expr) -> bool:
        """What a scale factor may hold. Its relations keep the fraction small."""
        variables = self.laws.variables
        if node.is_Pow and node.exp.is_Rational and not contains(node, Switch, *BINDERS):
            return free(node) <= self.laws.parameters.union(variables)
        is_wave = isinstance(node, sp.sin | sp.cos | sp.sinh | sp.cosh) and node.args[0] in variables
        return is_wave or node is sp.I or node in variables

    def _converted(self, expr: sp.Expr, place: Place) -> RationalFunction:
        """A fraction at the laws' own point. What the laws have no part in is held as a symbol."""
        laws, form = self.laws, self.laws.system.form
        ring, memo = form.ring, dict[sp.Expr, RationalFunction]()
        moved = {variable for variable, value in place.items() if variable != value}
        back = {place[v]: v for v in moved if place[v].is_Symbol and place[v] not in laws.parameters}

        def leaf(node: sp.Expr) -> RationalFunction:
            if is_unknown(node) and self._is_at(node, place):
                function_call, orders = split_jet(node)
                return ring.generator(
                    jet(call(function_call.func, *laws.ranking.signatures[function_call.func]), orders)
                )
            if moved.isdisjoint(free(node).difference(back)) and not has_unknowns(node):
                plain = substitute(node, back)
                if plain in laws.nodes or self._is_geometric(plain):
                    return form.convert(plain)
            if node not in self._held:
                self._held[node] = sp.Dummy("held")
            return ring.generator(self._held[node])

        def convert(node: sp.Expr) -> RationalFunction:
            if node not in memo:
                if node.is_Rational:
                    result = ring.number(fmpq(node.p, node.q))
                elif node.is_Add or node.is_Mul:
                    combine, result = (ring.add, ring.zero) if node.is_Add else (ring.mul, ring.one)
                    for argument in node.args:
                        result = combine(result, convert(argument))
                    result = result if result.denominator.is_one() else ring.reduce(result)
                elif node.is_Pow and node.exp.is_Integer:
                    result = ring.power(convert(node.base), int(node.exp))
                else:
                    result = leaf(node)
                memo[node] = result
            return memo[node]

        return convert(expr)


def _with_tidy_arguments(expr: sp.Expr) -> sp.Expr:
    """So that f((n + 1) + 1) is seen to be f(n + 2)."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not isinstance(node, AppliedUndef):
            return None if has_unknowns(node) else node
        return rebuild(node, [in_standard_order(tidy(argument)) for argument in node.args])

    return rewrite(expr, rule)


def _is_square_of_modulus(node: sp.Basic) -> bool:
    return bool(node.is_Pow and isinstance(node.base, sp.Abs) and node.exp.is_even and node.exp > 0)


def _outermost_jets(expr: sp.Expr) -> list[sp.Expr]:
    """The jets in which it is a polynomial."""
    squared = {node.base for node in walk(expr, enter=is_polynomial_node) if _is_square_of_modulus(node)}
    nodes = walk(
        expr, enter=lambda node: has_unknowns(node) and (is_polynomial_node(node) or node in squared)
    )
    return [node for node in nodes if is_unknown(node)]
