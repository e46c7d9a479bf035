"""The linear inequalities that a bound on a modulus gives, and those that hold for every principal angle."""

from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING

import sympy as sp
from flint import fmpq

from ..tree import Switch, add, contains, modulus, mul, sub
from . import sectors
from .linear import Constraint, linear_form
from .ring import rational, tidy
from .sectors import HALF
from .sign_sets import NEGATIVE, NIL, POSITIVE

if TYPE_CHECKING:
    from .domain import Domain

# The part of each principal value that is an angle, and its bounds in units of π (DLMF 4.23, 4.37).
PRINCIPAL_ANGLES = {
    **dict.fromkeys((sp.asin, sp.atan, sp.acsc, sp.acot), (sp.re, -HALF, HALF)),
    **dict.fromkeys((sp.acos, sp.asec), (sp.re, Fraction(0), Fraction(1))),
    **dict.fromkeys((sp.asinh, sp.atanh, sp.acoth), (sp.im, -HALF, HALF)),
    **dict.fromkeys((sp.arg, sp.atan2), (sp.re, Fraction(-1), Fraction(1))),
    **dict.fromkeys((sp.log, sp.acosh), (sp.im, Fraction(-1), Fraction(1))),
}


def angle_constraints(atom: sp.Expr, domain: "Domain") -> Iterator[Constraint]:
    """`atom` is real."""
    part, value = (atom.func, atom.args[0]) if isinstance(atom, sp.re | sp.im) else (sp.re, atom)
    if value.func not in PRINCIPAL_ANGLES or PRINCIPAL_ANGLES[value.func][0] is not part:
        return
    _, low, high = PRINCIPAL_ANGLES[value.func]
    with_low = with_high = not (value.func is sp.atan and domain.is_real(value.args[0]))
    if value.func in (sp.arg, sp.log):
        low, high, with_low, with_high = sectors.extent(domain.sector(value.args[0]))
    for side, end, is_reached in ((1, low, with_low), (-1, high, with_high)):
        terms = {atom: fmpq(side), sp.pi: -side * fmpq(end.numerator, end.denominator)}
        yield Constraint({key: weight for key, weight in terms.items() if weight}, fmpq(0), not is_reached)


def without_modulus(expr: sp.Expr, signs: int) -> tuple[sp.Expr, sp.Expr] | None:
    """If this condition bounds a real |u| from above: the two that say the same, with u and with −u."""
    for atom, weight in _bounded_terms(expr, signs) if contains(expr, Switch) else ():
        if isinstance(atom, Switch) and atom == modulus(atom.args[0]):
            rest, term = tidy(sub(expr, mul(weight, atom))), mul(weight, atom.args[0])
            return add(rest, term), sub(rest, term)
    return None


def square_about_disc(expr: sp.Expr, signs: int, domain: "Domain") -> Iterator[sp.Expr]:
    """A bound on |z − c| bounds its real and imaginary parts. These have the same signs as `expr`."""
    for atom, weight in _bounded_terms(expr, signs) if contains(expr, sp.Abs) else ():
        if isinstance(atom, sp.Abs) and (atom.args[0].is_Add or atom.args[0].is_Symbol):
            rest = sub(expr, mul(weight, atom))
            for part in domain.real_and_imaginary(atom.args[0]):
                yield from (tidy(add(rest, mul(side, part))) for side in (weight, -weight))


def _bounded_terms(expr: sp.Expr, signs: int) -> Iterator[tuple[sp.Expr, sp.Rational]]:
    """The terms that an inequality bounds from above, with their weights."""
    for atom, weight in linear_form(expr).terms.items() if signs & ~NIL in (POSITIVE, NEGATIVE) else ():
        if (weight < 0) == bool(signs & POSITIVE):
            yield atom, rational(weight)
