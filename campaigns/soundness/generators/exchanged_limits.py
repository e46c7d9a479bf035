"""Derivatives that may not be taken under an integral or a sum, or that hold a δ which nothing spells out.

Each false claim is what comes of differentiating as if all were smooth.
"""

from dataclasses import replace

import sympy as sp
from sympy import Derivative, Heaviside, I, Integral, Rational, Sum, atan, cos, exp, log, oo, pi, sin, sqrt

from ..claims import Lemma, RandomClaim, j, s, t, x
from .random_terms import Terms
from .vectors import VectorNotation, dot, in_symgf, kappa

ZERO = sp.S.Zero


def _pointwise(terms: Terms, lemma: Lemma, order: int, right: sp.Expr, wrong: sp.Expr) -> RandomClaim:
    """The derivative is `right`. It differs from `wrong` at the lemma's point."""
    weight, is_true = terms.term("q"), terms.chance(0.5)
    lhs, rhs = Derivative(weight * lemma.hard, t, order), weight * (right if is_true else wrong)
    return RandomClaim(lhs, rhs, is_true, witness=None if is_true else lemma.at, lemma=lemma)


def _across(
    terms: Terms, hard: sp.Expr, place: sp.Expr, left: sp.Expr, right: sp.Expr, window: int | None = None
) -> RandomClaim:
    """`hard` is `left` below `place` and `right` above, within `window` of it. Its jump or kink gives a δ."""
    [v] = hard.free_symbols
    weight = terms.choice([terms.term("q"), terms.term("q") * exp(v / 2), v**2 + terms.term("d")])

    def joined(below: sp.Expr, above: sp.Expr) -> sp.Expr:
        return below if below == above else below * Heaviside(place - v) + above * Heaviside(v - place)

    order = 2 if sp.simplify((right - left).subs(v, place)) == 0 else 1
    jump = sp.diff(weight * (right - left), v, order - 1).subs(v, place)
    regular = joined(*(sp.diff(weight * side, v, order) for side in (left, right)))
    is_true = terms.chance(0.5)
    at = {v: place + terms.choice((1, -1)) * terms.between(0.25, 0.45)}
    return RandomClaim(
        Derivative(weight * hard, v, order),
        regular + (jump * sp.DiracDelta(v - place) if is_true else 0),
        is_true,
        given=(v > place - window, v < place + window) if window else (),
        supported=(v,),
        lemma=Lemma(hard, joined(left, right), at, (ZERO,)),
    )


def _at_a_point(terms: Terms, hard: sp.Expr, closed: sp.Expr) -> RandomClaim:
    """Each term is flat at 0, and the whole is not."""
    claim = _pointwise(
        terms, Lemma(hard, closed, {t: terms.between(1, 2)}), 1, closed.diff(t).subs(t, 0), ZERO
    )
    return replace(claim, given=(sp.Eq(t, 0),), roots={t: [ZERO]}, witness=None)


def under_integral(terms: Terms) -> RandomClaim:
    a, b, c = -terms.term("d") / 2, terms.term("d") / 2, Rational(terms.randint(1, 6), 2)
    mode, inside = terms.randint(0, 3), {t: a + (b - a) * terms.between(0, 1)}

    def over_a_segment(kernel: sp.Expr, primitive: sp.Expr, order: int, wrong: sp.Expr) -> RandomClaim:
        def rise(f: sp.Expr) -> sp.Expr:
            return f.subs(t, t - a) - f.subs(t, t - b)

        lemma = Lemma(Integral(kernel, (s, a, b)), rise(primitive), inside, (t,))
        return _pointwise(
            terms,
            lemma,
            order,
            rise(sp.diff(primitive, t, order).replace(sp.DiracDelta, lambda *_: 0)),
            wrong,
        )

    def round_a_circle(kernel: sp.Expr, eigenvalue: sp.Expr, naive: sp.Expr, m: int) -> RandomClaim:
        closed, at = eigenvalue * cos(m * t), {t: terms.between(0.1, 0.4)}
        lemma = Lemma(Integral(kernel * cos(m * s), (s, 0, 2 * pi)), closed, at, (t, t + pi))
        wrong = naive * terms.choice([closed, lemma.hard])
        return _pointwise(terms, lemma, 2, -(m**2) * closed, wrong)

    cosine_law = x**2 + c**2 - 2 * c * x * cos(s)
    naive_angle = atan((t - b) / c) - atan((t - a) / c)
    gaussian = sqrt(pi / c) * exp(-(t**2) / (4 * c))
    ways = [
        lambda: over_a_segment(sqrt(t**2 - 2 * t * s + s**2), t**2 * (Heaviside(t) - sp.S.Half), 2, ZERO),
        lambda: over_a_segment(atan(c / (t - s)), t * atan(c / t) + c * log(t**2 + c**2) / 2, 1, naive_angle),
        lambda: over_a_segment(log((t - s) ** 2), t * log(t**2) - 2 * t, 2, ZERO),
        lambda: round_a_circle(
            sqrt(2 - 2 * cos(t - s)), Rational(-8, 4 * mode**2 - 1), -Rational(1, 4), mode
        ),
        lambda: round_a_circle(sp.acos(cos(t - s)), Rational(-4, (mode | 1) ** 2), ZERO, mode | 1),
        lambda: over_a_segment(
            sp.acot((t - s) / c), t * atan(c / t) + c * log(t**2 + c**2) / 2, 1, naive_angle
        ),
        # A double layer, a charged shell, a charged ring, and two Fourier integrals.
        lambda: _across(
            terms,
            Integral(t / (s**2 + t**2), (s, a, b)),
            ZERO,
            *(side * pi - atan(t / b) + atan(t / a) for side in (-1, 1)),
        ),
        lambda: _across(terms, Integral(sin(s) / sqrt(cosine_law), (s, 0, pi)), c, 2 / c, 2 / x),
        lambda: _across(terms, Integral(log(cosine_law), (s, 0, pi)), c, 2 * pi * log(c), 2 * pi * log(x)),
        lambda: _across(terms, Integral(sin(c * t * s) / s, (s, 0, oo)), ZERO, -pi / 2, pi / 2),
        lambda: _across(
            terms,
            Integral(cos(t * s) / (s**2 + c**2), (s, 0, oo)),
            ZERO,
            *(pi * exp(side * c * t) / (2 * c) for side in (1, -1)),
        ),
        lambda: _at_a_point(terms, Integral(t**3 * exp(-c * s * t**2), (s, 0, oo)), t / c),
        # This one is smooth.
        lambda: _pointwise(
            terms,
            Lemma(Integral(exp(-c * s**2) * cos(t * s), (s, -oo, oo)), gaussian, {t: terms.between(1, 2)}),
            1,
            gaussian.diff(t),
            -gaussian.diff(t),
        ),
    ]
    return terms.choice(ways)()


def under_series(terms: Terms) -> RandomClaim:
    c, place = terms.term("d"), terms.choice([ZERO, terms.term("q") / 4])
    u = t - place

    def fourier(term: sp.Expr, above: sp.Expr, parity: int) -> RandomClaim:
        return _across(terms, Sum(term, (j, 1, oo)), place, parity * above.subs(t, 2 * place - t), above, 3)

    def telescope(f: sp.Expr) -> sp.Expr:
        return Sum(f.subs(j, j + 1) - f, (j, 0, oo))

    ways = [
        lambda: fourier(sin(j * u) / j, (pi - u) / 2, -1),
        lambda: fourier(cos(j * u) / j**2, pi**2 / 6 - pi * u / 2 + u**2 / 4, 1),
        lambda: fourier(sin((2 * j - 1) * u) / (2 * j - 1), pi / 4, -1),
        lambda: fourier(cos(j * u) / (j**2 + 1), pi * sp.cosh(pi - u) / (2 * sp.sinh(pi)) - sp.S.Half, 1),
        lambda: _across(terms, telescope(atan(c * j * u)), place, -pi / 2, pi / 2),
        lambda: _across(terms, telescope(sp.tanh(c * j * u)), place, -sp.S.One, sp.S.One),
        lambda: _at_a_point(terms, Sum(t**3 / (1 + c * t**2) ** j, (j, 0, oo)), t * (1 + c * t**2) / c),
        lambda: _at_a_point(terms, telescope(t / (1 + c * j * t**2)), -t),
        lambda: _at_a_point(terms, telescope(sin(t) * exp(-c * j * t**2)), -sin(t)),
        # This one converges uniformly.
        lambda: _pointwise(
            terms,
            Lemma(Sum(sin(t) ** j / (c + 1) ** j, (j, 0, oo)), (c + 1) / (c + 1 - sin(t)), {t: sp.S.One}),
            1,
            (c + 1) * cos(t) / (c + 1 - sin(t)) ** 2,
            cos(t) / (c + 1 - sin(t)),
        ),
    ]
    return terms.choice(ways)()


def unwritten_kink(terms: Terms) -> RandomClaim:
    place = terms.choice([ZERO, terms.term("q") / 4])
    u = (t - place) * terms.choice([1, 1, sp.S.Half, Rational(2, 3)])
    # Each is a function, its branch above the place, and its parity there.
    kinks = [
        (sp.acos(cos(u)), u, 1),
        (sp.asin(cos(u)), pi / 2 - u, 1),
        (sqrt(1 - cos(u)), sqrt(2) * sin(u / 2), 1),
        (sqrt(1 - cos(u) ** 2), sin(u), 1),
        (sqrt(sp.expand(u**2 + u**4)), u * sqrt(1 + u**2), 1),
        (sp.acosh(sp.cosh(u)), u, 1),
        (sp.acos((1 - u**2) / (1 + u**2)), 2 * atan(u), 1),
    ]
    jumps = [
        (atan(1 / u), pi / 2 - atan(u), -1),
        (atan(sp.cot(u)), pi / 2 - u, -1),
        (sp.acot(u), pi / 2 - atan(u), -1),
        (sp.atan2(u, -1, evaluate=False), pi - atan(u), -1),
        (sp.arg(I * u - 1, evaluate=False), pi - atan(u), -1),
    ]
    hard, above, parity = terms.choice(2 * kinks + jumps)
    below = parity * above.subs(t, 2 * place - t)
    claim = _across(terms, hard, place, below, above, 2)
    # A function may have no value at its jump, and a pointwise claim may leave that point out.
    if terms.chance(0.75) and (parity == 1 or claim.label):
        return claim
    order, low, high = 2 if parity == 1 else 1, place - terms.between(0, 2), place + terms.between(0, 2)
    first, last = (sp.diff(side, t, order - 1) for side in (below, above))
    rise, jump = last.subs(t, high) - first.subs(t, low), (last - first).subs(t, place)
    whole = Integral(Derivative(hard, t, order), (t, low, high))
    proxy = jump + sum(
        Integral(side.diff(t), (t, *ends)) for side, ends in ((first, (low, place)), (last, (place, high)))
    )
    return RandomClaim(
        whole, rise - (0 if claim.label else jump), claim.label, lemma=Lemma(whole, rise, {}, (), proxy)
    )


def origin_or_axis(terms: Terms) -> RandomClaim:
    """Gauss's and Stokes's theorems, where the field is singular at r = 0 or on the axis."""
    is_ball = terms.chance(0.55)
    S = VectorNotation(terms, "spherical" if is_ball else "cylindrical")
    vector, (r, second, third) = sp.Function(S.name), S.coordinates
    q, radius = terms.term("q"), terms.choice([terms.term("d") / 2, kappa])
    inner = terms.choice([ZERO, ZERO, ZERO, radius / 3])
    f = q * terms.choice([sp.S.One, 1 + r**2, exp(-r), cos(r), 2 - r])
    # Each is a density, and the flux through the radius r for a unit angle.
    if is_ball:
        angles, full = ((second, 0, pi), (third, 0, 2 * pi)), 4 * pi
        measure = r**2 * sin(second)
        densities = [(S.div(vector(f / r**2, 0, 0)), f), (S.laplacian(f / r), r * f.diff(r) - f)]
    else:
        angles, full, measure = ((second, 0, 2 * pi),), 2 * pi, r
        densities = [
            (S.div(vector(f / r, 0, 0)), f),
            (dot(S.curl(vector(0, f / r, 0)), vector(0, 0, 1)), f),
            (S.laplacian(q * log(r) + r**2), q + 2 * r**2),
        ]
    density, flux = terms.choice(densities)
    whole = Integral(density * measure, (r, inner, radius), *angles)
    outer, lost = full * flux.subs(r, radius), full * flux.subs(r, inner)
    right, wrong = (outer - lost, outer) if inner else (outer, outer - lost)
    if is_ball and terms.chance(0.25):
        # A monopole's potential: its string along the axis takes back the whole flux.
        potential = vector(0, 0, q * (terms.choice((1, -1)) - cos(second)) / (r * sin(second)))
        whole = Integral(dot(S.curl(potential), vector(1, 0, 0)) * measure, *angles)
        right, wrong = ZERO, 4 * pi * q
    is_true = terms.chance(0.5) or right == wrong
    return RandomClaim(
        whole, right if is_true else wrong, is_true, lemma=Lemma(whole, right, None), typed=in_symgf
    )
