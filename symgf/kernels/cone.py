"""Generated from `formulas.KERNELS["cone"]` by `output.kernel_generator`. Do not edit."""

# fmt: off
from ..numerics.precision import Number, inverse, jitable_inline, pi_like


@jitable_inline
def radial_products(nu: Number, over_inner: Number, over_outer: Number, w: Number, t: Number, outer_w: Number, T: Number) -> Number:
    """g/r<, then its slope at the inner radius, at the outer one and at both. T is ξ(k r>)/ξ(k r<)."""
    t0 = 1 - t
    t1 = T*inverse(2*nu + t0 - w)
    t2 = over_inner*(nu + t0)
    t3 = t1*(-nu*over_outer + outer_w)
    return t1, t1*t2, t3, t2*t3


@jitable_inline
def mode_weight(neumann_factor: Number, eigenvalue: Number) -> Number:
    """Of a mode whose T has unit norm. The factor is 2 − δ_m0, and the eigenvalue ν(ν + 1)."""
    pi = pi_like(neumann_factor)
    return neumann_factor/(pi*eigenvalue)/2


@jitable_inline
def angular_products(c: Number, s: Number, a: Number, b: Number, h: Number, a_s: Number, b_s: Number, h_s: Number) -> Number:
    """Even plus odd, from cos and sin of m(φ − φ′), and ν(ν + 1)T/r, T′ and mT/sin θ at each point."""
    t0 = a*c
    t1 = h_s*s
    t2 = b*c
    t3 = h*s
    return a_s*t0, b_s*t0, a*t1, a_s*t2, b_s*t2, b*t1, -a_s*t3, -b_s*t3, c*h*h_s


@jitable_inline
def tm_term(k: Number, VV: Number, SV: Number, VS: Number, SS: Number, rr: Number, rt: Number, rp: Number, tr: Number, tt: Number, tp: Number, pr: Number, pt: Number, pp: Number) -> Number:
    """NN′ in G_e, and the two tangential rows of MN′ in G_m."""
    t0 = (inverse(k)*inverse(k))
    t1 = VS*t0
    t2 = SV*t0
    t3 = SS*t0
    return VV*rr*t0, rt*t1, rp*t1, t2*tr, t3*tt, t3*tp, pr*t2, pt*t3, pp*t3, VV*pr, VS*pt, VS*pp, -VV*tr, -VS*tt, -VS*tp


@jitable_inline
def te_term(VV: Number, SV: Number, rr: Number, rt: Number, rp: Number, tr: Number, tt: Number, tp: Number, pr: Number, pt: Number, pp: Number) -> Number:
    """The tangential block of MM′ in G_e, and the two tangential columns of NM′ in G_m."""
    return VV*pp, -VV*pt, -VV*tp, VV*tt, VV*rp, -VV*rt, SV*tp, -SV*tt, SV*pp, -SV*pt


@jitable_inline
def shorted_apex(k: Number, VV: Number, SV: Number, VS: Number, SS: Number) -> Number:
    """The TEM wave is the TM mode of degree 0 if the apex is open. A shorted one has these products."""
    return SS*(inverse(k)*inverse(k)), -VS, -SV, VV*(k*k)


@jitable_inline
def tem_weight(span: Number) -> Number:
    """Of the TEM wave, whose T′ is 1/sin θ. `span` is ln tan(θ/2) from wall to wall."""
    pi = pi_like(span)
    return 1/(pi*span)/2
