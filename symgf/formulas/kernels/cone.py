"""One mode of a cone in the form that runs, for exp(−iωt).

A mode's radial Green's function is g = (i/k) ψ(k r<) ξ(k r>), with the Riccati functions of its degree. It
enters as VV = g/rr′, and as SV, VS and SS, in which it is differentiated at the field point, at the source
and at both. Dyadics are by rows, in the spherical bases of the two points.
"""

from sympy import Expr, Matrix, pi

from .kernel import Kernel, collected, real_kernel

# A wave M has the tangential part of an N, rotated about r̂.
_ROTATION = Matrix([[0, 0, 0], [0, 0, 1], [0, -1, 0]])


@Kernel
def radial_products(
    nu: Expr, over_inner: Expr, over_outer: Expr, w: Expr, t: Expr, outer_w: Expr, T: Expr
) -> tuple[Expr, ...]:
    """g/r<, then its slope at the inner radius, at the outer one and at both. T is ξ(k r>)/ξ(k r<)."""
    value = T / (2 * nu + 1 - w - t)
    inner, outer = value * ((nu + 1 - t) * over_inner), outer_w - nu * over_outer
    return value, inner, value * outer, inner * outer


@real_kernel
def mode_weight(neumann_factor: Expr, eigenvalue: Expr) -> Expr:
    """Of a mode whose T has unit norm. The factor is 2 − δ_m0, and the eigenvalue ν(ν + 1)."""
    return neumann_factor / (2 * pi * eigenvalue)


@real_kernel
def angular_products(
    c: Expr, s: Expr, a: Expr, b: Expr, h: Expr, a_s: Expr, b_s: Expr, h_s: Expr
) -> tuple[Expr, ...]:
    """Even plus odd, from cos and sin of m(φ − φ′), and ν(ν + 1)T/r, T′ and mT/sin θ at each point."""
    even = Matrix([a * c, b * c, -h * s]) * Matrix([[a_s, b_s, 0]])
    return tuple(even + Matrix([a * s, b * s, h * c]) * Matrix([[0, 0, h_s]]))


def _entries(angular: Matrix, radial: tuple[Expr, ...]) -> list[Expr]:
    """`radial` is for rr′, for a tangential row, for a tangential column, and for both."""
    products = (angular[i, j] * radial[(i > 0) + 2 * (j > 0)] for i in range(3) for j in range(3))
    return [product for product in products if product != 0]


@Kernel
def tm_term(
    k: Expr, VV: Expr, SV: Expr, VS: Expr, SS: Expr,
    rr: Expr, rt: Expr, rp: Expr, tr: Expr, tt: Expr, tp: Expr, pr: Expr, pt: Expr, pp: Expr,
) -> tuple[Expr, ...]:  # fmt: skip
    """NN′ in G_e, and the two tangential rows of MN′ in G_m."""
    angular = Matrix(3, 3, [rr, rt, rp, tr, tt, tp, pr, pt, pp])
    electric = [entry / k**2 for entry in _entries(angular, (VV, SV, VS, SS))]
    return *electric, *_entries(_ROTATION * angular, (0, VV, 0, VS))


@Kernel
def te_term(
    VV: Expr,
    SV: Expr,
    rr: Expr,
    rt: Expr,
    rp: Expr,
    tr: Expr,
    tt: Expr,
    tp: Expr,
    pr: Expr,
    pt: Expr,
    pp: Expr,
) -> tuple[Expr, ...]:
    """The tangential block of MM′ in G_e, and the two tangential columns of NM′ in G_m."""
    angular = Matrix(3, 3, [rr, rt, rp, tr, tt, tp, pr, pt, pp]) * _ROTATION.T
    return *_entries(_ROTATION * angular, (0, 0, 0, VV)), *_entries(angular, (0, 0, VV, SV))


@Kernel
def shorted_apex(k: Expr, VV: Expr, SV: Expr, VS: Expr, SS: Expr) -> tuple[Expr, ...]:
    """The TEM wave is the TM mode of degree 0 if the apex is open. A shorted one has these products."""
    return SS / k**2, -VS, -SV, k**2 * VV


@real_kernel
def tem_weight(span: Expr) -> Expr:
    """Of the TEM wave, whose T′ is 1/sin θ. `span` is ln tan(θ/2) from wall to wall."""
    return 1 / (2 * pi * span)


KERNELS = collected(globals())
