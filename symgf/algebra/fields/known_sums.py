"""Sums and integrals whose values an axiom gives."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple, TypeAlias

import sympy as sp

from ..tree import call, derivative, sub

# A sum or an integral of 1: it stands for its range.
Range: TypeAlias = sp.Expr


class KnownSum(NamedTuple):
    """The sums of these terms over these ranges add up to `value`."""

    # None if it is proved, by residues.
    axiom: str | None
    terms: dict[Range, sp.Expr]
    value: sp.Expr


def with_derivatives(known: KnownSum, symbols: tuple[sp.Symbol, ...], most: int) -> Iterator[KnownSum]:
    """A known sum, and its termwise derivatives by `symbols` up to total order `most`."""
    for orders in sorted(product(range(most + 1), repeat=len(symbols)), key=sum):
        if sum(orders) <= most:

            def differentiated(expr: sp.Expr, orders: tuple[int, ...] = orders) -> sp.Expr:
                for symbol, order in zip(symbols, orders, strict=True):
                    for _ in range(order):
                        expr = derivative(expr, symbol)
                return expr

            terms = {extent: differentiated(term) for extent, term in known.terms.items()}
            yield KnownSum(known.axiom, terms, differentiated(known.value))


def delta_between(a: sp.Expr, b: sp.Expr) -> sp.Expr:
    return call(sp.DiracDelta, sub(a, b))
