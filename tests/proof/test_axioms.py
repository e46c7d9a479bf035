"""Each axiom's own formula, summed numerically against a smooth test function."""

import itertools

import numpy as np
import pytest
import sympy as sp
from flint import acb, arb, fmpq

import symgf as sg
from symgf.algebra.balls.evaluator import Evaluator
from symgf.algebra.tree.nodes import call, rewrite
from symgf.numerics.balls.basics import precision
from symgf.proof.decide.claim import read
from symgf.proof.decide.obligations import Analysis
from symgf.proof.sums.axioms import offers

S = sg.Spherical()
_, theta, phi = S.coords
_, thetap, phip = S.primed.coords
m = sp.Symbol("m", integer=True, nonnegative=True)
nu, a, b, K = sp.symbols("nu a b K", positive=True)
t, s, u = sp.symbols("t s u", real=True)


@pytest.fixture(autouse=True)
def working_precision():
    with precision(200):
        yield


def gauss(start, stop, order):
    half = (arb(stop) - start) / 2
    rule = (arb.legendre_p_root(order, j, weight=True) for j in range(order))
    return [(acb((start + half * (1 + x)).mid()), half * weight) for x, weight in rule]


def known_sums(terms, given=()):
    """What the axioms offer for these terms, with every derivative carried out."""
    tabulator = Analysis(read(sp.Add(theta, thetap), 0, given, sg.Theory())).tabulator
    for known in itertools.chain(*offers(terms, tabulator.domain, sg.Theory())):
        yield known._replace(terms={key: tabulator.function(v, "a test") for key, v in known.terms.items()})


def split(value):
    """The function, and the coefficient of the δ's."""
    without, with_deltas = (
        rewrite(value, lambda node, v=v: sp.Integer(v) if isinstance(node, sp.DiracDelta) else None)
        for v in (0, 1)
    )
    return without, with_deltas - without


@pytest.mark.parametrize(
    ("extent", "term", "field", "source", "given"),
    [
        ((sp.Sum, m, 0), sp.cos(m * (phi - phip)), phi, phip, ()),
        ((sp.Sum, m, -sp.oo), sp.cos(m * (phi - phip)), phi, phip, ()),
        ((sp.Sum, m, 0), sp.legendre(m, t) * sp.legendre(m, s), t, s, [t > -1, t < 1, s > -1, s < 1]),
        ((sp.Integral, u, -sp.oo), sp.exp(sp.I * u * (t - s)), t, s, ()),
        ((sp.Integral, K, 0), sp.besselj(1, K * a) * sp.besselj(1, K * b), a, b, ()),
        ((sp.Integral, K, 0), sp.jn(sp.Rational(7, 10), K * a) * sp.jn(sp.Rational(7, 10), K * b), a, b, ()),
    ],
)
def test_completeness_in_one_dimension(extent, term, field, source, given):
    kind, variable, start = extent
    extent = call(kind, sp.S.One, sp.Tuple(variable, start, sp.oo))
    known = next(known_sums({extent: term}, given))
    low = 0 if start == 0 else -80
    spectrum = [(fmpq(n), 1) for n in range(low, 81)] if kind is sp.Sum else gauss(low, 80, 70)

    def bump(x):
        return (-(((x - 0.5) / 0.1) ** 2)).exp()

    here = Evaluator({field: acb(0.53)})
    nodes = gauss(0.01, 0.99, 60)
    total = 0
    for index, step in spectrum:
        at_index = here.bind(variable, index)
        total += step * sum(
            w * bump(x) * at_index.bind(source, x).ball(known.terms[extent]) for x, w in nodes
        )
    expected = bump(acb(0.53)) * here.bind(source, acb(0.53)).ball(split(known.value)[1])
    assert complex(total) == pytest.approx(complex(expected), rel=1e-5)


@pytest.mark.parametrize(
    ("function", "order"),
    [(sp.besselj, 0), (sp.jn, 2), pytest.param(sp.jn, sp.Rational(-2, 5), marks=pytest.mark.slow)],
)
@pytest.mark.parametrize("radii", [(2, 5), (5, 2)])
def test_closing_a_contour(function, order, radii):
    k, order = sp.Rational(3, 2) + sp.I, sp.sympify(order)
    extent = call(sp.Integral, sp.S.One, sp.Tuple(K, 0, sp.oo))
    term = call(function, order, K * a) * call(function, order, K * b) / ((K - k) * (K + k))
    known = next(known for known in known_sums({extent: term}) if known.axiom is None)
    evaluator = Evaluator({a: fmpq(radii[0], 3), b: fmpq(radii[1], 3)}, digits=12)
    integral = evaluator.ball(call(sp.Integral, known.terms[extent], extent.args[1]))
    assert complex(integral) == pytest.approx(complex(evaluator.ball(known.value)), rel=1e-10)


def test_a_delta_whose_coefficient_is_still_a_mode_sum_refutes_nothing():
    wall, (r, _, _), (rp, _, _) = sp.Symbol("theta0", positive=True), S.coords, S.primed.coords
    modes = sg.formulas.cone.ConeModes(m, nu, wall, "neumann")
    angular = modes.weight * modes.angular(theta) * modes.angular(thetap) * sp.cos(m * (phi - phip))
    radial = sp.Integral(K**2 * sp.jn(nu, K * r) * sp.jn(nu, K * rp), (K, 0, sp.oo))
    constant = sp.DiracDelta(r - rp) / (2 * sp.pi * (1 + sp.cos(wall)) * r**2)
    sides = sg.mode_sum(angular * radial, modes), sp.pi / 2 * (S.delta - constant)
    assert sg.verify(*sides, given=[wall < theta, wall < thetap]).status == "proved"
    assert sg.verify(*sides, given=[wall < sp.pi]).status == "undecided"


@pytest.mark.parametrize("start", [0, 1])
def test_completeness_between_two_walls(start):
    """Each weight and derivative, against a bump. A δ of the order p takes the bump's p-th derivative."""
    extent = call(sp.Sum, sp.S.One, sp.Tuple(m, start, sp.oo))
    term, inside = sp.sin(m * t) * sp.sin(m * s), [t > 0, t < sp.pi, s > 0, s < sp.pi]
    domain = Analysis(read(t + s, 0, inside, sg.Theory())).tabulator.domain
    offered = list(itertools.chain(*offers({extent: term}, domain, sg.Theory())))
    assert len(offered) == (10 if start else 30)
    one_wall = Analysis(read(t + s, 0, inside[:3], sg.Theory())).tabulator.domain
    assert not any(offers({extent: term}, one_wall, sg.Theory()))
    bump = sp.exp(-16 * (t - sp.Rational(3, 2)) ** 2)
    places = (np.arange(200) + 0.5) * np.pi / 200
    weights = np.exp(-16 * (places - 1.5) ** 2) * np.pi / 200
    for known in offered:
        kernel = sp.lambdify((m, t, s), known.terms[extent], "numpy")
        (delta,) = known.value.atoms(sp.DiracDelta)
        constant, coefficient = split(known.value)
        coefficient *= {t - s: 1, s - t: -1}[sp.expand(delta.args[0])] ** delta.args[1]
        expected = coefficient * bump.diff(t, delta.args[1]).subs(t, 1.62) + constant * weights.sum()
        total = sum(kernel(order, 1.62, places) @ weights for order in range(start, 60))
        assert total == pytest.approx(float(expected), rel=1e-7)


@pytest.mark.parametrize(
    ("claim", "status"),
    [
        ("Sum(2*sin(m*pi*x/a)*sin(m*pi*y/a), (m, 1, oo)) = a*delta(x - y) | x < a; y < a", "proved"),
        ("Sum(2*cos(m*x)*cos(m*y)/(1 + KroneckerDelta(m, 0)), (m, 0, oo)) = pi*delta(x - y) | x < pi; y < 3", "proved"),
        ("Sum(2*cos(m*x)*cos(m*y), (m, 1, oo)) = pi*delta(x - y) | x < pi; y < pi", "refuted"),
        ("Sum(2*m*sin(m*x)*cos(m*y), (m, 1, oo)) = pi*delta(x - y, 1) | x < pi; y < pi", "refuted"),
        ("Sum(sin(m)*sin(2*m), (m, 1, oo)) = 0", "undecided"),
    ],
)  # fmt: skip
def test_sines_and_cosines_are_complete_only_between_the_walls(decide, claim, status):
    assert decide(claim).status == status


def test_a_line_source_in_a_conducting_wedge():
    C = sg.Cylindrical()
    (rho, phi, _), (rhop, phip, _), order = C.coords, C.primed.coords, m * sp.pi / a
    radial = sp.besselj(order, K * sp.Min(rho, rhop)) * sp.hankel1(order, K * sp.Max(rho, rhop))
    g = sp.I * sp.pi / a * sp.Sum(radial * sp.sin(order * phi) * sp.sin(order * phip), (m, 1, sp.oo))
    source, inside = (
        sp.DiracDelta(rho - rhop) * sp.DiracDelta(phi - phip) / rho,
        [phi > 0, phi < a, phip > 0, phip < a],
    )
    assert sg.verify(C.laplacian(g) + K**2 * g, -source, inside).status == "proved"
    assert sg.verify(C.laplacian(g) + K**2 * g, source, inside).status == "refuted"
