"""`solve` on boundary conditions, against the forms that textbooks print and against the solvers."""

import pickle
from itertools import pairwise

import pytest
import sympy as sp
from sympy import Eq, I, exp, sqrt

import symgf as sg
from symgf import cross, dot, outer, prime

S, C, X = sg.Spherical(), sg.Cylindrical(), sg.Cartesian()
r, rho, (x, _, z), (_, e_y, e_z), e_r = S.coords[0], C.coords[0], X.coords, X.basis, S.basis[0]
n, m = sp.Symbol("n", integer=True, positive=True), sp.Symbol("m", integer=True, nonnegative=True)
a, b, d, k = sp.symbols("a b d k", positive=True)
k1, k2, k3, eta, index = sp.symbols("k_1 k_2 k_3 eta N")
h = sp.Symbol("h", real=True)
A, B, F, G = unknowns = sp.symbols("a_n b_n f_n g_n")
psi, xi = (lambda u, f=f: f(n, u) for f in (sg.riccati_j, sg.riccati_h1))


def wave(wavenumber, kind, degree=n, order=m):
    return sg.waves.spherical(S, degree, order, wavenumber, kind)


def continuous(first, second, system=S):
    normal = e_z if system == X else system.basis[0]
    return [Eq(cross(normal, f(first)), cross(normal, f(second))) for f in (lambda E: E, system.curl)]


def at(conditions, coordinate, value):
    return [condition.subs(coordinate, value) for condition in conditions]


def plane(kz):
    return exp(I * (h * x + kz * z)) * e_y


def is_proved(lhs, rhs):
    return sg.verify(lhs, rhs).status == "proved"


def lines(value):
    return sg.latex(Eq(A, value)).count(r"\\") + 1


def layered(wavenumbers, radii):
    """The TM wave's conditions, and the unknowns with the scattered wave's first."""
    inner = [sp.symbols(f"f_{j} g_{j}") for j in range(len(radii))]
    fields = [f * wave(q, "j").N + g * wave(q, "y").N for q, (f, g) in zip(wavenumbers, inner, strict=True)]
    fields = [fields[0].subs(inner[0][1], 0), *fields[1:], wave(k, "j").N - A * wave(k, "h1").N]
    jumps = [first - second for first, second in pairwise(fields)]
    conditions = [
        sp.Subs(cross(e_r, field), r, radius)
        for jump, radius in zip(jumps, radii, strict=True)
        for field in (jump, S.curl(jump))
    ]
    return conditions, [A, inner[0][0], *sum(inner[1:], ())]


@pytest.fixture(scope="module")
def coated():
    return sg.solve(*layered([k1, k2], [a, b]))


def test_mie_has_the_form_of_bohren_and_huffman():
    regular, outgoing, inside = wave(k, "j"), wave(k, "h1"), wave(index * k, "j")
    outside = regular.M + regular.N - A * outgoing.N - B * outgoing.M
    values = sg.solve(continuous(outside, F * inside.M + G * inside.N), unknowns, [Eq(r, a)])
    size, inner = k * a, index * k * a
    top, bottom = (index * psi(inner) * prime(f(size)) - f(size) * prime(psi(inner)) for f in (psi, xi))
    assert sp.cancel(values[A] - top / bottom) == 0
    assert sp.cancel(values[G] - I * index / bottom) == 0, "the Wronskian is used"
    assert lines(values[A]) == 1
    assert values.verdict.status == "proved"
    assert any("n = 2, m = 3" in note for note in values.verdict.notes)
    assert is_proved(values[A] * bottom, top)


def test_a_numbered_degree_at_a_substituted_radius_keeps_riccati_primes():
    outside = wave(k, "j", 1, 1).N - A * wave(k, "h1", 1, 1).N
    value = sg.solve(cross(e_r, outside).subs(r, a), A)[A]
    assert value == prime(sg.riccati_j(1, k * a)) / prime(sg.riccati_h1(1, k * a))


def test_the_users_own_names_are_kept():
    inside = sg.named("k_1", index * k)
    value = sg.solve(sp.jn(n, inside * r) + A * sp.yn(n, inside * r), A, Eq(r, a))[A]
    assert "k_{1}" in sg.latex(value, where=False) and "N" not in sg.latex(value, where=False)


def test_a_coated_sphere_is_short_and_agrees_with_the_solver(coated):
    assert lines(coated[A]) <= 6
    assert r"\text{where}" in sg.latex(coated[A]) and r"\text{where}" in sg.latex(coated)
    assert r"\text{where}" not in sg.latex(coated[A], where=False)
    point = {n: 2, k: 1.1, k1: 1.1 * (2 + 0.1j), k2: 1.1 * 1.5, a: 0.7, b: 1.2}
    expected = sg.LayeredSphere(1.1, [0.7, 1.2], [(2 + 0.1j) ** 2, 2.25, 1]).mie(2)[0]
    assert complex(sg.evaluate(coated[A], point)) == pytest.approx(expected, rel=1e-10)
    assert sg.lambdify(list(point), coated[A])(*point.values()) == pytest.approx(expected, rel=1e-10)


def test_named_factors_are_ordinary_expressions(coated):
    assert is_proved(coated[A].subs({k1: k, k2: k}), 0)
    assert pickle.loads(pickle.dumps(coated)) == coated
    assert "where" in repr(coated)


def test_subs_and_complex_give_a_number():
    value = sg.solve(sp.besselj(n, k * r).diff(r) + A * sp.bessely(n, k * r).diff(r), A, Eq(r, a))[A]
    assert value == -prime(sp.besselj(n, k * a)) / prime(sp.bessely(n, k * a))
    point = {n: 2, k: 1.3, a: 0.8}
    assert complex(value.subs(point)) == pytest.approx(complex(sg.evaluate(value, point)))


@pytest.mark.slow
def test_the_answer_grows_linearly_with_the_layers():
    values = sg.solve(*layered(sp.symbols("k_1:7"), sp.symbols("r_1:7", positive=True)))
    assert lines(values[A]) <= 3 * 6


@pytest.mark.slow
@pytest.mark.parametrize("convention", ["physics", "engineering"])
def test_a_cylinder_couples_te_and_tm_except_at_order_zero(convention):
    order = sp.Symbol("n", integer=True)
    regular, outgoing, inside = (
        sg.waves.cylindrical(C, order, h, q, kind, None, convention)
        for q, kind in ((k, "j"), (k, "outgoing"), (k1, "j"))
    )
    outside = regular.N + A * outgoing.N + B * outgoing.M
    values = sg.solve(continuous(outside, F * inside.N + G * inside.M, C), unknowns, [Eq(rho, a)])
    assert values[B].subs(order, 0) == 0 and values[B].subs(h, 0) == 0
    assert lines(values[A]) <= 10 and not values[A].has(sp.besseli)
    point = {order: 0, h: 0.4, k: 1.3, k1: 2.1, a: 0.9}
    assert abs(1 + 2 * sg.evaluate(values[A], point)) == pytest.approx(1), "no power is lost"


def test_fresnel_names_its_roots():
    upper, lower = sqrt(k1**2 - h**2), sqrt(k2**2 - h**2)
    values = sg.solve(continuous(plane(-upper) + A * plane(upper), B * plane(-lower), X), [A, B], Eq(z, 0))
    assert r"\frac{\kappa_{1} - \kappa_{2}}{\kappa_{1} + \kappa_{2}}" in sg.latex(values[A])
    assert values[A].subs({h: 0, k1: 1, k2: 2}) == sp.Rational(-1, 3)
    assert sp.lambdify((h, k1, k2), values[B])(0, 1, 2) == pytest.approx(2 / 3)


def test_snells_law_matches_the_phases_and_stays_out_of_the_answer():
    n1, n2, first, second = sp.symbols("n_1 n_2 theta_i theta_t", positive=True)
    down, up, through = (
        exp(I * k * medium * (x * sp.sin(angle) + sign * z * sp.cos(angle))) * e_y
        for medium, angle, sign in ((n1, first, -1), (n1, first, 1), (n2, second, -1))
    )
    snell = Eq(n1 * sp.sin(first), n2 * sp.sin(second))
    values = sg.solve(continuous(down + A * up, B * through, X), [A, B], [Eq(z, 0), snell])
    assert values[B] == 2 * n1 * sp.cos(first) / (n1 * sp.cos(first) + n2 * sp.cos(second))


def test_a_slab_is_airys_formula():
    inside = F * plane(-k2) + G * plane(k2)
    top = at(continuous(plane(-k1) + A * plane(k1), inside, X), z, 0)
    values = sg.solve(top + at(continuous(inside, B * plane(-k3), X), z, -d), unknowns)
    first, second = (k1 - k2) / (k1 + k2), (k2 - k3) / (k2 + k3) * exp(2 * I * k2 * d)
    assert is_proved(values[A], (first + second) / (1 + first * second))
    assert is_proved(values[A].subs(k3, k2), first), "it has a value with no contrast"


@pytest.mark.slow
def test_each_face_of_a_stack_is_proved_by_itself():
    """With the amplitudes written out, the proof at the last face would have 4⁸ terms."""
    media, faces = sp.symbols("k_0:10"), sp.symbols("z_0:9", real=True)
    up, down = (1, *sp.symbols("u_1:10")), (*sp.symbols("d_0:9"), 0)
    fields = [u * plane(q) + v * plane(-q) for q, u, v in zip(media, up, down, strict=True)]
    pairs = zip(pairwise(fields), faces, strict=True)
    values = sg.solve(
        [c for pair, face in pairs for c in at(continuous(*pair, X), z, face)], up[1:] + down[:-1]
    )
    single = values[down[0]].subs({**dict.fromkeys(media[2:], media[1]), faces[0]: 0})
    assert is_proved(single, (media[0] - media[1]) / (media[0] + media[1]))


def test_with_no_source_the_determinant_gives_the_guided_waves():
    inside, outside = A * sp.cos(k * z), B * exp(-b * z)
    values = sg.solve([Eq(inside, outside), Eq(inside.diff(z), outside.diff(z))], [A, B], Eq(z, d))
    assert values == {A: 0, B: 0}
    assert sp.cancel(values.determinant / (k * sp.sin(k * d) - b * sp.cos(k * d))).is_nonzero


def test_an_impedance_wall():
    E = wave(k, "j").N + A * wave(k, "h1").N
    value = sg.solve(Eq(E - e_r * dot(e_r, E), eta * cross(e_r, S.curl(E)) / (I * k)), A, Eq(r, a))[A]
    top, bottom = (prime(f(k * a)) + I * eta * f(k * a) for f in (psi, xi))
    assert value == -(top / bottom)


def test_coefficients_depend_on_the_source_point_only_if_they_must():
    source = S.primed.coords[0]
    below, above = A * sp.jn(n, k * r), B * sp.hn1(n, k * r)
    values = sg.solve([Eq(below, above), Eq((above - below).diff(r), -1 / r**2)], [A, B], Eq(r, source))
    assert values == {A: I * k * sp.hn1(n, k * source), B: I * k * sp.jn(n, k * source)}
    there, regular, outgoing = sg.waves.spherical(S.primed, n, m, k, "h1"), wave(k, "j"), wave(k, "h1")
    dyadic = outer(regular.M + A * outgoing.M, there.M) + outer(regular.N + B * outgoing.N, there.N)
    assert sg.solve(cross(e_r, dyadic), [A, B], Eq(r, a))[A] == -psi(k * a) / xi(k * a)


def test_a_delta_gives_the_jump_conditions():
    source = X.primed.coords[2]
    g = A * sp.sin(k * z) * sp.Heaviside(source - z) + B * sp.sin(k * (d - z)) * sp.Heaviside(z - source)
    values = sg.solve(Eq(sp.Derivative(g, z, 2) + k**2 * g, -sp.DiracDelta(z - source)), [A, B])
    assert values[B] == sp.sin(k * source) / (k * sp.sin(k * d))


def test_a_nested_textbook_form_with_roots_is_proved_equal():
    """The ring alone gives up here: (√ε)² = ε hides the common denominators."""
    inner, coat = (k * sqrt(eps) for eps in sp.symbols("epsilon_1 epsilon_2", positive=True))
    value = sg.solve(*layered([inner, coat], [a, b]))[A]

    def reflection(slope, size, second):
        return (prime(psi(size)) - slope * psi(size)) / (prime(second(size)) - slope * second(size))

    core = reflection(coat / inner * prime(psi(inner * a)) / psi(inner * a), coat * a, xi)
    top, bottom = (f(psi(coat * b)) - core * f(xi(coat * b)) for f in (prime, lambda g: g))
    assert is_proved(value, reflection(k / coat * top / bottom, k * b, xi))
    assert sg.verify(value, reflection(coat / k * top / bottom, k * b, xi)).status == "refuted"
