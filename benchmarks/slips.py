"""Steps of wave theory, each with one slip of a kind that people make. All are model-written.

`SLIPS` maps a name to the keyword arguments of `verify`. A part that is used twice is typed once.
"""

import sympy as sp
from sympy import Abs, DiracDelta, Eq, Heaviside, I, Integral, Limit, O, Sum, cos, exp, log, oo, pi, sin, sqrt
from sympy import Derivative as D
from sympy import besselj as J
from sympy import hankel1 as H

import symgf as sg

X, C, S = sg.Cartesian(), sg.Cylindrical(), sg.Spherical()
(x, y, z), zs, (ex, ey, ez) = X.coords, X.primed.coords[2], X.basis
(rho, phi, _), rhos = C.coords, C.primed.coords[0]
(r, theta, _), rs = S.coords, S.primed.coords[0]
n, m = sp.symbols("n m", integer=True, nonnegative=True)
p = sp.Symbol("p", integer=True, positive=True)
a, b, c, d, k, k1, k2, u, nu, w, eps, mu = sp.symbols(
    "a b c d k k_1 k_2 u nu omega epsilon mu", positive=True
)
s, t = sp.symbols("s t", real=True)
f, g = sp.Function("f"), sp.Function("g")
E, B, A, current = (X.unknown(name) for name in "EBAJ")
psi = X.unknown("psi", rank=0)
R = X.distance
SLIPS = {}


def slip(name, lhs, rhs, *given, laws=()):
    SLIPS[name] = {"lhs": lhs, "rhs": rhs, "given": given, "laws": laws}


def helmholtz(system, field):
    return system.laplacian(field) + k**2 * field


def double_curl(system, field):
    return system.curl(system.curl(field))


def interface(reflected, transmitted):
    """The jumps of a scalar wave and of its slope, at z = 0."""
    jump = exp(I * k1 * z) + reflected * exp(-I * k1 * z) - transmitted * exp(I * k2 * z)
    return sp.Matrix([jump, jump.diff(z)]), 0, Eq(z, 0)


def with_interface(reflected):
    return interface(reflected, 1 + reflected)


def maxwell(sign=1):
    return [Eq(X.curl(E), I * w * B), Eq(X.curl(B), mu * current - sign * I * w * mu * eps * E)]


def radial_green(inner, outer):
    field = I * k * inner(n, k * sp.Min(r, rs)) * outer(n, k * sp.Max(r, rs))
    return D(r**2 * D(field, r), r) + (k**2 * r**2 - n * (n + 1)) * field


def string_green(left, right):
    field = (left * Heaviside(zs - z) + right * Heaviside(z - zs)) / (k * sin(k * d))
    return D(field, z, 2) + k**2 * field, -DiracDelta(z - zs)


def cylinder_wall(coefficient):
    return J(n, k * rho) + coefficient * H(n, k * rho)


# Coefficients at a boundary
slip("reflection sign", *with_interface((k2 - k1) / (k1 + k2)))
slip("reflection denominator", *with_interface((k1 - k2) / (2 * k1)))
slip("transmission medium", *interface((k1 - k2) / (k1 + k2), 2 * k2 / (k1 + k2)))
slip("soft cylinder kind", cylinder_wall(-J(n, k * a) / sp.hankel2(n, k * a)), 0, Eq(rho, a))
slip("hard cylinder prime", D(cylinder_wall(-sg.prime(J(n, k * a)) / H(n, k * a)), rho), 0, Eq(rho, a))
slip("outer radius", cylinder_wall(-J(n, k * a) / H(n, k * b)), 0, Eq(rho, a))
slip(
    "cavity zero",
    sg.cross(S.basis[0], sg.waves.spherical(S, p, m, k, "j").M),
    0,
    Eq(r, a),
    Eq(sp.yn(p, k * a), 0),
)
slip("guide parity", sg.cross(ey, X.curl(ez * sin(p * pi * y / b) * exp(I * s * x))), 0, Eq(y, b))

# Separation and vector calculus
slip(
    "separation constant",
    helmholtz(C, J(n, sqrt(k**2 + s**2) * rho) * cos(n * phi) * exp(I * s * C.coords[2])),
    0,
)
slip("cylindrical for spherical", helmholtz(S, J(n, k * r) * sp.legendre(n, cos(theta))), 0)
slip("radial Laplacian", S.laplacian(f(r)), D(r * D(f(r), r), r) / r**2)
slip(
    "polar Laplacian",
    C.laplacian(f(rho, phi)),
    D(rho * D(f(rho, phi), rho), rho) / rho + D(f(rho, phi), phi, 2) / rho,
)
slip("curl of a product", X.curl(psi * A), psi * X.curl(A) + sg.cross(A, X.grad(psi)))
slip("divergence of a cross", X.div(sg.cross(A, B)), sg.dot(B, X.curl(A)) - sg.dot(B, X.curl(B)))
slip("lost divergence", double_curl(X, A), -X.laplacian(A))
slip("source gradient", X.grad(1 / R), (X.primed.position - X.position) / R**2, R > 0)

# Green's functions and their sources
slip("incoming radial wave", radial_green(sp.jn, sp.hn2), -DiracDelta(r - rs))
slip("radial weight", radial_green(sp.jn, sp.hn1), -DiracDelta(r - rs) / r**2)
slip("string ends", *string_green(sin(k * z) * sin(k * (d - zs)), sin(k * zs) * sin(k * (d + z))))
slip("point source lost", helmholtz(X, exp(I * k * R) / (4 * pi * R)), 0)
slip("point source 2π", helmholtz(X, exp(I * k * R) / (2 * pi * R)), -X.delta)
slip("Yukawa sign", X.laplacian(exp(-a * R) / R) + a**2 * exp(-a * R) / R, -4 * pi * X.delta)
slip(
    "dipole δ",
    X.grad(X.grad(1 / R)),
    3 * sg.outer(X.position - X.primed.position, X.position - X.primed.position) / R**5 - X.identity / R**3,
)
slip("kink", D(exp(-a * Abs(z)), z, 2), a**2 * exp(-a * Abs(z)) - a * DiracDelta(z))
slip("advanced speed", D(f(t - z * c), z, 2), D(f(t - z * c), t, 2) / c**2)

# Sums and integrals
slip("cosine norm", Integral(cos(m * phi) ** 2, (phi, 0, 2 * pi)), pi)
slip("Legendre norm", Integral(sp.legendre(n, s) ** 2, (s, -1, 1)), 2 / (n + 1))
slip("lost sine", Integral(sp.legendre(n, cos(theta)) ** 2, (theta, 0, pi)), 2 / (2 * n + 1))
slip("half range", Integral(exp(-a * s**2), (s, 0, oo)), sqrt(pi / a))
slip(
    "Gaussian width",
    Integral(exp(-a * s**2 + I * k * s), (s, -oo, oo)),
    sqrt(pi / a) * exp(-(k**2) / (2 * a)),
)
slip("Lipschitz", Integral(exp(-a * u) * J(0, b * u), (u, 0, oo)), 1 / sqrt(a**2 - b**2))
slip("Bessel antiderivative", Integral(u ** (n + 1) * J(n, u), (u, 0, a)), a ** (n + 1) * J(n - 1, a))
slip("Jacobi-Anger start", J(0, u) + 2 * Sum(I**n * J(n, u) * cos(n * t), (n, 0, oo)), exp(I * u * cos(t)))
slip("Jacobi-Anger phase", J(0, u) + 2 * Sum(J(p, u) * cos(p * t), (p, 1, oo)), exp(I * u * cos(t)))
slip(
    "multipole region",
    Sum(a**n / b ** (n + 1) * sp.legendre(n, cos(t)), (n, 0, oo)),
    1 / sqrt(a**2 + b**2 - a * b * cos(t)),
    a < b,
)
slip(
    "multipole power",
    Sum(a**n / b**n * sp.legendre(n, cos(t)), (n, 0, oo)),
    1 / sqrt(a**2 + b**2 - 2 * a * b * cos(t)),
    a < b,
)
slip("geometric end", Sum(u**m, (m, 0, n)), (1 - u**n) / (1 - u))

# Limits and series
slip(
    "far phase",
    Limit(sqrt(u) * exp(-I * u) * H(nu, u), u, oo),
    sqrt(2 / pi) * exp(-I * (nu * pi / 2 - pi / 4)),
)
slip("small argument", Limit(J(nu, u) / u**nu, u, 0), 1 / (2**nu * sp.gamma(nu)))
slip("logarithm", sp.bessely(0, u), 2 / pi * (log(u) + sp.EulerGamma) + O(u))
slip("Fresnel distance", sqrt(d**2 + u**2), d + u**2 / d + O(u**4))

# Laws
slip("lost current", double_curl(X, E) - w**2 * mu * eps * E, 0, laws=maxwell())
slip("time convention", double_curl(X, E) - w**2 * mu * eps * E, I * w * mu * current, laws=maxwell(-1))
slip("continuity", X.div(current), I * w * mu * X.div(E), laws=maxwell())
slip("magnetic source", double_curl(X, B) - w**2 * mu * eps * B, -mu * X.curl(current), laws=maxwell())
slip(
    "Wronskian",
    D(f(s) * D(g(s), s) + g(s) * D(f(s), s), s),
    0,
    laws=[Eq(D(h(s), s, 2), -(k**2) * h(s)) for h in (f, g)],
)
