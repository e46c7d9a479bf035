"""The values through which an induction runs: from a first one upwards, with no gap."""

from typing import NamedTuple

import sympy as sp

from ...._errors import Unsupported
from ....algebra.normal import (
    NEGATIVE,
    NIL,
    NONNEGATIVE,
    NONREAL,
    POSITIVE,
    Domain,
    Fact,
    Split,
    linear_form,
    rational,
    solve,
    tidy,
)
from ....algebra.tree import ZERO, add, free, mul, sub, substitute
from ...series import NeedsCases


class Chain(NamedTuple):
    """With each value of `index`, its domain holds all those from `first` up to it."""

    index: sp.Symbol
    first: sp.Expr
    domain: Domain
    # A condition on the index was dropped, so that it may hold values about which nothing was claimed.
    is_wider: bool

    def at(self, steps: int) -> list[Domain]:
        """Where the index is so many steps from the first."""
        return solve(self.domain, self.index, tidy(add(self.first, sp.Integer(steps))))

    def links(self, skipped: int, length: int) -> Domain | None:
        """Where the index is at least `skipped` steps from the first, and has `length` more to go."""
        ahead = {self.index: add(self.index, sp.Integer(length))}
        found = self.domain.assume(tidy(self.index - self.first - skipped), NONNEGATIVE)
        for expr, signs in self.domain.facts:
            if found is not None and self.index in free(expr):
                found = found.assume(tidy(substitute(expr, ahead)), signs)
        return found


class _Bound(NamedTuple):
    is_lower: bool
    # The nearest whole value that it allows, if that is a linear form in whole numbers.
    value: sp.Expr | None


def _bound(n: sp.Symbol, fact: Fact, domain: Domain) -> _Bound | None:
    """None unless the fact holds on a half-line of n."""
    (terms, constant, _), signs = linear_form(fact[0]), fact[1]
    others = {atom: weight for atom, weight in terms.items() if atom != n}
    is_one_sided = bool(signs & POSITIVE) != bool(signs & NEGATIVE) and not signs & NONREAL
    if not (is_one_sided and terms.get(n)) or any(n in free(atom) for atom in others):
        return None
    is_lower = (terms[n] > 0) == bool(signs & POSITIVE)
    if not all((weight / terms[n]).q == 1 and domain.is_integer(atom) for atom, weight in others.items()):
        return _Bound(is_lower, None)
    root = -constant / terms[n]
    least, most = (root.ceil(), root.floor()) if signs & NIL else (root.floor() + 1, root.ceil() - 1)
    parts = (mul(rational(-weight / terms[n]), atom) for atom, weight in others.items())
    return _Bound(is_lower, tidy(add(sp.Integer(int(least if is_lower else most)), *parts)))


def _bounds(n: sp.Symbol, domain: Domain) -> dict[Fact, _Bound | None]:
    facts = [(n, domain.sign(n)), *(fact for fact in domain.facts if n in free(fact[0]))]
    return {fact: _bound(n, fact, domain) for fact in facts if fact != (n, NEGATIVE | NIL | POSITIVE)}


def _ends(n: sp.Symbol, domain: Domain, is_lower: bool) -> list[sp.Expr]:
    bounds = filter(None, _bounds(n, domain).values())
    return [bound.value for bound in bounds if bound.is_lower == is_lower and bound.value is not None]


def is_bounded_above(n: sp.Symbol, domain: Domain) -> bool:
    return any(bound and not bound.is_lower for bound in _bounds(n, domain).values())


def chain_of(expr: sp.Expr, n: sp.Symbol, domain: Domain) -> tuple[sp.Expr, Chain]:
    """One that covers the domain, and `expr` on it. If n has only a greatest value, it counts down."""
    if n.is_even or n.is_odd:
        raise Unsupported("it does not take every whole value")
    if firsts := _ends(n, domain, True):
        return expr, _upwards(n, firsts, domain)
    if not (lasts := _ends(n, domain, False)):
        raise NeedsCases(Split(n, (NONNEGATIVE, NEGATIVE)))
    index = sp.Dummy(n.name, integer=True)
    cases = solve(domain, n, tidy(sub(lasts[0], index)))
    if len(cases) != 1:
        raise Unsupported("an equation holds it")
    return substitute(expr, cases[0].solved), _upwards(index, [ZERO, *_ends(index, cases[0], True)], cases[0])


def _upwards(n: sp.Symbol, firsts: list[sp.Expr], domain: Domain) -> Chain:
    first = _greatest(firsts, domain)
    bounds = _bounds(n, domain)
    facts = [
        *((tidy(sub(first, other)), NONNEGATIVE) for other in firsts),
        (tidy(sub(n, first)), NONNEGATIVE),
        *(fact for fact, bound in bounds.items() if bound and not bound.is_lower),
    ]
    found: Domain | None = domain.bind(n, "integer")
    for fact in facts:
        found = found and found.assume(*fact)
    if found is None:
        raise Unsupported("it has no values")
    is_wider = any(bound is None or (bound.is_lower and bound.value is None) for bound in bounds.values())
    return Chain(n, first, found, is_wider or found.equations != domain.equations)


def _greatest(values: list[sp.Expr], domain: Domain) -> sp.Expr:
    left: list[sp.Expr] = []
    for value in values:
        if not any(domain.is_nonnegative(tidy(sub(other, value))) for other in left):
            left = [value, *(other for other in left if not domain.is_nonnegative(tidy(sub(value, other))))]
    if len(left) > 1:
        raise NeedsCases(Split(tidy(sub(*left[:2])), (NONNEGATIVE, NEGATIVE)))
    return left[0]
