"""Sources in anisotropic media, at the apex of a wave front, at the onset of diffusion, and in a volume."""

import pytest
import sympy as sp
from sympy import Abs, Integral, besseli, exp, oo, pi, sin, sqrt
from sympy import Derivative as D
from sympy import DiracDelta as delta
from sympy import Heaviside as H

import symgf as sg
from tests.proof.tables import cases

X, S = sg.Cartesian(), sg.Spherical()
(x, y, z), (xs, ys, zs) = X.coords, X.primed.coords
(r, theta, phi), (rs, thetas, phis) = S.coords, S.primed.coords
a, b, c, k = sp.symbols("a b c k", positive=True)
t, u, p, q = sp.symbols("t u p q", real=True)
f, R, rho = sp.Function("f"), X.distance, sqrt(x**2 + y**2)
plane, space = delta(x) * delta(y), delta(x) * delta(y) * delta(z)

biaxial, skew = sp.diag(a, b, c), sp.Matrix([[a, p], [p, b]])
full = sp.Matrix([[a, p, q], [p, b, u], [q, u, c]])


def form(tensor):
    position = sp.Matrix((x, y, z)[: tensor.rows])
    return sp.expand((position.T * tensor.adjugate() * position)[0])


def conduct(tensor, g):
    axes = list(enumerate((x, y, z)[: tensor.rows]))
    return sum(tensor[i, j] * D(g, one, other) for i, one in axes for j, other in axes)


def wave(g, *axes):
    return sum(D(g, axis, 2) for axis in axes or (x, y, z)) - D(g, t, 2) / c**2


def heat(g):
    return D(g, t) - a * (D(g, x, 2) + D(g, y, 2))


def helmholtz(g, system=X):
    return system.laplacian(g) + k**2 * g


def green(distance):
    return exp(sp.I * k * distance) / (4 * pi * distance)


def volume(body, half=oo):
    return Integral(body, *((axis, -half, half) for axis in (xs, ys, zs)))


def over_a_ball(body, last=pi):
    return Integral(body * rs**2 * sin(thetas), (rs, 0, a), (thetas, 0, last), (phis, 0, 2 * pi))


def dyadic_potential():
    field = volume(sg.dot(X.identity * green(R) + X.grad(X.grad(green(R))) / k**2, X.vector(0, 0, density)))
    return X.curl(X.curl(field)) - k**2 * field


bell = exp(-(xs**2) - ys**2 - zs**2)
in_plane = sqrt((x - xs) ** 2 + (y - ys) ** 2)
scaled = green(sqrt(x**2 / a + y**2 / b + z**2 / c))
proper = sqrt(t**2 - rho**2 / c**2)
wake = H(t - rho / c) / proper
cable = exp(-a * t) * besseli(0, a * sqrt(t**2 - x**2 / c**2)) * H(t - Abs(x) / c)
spreading = H(t) * exp(-(rho**2) / (4 * a * t)) / (4 * pi * a * t)
density, in_cube = f(xs, ys, zs), [Abs(axis) < a for axis in (x, y, z)]

PROVED = """
conduct(biaxial, scaled) + k**2*scaled, -sqrt(a*b*c)*space
conduct(skew, sp.log(form(skew))), 4*pi*sqrt(a*b - p**2)*plane, [a*b > p**2]
conduct(full, 1/sqrt(form(full))), -4*pi*space, [a*b > p**2, full.det() > 0] # slow
conduct(biaxial, 1/sqrt(form(biaxial))), 0, [x**2 + y**2 + z**2 > 0]
wave(delta(t - R/c)/R), -4*pi*delta(t)*X.delta
wave(delta(R + c*t, 1)/R), -4*pi*delta(t, 1)*X.delta/c**2
wave(D(delta(t - R/c)/R, x, y)), -4*pi*delta(t)*D(X.delta, x, y)
wave(H(t - R/c)*sin(k*(t - R/c))/R), -4*pi*H(t)*sin(k*t)*X.delta
wave(delta(t - R/c)/t), 0, [t > 0]
wave(H(t)*delta(t - R/c)/R), -4*pi*delta(t)*X.delta
wave(H(t - u)*delta(c**2*(t - u)**2 - R**2)), -2*pi*delta(t - u)*X.delta/c
H(-t)*delta(R**2 - t**2), delta(t + R)/(2*R)
wave(H(t)*H(t**2 - x**2/c**2), x), -2*delta(x)*delta(t)/c
wave(H(t)*H(proper**2)/proper, x, y), -2*pi*delta(t)*plane # slow
helmholtz(volume(xs*exp(-(xs**2 + ys**2 + zs**2)/a**2)*green(R))), -x*exp(-(x**2 + y**2 + z**2)/a**2)
wave(H(c*(t - u) - Abs(x - xs)), x), -2*delta(x - xs)*delta(t - u)/c
wave(delta(t - Abs(x)/c), x), -2*delta(x)*delta(t, 1)/c
wave(cable, x) - 2*a*D(cable, t)/c**2, -2*delta(x)*delta(t)/c # slow
wave(wake, x, y), -2*pi*delta(t)*plane
wave(D(wake, t), x, y), -2*pi*delta(t, 1)*plane # slow
wave(wake*sp.cos(a*proper), x, y), wake*sp.cos(a*proper)*a**2/c**2 - 2*pi*delta(t)*plane # slow
wave(H(-t - rho/c)/proper, x, y), -2*pi*delta(t)*plane # slow
heat(spreading), delta(t)*plane
heat(D(spreading, t)), delta(t, 1)*plane
helmholtz(volume(density*green(R))), -f(x, y, z)
X.laplacian(volume(xs**2/R, a)), -4*pi*x**2, in_cube
X.laplacian(volume(density/R, a)), 0, [x > a]
X.laplacian(volume(H(a**2 - xs**2 - ys**2 - zs**2)*density/R)), -4*pi*f(x, y, z), [x**2 + y**2 + z**2 < a**2]
helmholtz(over_a_ball(f(rs, thetas, phis)*green(S.distance)), S), -f(r, theta, phi), [r < a]
X.laplacian(Integral(f(xs, ys)*sp.log(in_plane), (xs, -oo, oo), (ys, -oo, oo))), 2*pi*f(x, y)
wave(volume(f(xs, ys, zs, t - R/c)/R)), -4*pi*f(x, y, z, t)
dyadic_potential(), X.vector(0, 0, f(x, y, z)) # slow
delta(t)*t*sp.gamma(t), delta(t)
"""

REFUTED = """
conduct(biaxial, scaled) + k**2*scaled, -space
conduct(biaxial, 1/sqrt(form(biaxial))), 0
wave(delta(t - R/c)/R), 0
wave(H(t - Abs(x)/c), x), -2*delta(x)*delta(t)
wave(wake, x, y), -4*pi*delta(t)*plane # slow
heat(spreading), 0
H(t)*H(t + Abs(x)), H(t + Abs(x))
H(t)*H(Abs(x) - t), H(Abs(x) - t)
H(t)*H(x**2 - t**2), H(t - Abs(x))
helmholtz(volume(density*green(R))), f(x, y, z)
X.laplacian(volume(density/R, a)), -4*pi*f(x, y, z)
"""

# The classical derivative alone would accept them. Each has a word of its reason.
UNDECIDED = {
    "conduct(skew, sp.log(form(skew))), 0": "may have a δ",
    "conduct(sp.diag(1, 1, p), 1/sqrt(p*rho**2 + z**2)), 0": "may have a δ",
    "wave(delta(t - R/c)/t), 0": "apex",
    "wave(H(t - R/c)/(t**2 - R**2/c**2)), 0": "apex",
    "wave(1/proper, x, y), 0": "apex",
    "X.laplacian(volume(exp(xs**4)*bell/R)), -4*pi*exp(x**4 - rho**2 - z**2)": "converge",
    "X.laplacian(volume(exp(-xs**2 - ys**2)/R)), -4*pi*exp(-rho**2)": "converge",
    "S.laplacian(over_a_ball(1/S.distance, 2*pi)), -4*pi, [r < a]": "twice",
    "heat(spreading/t) + spreading/t**2, 0": "no limit",
    "X.laplacian(volume(1/R)), -4*pi": "not shown to converge",
    "X.laplacian(volume(1/(R*xs**2), a)), -4*pi/x**2, in_cube": "another singularity",
    "X.laplacian(volume(density*green(R))), -f(x, y, z)": "do not cancel",
    "delta(t)*t*sp.cot(t)**2, 0": "singular",
}


def verdict_on(claim):
    return sg.verify(*eval(claim))


@pytest.mark.parametrize("claim", cases(PROVED))
def test_proved(claim):
    verdict = verdict_on(claim)
    assert verdict.status == "proved", verdict


@pytest.mark.parametrize("claim", cases(REFUTED))
def test_refuted(claim):
    verdict = verdict_on(claim)
    assert verdict.status == "refuted", verdict


@pytest.mark.parametrize(("claim", "words"), UNDECIDED.items())
def test_undecided_with_its_reason(claim, words):
    verdict = verdict_on(claim)
    assert verdict.status == "undecided", verdict
    assert words in verdict.reason


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ("conduct(biaxial, 1/sqrt(form(biaxial))), -4*pi*space", "ellipsoid"),
        ("X.laplacian(volume(density/R)), -4*pi*f(x, y, z)", "density is taken to be smooth"),
    ],
)
def test_a_convention_is_stated(claim, words):
    assert any(words in note for note in verdict_on(claim).notes)


def test_doit_has_the_source_of_an_anisotropic_kernel():
    flux = X.div(sg.dot(X.dyadic(biaxial.tolist()), X.grad(1 / sqrt(form(biaxial)))))
    assert sg.verify(flux.doit(), -4 * pi * space).status == "proved"
