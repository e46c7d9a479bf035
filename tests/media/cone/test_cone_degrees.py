"""Degrees and norms, against Arb's Legendre functions and a count by finite differences."""

import pickle
from functools import partial

import mpmath
import numpy as np
import pytest
from flint import acb, arb
from scipy.linalg import eigh_tridiagonal

import symgf as sg
from symgf.media.cone import spectrum
from symgf.numerics.balls import precision

BOUNDARIES = ("dirichlet", "neumann")
WALLS = [(1,), (89,), (90,), (150,), (170,), (1, 179), (85, 95), (1, 11), (120, 170), (40, 90)]


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def medium(walls, k0=1.0):
    return (sg.Cone if len(walls) == 1 else sg.Bicone)(k0, *np.radians(walls))


def by_differences(walls, m, count, boundary):
    """A symmetric tridiagonal matrix has every eigenvalue once, so this can skip none.

    Richardson's extrapolation removes the error of the second order.
    """
    coarse, fine = (on_cells(walls, m, count, boundary, cells) for cells in (900, 1800))
    return (4 * fine - coarse) / 3


def on_cells(walls, m, count, boundary, cells):
    edges = np.linspace(*np.radians([*walls, 180][:2]), cells + 1)
    flux, sines = np.sin(edges) / (edges[1] - edges[0]) ** 2, np.sin((edges[1:] + edges[:-1]) / 2)
    flux[[0, -1]] *= 2 * (boundary == "dirichlet")
    diagonal, beside = (
        (flux[1:] + flux[:-1]) / sines + (m / sines) ** 2,
        -flux[1:-1] / np.sqrt(sines[1:] * sines[:-1]),
    )
    first = int(m == 0 and boundary == "neumann")
    values = eigh_tridiagonal(diagonal, beside, True, "i", (first, first + count - 1), tol=1e-9)
    return np.sqrt(values + 0.25) - 0.5


@pytest.mark.parametrize("walls", [(15,), (30, 100), *map(slow, WALLS)], ids=str)
@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_no_degree_is_skipped_or_false(walls, boundary):
    for m in (0, 1, 2, 10, 37, 100, 300):
        assert medium(walls).degrees(m, 12, boundary) == pytest.approx(
            by_differences(walls, m, 12, boundary), rel=2e-5
        )


def ferrers(function, nu, m, theta, sign, is_slope):
    """Arb's own P or Q at sign·cos θ, or its slope in θ (DLMF 14.10.4), with all the bits that it needs."""
    for bits in 256 * 2 ** np.arange(5):
        with precision(int(bits)):
            x, degree = acb(sign * arb(theta).cos()), acb(nu)
            value = function(x, degree, m)
            if is_slope:
                value = ((degree - m + 1) * function(x, degree + 1, m) - (degree + 1) * x * value) * sign
                value /= arb(theta).sin()
        if value.rel_accuracy_bits() > 170:
            return value.real
    raise AssertionError(f"no accurate value at the degree {nu}")


def angular(walls, m, nu, boundary):
    """The notes' T(θ), or its slope."""
    if len(walls) == 1:
        return lambda theta, is_slope=False: ferrers(acb.legendre_p, nu, m, theta, -1, is_slope)
    P, Q = (partial(ferrers, function, nu, m) for function in (acb.legendre_p, acb.legendre_q))
    of_p, of_q = (function(np.radians(walls[1]), 1, boundary == "neumann") for function in (Q, P))
    return lambda theta, is_slope=False: P(theta, 1, is_slope) * of_p - Q(theta, 1, is_slope) * of_q


def changes_sign(walls, m, boundary, nu, width):
    with precision(256):
        below, above = (
            angular(walls, m, (arb(nu) * (1 + arb(step))).mid(), boundary)(
                np.radians(walls[0]), boundary == "neumann"
            )
            for step in (-width, width)
        )
        return below * above < 0


@pytest.mark.parametrize(
    ("walls", "m"), [((1,), 0), ((1,), 5), ((170,), 100), ((60,), 120), ((85, 95), 40), ((1, 11), 2)]
)
@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_degrees_are_right_to_1e_12(walls, m, boundary):
    for nu in medium(walls).degrees(m, 7, boundary)[::6]:
        assert changes_sign(walls, m, boundary, nu, 1e-12)


@pytest.mark.parametrize(("walls", "m", "boundary"), [slow((37,), 3, "neumann"), ((30, 100), 0, "dirichlet")])
def test_a_table_in_forty_digits(walls, m, boundary):
    for nu in medium(walls).degrees(m, 3, boundary, digits=40):
        assert changes_sign(walls, m, boundary, nu, 1e-40)


def test_the_published_degrees():
    assert 1.0316 < medium((15,)).degrees(1, 1)[0] < 1.0321
    assert medium((49.3,)).degrees(0, 1)[0] == pytest.approx(0.5, abs=1e-4)


def test_a_needles_degrees_hug_the_integers():
    with mpmath.workdps(40):
        offsets = [float(medium((1,)).degrees(m, 1, digits=30)[0] - m) for m in (1, 3, 5)]
    assert offsets == pytest.approx([1.5e-4, 2.6e-11, 3.2e-18], rel=0.03, abs=0)


@pytest.mark.parametrize(
    ("walls", "m"),
    [((60,), 0), ((30, 100), 1), slow((1,), 3), slow((170,), 7), slow((20, 50), 4), slow((90, 150), 0)],
)
@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_norms_are_the_integrals(walls, m, boundary):
    cone = medium(walls)
    with precision(256):
        T = angular(walls, m, arb(cone.degrees(m, 2, boundary, digits=20)[1]), boundary)
        low, high = np.radians([*walls, 180][:2])
        nodes, weights = np.polynomial.legendre.leggauss(40)
        # In ln θ, a needle's neighbourhood gets its share of the points.
        thetas = low * (high / low) ** ((nodes + 1) / 2)
        values = [float(T(theta) ** 2) * np.sin(theta) * theta for theta in thetas]
    expected = np.log(high / low) / 2 * (weights @ values)
    assert cone.norms(m, 2, boundary, rtol=1e-11)[1] == pytest.approx(expected, rel=1e-11, abs=0)
    assert float(cone.norms(m, 2, boundary, digits=20)[1]) == pytest.approx(expected, rel=1e-11, abs=0)


@pytest.mark.slow
def test_a_norm_past_the_doubles_asks_for_digits():
    with pytest.raises(sg.ConvergenceError, match="digits"):
        medium((90,)).norms(90, 1)
    # Over a plane the first is P of the degree m + 1, but for the rounding of π/2.
    expected = mpmath.factorial(181) / 183
    assert mpmath.almosteq(medium((90,)).norms(90, 1, digits=20)[0], expected, 1e-12)


def test_the_spectrum_is_found_once_and_then_extended(monkeypatch):
    searches, find = [], spectrum.find_degrees

    def counted(*arguments):
        searches.append(arguments[4])
        return find(*arguments)

    monkeypatch.setattr(spectrum, "find_degrees", counted)
    cone, source = sg.Cone(2.0, 0.7123), [0.5, 0.3, -0.45]
    near = cone.green([0.2, 0.1, -0.3], source)
    before = len(searches)
    for other in (cone, cone.at([0.5, 1.0, 1.5]), pickle.loads(pickle.dumps(cone))):
        other.green([0.1, 0.1, -0.1], source)
    assert len(searches) == before
    cone.green([0.3, 0.5, 0.45], [0.5, 0.3, 0.45])
    assert len(searches) > before
    assert [search.first_whole for search in searches[1:]] == [
        search.last_whole + 1 for search in searches[:-1]
    ]
    assert (cone.green([0.2, 0.1, -0.3], source) == near).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [((-1, 3), "m = -1"), ((1.5, 3), "integer"), ((0, 3, "soft"), "boundary"), ((0, 90_000), "limit")],
)
def test_bad_requests(arguments, message):
    with pytest.raises(sg.InputError, match=message):
        medium((60,)).degrees(*arguments)
