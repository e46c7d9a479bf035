"""SymPy's automatic rewritings keep the value of what was typed, whichever package is imported first."""

import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import mpmath as mp
import pytest
import sympy as sp

import symgf as sg

# As in the fixture `parse`: x is positive, t and nu are real, w is complex, p is any integer, and l a count.
POINT = {"x": 0.375, "t": -1.375, "nu": 0.3125, "mu": 0.75, "w": 0.5 + 0.75j, "p": -3, "l": 0, "n": 2}
x, t, nu, mu, w = (POINT[name] for name in ("x", "t", "nu", "mu", "w"))


def ferrers(degree, order, z):
    return mp.legenp(degree, order, z, type=2)


def harmonic(n, m, theta, phi):
    norm = mp.sqrt((2 * n + 1) / (4 * mp.pi)) * mp.sqrt(mp.gamma(n - m + 1) / mp.gamma(n + m + 1))
    return norm * mp.expj(m * phi) * ferrers(n, m, mp.cos(theta))


VALUES = {
    "legendre(nu,-x)": lambda: mp.legendre(nu, -x),
    "legendre(p,-x)": lambda: (3 * x**2 - 1) / 2,
    "assoc_legendre(nu,0,-x)": lambda: mp.legendre(nu, -x),
    "assoc_legendre(nu,-mu,x)": lambda: ferrers(nu, -mu, x),
    "assoc_legendre(1,-2,x)": lambda: ferrers(1, -2, x),
    "chebyshevt(nu,-x)": lambda: mp.cos(nu * mp.acos(-x)),
    "chebyshevu(nu,-x)": lambda: mp.sin((nu + 1) * mp.acos(-x)) / mp.sqrt(1 - x**2),
    "hermite(nu,-x)": lambda: mp.hermite(nu, -x),
    "hermite(p,-x)": lambda: mp.hermite(-3, -x),
    "gegenbauer(nu,mu,-x)": lambda: mp.gegenbauer(nu, mu, -x),
    "gegenbauer(S(1)/2,mu,x)": lambda: mp.gegenbauer(0.5, mu, x),
    "gegenbauer(-x,mu,nu)": lambda: mp.gegenbauer(-x, mu, nu),
    "gegenbauer(n,2,-1)": lambda: 10,
    "gegenbauer(1,-1,x)": lambda: -2 * x,
    "gegenbauer(n,-2,0)": lambda: 2,
    "jacobi(nu,mu,2,-x)": lambda: mp.jacobi(nu, mu, 2, -x),
    "jacobi(S(3)/2,mu,2,x)": lambda: mp.jacobi(1.5, mu, 2, x),
    "jacobi(n,mu,-mu,-1)": lambda: mp.binomial(2 - mu, 2),
    "assoc_laguerre(S(3)/2,mu,x)": lambda: mp.laguerre(1.5, mu, x),
    "assoc_laguerre(n,mu,x).diff(mu)": lambda: mu + 1.5 - x,
    "gegenbauer(nu,mu,x).diff(mu)": lambda: mp.diff(lambda a: mp.gegenbauer(nu, a, x), mu),
    "conjugate(legendre(w,cos(t)))": lambda: mp.conj(mp.legendre(w, mp.cos(t))),
    "conjugate(legendre(nu,t))": lambda: mp.conj(mp.legendre(nu, t)),
    "conjugate(assoc_legendre(n,1,t))": lambda: mp.conj(-3 * t * mp.sqrt(1 - t**2)),
    "conjugate(hermite(w,x))": lambda: mp.conj(mp.hermite(w, x)),
    "conjugate(assoc_laguerre(w,mu,x))": lambda: mp.conj(mp.laguerre(w, mu, x)),
    "Ynm(n,-mu,x,t)": lambda: harmonic(2, -mu, x, t),
    "conjugate(Ynm(n,1,x,w))": lambda: mp.conj(harmonic(2, 1, x, w)),
    "re(Ynm(n,1,x,w))": lambda: harmonic(2, 1, x, w).real,
    "Ynm(n,1,t,x).diff(t)": lambda: mp.diff(lambda angle: harmonic(2, 1, angle, x), t),
    "conjugate(hn1(l,x))": lambda: 1j * mp.expj(-x) / x,
    "conjugate(hn2(0,1+I*x))": lambda: mp.conj(1j * mp.expj(-1 - 1j * x) / (1 + 1j * x)),
    "Abs(jn(0,-2))": lambda: mp.sin(2) / 2,
    "yn(0,-2).evalf()": lambda: mp.cos(2) / 2,
    "jn(l,0)": lambda: 1,
    "conjugate(loggamma(t))": lambda: mp.conj(mp.loggamma(t)),
    "conjugate(uppergamma(nu,t))": lambda: mp.conj(mp.gammainc(nu, t)),
    "conjugate(lowergamma(nu,t))": lambda: mp.conj(mp.gamma(nu) - mp.gammainc(nu, t)),
    "conjugate(mathieus(t,l,x))": lambda: mp.conj(mp.sin(mp.sqrt(t) * x)),
    "Abs(binomial(p+8,3))": lambda: 10,
    "KroneckerDelta(asin(l),0)": lambda: 1,
    "cosh(acoth(-x))": lambda: mp.cosh(mp.atanh(-1 / x)),
    "Mod(pi*x,-x)": lambda: (mp.pi - 4) * x,
    "Mod(2*Mod(n,3),3)": lambda: 1,
    "Mod(2*Mod(n,3),5)": lambda: 4,
    "asech(t).diff(t)": lambda: mp.diff(mp.asech, t),
    "Sum(Integral(Piecewise((1,u<n),(0,True)),(u,0,5)),(n,1,3))": lambda: 6,
}


@pytest.mark.parametrize("text", VALUES)
def test_what_is_typed_keeps_its_value(parse, text):
    expr = parse(text)
    value = sg.evaluate(expr, {symbol: POINT[symbol.name] for symbol in expr.free_symbols})
    assert complex(value) == pytest.approx(complex(VALUES[text]()), rel=1e-12)


@pytest.mark.parametrize(
    "typed, rewritten",
    [
        ("legendre(l,-t)", "(-1)**l*legendre(l,t)"),
        ("chebyshevt(p,-t)", "(-1)**p*chebyshevt(p,t)"),
        ("gegenbauer(2,a,t)", "t**2*(2*a**2+2*a)-a"),
        ("conjugate(legendre(w,cos(t)))", "legendre(conjugate(w),cos(t))"),
        ("conjugate(Ynm(n,m,t,s))", "exp(-2*I*m*s)*Ynm(n,m,t,s)*(-1)**(2*m)"),
        ("Integral(t*Piecewise((1,t>0),(0,True)),t).function", "Piecewise((t,t>0),(0,True))"),
    ],
)
def test_a_true_rule_still_acts(parse, typed, rewritten):
    assert parse(typed) == parse(rewritten)


@pytest.mark.parametrize("value, status", [(0, "refuted"), (1, "proved")])
def test_a_piecewise_keeps_its_delta_under_an_integral(decide, value, status):
    assert decide(f"Integral(D(Piecewise((1,t>0),(0,True)),t),(t,-1,1)) = {value}").status == status


def test_an_operator_stays_outside_a_piecewise():
    system = sg.Cartesian()
    z = system.coords[2]
    charge = system.div(system.basis[2] * sp.Piecewise((1, z > 0), (0, True)))
    assert sg.verify(sp.Integral(charge, (z, -1, 1)), 1).status == "proved"


def run(script):
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result


@pytest.mark.parametrize("imports", ["symgf, sympy", "sympy, symgf", "symgf, sympy.abc"])
def test_either_order_of_imports(imports):
    result = run(f"import {imports}; print(sympy.legendre(sympy.Symbol('nu'), -sympy.Symbol('x')))")
    assert (result.stdout, result.stderr) == ("legendre(nu, -x)\n", "")


def test_a_new_process_is_corrected_by_its_task():
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        assert pool.submit(sg.InputError).result().args == ()
        assert str(pool.submit(sp.sympify, "legendre(nu, -x)").result()) == "legendre(nu, -x)"


def test_what_was_rewritten_before_the_import_is_refused_until_it_is_built_again():
    result = run("""
import sympy as sp
nu, x = sp.symbols("nu x", positive=True)
early, harmless = 2 * sp.legendre(nu, -x), sp.hermite(nu, x)
import symgf as sg
try:
    sg.verify(early, 0)
except sg.InputError as error:
    print(error)
print(sg.verify(2 * sp.legendre(nu, -x), 2 * (-1) ** nu * sp.legendre(nu, x)).status)
print(sg.verify(harmless, harmless).status)
""")
    refusal, *statuses = result.stdout.splitlines()
    assert "legendre(nu, -x) was built before symgf was imported" in refusal
    assert refusal in result.stderr and statuses == ["refuted", "proved"]


def test_a_rule_that_is_right_is_left_alone():
    script = """
import sympy as sp
sp.hn1._eval_conjugate = mended = lambda self: None
import symgf
print(sp.hn1._eval_conjugate is mended, sp.conjugate(sp.hn2(1, 2)))
"""
    assert run(script).stdout == "True hn1(1, 2)\n"


def test_an_order_term_keeps_its_parameters(parse, decide):
    size = parse("x**nu*exp(-t*x)")
    assert sp.Order(size, (parse("x"), sp.oo)).expr == size
    assert decide("exp(-x) = exp(-x)*O(x**nu, (x, oo))").status == "refuted"
