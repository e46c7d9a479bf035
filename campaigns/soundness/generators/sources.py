"""Fundamental solutions in two variables. The referee takes each one's source term from the textbook."""

from dataclasses import replace

import sympy as sp
from sympy import Abs, Integral, exp, log, pi, sqrt
from sympy import Derivative as D
from sympy import DiracDelta as delta
from sympy import Heaviside as H

from ..claims import Lemma, RandomClaim, nu, t, u, x, y
from .random_terms import Terms

_t, _u = sp.symbols("t_s u_s", real=True)


def _claim(terms: Terms, hard: sp.Expr, source: sp.Expr, *given: sp.Basic) -> RandomClaim:
    """`hard` is `source`. Half of the claims say so, and the others lose it, or scale it."""
    # The weight has no zero, at which a wrong source would not show.
    weight = exp(terms.choice([1, -2, sp.I]) * t + terms.choice([0, 1, sp.I]) * u)
    factor = terms.choice([1, 1, 1, 1, 0, -1, 2, x])
    return RandomClaim(
        weight * hard,
        factor * weight * source,
        label=bool(factor == 1),
        given=given,
        supported=(t, u),
        lemma=Lemma(hard, source, None),
    )


def anisotropic(terms: Terms) -> RandomClaim:
    a, b = (terms.choice([x, y, 2 * x + 1, sp.S(3)]) for _ in range(2))
    skew, place = terms.choice([0, nu, nu / 2]), terms.choice([0, 1, y])
    kernel = log(b * (t - place) ** 2 - 2 * skew * (t - place) * u + a * u**2)
    hard = a * D(kernel, t, 2) + 2 * skew * D(kernel, t, u) + b * D(kernel, u, 2)
    source = 4 * pi * sqrt(a * b - skew**2) * delta(t - place) * delta(u)
    claim = _claim(terms, hard, source, *([a * b > skew**2] if skew else []))
    # Without its condition the form is still definite somewhere, and has its source there.
    return replace(claim, given=()) if claim.rhs == 0 and terms.chance(0.5) else claim


def front(terms: Terms) -> RandomClaim:
    speed, start, order = terms.choice([x, 2 * y, sp.S(3)]), terms.choice([0, 1, nu]), terms.randint(0, 2)
    phase = t - start - Abs(u) / speed
    pulse = delta(phase, order - 1) if order else H(phase)
    hard = D(pulse, t, 2) - speed**2 * D(pulse, u, 2)
    return _claim(terms, hard, 2 * speed * delta(t - start, order) * delta(u))


def diffusion(terms: Terms) -> RandomClaim:
    rate, drift, loss = terms.choice([x, sp.S(2)]), terms.choice([0, nu]), terms.choice([0, y])
    kernel = H(t) * exp(-((u - drift * t) ** 2) / (4 * rate * t) - loss * t) / sqrt(4 * pi * rate * t)
    hard = D(kernel, t) + drift * D(kernel, u) + loss * kernel - rate * D(kernel, u, 2)
    return _claim(terms, hard, delta(t) * delta(u))


def potential(terms: Terms) -> RandomClaim:
    """Of a density on a square. With a condition dropped, the point may lie outside it."""
    density, half = terms.smooth(t, u), terms.choice([x, sp.S(2)])
    body = density.subs({t: _t, u: _u}) * log((t - _t) ** 2 + (u - _u) ** 2)
    total = Integral(body, (_t, -half, half), (_u, -half, half))
    source = 4 * pi * density * H(half - Abs(t)) * H(half - Abs(u))
    inside = terms.choice(
        [(t > -half, t < half, u > -half, u < half)] * 2 + [(t > -half, t < half), (t > half,)]
    )
    hard = D(total, t, 2) + D(total, u, 2)
    # A factor keeps the sum whole, for the referee to replace.
    return RandomClaim(
        y * hard, 4 * pi * y * density, len(inside) == 4, inside, lemma=Lemma(hard, source, None)
    )


def fundamental_solution(terms: Terms) -> RandomClaim:
    return terms.choice((anisotropic, front, diffusion, potential))(terms)
