"""Unknowns are smooth only where their laws allow it, and laws hold only in their region."""

import pytest
import sympy as sp

import symgf as sg

x, y, u = sp.symbols("x y u", real=True)
a, b, k, p = sp.symbols("a b k p", positive=True)
n = sp.Symbol("n", integer=True, nonnegative=True)
f, g = sp.Function("f"), sp.Function("g")
S = sg.Spherical()
r, theta, phi = S.coords
source = S.primed.coords[0]
delta, slope = sp.DiracDelta, f(x).diff(x)
GREEN = sp.Eq(f(x).diff(x, 2) + k**2 * f(x), -delta(x - y))


def jump(value, variable, place):
    return sp.Limit(value, variable, place, "+") - sp.Limit(value, variable, place, "-")


def flux(field, radius):
    density = sg.dot(S.basis[0], field).subs(r, radius) * radius**2 * sp.sin(theta)
    return sp.Integral(density, (theta, 0, sp.pi), (phi, 0, 2 * sp.pi))


@pytest.mark.parametrize(
    ("value", "size", "laws"),
    [
        (jump(slope, x, y), -1, [GREEN]),
        (jump(f(x), x, y), 0, [GREEN]),
        (jump(slope, x, y + 1), 0, [GREEN]),
        (sp.Limit(slope.subs(x, y + p) - slope.subs(x, y - p), p, 0), -1, [GREEN]),
        (jump(g(x), x, 0), sp.S.Half, [sp.Eq(slope, g(x)), sp.Eq(g(x).diff(x), f(x) + delta(2 * x))]),
        (jump(f(x, y).diff(x), x, y), -1, [sp.Eq(f(x, y).diff(x, 2), -delta(y - x))]),
        (jump(slope, x, 0), 0, [sp.Eq(f(x).diff(x, 2), sp.Heaviside(x))]),
        (
            jump(f(r).diff(r), r, source),
            -1 / source**2,
            [sp.Eq((r**2 * f(r).diff(r)).diff(r) - n * (n + 1) * f(r), -delta(r - source))],
        ),
    ],
)
def test_a_law_gives_the_jump_at_its_source(value, size, laws):
    assert sg.verify(value, size, laws=laws).status == "proved"
    assert not sg.verify(value, size + 1, laws=laws)


@pytest.mark.parametrize(
    ("value", "law"),
    [
        (jump(f(x), x, 0), sp.Eq(f(x).diff(x, 2), delta(x, 1))),
        (jump(f(x).diff(x, 2), x, 0), sp.Eq(f(x).diff(x, 2), sp.Heaviside(x))),
        (sp.Limit((f(y + p) - 2 * f(y) + f(y - p)) / p, p, 0), GREEN),
        (jump(slope, x, u), GREEN),
        (sp.Limit((x - y) * f(x), x, y), sp.Eq(f(x), 1 / (x - y))),
        (jump(f(x, y), x, 0), sp.Eq(f(x, y).diff(x) + g(x, y).diff(y), delta(x))),
    ],
)
def test_a_jump_that_is_not_known_is_not_taken_for_zero(value, law):
    verdict = sg.verify(value, 0, laws=[law])
    assert verdict.status == "undecided"
    assert "need not be smooth" in verdict.reason


@pytest.mark.parametrize(
    ("sides", "region"), [(GREEN.args, [x > -1, x < 1]), ((f(x).diff(x, 2), -f(x)), [sp.Ne(x, y)])]
)
def test_an_assumption_about_a_part_of_the_line_may_leave_a_jump(sides, region):
    paper = sg.Derivation("Jump")
    paper.assume("1", *sides, given=region)
    paper.claim("2", jump(slope, x, y), 0, given=[y > 0, y < 1], using=["1"])
    assert paper.run()["2"].status == "undecided"


@pytest.mark.parametrize("region", [[x >= 0, x <= 0], [x >= 0, x <= n]])
def test_a_law_on_a_thin_set_is_not_differentiated(region):
    assert sg.verify(slope, 0, region, laws=[sp.Eq(f(x), 0)]).status == "undecided"


def test_a_step_is_not_used_beyond_the_region_of_its_laws():
    field, paper = S.unknown("E"), sg.Derivation("Regions")
    growth, solenoidal = [sp.Eq(slope, f(x))], [sp.Eq(S.div(field), 0)]
    paper.claim("1", f(x).diff(x, 2), f(x), laws=growth)
    paper.claim("2", sp.Derivative(f(-x), x, 2), f(-x), given=[x > 0], laws=growth, using=["1"])
    paper.claim("3", sp.Derivative(f(2 * x), x, 2), 4 * f(2 * x), given=[x > 0], laws=growth, using=["1"])
    paper.claim("4", flux(field, b), 0, laws=solenoidal)
    paper.claim("5", flux(field, b), 0, given=[r > a, b > a], laws=solenoidal, using=["4"])
    assert [step.status for step in paper.run()] == ["proved", "undecided", "proved", "proved", "undecided"]


def test_a_theorem_about_smooth_fields_is_not_used_for_a_singular_one():
    field, paper = S.unknown("E"), sg.Derivation("Coulomb")
    inside = sp.Integral(
        S.div(field) * r**2 * sp.sin(theta), (r, 0, a), (theta, 0, sp.pi), (phi, 0, 2 * sp.pi)
    )
    paper.assume("1", field, S.basis[0] / r**2)
    paper.claim("2", inside, flux(field, a))
    paper.claim("3", flux(field, a), 0, using=["1", "2"])
    assert [step.status for step in paper.run()] == ["assumed", "proved", "refuted"]


@pytest.mark.parametrize("with_slope", [False, True])
def test_a_value_on_a_wall_is_not_read_as_a_law(with_slope):
    paper = sg.Derivation("Wall")
    paper.assume("1", f(a), 0)
    paper.claim("2", slope.subs(x, a), 0, using=["1"])
    paper.claim("3", f(b), 0, using=["1"])
    if with_slope:
        paper.assume("4", slope.subs(x, a), 1)
        paper.claim("5", slope.subs(x, b), 1, using=["4"])
    assert all(step.status in ("assumed", "undecided") for step in paper.run())


@pytest.mark.parametrize(
    ("lhs", "rhs", "status"),
    [
        (1 / (u - sg.outgoing(k)), 1 / (u - k) + sp.I * sp.pi * delta(u - k), "proved"),
        (1 / (u + sg.outgoing(k)) ** 2, 1 / (u + k) ** 2 + sp.I * sp.pi * delta(u + k, 1), "proved"),
        (1 / (u - sg.outgoing(k)), 1 / (u - k), "refuted"),
        (1 / (p + sg.outgoing(k)), 1 / (p + k), "proved"),
        (sp.im(1 / (u - sg.outgoing(k))), 0, "undecided"),
    ],
)
def test_a_marked_pole_holds_a_delta(lhs, rhs, status):
    assert sg.verify(lhs, rhs).status == status


def test_a_delta_does_not_take_the_mean_of_a_jump_under_a_power():
    step = [sp.Eq(slope, delta(x))]
    assert sg.verify(sp.Derivative(f(x) ** 2, x), 2 * f(0) * delta(x), laws=step).status == "proved"
    assert sg.verify(sp.Derivative(f(x) ** 3, x), 3 * f(0) ** 2 * delta(x), laws=step).status == "undecided"


@pytest.mark.parametrize("turn", [[], [S.primed.coords[2] < 0, S.primed.coords[2] > -sp.pi]])
def test_a_ball_holds_its_source_at_any_azimuth(turn):
    field, inside = S.unknown("E"), [source < a, *turn]
    charge = sp.Integral(S.delta * r**2 * sp.sin(theta), (r, 0, a), (theta, 0, sp.pi), (phi, 0, 2 * sp.pi))
    assert sg.verify(charge, 1, inside).status == "proved"
    assert sg.verify(flux(field, a), 1, inside, laws=[sp.Eq(S.div(field), S.delta)]).status == "proved"


def test_a_definition_is_used_only_where_its_index_may_be():
    paper = sg.Derivation("Index")
    paper.define("1", g(n), sp.cos(2 * sp.pi * n))
    paper.claim("2", g(p), 1, using=["1"])
    paper.claim("3", g(n + 1), 1, using=["1"])
    assert [step.status for step in paper.run()][1:] == ["undecided", "proved"]


@pytest.mark.parametrize("law", [sp.Eq(f(x), 1 / x), sp.Eq(x * f(x), 1), sp.Eq(slope, -f(x) / x)])
def test_an_unknown_is_not_smooth_at_a_pole_of_its_law(law):
    assert sg.verify(x * f(x) * delta(x), 0, laws=[law]).status == "undecided"
    assert sg.verify((x - 1) * f(x) * delta(x - 1), 0, laws=[law]).status == "proved"
