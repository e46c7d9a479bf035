"""What an eigenfunction's family says of its equation: two solutions, and their forms as λ → 0.

The prover checks each solution. Only `margins_at` and `floor` are taken from the family's theory.
"""

from typing import NamedTuple

import sympy as sp

from ....algebra.functions import (
    ferrers_p,
    ferrers_q,
    is_member,
    member_of,
    riccati_h1,
    riccati_h2,
    riccati_j,
    riccati_y,
)
from ....algebra.normal import Domain, factorise, tidy
from ....algebra.tree import (
    MINUS_ONE,
    ONE,
    POSITION,
    ROOT,
    ZERO,
    add,
    call,
    div,
    free,
    modulus,
    mul,
    neg,
    power,
    sub,
    substitute,
    walk,
)
from .combinations import plain

_HALF, _BOTH = sp.S.Half, frozenset([POSITION, ROOT])
_RICCATI, _WAVES = (riccati_j, riccati_y, riccati_h1, riccati_h2), (sp.sin, sp.cos, sp.exp)
# Each is x^power times a cylinder function, whose order is higher by the second number.
_BESSEL = {
    **dict.fromkeys((sp.besselj, sp.bessely, sp.hankel1, sp.hankel2), (ZERO, ZERO)),
    **dict.fromkeys((sp.jn, sp.yn, sp.hn1, sp.hn2), (-_HALF, _HALF)),
    **dict.fromkeys(_RICCATI, (_HALF, _HALF)),
}
_REGULAR = (sp.besselj, sp.jn, riccati_j, sp.sin, sp.cos)


class Statics(NamedTuple):
    """Two solutions at λ = 0. Where `gap` is zero they are one, and the other is first·logarithm."""

    first: sp.Expr
    second: sp.Expr
    gap: sp.Expr
    logarithm: sp.Expr


class Solutions(NamedTuple):
    """An eigenfunction is `envelope` times a combination of `node` and its family's other solution."""

    envelope: sp.Expr
    node: sp.Expr

    @classmethod
    def of(cls, function: sp.Expr) -> "Solutions | None":
        nodes = [node for node in walk(function) if node.is_Function and free(node) >= _BOTH]
        factors = [power(f, count) for f, count in factorise(function)[1] if free(f) & _BOTH == {POSITION}]
        return cls(mul(*factors), nodes[0]) if nodes else None

    @property
    def pair(self) -> tuple[sp.Expr, sp.Expr] | None:
        """Two independent solutions."""
        function, arguments = self.node.func, self.node.args
        if function is sp.exp:
            calls = [self.node, call(sp.exp, neg(arguments[0]))]
        elif function in _WAVES:
            calls = [call(each, *arguments) for each in (sp.sin, sp.cos)]
        elif function in _RICCATI:
            calls = [call(each, *arguments) for each in _RICCATI]
        elif is_member(function):
            calls = [call(each.function, *arguments) for each in member_of(function).family.solutions]
        else:
            return None
        return (mul(self.envelope, calls[0]), mul(self.envelope, calls[1])) if len(calls) > 1 else None

    @property
    def is_legendre(self) -> bool:
        if self.node.func not in (ferrers_p, ferrers_q):
            return False
        degree, order, argument = self.node.args
        return degree == ROOT and free(order).isdisjoint(_BOTH) and ROOT not in free(argument)

    @property
    def _bessel(self) -> tuple[sp.Expr, sp.Expr, sp.Expr] | None:
        """s, a and ν, if the node is (λs)^a times a cylinder function of λs of the order ν."""
        function, (*orders, argument) = self.node.func, self.node.args
        place = tidy(div(argument, ROOT))
        if ROOT in free(place) or not free(sp.Tuple(*orders)).isdisjoint(_BOTH):
            return None
        if function in _WAVES:
            return place, _HALF, _HALF if function is sp.sin else -_HALF
        if function not in _BESSEL:
            return None
        return place, _BESSEL[function][0], add(orders[0], _BESSEL[function][1])

    def _without_sign(self, order: sp.Expr, domain: Domain) -> sp.Expr:
        """At a whole order, J_{−n} is ±J_n."""
        return domain.without_settled_steps(modulus(order)) if domain.is_integer(order) else order

    def _modulus_of_order(self, domain: Domain) -> sp.Expr | None:
        order = self.node.args[1]
        return next((each for each in (order, neg(order)) if domain.is_nonnegative(each)), None)

    def statics(self, domain: Domain) -> Statics | None:
        if self.is_legendre and (order := self._modulus_of_order(domain)) is not None:
            base = div(sub(ONE, self.node.args[2]), add(ONE, self.node.args[2]))
            rising = power(base, mul(_HALF, order))
            first, second = rising, power(rising, -1)
        elif self._bessel is not None:
            base, exponent, order = self._bessel
            order = self._without_sign(order, domain)
            base = tidy(div(base, sp.I)) if self.node.func is sp.exp else base
            first, second = (power(base, tidy(add(exponent, each))) for each in (order, neg(order)))
        else:
            return None
        return Statics(mul(self.envelope, first), mul(self.envelope, second), order, call(sp.log, base))

    def floor(self, domain: Domain) -> sp.Expr:
        """Ferrers functions of the order m vanish identically, or are dependent, at degrees up to m − 1."""
        order = self._modulus_of_order(domain) if self.is_legendre else None
        return ZERO if order is None or domain.is_nonnegative(sub(ONE, order)) else add(order, MINUS_ONE)

    def reaches_singular_point(self, end: sp.Expr, domain: Domain) -> bool:
        if self.is_legendre:
            return plain(substitute(sub(ONE, power(self.node.args[2], 2)), {POSITION: end}), domain) is ZERO
        return (
            self._bessel is not None and plain(substitute(self._bessel[0], {POSITION: end}), domain) is ZERO
        )

    @property
    def is_wave(self) -> bool:
        return self.node.func in _WAVES

    def margins_at(self, end: sp.Expr, domain: Domain) -> list[sp.Expr] | None:
        """What must be positive inside, for the node to be the regular solution at this singular end.

        It is J_ν for ν > −1 (Watson, Theory of Bessel Functions, ch. 18), or a bounded Ferrers function.
        """
        if self.node.func is ferrers_p and self.is_legendre:
            _, order, argument = self.node.args
            is_at_one = plain(substitute(sub(argument, ONE), {POSITION: end}), domain) is ZERO
            is_bounded = domain.is_integer(order) or domain.is_nonnegative(neg(order))
            if is_at_one and is_bounded and self._modulus_of_order(domain) is not None:
                return [sub(ONE, argument), add(ONE, argument)]
        elif self.node.func in _REGULAR and self._bessel and self.reaches_singular_point(end, domain):
            return [self._bessel[0], add(self._without_sign(self._bessel[2], domain), ONE)]
        return None
