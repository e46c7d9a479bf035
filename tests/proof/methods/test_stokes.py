"""The theorems of Gauss, Stokes and Green for unknown fields, alone and with laws."""

import pytest
import sympy as sp
from sympy import Eq, I, Integral, Ne, conjugate, pi, sin

import symgf as sg
from symgf import cross, dot

X, C, S = sg.Cartesian(), sg.Cylindrical(), sg.Spherical()
(x, y, z), (r, theta, phi), rho = X.coords, S.coords, C.coords[0]
a, b, w, k = sp.symbols("a b omega k", positive=True)
u = sp.Symbol("u", real=True)
f, g, h = sp.symbols("f g h", cls=sp.Function)
TURN = (phi, 0, 2 * pi)
REGIONS = {
    "box": (X, [(x, -a, a), (y, 0, b), (z, 1, 3)], {0: (-a, a), 1: (0, b), 2: (1, 3)}),
    "ball": (S, [(r, 0, a), (theta, 0, pi), TURN], {0: (None, a)}),
    "shell": (S, [(r, b, 2), (theta, 0, pi), (phi, -pi, pi)], {0: (b, 2)}),
    "cylinder": (C, [(rho, 0, a), TURN, (z, 0, b)], {0: (None, a), 2: (0, b)}),
}

pytestmark = pytest.mark.usefixtures("without_hints")


def volume(region, density):
    system, ranges, _ = REGIONS[region]
    return Integral(density * sp.Mul(*system.scale_factors), *ranges)


def surface(region, flux):
    """`flux` takes the outward normal."""
    system, ranges, faces = REGIONS[region]
    total = 0
    for axis, ends in faces.items():
        area = sp.Mul(*system.scale_factors) / system.scale_factors[axis]
        for sign, end in zip((-1, 1), ends, strict=True):
            if end is not None:
                density = (flux(sign * system.basis[axis]) * area).subs(system.coords[axis], end)
                total += Integral(density, *ranges[:axis], *ranges[axis + 1 :])
    return total


def through(region, field):
    return surface(region, lambda normal: dot(normal, field))


def status(lhs, rhs=0, given=(), laws=()):
    return sg.verify(lhs, rhs, given, laws=laws).status


@pytest.mark.parametrize("region", REGIONS)
def test_gauss_and_green(region):
    system = REGIONS[region][0]
    P, U, V = system.unknown("P"), system.unknown("U", rank=0), system.unknown("V", rank=0)
    assert status(volume(region, system.div(P)), through(region, P)) == "proved"
    assert status(volume(region, system.grad(U)), surface(region, lambda normal: normal * U)) == "proved"
    inside = U * system.laplacian(V) - V * system.laplacian(U)
    assert (
        status(volume(region, inside), through(region, U * system.grad(V) - V * system.grad(U))) == "proved"
    )


@pytest.mark.parametrize("rank", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_the_vector_theorem_needs_fields_that_are_smooth_on_the_axis(rank):
    P, Q = S.unknown("P"), S.unknown("Q", rank)
    inside = dot(S.curl(S.curl(P)), Q) - dot(P, S.curl(S.curl(Q)))
    assert (
        status(volume("ball", inside), through("ball", cross(P, S.curl(Q)) + cross(S.curl(P), Q))) == "proved"
    )


def test_a_slip_is_refuted_by_a_smooth_field():
    P = S.unknown("P")
    verdict = sg.verify(volume("ball", S.div(P)), through("ball", P) / a)
    assert verdict.status == "refuted"
    assert verdict.lhs_value / verdict.rhs_value == pytest.approx(float(verdict.point[a]))


def test_stokes_on_a_cap():
    P, (er, _, ephi) = S.unknown("P"), S.basis
    cap = Integral(dot(er, S.curl(P)) * r**2 * sin(theta), (theta, 0, b), TURN)
    rim = Integral(dot(ephi, P).subs(theta, b) * r * sin(b), TURN)
    assert status(cap, rim, [b < pi]) == "proved"


def test_a_cartesian_field_on_a_ball():
    P = X.unknown("P")
    assert status(volume("ball", X.div(P)), through("ball", P)) == "proved"


def test_an_unknown_field_is_single_valued_and_a_plain_function_is_not():
    U, (_, etheta, ephi) = S.unknown("U", rank=0), S.basis
    P = S.unknown("P")
    assert status(P.subs(phi, phi + 2 * pi), P) == "proved"
    assert (
        status(dot(etheta, P).subs({theta: 0, phi: pi / 2}), dot(ephi, P).subs({theta: 0, phi: 0}))
        == "proved"
    )
    assert status(Integral(U.diff(phi) * sin(phi) + U * sp.cos(phi), TURN)) == "proved"
    assert status(Integral(U.diff(phi) * phi + U, TURN)) == "refuted"
    plain = S.vector(*(function(r, theta, phi) for function in (f, g, h)))
    assert status(volume("ball", S.div(plain)), through("ball", plain)) == "refuted"


def test_the_origin_gives_its_value():
    U = S.unknown("U", rank=0)
    inside, flux = volume("ball", S.laplacian(U) / r), through("ball", S.grad(U) / r - U * S.grad(1 / r))
    assert status(inside, flux - 4 * pi * U.subs(r, 0)) == "proved"
    assert status(inside, flux) == "refuted"


def test_a_plain_function_may_have_a_pole_at_the_origin():
    radial = f(r) * S.basis[0]
    assert not sg.verify(through("ball", radial), laws=[Eq(S.div(radial), 0)])


@pytest.mark.parametrize("region", ["ball", pytest.param("cylinder", marks=pytest.mark.slow)])
def test_poynting_and_lorentz(region):
    system = REGIONS[region][0]
    E, H, J, E2, H2 = map(system.unknown, ["E", "H", "J", "E_2", "H_2"])

    def maxwell(electric, magnetic, current):
        return [
            Eq(system.curl(electric), I * w * magnetic),
            Eq(system.curl(magnetic), current - I * k * electric),
        ]

    inside = I * w * dot(H, conjugate(H)) - I * k * dot(E, conjugate(E)) - dot(E, conjugate(J))
    assert (
        status(through(region, cross(E, conjugate(H))), volume(region, inside), laws=maxwell(E, H, J))
        == "proved"
    )
    reaction = through(region, cross(E, H2) - cross(E2, H))
    assert status(reaction, laws=[maxwell(E, H, 0), maxwell(E2, H2, 0)]) == "proved"


@pytest.mark.slow
def test_the_laws_must_hold_inside_the_surface():
    D = S.unknown("D")
    laws, outside = [Eq(S.div(D), 0)], [r > b, b < 2]
    assert status(through("shell", D), given=outside, laws=laws) == "proved"
    assert status(through("ball", D), laws=laws) == "proved"
    verdict = sg.verify(through("ball", D), given=[r > b, a > b], laws=laws)
    assert verdict.status == "undecided"
    assert "where the laws hold" in verdict.reason


@pytest.mark.slow
def test_a_law_that_no_smooth_field_obeys_closes_no_surface():
    D, U = S.unknown("D"), S.unknown("U", rank=0)
    coulomb = [Eq(D, S.basis[0] / r**2)]
    assert status(through("ball", D), 4 * pi, laws=coulomb) == "proved"
    assert not sg.verify(through("ball", D), laws=coulomb)
    assert not sg.verify(U.subs(phi, 2 * pi), U.subs(phi, 0), laws=[Eq(U.diff(phi), 1)])


@pytest.mark.slow
def test_the_stress_on_a_sphere_is_the_force_inside():
    E, charge = S.unknown("E"), S.unknown("q", rank=0)
    stress = sg.outer(E, E) - S.identity * dot(E, E) / 2
    laws = [Eq(S.div(E), charge), Eq(S.curl(E), 0)]
    assert status(through("ball", stress), volume("ball", charge * E), laws=laws) == "proved"


def test_gauss_law_for_a_radial_density():
    D = S.unknown("D")
    assert (
        status(through("ball", D), 4 * pi * Integral(f(r) * r**2, (r, 0, a)), laws=[Eq(S.div(D), f(r))])
        == "proved"
    )


def test_a_point_charge_inside_a_box():
    D = X.unknown("D")
    laws = [Eq(X.div(D), sp.DiracDelta(x) * sp.DiracDelta(y - b / 2) * sp.DiracDelta(z - 2))]
    assert status(through("box", D), 1, laws=laws) == "proved"


def test_modes_of_different_eigenvalues_are_orthogonal():
    laws = [Eq(mode(u).diff(u, 2) + h(u) * mode(u), value * mode(u)) for mode, value in ((f, k), (g, w))]
    laws += [Eq(mode(end), 0) for mode in (f, g) for end in (0, a)]
    overlap = Integral(f(u) * g(u), (u, 0, a))
    assert status(overlap, given=[Ne(k, w)], laws=laws) == "proved"
    assert not sg.verify(overlap, laws=laws)
    assert not sg.verify(overlap, given=[Ne(k, w)], laws=laws[:-1])


@pytest.mark.slow
def test_a_singular_edge_keeps_its_flux():
    U, unit = X.unknown("U", rank=0), [(coordinate, 0, 1) for coordinate in X.coords]
    inside = Integral(dot(X.grad(U), X.vector(x, y, 0)) / (x**2 + y**2), *unit)
    sides = Integral(U.subs(x, 1) / (1 + y**2), *unit[1:]) + Integral(U.subs(y, 1) / (1 + x**2), *unit[::2])
    assert not sg.verify(inside, sides)
