"""A refuted claim with its slip mended."""

from dataclasses import dataclass

import sympy as sp

from ...algebra.tree import PickledAsStated


@dataclass(frozen=True)
class Correction(PickledAsStated):
    """The claim that a hint leads to. It has been verified.

    Attributes
    ----------
    lhs, rhs, given, laws
        As `verify` takes them.
    kind
        Of the slip: "sign", "factor", "index", "function", "symbol", "limit", "term", "conjugate" or
        "condition". A parity, a prime and an operator count as a function, and a law as a condition.
    wording
        The hint as words and expressions in turn, for a report to typeset.
    """

    lhs: sp.Basic
    rhs: sp.Basic
    given: tuple[sp.Basic, ...] = ()
    laws: tuple[sp.Basic, ...] = ()
    kind: str = "factor"
    wording: tuple[str | sp.Basic, ...] = ()
