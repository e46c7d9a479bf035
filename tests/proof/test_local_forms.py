"""Each expansion against the function's own value, close to its point."""

import itertools

import pytest
import sympy as sp
from flint import arb

import symgf as sg
from symgf.algebra.balls import Evaluator
from symgf.algebra.functions import BUILTIN_MEMBERS, elementary_forms, hyper
from symgf.algebra.normal import Domain
from symgf.algebra.tree import add, call, jet, mul, substitute
from symgf.numerics.balls import precision
from symgf.proof.prover import Prover
from symgf.proof.series import SMALL, Expander, written
from symgf.proof.series.arithmetic import errors_of, terms_of

R, I, t = sp.Rational, sp.I, SMALL  # noqa: E741
NEAR = R(1, 10**6)


def require_agreement(expr, depth=3, near=NEAR):
    """The error may hide a few logarithms, but no wrong term."""
    expander = Expander(Domain(), depth, Prover())
    series = expander.series(expr)
    assert not any(t in term.coefficient.free_symbols for term in terms_of(series))
    terms = [written(term, t, expander) for term in terms_of(series)]
    errors = [written(error._replace(coefficient=sp.S.One), t, expander) for error in errors_of(series)]
    with precision(400):
        exact, total, *sizes = (Evaluator({t: near}).ball(e) for e in (expr, add(*terms), *errors))
        allowed = 3000 * sum(map(abs, sizes), abs(exact) * arb(10) ** -80)
        assert abs(exact - total) < allowed < abs(exact) / 10


def places(point, directions):
    return [
        mul(u, t**-1) + R(1, 3) if point is sp.oo else point + u * t * (1 + t) for u in map(sp.S, directions)
    ]


BESSEL = [f for f, member in BUILTIN_MEMBERS.items() if member.branch_points == (0,)]


@pytest.mark.parametrize("function", BESSEL, ids=str)
def test_bessel_functions(function):
    for order, z in itertools.product((0, 2, -3, R(7, 10) + I / 3, R(-7, 4)), places(0, [1, -1, I - 1])):
        require_agreement(call(function, sp.S(order), z))
    for order, z in itertools.product((2, R(7, 10)), places(sp.oo, [1, I, -1 - I])):
        require_agreement(call(function, sp.S(order), z))


@pytest.mark.parametrize("function", [sg.ferrers_p, sg.ferrers_q], ids=str)
def test_ferrers_functions(function):
    orders = [(R(13, 10), 0), (R(23, 10), 2), (3, 1), (R(2, 3), R(1, 4)), (R(5, 4), R(-3, 5)), (2, 0)]
    for (degree, order), z in itertools.product(orders, [*places(1, [-1, I]), *places(-1, [1])]):
        require_agreement(call(function, sp.S(degree), sp.S(order), z))


@pytest.mark.parametrize("function", [sg.legendre_p, sg.legendre_q], ids=str)
def test_legendre_functions_off_the_cut(function):
    orders = [(R(13, 10), 0), (R(23, 10), 2), (3, 1), (R(2, 3), R(1, 4)), (R(5, 4), R(-3, 5))]
    for (degree, order), z in itertools.product(
        orders, [*places(1, [1, -1, -I]), *places(sp.oo, [1, -1, I])]
    ):
        require_agreement(call(function, sp.S(degree), sp.S(order), z))


@pytest.mark.parametrize(
    ("parameters", "point"),
    [
        ("[3/8, 3/4], [7/5]", 0), ("[3/8, 3/4], [7/5]", 1), ("[3/8, 3/4], [7/5]", sp.oo),
        ("[3/8, 3/4], [9/8]", 1), ("[3/8, 3/4], [25/8]", 1), ("[11/8, 7/4], [9/8]", 1),
        ("[3/8, 3/8], [7/4]", sp.oo), ("[3/8, 19/8], [7/4]", sp.oo), ("[11/8, 3/8], [7/4]", sp.oo),
        ("[-15, 3/4], [7/5]", 1), ("[-15], [7/5]", sp.oo),
        ("[3/8, 3/4, 1/4], [7/8, 1/2]", sp.oo), ("[3/8], [7/4]", sp.oo), ("[], [7/4]", sp.oo),
    ],
)  # fmt: skip
def test_hypergeometric_functions(parameters, point):
    upper, lower = sp.sympify(parameters)
    for z in places(point, [1, -1, I, -1 - I]):
        require_agreement(hyper(upper, lower, z), 7 if point is sp.oo else 3, R(1, 1024))


@pytest.mark.parametrize("function", [sp.besselj, sp.besselk, sp.yn], ids=str)
def test_derivatives_in_the_variable_and_in_the_order(function):
    for orders, point in itertools.product([(0, 1), (0, 2), (1, 0)], (0, sp.oo)):
        require_agreement(jet(call(function, R(7, 10), places(point, [1])[0]), orders))


DIRECTIONS = {
    sp.erf: [1, -1],
    sp.erfc: [1, -1],
    sp.Si: [1, -1],
    sp.Ei: [1, -1],
    sp.airyai: [1, 1 + I, -1],
    sp.airybi: [1, -1],
    sp.elliptic_k: [-1, I],
}


@pytest.mark.parametrize("function", elementary_forms(), ids=str)
def test_elementary_functions(function):
    parameters = {sp.expint: [1], sp.uppergamma: [R(2, 3)], sp.lowergamma: [R(2, 3)], sp.polygamma: [0]}
    parameters |= {sp.hermite: [4], sp.laguerre: [9], sp.assoc_laguerre: [9, R(2, 3)]}
    for point in {form.point for form in elementary_forms()[function][1]}:
        for z in places(point, DIRECTIONS.get(function, [1, 1 + I])):
            require_agreement(
                call(function, *map(sp.S, parameters.get(function, [])), z),
                5,
                R(1, 100) if function is sp.erfc else NEAR,
            )


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(-1 - I*x)", "sqrt(-1 + I*x)", "log(-2 - I*x**2 + x)", "(x - 1)**(1/3)", "acos(1 - x)", "asin(2 + x)",
        "atan(1/x)", "atan(-1/x)", "atanh(1 - x)", "acosh(1/x)", "gamma(x - 2)", "1/gamma(x)", "polygamma(0, x - 1)",
        "polygamma(2, 1/x)", "gamma(1/x + 1/2)/gamma(1/x)", "x**x", "1/hankel1(0, x)", "Abs(1/x + I + x)",
        "(1 + x)**(1/x)", "tan(pi/2 - x)", "besselj(1 + x, 2 + x)", "exp(x + exp(-1/x))", "binomial(1/x, 3)",
        "arg(-1 - I*x)", "airyaiprime(1/x)", "sqrt(log(1/x) + x)", "hyper([1, 2], [3], x)", "erfi(I/x)",
        "fresnels(1 + x)", "fresnelc(1/x)",
    ],
)  # fmt: skip
def test_compositions(text):
    x = sp.Symbol("x", positive=True)
    require_agreement(substitute(sp.sympify(text, locals={"x": x}), {x: t}), depth=4)
