"""Square roots of sums, such as the wavenumber √(k² − h²), as symbols of their own."""

from collections.abc import Iterator
from contextlib import suppress

import sympy as sp

from ...algebra.functions import evaluated, holds_member, instantiate, is_member
from ...algebra.normal import Domain, NormalForm, TooLarge, factorise, tidy
from ...algebra.tree import (
    ONE,
    call,
    contains,
    free,
    mul,
    power,
    rewriter,
    split_jet,
    sub,
    walk,
)

_ORDER, _ARGUMENT = sp.Dummy("nu"), sp.Dummy("z")


def is_root(node: sp.Basic) -> bool:
    return bool(node.is_Pow and node.exp.is_Rational and not node.exp.is_Integer)


def plain_value(node: sp.Expr, domain: Domain) -> sp.Expr | None:
    """The value of Jₙ(0), cos nπ or √((a − b)²), say, if it needs no new function or root."""
    form = NormalForm(domain)
    with suppress(TooLarge):
        value = form.run(lambda: form.ring.expr(form.reduced(node)))
        new = set(walk(value)).difference(walk(*split_jet(node)[0].args))
        if not (
            holds_member(value) or any(is_root(part) or part.is_Function or part == node for part in new)
        ):
            return value
    return None


def _is_root_of_sum(node: sp.Basic) -> bool:
    return is_root(node) and node.exp.q == 2 and contains(node.base, sp.Add) and bool(free(node))


class Roots:
    """Replaces each root in `entries` by a symbol, with the factor ±i that it has in Bessel's functions.

    SymPy has written Jₙ(−i√·) as Iₙ, which would hide its Wronskian with a Hankel function. That is undone.
    """

    def __init__(self, entries: list[sp.Expr], domain: Domain) -> None:
        self._domain = domain
        self.meanings: dict[sp.Symbol, sp.Expr] = {}
        # Expressions that are zero, one for each symbol.
        self.equations: list[sp.Expr] = []
        self._values: dict[sp.Expr, sp.Expr] = {}
        self._units = dict(_imaginary_units(entries))
        self._with_symbols, self.turned_back = rewriter(self._rule), rewriter(self._turned_back)

    def _rule(self, node: sp.Basic) -> sp.Basic | None:
        if _is_root_of_sum(node):
            key = evaluated(tidy(node.base))
            if key not in self._values:
                self._values[key] = self._value(power(node.base, sp.S.Half), self._units.get(key, ONE))
            return power(self._values[key], node.exp.p)
        return None

    def replaced(self, expr: sp.Expr) -> sp.Expr:
        return self._with_symbols(self.turned_back(expr))

    def _turned_back(self, node: sp.Basic) -> sp.Basic | None:
        """Iₙ(z) = (∓i)ⁿ Jₙ(±iz) for a whole n and any z (DLMF 10.27.6)."""
        function_call, orders = split_jet(node)
        if not self._units:
            return node
        if isinstance(function_call, sp.besseli) and function_call.args[0].is_integer and not orders[0]:
            for root in filter(_is_root_of_sum, walk(function_call.args[1])):
                if (unit := self._units.get(evaluated(tidy(root.base)))) is not None:
                    form = mul(power(-unit, _ORDER), call(sp.besselj, _ORDER, mul(unit, _ARGUMENT)))
                    return instantiate(form, (_ORDER, _ARGUMENT), orders, function_call.args)
        return None

    def _value(self, root: sp.Expr, unit: sp.Expr) -> sp.Expr:
        if (value := plain_value(root, self._domain)) is not None:
            return self.replaced(value)
        symbol = sp.Dummy()
        self.meanings[symbol] = mul(unit, root)
        self.equations.append(sub(power(symbol, 2), mul(unit**2, self.replaced(root.base))))
        return mul(1 / unit, symbol)


def _imaginary_units(entries: list[sp.Expr]) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """Each radicand with its unit. A function's argument comes last, and so overrules the base of a power."""
    nodes = list(walk(*entries))
    powers = [node.base for node in nodes if node.is_Pow and free(node.exp)]
    arguments = [node.args[-1] for node in nodes if is_member(node.func)]
    for expr in (*powers, *arguments):
        number, factors = factorise(expr)
        if (sp.I, 1) in factors:
            unit = sp.I if number > 0 and expr in arguments else -sp.I
            yield from ((evaluated(tidy(f.base)), unit) for f, _ in factors if _is_root_of_sum(f))
