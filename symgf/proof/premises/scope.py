"""A place in a claim, and what is shown to hold there. A used step counts only where its conditions do."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

import sympy as sp
from sympy.core.function import AppliedUndef

from ..._caching import cached_property
from ...algebra.functions import evaluated, shown
from ...algebra.normal import (
    NEGATIVE,
    NIL,
    NONREAL,
    NONZERO,
    POSITIVE,
    REAL,
    Domain,
    Fact,
    Undefined,
    declared,
    factorise,
    tidy,
    within,
)
from ...algebra.tree import (
    ONE,
    ZERO,
    At,
    Binder,
    Switch,
    add,
    as_switch,
    bound,
    call,
    contains,
    div,
    free,
    is_infinite,
    neg,
    substitute,
    walk,
)
from ..asymptotics import Singularity, is_shown_positive, of_node
from ..decide import Analysis, Claim
from ..distributions import Tabulator
from ..prover import Prover
from .nests import RANGED, domain_under
from .unification import Values

_WORDING = {
    NIL: "= 0", POSITIVE: "> 0", NEGATIVE: "< 0", POSITIVE | NIL: "≥ 0", NEGATIVE | NIL: "≤ 0",
    REAL: "is real", NEGATIVE | POSITIVE: "is real and not 0",
}  # fmt: skip
# What SymPy may be told of a symbol. The domain shows the usual kinds, and SymPy itself the rarer.
_USUAL = ("integer", "real", "positive", "negative", "nonnegative", "nonpositive", "nonzero")
_RARER = (
    "even", "odd", "prime", "composite", "rational", "irrational", "algebraic", "transcendental", "imaginary",
)  # fmt: skip
# Arbitrary: the whole numbers at which a divisor such as sin nx is tested for vanishing throughout.
_SMALL_INTEGERS = (0, 1, -1, 2)


class Unmet(Exception):
    """A condition of a used step is not shown. The message is a clause; `margin` has the sign in question."""

    def __init__(self, clause: str, margin: sp.Expr | None = None) -> None:
        super().__init__(clause)
        self.margin = margin


def domain_of(claim: Claim) -> Analysis:
    """An analysis of its conditions alone."""
    return Analysis(replace(claim, components=[], notes=[]))


@dataclass(frozen=True, eq=False)
class Scope:
    """The top of a claim, or the inside of a sum, an integral, a limit or a substitution."""

    tabulator: Tabulator
    domain: Domain
    # Parameters of the unknown functions, in which nothing need be continuous.
    fixed: frozenset[str]
    # The variables that are bound about it, and those of the derivatives that are yet to act.
    hidden: frozenset[sp.Symbol] = frozenset()
    moving: frozenset[sp.Symbol] = frozenset()
    # The claim as written has no value where one of these is zero.
    poles: tuple[sp.Expr, ...] = ()
    # A δ may stand on a thin set, and take the value there.
    is_sifted: bool = False
    # Inside a substitution: the place about it, and the values that it puts in.
    outer: "Scope | None" = None
    placed: Values = field(default_factory=dict)

    def about(self, exprs: list[sp.Expr]) -> "Scope":
        """The same place, with the poles and the derivatives of what stands there."""
        nodes = walk(*exprs, enter=lambda node: not isinstance(node, (*RANGED, At)))
        moving = {node.variables[0] for node in nodes if isinstance(node, sp.Derivative)}
        poles = [factor for expr in exprs for pole in self.poles_of(expr) for factor in _factors(pole)]
        products = (node for node in walk(*exprs) if node.is_Mul and contains(node, sp.DiracDelta))
        is_sifted = self.is_sifted or any(contains(node, *RANGED, AppliedUndef) for node in products)
        return replace(self, moving=self.moving | moving, poles=(*self.poles, *poles), is_sifted=is_sifted)

    def dividing_by(self, denominators: list[sp.Expr]) -> "Scope":
        factors = (f for each in denominators for f in _factors(substitute(each, self.domain.solved)))
        return replace(self, poles=(*self.poles, *factors))

    def under(self, node: sp.Expr) -> "Scope":
        own = frozenset(bound(node))
        poles = tuple(pole for pole in self.poles if own.isdisjoint(free(pole)))
        inner = replace(self, hidden=self.hidden | own, poles=poles, outer=None, placed={})
        if isinstance(node, At):
            tabulator, placed = self.tabulator.inside(self.domain).at(node)
            fixed = self.fixed.union(symbol.name for symbol in own)
            return replace(inner, domain=tabulator.domain, fixed=fixed, outer=self, placed=placed)
        if not isinstance(node, Binder):
            ends = (end if is_infinite(end) else self._plain(end) for end in node.args[1][1:])
            node = call(node.func, node.args[0], sp.Tuple(node.args[1][0], *ends))
        return replace(
            inner,
            domain=domain_under(node, self.domain),
        )

    def _plain(self, expr: sp.Expr) -> sp.Expr:
        plain = self.tabulator.inside(self.domain).function(expr, "a condition")
        return self.domain.without_settled_steps(substitute(plain, self.domain.solved))

    @cached_property
    def neighbourhood(self) -> Domain:
        """What is still so a little way off, where a derivative looks."""
        facts = (
            fact for fact in self.domain.facts if not fact[1] & NIL or self.moving.isdisjoint(free(fact[0]))
        )
        return Domain(tuple(facts), kinds=self.domain.kinds) if self.moving else self.domain

    def shows(self, expr: sp.Expr, signs: int) -> bool:
        """Whether it has one of these signs throughout, and also nearby if a derivative is yet to act."""
        plain = self._plain(expr)
        if _has_signs(plain, signs, self.neighbourhood):
            return True
        strict = signs if self.moving.isdisjoint(free(expr)) else signs & ~NIL
        if (
            self.moving
            and strict
            and self.hidden.isdisjoint(free(expr))
            and _has_signs(plain, strict, self.domain)
        ):
            return True
        # Strict inequalities hold near the values that a substitution puts in.
        is_open = not signs & NIL and (signs & NONREAL or self.domain.is_real(plain))
        return bool(is_open and self.outer and self.outer.shows(substitute(expr, self.placed), signs))

    def require(self, expr: sp.Expr, signs: int) -> None:
        if not self.shows(expr, signs):
            raise Unmet(f"{shown(expr)} {_WORDING.get(signs, '≠ 0')}", self._margin(expr))

    def _margin(self, expr: sp.Expr) -> sp.Expr | None:
        """The quantity by whose sign the claim might be taken apart."""
        step = next((node for node in walk(self._plain(expr)) if isinstance(node, Switch)), None)
        margin = expr if step is None else step.args[0]
        return margin if self.hidden.isdisjoint(free(margin)) else None

    def require_assumptions(self, symbol: sp.Expr, value: sp.Expr) -> None:
        """Those that SymPy was told of the symbol hold of the value."""
        if value == symbol and self.hidden.isdisjoint(free(value)):
            return
        if declared(symbol) != NONZERO | NIL:
            self.require(value, declared(symbol))
        if symbol.is_integer and not self.domain.is_integer(tidy(self._plain(value))):
            raise Unmet(f"{shown(value)} is an integer")
        for name, truth in rarer_assumptions(symbol).items():
            if getattr(evaluated(value), f"is_{name}") is not truth:
                raise Unmet(f"{shown(value)} is {'not ' * (not truth)}{name}")

    def poles_of(self, expr: sp.Expr) -> Iterator[sp.Expr]:
        """Where it has no value, whichever branch is taken. Its sums and integrals are not looked into."""
        for node in walk(expr, enter=lambda node: not isinstance(node, (*RANGED, At, Switch, sp.Piecewise))):
            yield from _poles(node, self.domain)

    def thin_zeros(self, divisor: sp.Expr, is_allowed: bool = True) -> list[sp.Expr]:
        """Its factors that may be zero where the claim has a value.

        Raises `Unmet` unless each is zero only on a thin set, and that `is_allowed`.
        """
        if self.shows(divisor, NONZERO):
            return []
        plain, found = self._plain(divisor), []
        if Prover().vanishes(plain, self.domain):
            raise Unmet("none of its denominators is zero")
        for factor in _factors(plain):
            if any(tidy(div(factor, pole)).is_Rational for pole in self.poles) or self.shows(factor, NONZERO):
                continue
            if self.is_sifted or not (is_allowed and self._is_thin(factor)):
                raise Unmet(f"{shown(factor)} ≠ 0", self._margin(factor))
            found.append(factor)
        return found

    def _is_thin(self, factor: sp.Expr) -> bool:
        domain = self.domain
        integers = [symbol for symbol in free(factor) if domain.is_integer(symbol)]
        varying = (s for s in free(factor) if s not in integers and s.name not in self.fixed)
        is_flat = any(domain.sign(expr) == NIL and free(expr) & free(factor) for expr, _ in domain.facts)
        if (
            is_flat
            or not list(varying)
            or contains(factor, AppliedUndef, *RANGED)
            or not domain.is_continuous(factor)
        ):
            return False
        values = (
            {s: sp.Integer(j)} for s in integers for j in _SMALL_INTEGERS if domain.allows(s, sp.Integer(j))
        )
        return not any(Prover().vanishes(substitute(factor, value), domain) for value in values)


def rarer_assumptions(symbol: sp.Expr) -> dict[str, bool]:
    """What was declared of it, and follows neither from its signs nor from its being an integer."""
    usual = {name: truth for name in _USUAL if (truth := getattr(symbol, f"is_{name}"))}
    plain = sp.Dummy(**usual)
    answers = ((name, getattr(symbol, f"is_{name}")) for name in (*_RARER, "integer"))
    return {name: truth for name, truth in answers if truth not in (None, getattr(plain, f"is_{name}"))}


def exemptions(expr: sp.Expr, *denominators: sp.Expr) -> Iterator[Fact]:
    """What must be so for it to have a value: its poles are avoided, and some case of each step applies."""
    yield from ((denominator, NONZERO) for denominator in denominators)
    for node in walk(expr, enter=lambda node: not isinstance(node, (*RANGED, At))):
        yield from ((pole, NONZERO) for pole in _poles(node, Domain()))
        for step in walk(as_switch(node) or node, enter=lambda part: isinstance(part, Switch)):
            if isinstance(step, Switch) and sp.nan in step.args:
                u, below, on, above = step.args
                yield from [(u, NONZERO)] * (on is sp.nan)
                yield from [(u, POSITIVE | NIL)] * (below is sp.nan) + [(u, NEGATIVE | NIL)] * (
                    above is sp.nan
                )


def _poles(node: sp.Basic, domain: Domain) -> list[sp.Expr]:
    """None is guessed for a function whose singularities are not known."""
    places = list(of_node(node, domain)) if node.args and isinstance(node, sp.Expr) else []
    if not node.is_Pow and places[:1] == [Singularity(ZERO)]:
        return []
    return [place.offset for place in places if not (place.is_step or place.is_continuous_there)]


def _has_signs(expr: sp.Expr, signs: int, domain: Domain) -> bool:
    with suppress(Undefined):
        if within(domain.sign(expr), signs) or within(domain.sign(tidy(expr)), signs):
            return True
        sides = (side for side, sign in ((expr, POSITIVE), (neg(expr), NEGATIVE)) if signs & sign)
        if contains(expr, Switch) and any(is_shown_positive(side, domain) for side in sides):
            return True
        if isinstance(expr, sp.acos | sp.asin) and within(REAL, signs):
            ends = (add(ONE, side) for side in (expr.args[0], neg(expr.args[0])))
            return all(_has_signs(end, POSITIVE | NIL, domain) for end in ends)
        return (
            domain.is_nonzero(expr) if signs == NONZERO else signs == NIL and Prover().vanishes(expr, domain)
        )
    return False


def _factors(expr: sp.Expr) -> list[sp.Expr]:
    """Those at whose zeros it is zero. 1/Γ is one, since it vanishes at the poles of Γ."""
    try:
        factors = factorise(expr)[1]
    except Undefined:
        return []
    return [
        factor.base
        if factor.is_Pow and count > 0 and factor.exp.is_positive
        else factor
        if count > 0
        else div(ONE, factor)
        for factor, count in factors
        if count > 0 or contains(factor, sp.gamma)
    ]
