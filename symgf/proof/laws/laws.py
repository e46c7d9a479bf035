"""The laws of one claim: their variables, their region, their completion, and the check of a certificate."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import compress, permutations
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from ..._caching import cached_property
from ..._errors import Unsupported
from ..._sympy import declared_assumptions
from ...algebra.fields import Coordinate, singular_kernels
from ...algebra.functions import evaluated, shown
from ...algebra.normal import (
    NEGATIVE,
    NIL,
    NONNEGATIVE,
    NONZERO,
    POSITIVE,
    Domain,
    RationalFunction,
    factorise,
    linear_form,
    within,
)
from ...algebra.tree import (
    BINDERS,
    ZERO,
    Switch,
    add,
    call,
    contains,
    derivative,
    free,
    mul,
    neg,
    ordered,
    power,
    split_jet,
    sub,
    substitute,
    walk,
)
from ..distributions import Table, Tabulator, collect
from ..prover import Prover
from .completion import Equation, Multiple, System
from .conjugates import (
    conjugate_function,
    is_real_valued,
    mirrored,
    original_of,
    restored,
    separated,
    with_zeros,
)
from .divisors import is_nonzero
from .ranking import Derivative, Ranking, Signatures, has_unknowns, jets_in
from .side_laws import is_differential, signatures_of, variables_of

# The value of each variable of the laws at which a claim takes the unknowns.
Place = Mapping[sp.Symbol, sp.Expr]
_KNOWN_TO_A_DOMAIN = {
    "commutative",
    "real",
    "integer",
    "positive",
    "negative",
    "nonnegative",
    "nonpositive",
    "nonzero",
}
_RELATIONS = {
    POSITIVE: "> 0",
    NONNEGATIVE: "≥ 0",
    NEGATIVE: "< 0",
    NEGATIVE | NIL: "≤ 0",
    NEGATIVE | POSITIVE: "≠ 0",
    NONZERO: "≠ 0",
}


class Remainder(NamedTuple):
    """What an expression equals by the laws, wherever none of the divisors vanishes."""

    value: sp.Expr
    deltas: Table
    # Each irreducible divisor, with True if `value` itself has it in a denominator.
    divisors: dict[sp.Expr, bool]


class Laws:
    """Scalar equations that hold throughout a region. `domain` has the region, and the parameters' values."""

    def __init__(
        self, stated: Sequence[sp.Expr], claimed: Sequence[sp.Expr], tabulator: Tabulator, domain: Domain
    ) -> None:
        """`claimed` are the functions in the claim's tables."""
        self.tabulator, self.domain = tabulator, domain
        self.all = [self._regular_part(law) for law in stated]
        signatures = signatures_of(self.all, claimed)
        kinds = [is_differential(law, signatures) for law in self.all]
        # The differential laws as they were stated, and away from their sources.
        self.stated, self.regular = ([*compress(laws, kinds)] for laws in (stated, self.all))
        self.side = {law: variables_of(law, signatures) for law in self.all if law not in self.regular}
        if any(any(tabulator.table(law)) for law in stated if law not in self.stated):
            raise Unsupported("a law with a δ must take its unknowns at their own variables")
        with_conjugates = any(contains(part, sp.conjugate, sp.re, sp.im, sp.Abs) for part in claimed)
        laws = [separated(law, domain) for law in self.regular]
        self.has_real_variables = all(domain.is_real(v) for each in signatures.values() for v in each)
        has_twins = any(original_of(split_jet(node)[0].func) for node in jets_in(*laws))
        if has_twins and not self.has_real_variables:
            raise Unsupported("a law with a conjugate can be differentiated only if its variables are real")
        is_needed = with_conjugates or has_twins or any(map(is_real_valued, signatures))
        self.has_conjugates = self.has_real_variables and is_needed
        if self.has_conjugates:
            laws += [mirrored(law, domain) for law in laws]
            signatures |= {conjugate_function(f): arguments for f, arguments in signatures.items()}
        self.ranking = Ranking(
            signatures, laws[: len(self.regular)], domain, _other_coordinates(laws, signatures)
        )
        self.variables = self.ranking.variables
        self.parameters = (
            frozenset().union(*map(free, self.all)).difference(self.variables, *self.side.values())
        )
        self._roots: dict[tuple[sp.Expr, bool], sp.Expr | None] = {}
        self.system = System(laws, self.ranking, domain)

    def _regular_part(self, law: sp.Expr) -> sp.Expr:
        part = substitute(self.tabulator.table(law).get((), ZERO), self.domain.solved)
        if any(isinstance(node, BINDERS) and has_unknowns(node) for node in walk(part)):
            raise Unsupported(f"the law {shown(law)} = 0 has an unknown under a sum or an integral")
        return part

    @cached_property
    def nodes(self) -> frozenset[sp.Basic]:
        return frozenset(walk(*self.system.laws))

    @cached_property
    def supports(self) -> list[sp.Expr]:
        """The arguments of the laws' δ's."""
        deltas = (delta for law in self.stated for key in self.tabulator.table(law) for delta in key)
        return [*dict.fromkeys(substitute(delta.argument, self.domain.solved) for delta in deltas)]

    @cached_property
    def is_singular(self) -> bool:
        """A law has a δ, a step or a point source, so that its unknowns need not be smooth."""
        setting = self.tabulator.setting
        return bool(self.supports) or any(
            any(isinstance(node, Switch) and variable in free(node.args[0]) for node in walk(law))
            or singular_kernels(law, variable, setting.charts, setting.spatial, self.domain.is_positive)
            for law in self.regular
            for variable in self.variables
        )

    @cached_property
    def denominators(self) -> list[sp.Expr]:
        """The irreducible factors that a law divides by. It has no value where one vanishes."""
        nodes = walk(*self.all, enter=lambda node: node.is_Add or node.is_Mul or node.is_Pow)
        bases = (node.base for node in nodes if node.is_Pow and node.exp.is_negative)
        return [*dict.fromkeys(f for base in bases for f, count in factorise(base)[1] if count > 0)]

    def allows_zero(self) -> bool:
        """Whether the laws hold if every function vanishes that may. A δ in them is left aside."""
        zeroed = with_zeros(call(sp.Tuple, *self.all)).args
        return all(Prover().vanishes(law, self.domain) for law in zeroed)

    def require_smooth_on(self, support: sp.Expr) -> None:
        """An unknown that multiplies δ(support) is taken to be smooth there. x f = 1 has no such solution."""
        places = self.denominators + ([] if self.allows_zero() else self.doubtful_leads)
        for place in places:
            if not (has_unknowns(place) or (free(place) & free(support)).isdisjoint(self.variables)):
                domain = self.domain.assume(support, NIL)
                if domain is not None and not is_nonzero(substitute(place, domain.solved), domain):
                    raise Unsupported(
                        f"an unknown need not be smooth at a δ, where {shown(place)} may vanish"
                    )

    def sources_of_identities(self) -> list[Table]:
        """The δ terms of each integrability condition whose regular part is zero."""
        system = self.system

        def work() -> list[Table]:
            zero, one = system.ring.zero, system.ring.one
            return [self.certified(zero, zero, [Multiple(one, each)]).deltas for each in system.identities]

        return system.run(work) if self.is_singular else []

    def vanishing_functions(self) -> list[sp.FunctionClass]:
        """The functions that the laws force to be zero, though none of them says so."""
        system = self.system
        alone = (
            self.ranking.node_of(e.leader) for e in system.basis if e.leader and len(e.value.numerator) == 1
        )
        stated = {jets[0] for law in self.regular if len(jets := [*jets_in(law)]) == 1}
        found = (node.func for node in alone if isinstance(node, AppliedUndef) and node not in stated)
        return [] if self.is_singular else [function for function in found if original_of(function) is None]

    @cached_property
    def doubtful_leads(self) -> list[sp.Expr]:
        """The leading coefficients of the completion that may vanish."""
        leads = self.system.run(lambda: [*map(self.exported, self.system.leading_coefficients)])
        return [lead for lead in dict.fromkeys(leads) if not is_nonzero(lead, self.domain)]

    @property
    def is_nonlinear(self) -> bool:
        """In a highest derivative."""
        return any(equation.degree > 1 for equation in self.system.basis)

    def unshared_variable(self) -> str:
        """A likely cause of a contradiction, as a sentence: an unknown that lacks a variable of its law."""
        for law in self.regular:
            calls = [split_jet(node)[0] for node in jets_in(law)]
            for one, other in permutations(calls, 2):
                if lacking := [variable for variable in other.args if variable not in one.args]:
                    return (
                        f". {one.func} does not depend on {lacking[0]}, though {other.func} in its law does"
                    )
        return ""

    def solved_for(self, node: sp.Expr, other_root: bool = False) -> sp.Expr | None:
        """A jet in terms of lower ones, at the laws' own point. None if it is parametric."""
        system, derivative = self.system, self.ranking.derivative_of(node)

        def work() -> sp.Expr | None:
            rule = derivative and system.rule(derivative)
            return self._root(rule, other_root) if rule else None

        if (node, other_root) not in self._roots:
            self._roots[node, other_root] = system.run(work)
        return self._roots[node, other_root]

    def _root(self, equation: Equation, is_other: bool) -> sp.Expr:
        assert equation.leader is not None
        value, degree = equation.value, equation.degree
        leader = self.system.ring.generator(self.ranking.node_of(equation.leader)).numerator
        slope, constant = divmod(value.numerator % leader**degree, leader)
        b, c = (self.exported(value.with_parts(part, value.denominator)) for part in (slope, constant))
        if degree == 1:
            return neg(c)
        if degree > 2:
            raise Unsupported(f"a law is of degree {degree} in its highest derivative")
        root = power(sub(power(b, 2), mul(sp.Integer(4), c)), sp.S.Half)
        return mul(sp.S.Half, sub(neg(root) if is_other else root, b))

    def conjugate_of(self, derivative: Derivative) -> Derivative:
        return derivative._replace(function=conjugate_function(derivative.function))

    def place_of(self, node: sp.Expr) -> Place | None:
        """Where a jet is taken. None if no law has its function."""
        function_call = split_jet(node)[0]
        arguments = self.ranking.signatures.get(function_call.func)
        if arguments is None or len(arguments) != len(function_call.args):
            return None
        return dict(zip(arguments, function_call.args, strict=True))

    def places_in(self, *exprs: sp.Basic) -> list[Place]:
        """The fewest points at which these take the unknowns. A function of fewer variables joins another."""
        places: list[dict[sp.Symbol, sp.Expr]] = []
        for own in sorted(filter(None, map(self.place_of, jets_in(*exprs))), key=len, reverse=True):
            shared = next(
                (p for p in places if all(p.get(v, value) == value for v, value in own.items())), None
            )
            if shared is None:
                places.append(dict(own))
            else:
                shared.update(own)
        return [{variable: place.get(variable, variable) for variable in self.variables} for place in places]

    def outside_region(self, place: Place, domain: Domain) -> str | None:
        """A condition of the region that the place is not shown to meet. Its flat edges belong to it."""
        own = ((variable, self.domain.sign(variable)) for variable in place)
        for expr, signs in (*own, *self.domain.facts):
            if not free(expr).isdisjoint(place):
                is_flat = all(
                    (atom.is_Symbol and not atom.is_integer) or free(atom).isdisjoint(place)
                    for atom in linear_form(expr).terms
                )
                is_one_sided = within(signs, NONNEGATIVE) or within(signs, NEGATIVE | NIL)
                allowed = signs | NIL if is_flat and is_one_sided else signs
                if not within(domain.sign(substitute(expr, place)), allowed):
                    return f"{shown(expr)} {_RELATIONS.get(signs, 'is real')}"
        for variable, value in place.items():
            if self.domain.is_integer(variable) and not domain.is_integer(value):
                return f"{variable} is an integer"
            for name, truth in declared_assumptions(variable).items() if value != variable else ():
                if (
                    name not in _KNOWN_TO_A_DOMAIN
                    and truth is not None
                    and getattr(evaluated(value), f"is_{name}") != truth
                ):
                    return f"{variable} is {'' if truth else 'not '}{name}"
        # Continuity does not reach an integer at which a law has no value.
        discrete = {variable for variable in place if self.domain.is_integer(variable)}
        poles = (d for d in self.denominators if not (has_unknowns(d) or discrete.isdisjoint(free(d))))
        return next((f"{shown(d)} ≠ 0" for d in poles if not is_nonzero(substitute(d, place), domain)), None)

    def exported(self, value: RationalFunction) -> sp.Expr:
        return restored(self.system.ring.expr(value))

    def certified(
        self, value: RationalFunction, remainder: RationalFunction, multiples: Iterable[Multiple]
    ) -> Remainder:
        """Prove that `value` exceeds `remainder` by a combination of the laws and their derivatives.

        The tables differentiate the laws afresh, which also brings out each δ.
        """
        ring, certificate = self.system.ring, self.system.certificate(multiples)
        terms = []
        for (index, orders), multiplier in certificate.items():
            law = self.stated[index % len(self.regular)]
            for variable, order in zip(self.variables, orders, strict=True):
                for _ in range(order):
                    law = derivative(law, variable)
            terms.append(
                mul(self.exported(multiplier), law if index < len(self.regular) else call(sp.conjugate, law))
            )
        table = dict(self.tabulator.table(add(*terms)))
        left, right = self.exported(value), self.exported(remainder)
        if not self.tabulator.setting.prover.vanishes(
            sub(sub(left, right), table.pop((), ZERO)), self.domain
        ):
            raise Unsupported("the normal form does not confirm what the laws seem to give")
        divisors: dict[sp.Expr, bool] = {}
        for part in (remainder, *certificate.values()):
            for factor, _ in () if part.denominator.is_constant() else ring.factors(part.denominator)[1]:
                # Where the expression has a value, its own denominator is not zero.
                if not (value.denominator % factor).is_zero():
                    divisors.setdefault(restored(ring.polynomial_expr(factor)), part is remainder)
        deltas = collect((key, mul(sp.S.NegativeOne, coefficient)) for key, coefficient in table.items())
        return Remainder(right, deltas, divisors)


def _other_coordinates(laws: Iterable[sp.Expr], signatures: Signatures) -> list[sp.Symbol]:
    """A law holds for every y, though its unknown is f(x). The source point is a parameter."""
    arguments = {variable for each in signatures.values() for variable in each}
    sides = {variable.is_primed for variable in arguments if isinstance(variable, Coordinate)} or {False}
    symbols = frozenset().union(*map(free, laws)) - arguments
    return ordered(s for s in symbols if isinstance(s, Coordinate) and s.is_primed in sides)
