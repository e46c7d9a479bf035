"""The vanishing loss of k + i0, which says on which side a path passes a pole."""

from typing import Any

import sympy as sp


class Loss(sp.AtomicExpr):
    """A positive number that tends to zero, once the integrals that hold it have been taken.

    It is no symbol, so nothing samples it or solves for it.
    """

    is_commutative = True
    is_positive = True

    def _sympystr(self, printer: Any) -> str:
        return "0⁺"

    def _pretty(self, printer: Any) -> Any:
        return printer.emptyPrinter(self)

    def _latex(self, printer: Any) -> str:
        return "0"


LOSS = Loss()
