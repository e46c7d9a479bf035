"""What depends on the time factor: exp(−iωt) for "physics", and exp(+jωt) for "engineering"."""

from typing import NamedTuple

import sympy as sp

from .._errors import InputError
from ..algebra.fields import as_expression, rank_of
from ..algebra.tree import LOSS
from .arguments import ExprLike, chosen_option


class RadialKind(NamedTuple):
    """A kind of Bessel function, and the mark that its waves have in print."""

    spherical: sp.FunctionClass
    cylindrical: sp.FunctionClass
    mark: str


_KINDS = {
    "j": RadialKind(sp.jn, sp.besselj, ""),
    "y": RadialKind(sp.yn, sp.bessely, "^(y)"),
    "h1": RadialKind(sp.hn1, sp.hankel1, "^(1)"),
    "h2": RadialKind(sp.hn2, sp.hankel2, "^(2)"),
}


def imaginary_unit(convention: str) -> sp.Expr:
    """What takes the place of i in a formula that is written for exp(−iωt)."""
    return chosen_option("convention", convention, {"physics": sp.I, "engineering": -sp.I})


def outgoing(k: ExprLike, convention: str = "physics") -> sp.Expr:
    """k + i0, or k − j0 under ``convention="engineering"``: a wavenumber with a loss that tends to zero.

    An integral that holds it is taken first, so it says on which side the path passes a pole.
    """
    k = as_expression(k, "k")
    if rank_of(k):
        raise InputError("k must be a scalar")
    return k + imaginary_unit(convention) * LOSS


def decaying_root(square: sp.Expr, convention: str) -> sp.Expr:
    """The wavenumber whose evanescent wave decays."""
    return sp.sqrt(square) if imaginary_unit(convention) == sp.I else -sp.I * sp.sqrt(-square)


def radial_kind(kind: str, convention: str) -> RadialKind:
    """For "j", "y", "h1" or "h2"; "outgoing" is the Hankel function that the convention calls for."""
    hankel = _KINDS["h1" if imaginary_unit(convention) == sp.I else "h2"]
    return chosen_option("kind", kind, {**_KINDS, "outgoing": hankel})
