"""Declared sets: what they offer, what is refused, and that no bad one is ever taken to be complete."""

import pickle
import random

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy.linalg import eigh_tridiagonal
from sympy import Rational, besselj, bessely, cos, pi, sin

import symgf as sg

n, m = sp.symbols("n m", integer=True, nonnegative=True)
p, q = sp.Symbol("p", integer=True, positive=True), sp.Symbol("q", integer=True)
lam, mu, a, b, h, x, y = sp.symbols("lambda mu a b h x y", positive=True)
nu = sp.Symbol("nu", real=True)
ANNULUS = besselj(n, lam * x) * bessely(n, lam * a) - bessely(n, lam * x) * besselj(n, lam * a)
SHELL = sum(
    sign * f(n, lam * x) * sg.prime(g(n, lam * a)) / x
    for sign, f, g in ((1, sg.riccati_j, sg.riccati_y), (-1, sg.riccati_y, sg.riccati_j))
)
SETS = {
    "TM": (besselj(n, lam * x), lam, (x, 0, a), x),
    "TE of either sign": (besselj(q, lam * x), lam, (x, 0, a), x, "neumann"),
    "Dini": (besselj(nu, lam * x), lam, (x, 0, a), x, h, [nu > -1, nu + h * a > 0]),
    "cavity": (sp.jn(n, lam * x), lam, (x, 0, a), x**2, "riccati"),
    "Robin": (lam * cos(lam * x) + h * sin(lam * x), lam, (x, 0, a), 1, (h, b)),
    "from the right": (cos(lam * (a - x)), lam, (x, 0, a), 1, (h, "neumann")),
    "annulus": (ANNULUS, lam, (x, a, b), x, "dirichlet", [a < b]),
    "hanging chain": (besselj(0, 2 * lam * sp.sqrt(x)), lam, (x, 0, a)),
    "cosines": (cos(n * pi * x / a), n, (x, 0, a), 1, "neumann"),
    "quarter waves": (sin((2 * n + 1) * pi * x / (2 * a)), n, (x, 0, a), 1, ("dirichlet", "neumann")),
}
COSTLY = {
    "shell": (SHELL, lam, (x, a, b), x**2, "riccati", [a < b]),
    "cap": (sg.ferrers_p(lam, m, cos(x)), lam, (x, 0, a), sin(x), "neumann", [a < pi]),
}


@pytest.mark.parametrize("name", [*SETS, *(pytest.param(name, marks=pytest.mark.slow) for name in COSTLY)])
def test_a_set_is_complete_by_the_axiom(name):
    lhs, rhs, given = sg.mode_set(*{**SETS, **COSTLY}[name]).completeness(x, y)
    verdict = sg.verify(lhs, rhs, given)
    assert (verdict.status, verdict.axioms) == ("proved", ("completeness",))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["TM", "Robin", "annulus", "cosines"])
def test_the_integral_methods_prove_the_norm_and_orthogonality(name):
    modes, (function, index, interval, weight, *_) = sg.mode_set(*SETS[name]), SETS[name]
    claim = modes.orthogonality(m if index.is_integer else mu)
    assert sg.verify(*claim).status == "proved"
    given = [each for each in claim.given if not each.has(m, mu)]
    assert sg.verify(sp.Integral(weight * function**2, interval), modes.norm, given).status == "proved"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((besselj(n, lam * x), lam, (x, 0, a)), "weight = x"),
        ((bessely(0, lam * x), lam, (x, 0, a), x), "regular solution"),
        ((besselj(nu, lam * x), lam, (x, 0, a), x), r"nu \+ 1 > 0"),
        ((besselj(nu, lam * x), lam, (x, 0, a), x, "neumann", [nu > -1]), "no eigenvalue is negative"),
        ((sin(lam * x), lam, (x, 0, 1), 1, ("dirichlet", nu)), r"nu \+ 1 ≥ 0"),
        ((sin(lam * x), lam, (x, 0, 1), 1, ("dirichlet", sp.I)), "wall is real"),
        (((lam - 1) * sin(lam * x), lam, (x, 0, a)), "identically zero"),
        ((sin(lam * x) / (lam - 1), lam, (x, 0, a)), "analytic"),
        ((sin((lam + 1) * x), lam, (x, 0, 9)), "no eigenvalue is negative"),
        ((sin((lam - 1) * x), lam, (x, 0, 9)), "rises from 0"),
        ((sin(lam * x), lam, (x, -a, a)), "at one end for every index"),
        ((sp.sinh(lam * x), lam, (x, 0, a)), "oscillates"),
        ((sin(2 * p * pi * x / a), p, (x, 0, a)), "no others"),
        ((sin(n * pi * x / a), n, (x, 0, a)), "identically zero"),
        ((sin((p + 1) * pi * x / a), p, (x, 0, a)), "lowest mode"),
        ((cos((n - 1) * pi * x / a), n, (x, 0, a), 1, "neumann"), "same eigenvalue"),
        ((sin(q * pi * x / a), q, (x, 0, a)), "index = q"),
        ((ANNULUS, lam, (x, a, b), x), "a < b"),
        ((sin(lam * x), lam, (x, 0, sp.oo)), "finite"),
        ((sin(lam * x), lam, (x, 0, 1), 1, "soft"), "'soft'"),
        ((sin(lam * x), lam, (0, 1)), "interval"),
        ((besselj(0, lam * x), lam, (x, 0, 1), x, ("neumann", "dirichlet")), "write None"),
    ],
)
def test_a_bad_set_is_refused(arguments, cause):
    with pytest.raises(sg.InputError, match=cause):
        sg.mode_set(*arguments)


def test_a_set_is_examined_again_under_each_claim(without_samples):
    lhs, rhs, _ = sg.mode_set(*SETS["Dini"]).completeness(x, y)
    spoilt = {nu: 1, h: -5, a: 1}
    assert "no eigenvalue is negative" in sg.verify(lhs.subs(spoilt), rhs, [x < 1, y < 1]).reason


def test_the_names_in_a_set_do_not_matter():
    f, modes = sp.Function("f"), sg.mode_set(*SETS["TM"])
    renamed = sg.mode_set(besselj(n, b * y), b, (y, 0, a), y)
    total = pickle.loads(pickle.dumps(sg.mode_sum(f(lam), modes)))
    assert total.free_symbols == {n, a}
    assert sg.verify(total, sg.mode_sum(f(b), renamed)).status == "proved"


def test_roots():
    te = sg.mode_set(besselj(n, lam * x), lam, (x, 0, a), x, "neumann")
    assert te.roots(40, {n: 3, a: 2})[-1] == pytest.approx(mpmath.besseljzero(3, 40, 1) / 2, rel=1e-14)
    assert te.roots(1, {n: 0, a: 1}) == pytest.approx([mpmath.besseljzero(1, 1)], rel=1e-14)
    leaky = sg.mode_set(cos(lam * x), lam, (x, 0, 1), walls=("neumann", h))
    assert leaky.roots(2, {h: 1e-40}) == pytest.approx([1e-20, np.pi], rel=1e-14, abs=0)
    for values in ({n: 3}, {n: 0.5, a: 1}, {n: 1, a: -1}):
        with pytest.raises(sg.InputError, match="values must give"):
            te.roots(1, values)


def eigenvalues(power, left, right, size, cells=3000):
    """Of −(x^power u′)′ = Λ x^power u under Robin walls, by finite volumes."""
    faces, step = np.linspace(0, size, cells + 1), size / cells
    mass, flux = np.diff(faces ** (power + 1)) / (power + 1), faces**power / step
    flux[[0, -1]] *= [each * step / (1 + each * step / 2) for each in (left, right)]
    scale = mass**-0.5
    sides = (flux[:-1] + flux[1:]) * scale**2, -flux[1:-1] * scale[:-1] * scale[1:]
    return eigh_tridiagonal(*sides, eigvals_only=True, select="i", select_range=(0, 4))


@pytest.mark.parametrize(
    "seed", [*range(3), *(pytest.param(j, marks=pytest.mark.slow) for j in range(3, 10))]
)
def test_a_random_set_is_accepted_just_if_it_has_every_mode(seed):
    """x^−ν J_ν, or a sinusoid, between walls of either sign. A quarter of them have a zero mode."""
    draw = random.Random(seed)
    size, left, right = (Rational(draw.randint(*ends), 4) for ends in ((3, 9), (0, 6), (-4, 5)))
    if draw.random() < 0.5:
        order, left = Rational(draw.randint(-1, 5), 3), sp.S.Zero
        function, power, walls = besselj(order, lam * x) / x**order, 2 * order + 1, None
    else:
        function, power, walls = lam * cos(lam * x) + left * sin(lam * x), sp.S.Zero, left
    right = -left / (1 + left * size) if draw.random() < 0.25 else right
    spectrum = eigenvalues(*map(float, (power, left, right, size)))
    if spectrum[0] < -1e-4:
        with pytest.raises(sg.InputError, match="no eigenvalue is negative"):
            sg.mode_set(function, lam, (x, 0, size), x**power, (walls, right))
        return
    modes, has_zero_mode = (
        sg.mode_set(function, lam, (x, 0, size), x**power, (walls, right)),
        spectrum[0] < 1e-4,
    )
    assert [root**2 for root in modes.roots(4)] == pytest.approx(spectrum[int(has_zero_mode) :][:4], rel=1e-4)
    term, inside = modes.at(x) * modes.at(y) / modes.norm, [x < size, y < size]
    delta = sp.DiracDelta(x - y) / y**power
    assert sg.verify(sg.mode_sum(term, modes), delta, inside).status == (
        "refuted" if has_zero_mode else "proved"
    )
    wrong_norm = term * draw.choice([2, 1 + 1 / lam**2, lam**2 / (lam**2 + size)])
    assert sg.verify(sg.mode_sum(wrong_norm, modes), modes.completeness(x, y).rhs, inside).status == "refuted"
