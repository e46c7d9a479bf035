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
    wording
        The hint as words and expressions in turn, for a report to typeset.
    """

    lhs: sp.Basic
    rhs: sp.Basic
    given: tuple[sp.Basic, ...] = ()
    laws: tuple[sp.Basic, ...] = ()
    wording: tuple[str | sp.Basic, ...] = ()
