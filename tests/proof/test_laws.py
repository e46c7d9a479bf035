"""Unknown fields, and claims under laws: proved, refuted by a solution, or refused."""

import pickle

import pytest
import sympy as sp
from sympy import DiracDelta, Eq, I, Ne, conjugate

import symgf as sg
from symgf import cross, dot
from symgf.testing import assert_identity

X, C, S = sg.Cartesian(), sg.Cylindrical(), sg.Spherical()
(x, y, z), (ex, ey, ez) = X.coords, X.basis
w, eps, mu, k, a, s = sp.symbols("omega epsilon mu k a s", positive=True)
t, u, v = sp.symbols("t u v", real=True)
p, q = sp.symbols("p q")
n, even = sp.Symbol("n", integer=True), sp.Symbol("m", even=True)
f, g, h = sp.symbols("f g h", cls=sp.Function)
F, G = f(u), g(u)
F1, F2 = F.diff(u), F.diff(u, 2)
E, H = X.unknown("E"), X.unknown("H")

pytestmark = pytest.mark.usefixtures("without_hints")


def maxwell(system, electric, magnetic, current=0, permittivity=eps):
    is_dyadic = getattr(permittivity, "rank", 0) == 2
    displacement = dot(permittivity, electric) if is_dyadic else permittivity * electric
    return [
        Eq(system.curl(electric), I * w * mu * magnetic),
        Eq(system.curl(magnetic), current - I * w * displacement),
    ]


FREE = maxwell(X, E, H)


def at_counterexample(expr, verdict):
    """By SymPy alone."""
    functions = {key: value for key, value in verdict.point.items() if isinstance(value, sp.Lambda)}
    numbers = {key: value for key, value in verdict.point.items() if key not in functions}
    parts = expr.components if isinstance(expr, sg.Field) else expr.doit()
    return sp.Matrix([parts]).subs(functions).doit().subs(numbers).applyfunc(sp.simplify)


def assert_refuted_by_a_solution(lhs, rhs, laws, given=()):
    verdict = sg.verify(lhs, rhs, given, laws=laws)
    assert verdict.status == "refuted"
    assert not at_counterexample(lhs - rhs, verdict).is_zero_matrix
    assert all(at_counterexample(law.lhs - law.rhs, verdict).is_zero_matrix for law in laws)
    return verdict


def test_an_unknown_prints_by_its_name():
    psi, dyadic = S.unknown("psi", rank=0), X.unknown("G", rank=2, also=(t,))
    assert str(X.curl(E)) == "curl(E)"
    assert str(X.primed.div(X.primed.unknown("E"))) == "div'(E')"
    assert str(cross(E, H).subs(z, 0)) == "cross(E(x, y, 0), H(x, y, 0))"
    assert sg.latex(S.grad(psi)) == r"\nabla \psi"
    assert sg.latex(dyadic.diff(t)) == r"\frac{\partial \bar{\mathbf{G}}}{\partial t}"
    assert str(E.components[1]) == "E_y(x, y, z)"
    assert pickle.loads(pickle.dumps(X.curl(dyadic))) == X.curl(dyadic)


def test_parts_and_conjugates_of_an_unknown():
    assert sg.verify(X.curl(sp.re(E) - I * sp.im(E)), conjugate(X.curl(E))).status == "proved"
    assert sg.verify(sp.im(E)).status == "refuted"
    assert sg.verify(sp.im(X.curl(X.unknown("B", real=True)))).status == "proved"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: X.unknown(3), "takes a name"),
        (lambda: X.unknown("E", rank=3), "must be 0 for a scalar"),
        (lambda: X.unknown("E", also=(x,)), "repeats a variable"),
        (lambda: X.unknown("E", also=(2 * t,)), "must hold symbols"),
        (lambda: X.unknown("E", positive=True), "only a scalar"),
        (lambda: sg.verify(E, X.unknown("E", also=t)), "two different unknown fields are named E"),
        (lambda: sg.verify(F, laws=[F1]), "laws takes equations"),
        (lambda: sg.verify(F, laws=[u > 0]), "belongs in `given`"),
        (lambda: sg.verify(F, laws=[F1 == 0]), "Write sp.Eq"),
        (lambda: sg.verify(E, given=[Ne(E, H)]), "only by sp.Eq"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(sg.InputError, match=message):
        call()


@pytest.mark.parametrize("system", [X, C, S], ids=["cartesian", "cylindrical", "spherical"])
def test_maxwell_gives_the_wave_equation_and_poynting(system):
    electric, magnetic, current = map(system.unknown, "EHJ")
    laws = maxwell(system, electric, magnetic, current)
    source = I * w * mu * current + system.grad(system.div(current)) * I / (w * eps)
    verdict = sg.verify(system.laplacian(electric) + w**2 * mu * eps * electric, -source, laws=laws)
    assert verdict.status == "proved"
    assert "the laws" in verdict.relations
    stored = mu * dot(magnetic, conjugate(magnetic)) - eps * dot(electric, conjugate(electric))
    flow = system.div(cross(electric, conjugate(magnetic)))
    assert sg.verify(flow, I * w * stored - dot(electric, conjugate(current)), laws=laws).status == "proved"


def test_a_slip_is_refuted_by_polynomials_that_obey_the_laws():
    verdict = assert_refuted_by_a_solution(X.curl(X.curl(E)), w * mu * eps * E, FREE)
    bodies = [value.expr for value in verdict.point.values() if isinstance(value, sp.Lambda)]
    assert all(body.is_polynomial() and len(sp.Add.make_args(body)) <= 3 for body in bodies)


@pytest.mark.parametrize("keyword", ["laws", "given"])
def test_reciprocity_needs_a_symmetric_medium(keyword):
    E2, H2 = X.unknown("E_2"), X.unknown("H_2")
    medium = X.unknown("e", rank=2)
    for permittivity, status in ((medium + medium.T, "proved"), (medium, "refuted")):
        equations = [*maxwell(X, E, H, 0, permittivity), *maxwell(X, E2, H2, 0, permittivity)]
        assert sg.verify(X.div(cross(E, H2) - cross(E2, H)), **{keyword: equations}).status == status


def test_equations_at_a_point_are_met_by_polynomials():
    equation = Eq((1 - u**2) * F2, k * u * F)
    verdict = sg.verify(F2, k * u * F, given=[equation, u > 0, u < 1])
    assert verdict.point[f].expr.is_polynomial()
    assert verdict.point[u] == sp.S.Half
    assert at_counterexample(equation.lhs - equation.rhs, verdict).is_zero_matrix


def test_continuity_in_time():
    B, D, J, Ht = (C.unknown(name, also=(t,)) for name in "BDJH")
    charge = C.unknown("q", rank=0, also=(t,))
    laws = [Eq(C.curl(Ht), J + D.diff(t)), Eq(C.div(D), charge)]
    assert sg.verify(C.div(J), -charge.diff(t), laws=laws).status == "proved"
    assert sg.verify(C.div(B), laws=[Eq(C.curl(Ht), -B.diff(t))]).status == "refuted"


@pytest.mark.parametrize(
    ("lhs", "rhs", "laws", "given"),
    [
        # Variable coefficients, and laws that are not linear.
        (
            (h(u) * (F * G.diff(u) - G * F1)).diff(u),
            0,
            [Eq((h(u) * e.diff(u)).diff(u), u * e) for e in (F, G)],
            (),
        ),
        ((F1**2 / 2 - sp.cos(F)).diff(u), 0, [Eq(F2, -sp.sin(F))], ()),
        (F1 * (F2 + F), 0, [Eq(F1**2 + F**2, 1)], ()),
        (F2, F, [Eq(F1, conjugate(F))], ()),
        (F2, -F, [Eq(sp.Matrix([F1, G.diff(u)]), sp.Matrix([G, -F]))], ()),
        # A divisor whose zeros do not matter, or are decided apart.
        (F1, 0, [Eq(u * F1, 0)], [Eq(u, 0)]),
        (F1 * G.diff(u), 0, [Eq(G * F1, 0)], ()),
        (X.div(H), 0, [Eq(X.curl(E), I * v * H)], [Ne(v, 0)]),
        (X.laplacian(E), -(k**2) * E, FREE, [Eq(k**2, w**2 * mu * eps)]),
        # Other points.
        (X.primed.div(X.primed.unknown("H")), 0, FREE, ()),
        (S.div(E).subs(z, a), 0, FREE, ()),
        (sp.Integral(G * F2, (u, 0, a)), -sp.Integral(G * F, (u, 0, a)), [Eq(F2, -F)], [u > 0]),
        (F1.subs(u, 0), 0, [Eq(u * F2 + F1 + u * F, 0)], ()),
        # Walls and symmetries.
        (dot(ez, H), 0, [*FREE, Eq(cross(ez, E).subs(z, 0), 0)], [Eq(z, 0)]),
        (F1.subs(u, -a), -F1.subs(u, a), [Eq(f(-u), F)], ()),
        (f(n + 2), 4 * f(n), [Eq(f(n + 1), 2 * f(n))], ()),
        # Sources.
        (F.diff(u, 3), -F1 - DiracDelta(u - v, 1), [Eq(F2 + F, -DiracDelta(u - v))], ()),
        (F2, -F, [Eq(F2 + F, -DiracDelta(u - v))], [Ne(u, v)]),
    ],
)
def test_proved(lhs, rhs, laws, given):
    assert sg.verify(lhs, rhs, given, laws=laws).status == "proved"


@pytest.mark.parametrize(
    ("lhs", "rhs", "laws"),
    [
        (X.div(H), sp.S.Zero, [Eq(X.curl(E), I * v * H)]),
        (F1, sp.S.Zero, [Eq(sp.sin(p * u) * F1, 0)]),
        (F1, sp.S.Zero, [Eq(G * F1, 0)]),
        (F, sp.S.Zero, [Eq(F1, p * F), Eq(F1, q * F)]),
        (F2, -F, [Eq(F1**2 + F**2, 1)]),
        (F, sp.S.One, [Eq(F**2, 1)]),
        (f(a), f(0), [Eq(F2, -F)]),
        (f(a), sp.S.Zero, [Eq(F2, 0), Eq(f(0), 0)]),
    ],
)
def test_what_does_not_follow_is_refuted_by_a_solution(lhs, rhs, laws):
    assert_refuted_by_a_solution(lhs, rhs, laws)


def test_the_delta_of_a_law_is_not_lost():
    assert sg.verify(F2, -F, laws=[Eq(F2 + F, -DiracDelta(u - v))]).status == "refuted"
    potential = X.unknown("V", rank=0)
    assert sg.verify(X.laplacian(potential), laws=[Eq(potential, 1 / X.distance)]).status == "refuted"


@pytest.mark.parametrize(
    ("lhs", "rhs", "laws", "given", "reason"),
    [
        (F2.subs(u, -1), -f(-1), [Eq(F2, -F)], [u > 0], "where u > 0"),
        (F2, -F, [Eq(f(s).diff(s, 2), -f(s))], (), "where s > 0"),
        (f(s).diff(s), 0, [Eq(F1.subs(u, a), 0), Eq(F1, 1)], (), "not plain which"),
        (f(n), 1, [Eq(f(even), 1)], (), "where m is even"),
        (n * f(n), 1, [Eq(f(n), 1 / n)], (), "where n ≠ 0"),
        (F1, 0, [Eq((u + abs(u)) * F1, 0)], (), "is not zero"),
        (F1, 0, [Eq(sp.besselj(0, a) * F1, 0)], (), "is not zero"),
        (f(u + 2 * sp.pi), F, [Eq(F2, -F)], (), "no solution of them was found"),
        (f(1), f(0) + 1, [Eq(F1, 0), Eq(f(u + 1), F + 1)], (), "may contradict"),
        (E, H, [Eq(X.curl(E), ez * X.delta)], (), "contradict each other at their sources"),
        (X.div(H), 0, (), FREE, "laws="),
    ],
)
def test_undecided(lhs, rhs, laws, given, reason):
    verdict = sg.verify(lhs, rhs, given, laws=laws)
    assert verdict.status == "undecided"
    assert reason in verdict.reason


def test_a_parameter_is_fixed_under_an_integral_over_it():
    assert not sg.verify(sp.Integral(F2 + k**2 * F, (k, 0, 1)), laws=[Eq(F2, -(k**2) * F)])


@pytest.mark.parametrize(
    ("laws", "given"),
    [
        ([Eq(F1, 1), Eq(F1, -a)], ()),
        ([Eq(X.curl(E), x * ex)], ()),
        ([Eq(F**2, 1), Eq(F**2, 2)], ()),
        ([Eq(sp.Function("n", real=True)(u).diff(u), I)], ()),
        ([Eq(F1, F), Eq(F1, 2 * F)], [Ne(F, 0)]),
        ([Eq(F1, p), Eq(F1, q)], [Ne(p, q)]),
    ],
)
def test_contradictory_laws_prove_nothing(laws, given):
    with pytest.raises(sg.InputError, match="laws contradict"):
        sg.verify(F, F, given, laws=laws)


def test_what_the_laws_force_is_noted():
    assert "only if" in sg.verify(p, q, laws=[Eq(F1, p), Eq(F1, q)]).notes[0]
    psi = X.unknown("psi", rank=0)
    assert sg.verify(psi, laws=[Eq(X.grad(psi), y * psi * ex)]).notes == ("The laws force psi to vanish.",)


def test_simplify_and_assert_identity_take_laws():
    assert sg.simplify(F.diff(u, 5), laws=[Eq(F2, -(k**2) * F)]) == k**4 * F1
    with pytest.raises(sg.InputError, match="v is not zero"):
        sg.simplify(X.div(H), laws=[Eq(X.curl(E), v * H)])
    assert assert_identity(X.div(E), laws=FREE, proved=True)


@pytest.mark.slow
def test_a_vector_wave_from_separated_equations():
    xi, eta, psi = sp.Symbol("xi", positive=True), *sp.symbols("eta psi", real=True)
    parabolic = sg.Orthogonal((xi, eta, psi), ((xi**2 - eta**2) / 2, xi * eta, psi))
    laws = [
        Eq(f(xi).diff(xi, 2), (p - k**2 * xi**2) * f(xi)),
        Eq(g(eta).diff(eta, 2), -(p + k**2 * eta**2) * g(eta)),
    ]
    wave = parabolic.curl(f(xi) * g(eta) * parabolic.position)
    twice = parabolic.curl(parabolic.curl(wave))
    assert sg.verify(twice, k**2 * wave, laws=laws).status == "proved"
    assert sg.verify(twice, k**2 * wave, laws=laws[:1]).status == "refuted"
