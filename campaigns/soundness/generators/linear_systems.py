"""An equation of a random linear system, with the values that `solve` gives in it."""

import sympy as sp

import symgf as sg

from ..claims import RandomClaim, k, x, y, z
from .random_terms import Terms


def _entry(terms: Terms) -> sp.Expr:
    """Some are related by Wronskians or roots, and some vanish at a whole value."""
    argument = terms.choice((x, y, x * y))
    cylinder = terms.choice((sp.besselj, sp.bessely, sp.hankel1))(k + terms.choice((0, 1)), argument)
    wave = terms.choice((sp.sin, sp.cos, sp.sinh))(argument)
    others = (sp.exp(sp.I * argument), sp.sqrt(z - x), k - terms.choice((0, 1, 2)), x ** (k + 1), z, 1)
    return terms.term("q") * terms.choice((cylinder, cylinder, wave, *others)) + terms.choice((0, 0, 1, sp.I))


def solved(terms: Terms) -> RandomClaim:
    """Each equation is a multiple of cos jφ in one condition, so they must be separated first."""
    unknowns, phi = sp.symbols(f"c:{terms.choice((2, 2, 3, 4))}"), sg.Cylindrical().coords[1]
    lefts = [sum(_entry(terms) * c for c in unknowns[max(j - 1, 0) : j + 2]) for j in range(len(unknowns))]
    rights = [_entry(terms) if j == 0 or terms.chance(0.3) else sp.S.Zero for j in range(len(unknowns))]
    pairs = list(zip(lefts, rights, strict=True))
    values = sg.solve(sum((a - b) * sp.cos(j * phi) for j, (a, b) in enumerate(pairs)), unknowns)
    left, right = terms.choice(pairs)
    return RandomClaim(left.xreplace({c: value.doit() for c, value in values.items()}) + 1, right + 1)
