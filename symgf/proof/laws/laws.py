"""The laws of one claim: their variables, their region, their completion, and the check of a certificate."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from ..._caching import cached_property
from ..._errors import Unsupported
from ...algebra.fields import Coordinate, singular_kernels
from ...algebra.functions import is_unknown, shown
from ...algebra.normal import (
    NEGATIVE,
    NIL,
    NONNEGATIVE,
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
    derivative,
    free,
    mul,
    ordered,
    rewrite,
    split_jet,
    sub,
    substitute,
    walk,
)
from ..distributions import Table, Tabulator, collect
from ..prover import Prover
from .completion import Multiple, System
from .conjugates import (
    conjugate_function,
    is_real_valued,
    mirrored,
    original_of,
    restored,
    separated,
    signs_of,
)
from .divisors import is_nonzero
from .ranking import Derivative, Ranking, Signatures, has_unknowns, jets_in

# The value of each variable of the laws at which a claim takes the unknowns.
Place = Mapping[sp.Symbol, sp.Expr]


class Remainder(NamedTuple):
    """What an expression equals by the laws, wherever none of the divisors vanishes."""

    value: sp.Expr
    deltas: Table
    # Each irreducible divisor, with True if `value` itself has it in a denominator.
    divisors: dict[sp.Expr, bool]


class Laws:
    """Scalar equations that hold throughout a region. `domain` has the region, and the parameters' values."""

    def __init__(
        self, stated: Sequence[sp.Expr], tabulator: Tabulator, domain: Domain, with_conjugates: bool
    ) -> None:
        self.tabulator, self.domain, self.stated = tabulator, domain, list(stated)
        self.regular = [self._regular_part(law) for law in stated]
        signatures = signatures_of(self.regular)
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
        self.ranking = Ranking(signatures, laws[: len(stated)], domain, _other_coordinates(laws, signatures))
        self.variables = self.ranking.variables
        self.parameters = frozenset().union(*map(free, self.regular)).difference(self.variables)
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
        nodes = walk(*self.regular, enter=lambda node: node.is_Add or node.is_Mul or node.is_Pow)
        bases = (node.base for node in nodes if node.is_Pow and node.exp.is_negative)
        return [*dict.fromkeys(f for base in bases for f, count in factorise(base)[1] if count > 0)]

    def allows_zero(self) -> bool:
        """Whether the laws hold if every function vanishes that may. Then they are consistent."""

        def rule(node: sp.Basic) -> sp.Basic | None:
            if not is_unknown(node):
                return None
            return ZERO if signs_of(split_jet(node)[0].func) & NIL else node

        if self.is_singular or any(rewrite(factor, rule) != factor for factor in self.denominators):
            return False
        return all(Prover().vanishes(rewrite(law, rule), self.domain) for law in self.regular)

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

    def has_exceptions(self) -> bool:
        """A leading coefficient of the completion may vanish."""
        leads = self.system.run(lambda: [*map(self.exported, self.system.leading_coefficients)])
        return not all(is_nonzero(lead, self.domain) for lead in leads)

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

    def outside_region(self, place: Place, domain: Domain) -> sp.Expr | None:
        """A quantity whose sign keeps the place from being shown to lie in the region, or on its edge."""
        own = ((variable, self.domain.sign(variable)) for variable in self.variables)
        for expr, signs in (*own, *self.domain.facts):
            if not free(expr).isdisjoint(self.variables):
                is_flat = all(
                    (atom.is_Symbol and not atom.is_integer) or free(atom).isdisjoint(place)
                    for atom in linear_form(expr).terms
                )
                is_one_sided = within(signs, NONNEGATIVE) or within(signs, NEGATIVE | NIL)
                allowed = signs | NIL if is_flat and is_one_sided else signs
                if not within(domain.sign(moved := substitute(expr, place)), allowed):
                    return moved
        whole = (place[variable] for variable in self.variables if self.domain.is_integer(variable))
        return next((value for value in whole if not domain.is_integer(value)), None)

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


def signatures_of(laws: Iterable[sp.Expr]) -> dict[sp.FunctionClass, tuple[sp.Symbol, ...]]:
    """The variables of each unknown. Raises `Unsupported` unless the laws take it at one general point."""
    signatures: dict[sp.FunctionClass, tuple[sp.Symbol, ...]] = {}
    for function_call in (split_jet(node)[0] for node in jets_in(*laws)):
        arguments = function_call.args
        if len({argument for argument in arguments if argument.is_Symbol}) < len(arguments):
            raise Unsupported(
                f"a law must take each unknown at its own variables, and one has {shown(function_call)}"
            )
        if signatures.setdefault(function_call.func, arguments) != arguments:
            raise Unsupported(
                f"the laws must take each unknown at one point, and they have both {shown(function_call)} "
                f"and {function_call.func(*signatures[function_call.func])}"
            )
    return signatures


def _other_coordinates(laws: Iterable[sp.Expr], signatures: Signatures) -> list[sp.Symbol]:
    """A law holds for every y, though its unknown is f(x). The source point is a parameter."""
    arguments = {variable for each in signatures.values() for variable in each}
    sides = {variable.is_primed for variable in arguments if isinstance(variable, Coordinate)} or {False}
    symbols = frozenset().union(*map(free, laws)) - arguments
    return ordered(s for s in symbols if isinstance(s, Coordinate) and s.is_primed in sides)
