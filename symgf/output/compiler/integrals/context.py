"""What the writers of one group's routines share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import sympy as sp

from ...stability import Calls
from ..body import Body
from ..loops import write_loop
from ..names import Names
from .features import Features
from .limits import LOSS_SHARE
from .templates import Signature, Templates


@dataclass(frozen=True)
class Integrand:
    """Integrals over one range, which the routine `name` computes from `symbols`."""

    name: str
    bodies: list[sp.Expr]
    variable: sp.Symbol
    start: sp.Expr
    stop: sp.Expr
    symbols: list[sp.Symbol]
    features: Features
    # Another integral holds it, and it holds another.
    is_inner: bool
    is_outer: bool

    @property
    def may_detour(self) -> bool:
        return not self.variable.is_real


@dataclass
class Context:
    """`arguments` has the name of each of the integrand's symbols."""

    integrand: Integrand
    templates: Templates
    arguments: Mapping[sp.Symbol, str]
    parameters: frozenset[sp.Symbol]
    names: Names
    unconverged: str

    @property
    def declared(self) -> dict[str, str]:
        """The type of each of those symbols, by its name."""
        return {name: "Real" if symbol.is_real else "Complex" for symbol, name in self.arguments.items()}

    @property
    def place(self) -> str:
        """The type of a point on the path."""
        return "Complex" if self.integrand.may_detour else "Real"

    @property
    def kinds(self) -> list[str]:
        """The type of each integral."""
        calls, may_detour = Calls(self.integrand.bodies), self.integrand.may_detour
        return ["Real" if calls.is_real(b) and not may_detour else "Complex" for b in self.integrand.bodies]

    def body(self, roots: Sequence[sp.Expr], loss: str = "FAINT_LOSS", is_wide: bool = False) -> Body:
        def loop(body: Body, node: sp.Expr) -> None:
            write_loop(body, node, self.unconverged)

        arguments = {**self.arguments, LOSS_SHARE: loss}
        body = Body(
            [sp.S.Zero, *roots], arguments, self.parameters, self.names, loop, {} if is_wide else None
        )
        # The nodes are rounded one by one, which no rounding of an argument would imitate.
        body.harmless = set()
        body.may_underflow = True
        return body

    def define(
        self, job: str, summary: str, parameters: Mapping[str, str], lines: list[str], results: str
    ) -> Signature:
        name = self.names.new(f"{self.integrand.name}_{job}")
        return self.templates.define(name, summary, {**parameters, **self.declared}, lines, results)
