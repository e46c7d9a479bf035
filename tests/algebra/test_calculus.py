import pickle

import pytest
import sympy as sp
from sympy import cos, cosh, sin, sinh

import symgf as sg

C, Z, S = sg.Cartesian(), sg.Cylindrical(), sg.Spherical()
x, y, z = C.coords
rho = Z.coords[0]
r, theta, phi = S.coords
er, et, ep = S.basis
k, a, u, v, xi = sp.symbols("k a u v xi", positive=True)
eta, psi = sp.symbols("eta psi", real=True)


def assert_proved(lhs, rhs=0, **options):
    verdict = sg.verify(lhs, rhs, **options)
    assert verdict.status == "proved", verdict


@pytest.fixture(scope="module", params=["angles", "left-handed"])
def prolate(request):
    if request.param == "angles":
        ring, height = a * sinh(u) * sin(v), a * cosh(u) * cos(v)
        return sg.Orthogonal((u, v, psi), (ring * cos(psi), ring * sin(psi), height), [v < sp.pi])
    ring = a * sp.sqrt((xi**2 - 1) * (1 - eta**2))
    position = (ring * cos(psi), ring * sin(psi), a * xi * eta)
    return sg.Orthogonal((xi, eta, psi), position, [xi > 1, eta > -1, eta < 1])


class TestTurningFrames:
    def test_the_unit_dyadic_has_no_divergence(self):
        assert S.div(S.identity).components == sp.zeros(3, 1)
        assert_proved(S.div(S.identity))

    def test_curl_of_a_dyad(self):
        expected = 2 * sg.outer(ep, et) - sp.cot(theta) * sg.outer(er, ep)
        assert_proved(S.curl(r * sg.outer(et, et)), expected)

    def test_gradient_of_a_unit_vector(self):
        assert Z.grad(Z.basis[1]).components == sp.Matrix([[0, 0, 0], [-1 / rho, 0, 0], [0, 0, 0]])

    def test_a_change_of_coordinates_turns_the_basis_and_replaces_the_symbols(self):
        converted = (z * C.basis[2]).to(S)
        assert converted.components == r * cos(theta) * sp.Matrix([cos(theta), -sin(theta), 0])
        assert_proved(converted, r * cos(theta) * (er * cos(theta) - et * sin(theta)))
        assert not sg.verify(converted, r * cos(theta) * ep)


@pytest.mark.parametrize("source", [C, Z, S])
@pytest.mark.parametrize("target", [C, Z, S])
def test_conversions_keep_the_field(source, target):
    q1, q2, q3 = source.coords
    field = source.vector(q1 * cos(q2), q1**2, sin(q3))
    converted = field.to(target).doit()
    assert converted.components.free_symbols <= set(target.coords)
    point = {x: 0.3, y: -1.1, z: 0.7}
    point.update({rho: sp.sqrt(1.3), r: sp.sqrt(1.79), theta: sp.acos(0.7 / sp.sqrt(1.79))})
    point[phi] = sp.atan2(-1.1, 0.3)
    before, after = (f.to(C).components.subs(point) for f in (field, converted))
    assert max(abs(before - after).evalf()) < 1e-13
    assert_proved(source.position, target.position)
    assert_proved(source.identity, target.identity)


def test_an_operator_means_the_same_in_every_system():
    field = C.vector(x * y, sp.exp(z) * x, y**2)
    assert_proved(S.curl(field), C.curl(field))
    assert_proved(Z.laplacian(field), C.vector(0, sp.exp(z) * x, 2))
    assert sg.simplify(C.grad(r**2).components) == sp.Matrix([2 * x, 2 * y, 2 * z])


def test_index_conventions():
    gradient = C.grad(C.vector(y, 0, 0))
    assert gradient.components[1, 0] == 1
    assert gradient.T.components[0, 1] == 1
    assert C.div(x * sg.outer(C.basis[0], C.basis[1])).components == sp.Matrix([0, 1, 0])
    assert sg.trace(S.identity).doit() == 3
    assert sg.cross(er, et).components == ep.components
    assert S.grad(S.identity * r).components.shape == (3, 3, 3)


def test_prolate_spheroidal_coordinates(prolate):
    f = sp.Function("f")(*prolate.coords)
    field = prolate.vector(f, 0, prolate.coords[0])
    assert_proved(prolate.grad(prolate.position), prolate.identity)
    assert_proved(prolate.curl(prolate.grad(f)))
    assert_proved(
        prolate.curl(prolate.curl(field)), prolate.grad(prolate.div(field)) - prolate.laplacian(field)
    )
    # Against Cartesian results, which fixes the handedness too.
    assert_proved(prolate.curl(C.vector(-y, x, 0)), 2 * C.basis[2])
    assert_proved(prolate.laplacian(x**2 * z), 2 * z)
    assert_proved(prolate.position, C.position)
    assert sg.verify(prolate.div(prolate.position), 2).status == "refuted"


def test_the_source_point_has_its_own_operators():
    primed = S.primed
    assert S.grad(primed.coords[0]).components == sp.zeros(3, 1)
    assert_proved(primed.grad(S.distance), -S.grad(S.distance))
    assert_proved(primed.div(sg.outer(primed.position, er)), 3 * er)
    assert sg.verify(er, primed.basis[0]).status == "refuted"
    assert_proved(er * S.delta, primed.basis[0] * S.delta)


@pytest.mark.parametrize("system", [C, Z, S])
class TestPointSources:
    def test_laplacian_of_the_inverse_distance(self, system):
        separation = system.position - system.primed.position
        kernel = 1 / sp.sqrt(sg.dot(separation, separation))
        assert_proved(system.laplacian(kernel), -4 * sp.pi * system.delta)
        assert_proved(system.primed.laplacian(1 / system.distance), -4 * sp.pi * C.delta)
        verdict = sg.verify(system.laplacian(kernel), 0)
        assert verdict.status == "refuted"
        assert "δ" in verdict.hint

    def test_doit_keeps_the_delta(self, system):
        assert_proved(system.laplacian(1 / system.distance).doit(), -4 * sp.pi * system.delta)

    def test_a_ball_gives_a_third(self, system):
        d, n = system.distance, (system.position - system.primed.position) / system.distance
        regular = (3 * sg.outer(n, n) - system.identity) / d**3
        hessian = system.grad(system.grad(1 / d))
        assert_proved(hessian, regular - 4 * sp.pi / 3 * system.identity * system.delta)
        assert sg.verify(hessian, regular).status == "refuted"
        assert_proved(hessian, regular, given=[d > 0])


def test_an_integral_over_the_azimuth_needs_a_period_or_the_place_of_the_source():
    source = S.primed.coords[2]
    delta = sp.DiracDelta(phi - source)
    halves = sp.Integral(delta, (phi, 0, sp.pi)) + sp.Integral(delta, (phi, sp.pi, 2 * sp.pi))
    assert sg.verify(halves, 1).status == "undecided"
    assert_proved(halves, 1, given=[source > 0, source < 2 * sp.pi])
    assert sg.verify(sp.Integral(phi * delta, (phi, 0, 2 * sp.pi)), source).status == "undecided"


def test_a_complex_source_point_is_not_taken_for_no_source():
    assert not sg.verify(C.laplacian(1 / sp.sqrt(x**2 + y**2 + (z - sp.I) ** 2)))


def test_the_delta_written_out_in_another_system():
    assert_proved(S.delta, C.delta.doit())
    assert_proved(Z.delta.doit(), S.delta.doit())
    assert sg.verify(S.delta, 2 * Z.delta.doit()).status == "refuted"


def test_doit_keeps_the_jump_of_a_piecewise_field():
    field = sp.Piecewise((r * ep, r < a), (0, True))
    expected = sp.Heaviside(a - r) * S.curl(r * ep) + a * et * sp.DiracDelta(r - a)
    assert_proved(S.curl(field), expected)
    assert_proved(S.curl(field).doit(), expected)


def test_indexed_coefficients():
    c, n = sp.IndexedBase("c"), sp.Symbol("n", integer=True)
    _, M, N = sg.waves.spherical(S, n, 1, k)
    assert_proved(S.curl(sp.Sum(c[n] * M, (n, 1, sp.oo))), k * sp.Sum(c[n] * N, (n, 1, sp.oo)))
    assert sg.verify(c[n], c[n + 1]).status == sg.verify(c[n], sp.conjugate(c[n])).status == "refuted"


def test_the_delta_sifts_in_each_system():
    f = sp.Function("f")
    limits = {
        C: [(q, -sp.oo, sp.oo) for q in C.coords],
        Z: [(rho, 0, sp.oo), (phi, 0, 2 * sp.pi), (z, -sp.oo, sp.oo)],
        S: [(r, 0, sp.oo), (theta, 0, sp.pi), (phi, -sp.pi, sp.pi)],
    }
    for system, ranges in limits.items():
        integrand = f(*system.coords) * system.delta * sp.Mul(*system.scale_factors)
        assert_proved(sp.Integral(integrand, *ranges), f(*system.primed.coords))


class TestAsSymPyUsersExpect:
    def test_operators_stay_as_written_until_asked(self):
        node = S.div(r**2 * er)
        assert str(node) == "div(r**2*e_r)"
        assert node.doit() == 4 * r
        assert (node + 1).doit() == 4 * r + 1

    def test_subs_acts_after_the_operator(self):
        assert S.div(r**2 * er).subs(r, 2) == 8
        assert S.grad(k * r**2).subs(k, r).components[0] == 2 * r**2
        assert (3 * S.grad(k * r**2)).subs({k: 2, r: 5}).components[0] == 60
        assert str(S.curl(k * er).subs(k, 2)) == "curl(2*e_r)"

    def test_subs_of_an_undefined_function(self):
        f = sp.Function("f")(r, theta, phi)
        assert_proved(S.laplacian(f).subs(f, r**2), 6)

    def test_subs_moves_the_basis(self):
        assert er.subs({theta: sp.pi / 2, phi: 0}).to(C).components == sp.Matrix([1, 0, 0])

    def test_diff_turns_the_basis(self):
        assert er.diff(theta).components == et.components
        assert sp.diff(k**2 * ep, k, phi).components == -2 * k * sp.Matrix([sin(theta), cos(theta), 0])
        assert C.basis[0].diff(k).components == sp.zeros(3, 1)
        assert_proved(C.position.diff(r), er)
        assert S.div(r**3 * er).diff(r) == 10 * r
        assert_proved(sp.Derivative(er, phi), sin(theta) * ep)

    def test_arithmetic(self):
        assert er + er == 2 * er
        assert (er - er).components == sp.zeros(3, 1)
        assert sum(k * e / 2 for e in S.basis).components == sp.ones(3, 1) * k / 2
        assert (-(er - 2.5 * et)).components == sp.Matrix([-1, 2.5, 0])
        assert sp.simplify((sin(k) ** 2 + cos(k) ** 2) * er + 0).components == er.components
        assert sp.expand((k + 1) ** 2 * er).components[0] == k**2 + 2 * k + 1
        assert (sp.pi * er).evalf(5).components[0] == sp.pi.evalf(5)

    def test_integrals_and_sums_of_fields(self):
        assert_proved(sp.Integral(er, (phi, 0, 2 * sp.pi)), 2 * sp.pi * cos(theta) * C.basis[2])
        assert sp.Integral(r * er, (r, 0, 1)).doit().components == er.components / 2
        assert sp.integrate(et, (phi, 0, 2 * sp.pi)).components[2] == -2 * sp.pi * sin(theta)
        n = sp.Symbol("n", integer=True)
        assert (sp.Sum(n * er, (n, 1, 3)) + et).components.doit() == sp.Matrix([6, 1, 0])

    def test_the_conjugate_of_a_spherical_hankel_wave(self):
        outgoing, incoming = (sg.waves.spherical(S, 2, 1, k, kind).M for kind in ("h1", "h2"))
        assert_proved(sp.conjugate(outgoing), incoming)
        assert_proved(sp.conjugate(outgoing).doit(), incoming)

    def test_fields_pickle(self):
        field = S.curl(sg.outer(r * er, S.primed.basis[1])) * S.delta
        assert pickle.loads(pickle.dumps(field)) == field


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: er + 1, "vector cannot be added to a scalar"),
        (lambda: er + S.identity, "vector cannot be added to a dyadic"),
        (lambda: er * et, "sg.dot, sg.cross or sg.outer"),
        (lambda: 1 / er, "divide by a vector"),
        (lambda: er**2, "no powers"),
        (lambda: er.T, "only a dyadic"),
        (lambda: S.div(r), "needs a vector or a dyadic"),
        (lambda: sg.dot(er, 2), "needs a vector or a dyadic"),
        (lambda: sg.trace(er), "needs a dyadic"),
        (lambda: S.grad("r"), "not the str"),
        (lambda: S.grad(sp.Symbol("r", positive=True)), "Take it from the system's coords"),
        (lambda: S.vector(er, 0, 0), "must be a scalar"),
        (lambda: S.dyadic([1, 2, 3]), "three rows"),
        (lambda: sg.verify(sp.sin(er), 0), "takes scalars"),
        (lambda: sg.Orthogonal((u, v, psi), (u + v, v, psi)), "not orthogonal"),
        (lambda: sg.Orthogonal((u, v, sp.Symbol("w")), (u, v, 0)), "must be real"),
        (lambda: sg.Orthogonal((eta, psi, u), (eta * cos(psi), eta * sin(psi), u)), "ranges="),
    ],
)
def test_bad_input(action, message):
    with pytest.raises(sg.InputError, match=message):
        action()


def test_two_systems_with_no_inverse_cannot_be_mixed(prolate):
    parabolic = sg.Orthogonal((k, a, psi), (k * a * cos(psi), k * a * sin(psi), (k**2 - a**2) / 2))
    with pytest.raises(sg.InputError, match="cannot be converted"):
        sg.verify(prolate.position, parabolic.position)


def test_a_named_scalar_scales_a_matrix():
    a = sp.Symbol("a")
    square, column = sg.named("w", a**2), sp.Matrix([1, a])
    for product in (square * column, column * square):
        assert sg.verify(product, sp.Matrix([a**2, a**3])).status == "proved"


def test_a_matrix_is_divided_by_a_named_scalar():
    k = sp.Symbol("k")
    assert sg.verify(sp.Matrix([[1, k]]) / sg.named("N", k + 1), sp.Matrix([[1, k]]) / (k + 1))
    with pytest.raises(sg.InputError):
        sp.Matrix([1, 2, 3]) / sg.Cartesian().basis[0]
