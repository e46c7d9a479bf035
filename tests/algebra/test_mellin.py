"""Each declared Mellin transform against a quadrature of its function, inside its strip."""

import mpmath
import pytest
import sympy as sp

from symgf.algebra import functions
from symgf.algebra.functions import MELLIN_VARIABLE, mellin_transforms

NU, MU = sp.Rational(2, 7), sp.Rational(-1, 5)
nu, mu = mpmath.mpf(2) / 7, mpmath.mpf(-1) / 5
x = sp.Symbol("x")


def declared(entry, s):
    values = {MELLIN_VARIABLE: s, **dict(zip(entry.parameters, (NU, MU), strict=False))}
    return complex(entry.value.subs(values).evalf())


def point_in_strip(entry):
    gammas = sp.fraction(entry.value.subs(dict(zip(entry.parameters, (NU, MU), strict=False))))[0].atoms(
        sp.gamma
    )
    grid = (sp.Rational(j, 10) for j in (9, 16, -5))
    inside = (s for s in grid if all(g.args[0].subs(MELLIN_VARIABLE, s) > 0 for g in gammas))
    return next(s for s in inside if entry.edge is None or s < entry.edge)


def oscillates(f):
    return abs(f(40.3)) + abs(f(41.9)) > 1e-6


def moment(f, s, is_wave=False):
    """By the trapezoidal rule, after a double-exponential map. A wave is cut off smoothly."""
    total = 0
    for u in mpmath.arange(-6, 72, 0.25) if is_wave else mpmath.arange(-6, 4.5, 1 / 32):
        if is_wave:
            rise = mpmath.exp(u - mpmath.exp(-u))
            y = mpmath.log1p(rise)
            weight = (1 + mpmath.exp(-u)) * rise / (1 + rise) * mpmath.erfc((y - 36) / 8) / 8
        else:
            y = mpmath.exp(mpmath.sinh(u))
            weight = y * mpmath.cosh(u) / 32
        total += y ** (s - 1) * f(y) * weight
    return complex(total)


def evaluator(function, entry):
    if function is sp.log:
        return mpmath.log1p
    if function is sp.Si:
        # Its wave rides on a constant, which erf takes away.
        return lambda y: mpmath.si(y) - mpmath.pi / 2 * mpmath.erf(y)
    call = function(*[NU][: len(entry.parameters)], x)
    if function in (sp.jn, sp.yn):
        call = sp.sqrt(sp.pi / (2 * x)) * (sp.besselj if function is sp.jn else sp.bessely)(NU + sp.S.Half, x)
    leading = 0 if entry.leading is None else entry.leading.subs(dict.fromkeys(entry.parameters, NU))
    f, unit = sp.lambdify(x, call, "mpmath"), complex(entry.unit)
    return lambda y: unit ** float(leading) * f(y / unit)


@pytest.mark.slow
@pytest.mark.parametrize("function", mellin_transforms(), ids=str)
def test_the_transform_of_a_function(function):
    entry = mellin_transforms()[function]
    s, f = point_in_strip(entry), evaluator(function, entry)
    found = moment(f, float(s), entry.edge is not None and oscillates(f))
    found += float(sp.pi / 2) * declared(mellin_transforms()[sp.erf], s) if function is sp.Si else 0
    assert found == pytest.approx(declared(entry, s), rel=1e-6)


@pytest.mark.parametrize(
    "function", [f for f, entry in mellin_transforms().items() if entry.edge is not None], ids=str
)
def test_the_strip_ends_where_the_wave_stops_decaying(function):
    entry = mellin_transforms()[function]
    f = evaluator(function, entry)
    turn = 1 if oscillates(f) else 1j

    def amplitude(y):
        return mpmath.hypot(abs(f(turn * y)), abs(f(turn * (y + mpmath.pi / 2))))

    assert float(mpmath.log10(amplitude(1e5) / amplitude(1e4))) == pytest.approx(
        float(1 - entry.edge), abs=1e-3
    )


@pytest.mark.parametrize(
    ("name", "s", "integrand", "ends"),
    [
        ("CUT_BINOMIAL", 1.5, lambda t: (t, (1 - t) ** nu), [0, 1]),
        ("OF_SINH", 0.75, lambda t: (mpmath.sinh(t), mpmath.exp(-nu * t)), [0, 1, 10, 100]),
        ("OF_COSH", -0.5, lambda t: (mpmath.cosh(t), mpmath.cosh(nu * t)), [0, 1, 10, 100]),
        ("LEGENDRE_INSIDE", 1.5, lambda t: (t, (1 - t * t) ** (-mu / 2) * mpmath.legenp(nu, mu, t)), [0, 1]),
        ("LEGENDRE_OUTSIDE", -2.5, lambda t: (t, mpmath.legenp(nu, 0, t, type=3)), [1, mpmath.inf]),
    ],
)
def test_the_transform_of_a_weight(name, s, integrand, ends):
    def weighted(t):
        place, weight = integrand(t)
        return place ** (s - 1) * weight

    with mpmath.workprec(40):
        found = complex(mpmath.quad(weighted, ends, maxdegree=4))
    assert found == pytest.approx(declared(getattr(functions, name), s), rel=1e-6)


@pytest.mark.parametrize("pair", [(sp.besseli, sp.besselk), (sp.besselk, sp.besselk)], ids=str)
@pytest.mark.slow
def test_the_transform_of_a_product(pair):
    f = sp.lambdify(x, pair[0](NU, x) * pair[1](MU, x), "mpmath")
    expected = declared(functions.product_transforms()[pair], 0.7)
    assert moment(f, 0.7) == pytest.approx(expected, rel=1e-3 if pair[0] is sp.besseli else 1e-6)


def test_the_transform_of_a_product_of_waves():
    """On the imaginary axis, I K is J times a Hankel function."""
    table, s = functions.product_transforms(), 0.7
    j_j, j_y = (declared(table[sp.besselj, other], s) for other in (sp.besselj, sp.bessely))
    i_k = declared(table[sp.besseli, sp.besselk], s)
    turned = 2 / (1j * mpmath.pi) * 1j ** complex(NU - MU + s) * i_k
    assert j_j + 1j * j_y == pytest.approx(complex(turned))


def test_the_transform_of_a_binomial():
    value = functions.BINOMIAL.value.subs({MELLIN_VARIABLE: 0.75, functions.BINOMIAL.parameters[0]: -1.6})
    assert moment(lambda y: (1 + y) ** -1.6, 0.75) == pytest.approx(float(value), rel=1e-6)
