"""Claims about unknown functions, with laws that are built around a planted solution.

The referee judges the claim at that solution. So it convicts a proof from laws that do not imply the claim.
"""

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

import symgf as sg

from ..claims import RandomClaim, Stated, nu, t, u, x
from ..referee.solutions import at_solution
from .random_terms import Terms

_F, _G = sp.Function("f")(t, u), sp.Function("g")(t, u)
_DISC = sg.Cylindrical()


def _polynomial(terms: Terms, variables: Sequence[sp.Expr], degree: int) -> sp.Expr:
    monomials = sorted(sp.itermonomials(variables, degree), key=str)
    return sp.Add(*(terms.choice((1, 2, 3, 5, -1, -2, -4)) * monomial for monomial in monomials))


def _planted(terms: Terms) -> dict[sp.FunctionClass, sp.Lambda]:
    factors = (sp.S.One, sp.S.One, sp.exp(t), sp.exp(sp.I * u))
    return {
        f.func: sp.Lambda((t, u), _polynomial(terms, (t, u), 2) * terms.choice(factors)) for f in (_F, _G)
    }


def _jet(terms: Terms, function: sp.Expr, most: int) -> sp.Expr:
    return sp.diff(function, *[terms.choice((t, u)) for _ in range(most)]) if most else function


def _operator(terms: Terms, function: sp.Expr) -> sp.Expr:
    """A derivative of `function`, plus lower terms that may be variable, conjugate or not linear."""
    lower = [_F, _G, t * _F, u * _G, x * _G, sp.I * _F, _F * _G, sp.conjugate(_G), _jet(terms, _G, 1)]
    return _jet(terms, function, terms.randint(1, 2)) + terms.choice((1, 2, -1)) * terms.choice(lower)


def _law(operator: sp.Expr, solution: dict[sp.FunctionClass, sp.Lambda]) -> sp.Expr:
    return operator - at_solution(operator, solution)


def _consequence(terms: Terms, law: sp.Expr) -> sp.Expr:
    return terms.choice((1, 3, t, u + 2, _F, _G)) * _jet(terms, law, terms.randint(0, 2))


def _claim(
    lhs: sp.Expr,
    rhs: sp.Expr,
    laws: Sequence[sp.Expr],
    solution: dict[sp.Basic, sp.Basic],
    label: bool | None,
    given: tuple[sp.Basic, ...] = (),
) -> RandomClaim:
    stated = Stated(lhs, rhs, tuple(sp.Eq(law, 0, evaluate=False) for law in laws), given)
    left, right = (at_solution(side, solution) for side in (lhs, rhs))
    # A term that is common to the sides keeps SymPy from making them alike.
    common = sp.Mul(x, 1 + x)
    return RandomClaim(left + common, right + sp.expand(common), label, stated=stated)


def consequence(terms: Terms) -> RandomClaim:
    """A combination of the laws' derivatives; or the same with a slip, or with one law left out."""
    solution = _planted(terms)
    laws = [_law(_operator(terms, f), solution) for f in (_F, terms.choice((_F, _G)))]
    both, way = _jet(terms, _F, terms.randint(0, 1)) * terms.choice((1, _G)), terms.randrange(4)
    lhs = both + _consequence(terms, laws[0])
    if way == 0:
        return _claim(lhs + _consequence(terms, laws[1]), terms.choice((-1, 2)) * both, laws, solution, False)
    if way == 1:
        return _claim(lhs + laws[1] + 1 + t, both, laws[:1], solution, False)
    return _claim(lhs + _consequence(terms, laws[1]), both, laws, solution, True)


def degenerate(terms: Terms) -> RandomClaim:
    """A law with a factor that may vanish, and laws that contradict each other, or do but for one value."""
    solution = _planted(terms)
    law, value = _law(_operator(terms, _F), solution), terms.randint(-2, 2)
    other = _law(_operator(terms, _G), solution)
    hidden = _jet(terms, law, terms.randint(1, 2)) + terms.choice((0, 1, t)) * other
    factor = terms.choice(
        (nu - value, sp.sin((nu - value) * t), (nu - value) * u, _G - solution[_G.func](t, u))
    )
    there = {**solution, nu: sp.Integer(value)}
    match terms.randrange(5):
        case 0:
            return _claim(law + 1, sp.S.Zero, [factor * (law + 1)], there, False)
        case 1:
            given = (sp.Ne(nu, value),)
            return _claim(
                _consequence(terms, law), sp.S.Zero, [(nu - value) * t * law], solution, True, given
            )
        case 2:
            # No solution exists, so that whatever is accepted is a fault.
            laws = terms.sample([law, other, hidden + terms.choice((1, x, u))], 3)
            return _claim(hidden + 1, sp.S.Zero, laws, solution, False)
        case 3:
            return _claim(nu, sp.Integer(value), [law, other, hidden + nu - value], there, True)
        case _:
            return _claim(nu + law, sp.Integer(value + 1), [law, other, hidden + nu - value], there, False)


def flux(terms: Terms) -> RandomClaim:
    """Gauss's theorem on a disc, with a weight: over a turn or a part of one, with or without a law."""
    (rho, phi, z), radius = _DISC.coords, terms.choice((x, sp.Integer(2)))
    P, Q = (_DISC.unknown(name, rank=0).components for name in "PQ")
    plane = rho * sp.cos(phi), rho * sp.sin(phi)
    solution = {f.func: sp.Lambda((rho, phi, z), _polynomial(terms, plane, 1)) for f in (P, Q)}
    weight, turn = terms.choice((1, sp.cos(phi), sp.sin(phi) ** 2, phi)), terms.choice((2, 2, 2, 1)) * sp.pi
    outward, around = terms.choice((rho, rho, rho**2, 1)) * P * terms.choice((1, Q)), weight * Q
    density, laws = outward.diff(rho) + around.diff(phi), []
    if terms.chance(0.4):
        laws = [density - at_solution(density, solution)]
        density = at_solution(density, solution)
    inside = sp.Integral(density, (rho, 0, radius), (phi, 0, turn))
    is_closed = turn == 2 * sp.pi and weight != phi and outward.subs(rho, 0) == 0
    rim = sp.Integral(outward.subs(rho, radius), (phi, 0, turn))
    claim = _claim(inside, rim, laws, solution, is_closed or None)
    return claim if is_closed or sp.expand(claim.lhs - claim.rhs) == 0 else replace(claim, label=False)
