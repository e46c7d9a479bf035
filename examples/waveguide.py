"""The electric dyadic of a rectangular waveguide, 0 < x < a and 0 < y < b, from its modes to a picture.

    symgf verify examples/waveguide.py
    symgf report examples/waveguide.py -o waveguide.html
    symgf export examples/waveguide.py --step mode --name mode -l fortran -o out --check
    python examples/waveguide.py [FIGURE]

The last draws a dipole's field, and saves the figure if it is given a file name.
"""

import sys

import sympy as sp
from sympy import I, cos, oo, pi, sin

import symgf as sg

C = sg.Cartesian()
(x, y, z), (xs, ys, zs), (ex, ey, ez) = C.coords, C.primed.coords, C.basis
a, b = sp.symbols("a b", positive=True)
m, n, p, q = sp.symbols("m n p q", integer=True, nonnegative=True)
k = sp.Symbol("k")

kx, ky = sg.named("k_x", m * pi / a, indices=m), sg.named("k_y", n * pi / b, indices=n)
kc = sg.named("k_c", sp.sqrt(kx**2 + ky**2), indices=(m, n))
kg = sg.named("k_g", sp.sqrt(k**2 - kc**2), indices=(m, n))
weight = sg.named(
    "w", (2 - sp.KroneckerDelta(m, 0)) * (2 - sp.KroneckerDelta(n, 0)) / (a * b), indices=(m, n)
)


def waves(system, h):
    """The TE wave M and the TM wave N, which go as exp(ihz)."""
    X, Y, Z = system.coords
    te, tm = (wave(kx * X) * wave(ky * Y) * sp.exp(I * h * Z) * ez for wave in (cos, sin))
    M, N = system.curl(te), system.curl(system.curl(tm)) / k
    return sg.named("M", M, indices=(m, n), arguments=h), sg.named("N", N, indices=(m, n), arguments=h)


def launched(h):
    """One mode's share of the dyadic, on the side of the source towards which exp(ihz) travels."""
    (M, N), (Ms, Ns) = waves(C, h), waves(C.primed, -h)
    return I * weight / (2 * kc**2 * kg) * (sg.outer(M, Ms) + sg.outer(N, Ns))


paper = sg.Derivation("The dyadic Green's function of a rectangular waveguide")
M, N = waves(C, kg)
for name, wave in (("TE", M), ("TM", N)):
    paper.claim(f"wave.{name}", C.curl(C.curl(wave)), k**2 * wave, f"A {name} mode obeys the wave equation.")

mode = sp.Heaviside(z - zs) * launched(kg) + sp.Heaviside(zs - z) * launched(-kg)
mode = paper.define("mode", "g", sg.named("g", mode, indices=(m, n)), "One mode's share of the dyadic.")
for number, (normal, across, place) in enumerate([(ex, x, 0), (ex, x, a), (ey, y, 0), (ey, y, b)], 1):
    note = f"Its tangential field vanishes on the wall {across} = {place}."
    paper.claim(f"wall.{number}", sg.cross(normal, mode), 0, note, given=[sp.Eq(across, place)])

Mb, Nb = (wave.subs({m: p, n: q}) for wave in waves(C, -kg))
same, section = sp.KroneckerDelta(m, p) * sp.KroneckerDelta(n, q), ((x, 0, a), (y, 0, b))
paper.claim("norm.TE", sp.Integral(sg.dot(M, Mb), *section), same * kc**2 / weight, "The TE modes' norm.")
paper.claim(
    "norm.TM",
    sp.Integral(sg.dot(N, Nb), *section),
    same * kc**2 / weight,
    "The TM modes'.",
    given=[m > 0, n > 0],
)
paper.claim("norm.mixed", sp.Integral(sg.dot(M, Nb), *section), 0, "The two kinds are orthogonal.")

sheet = weight * (
    cos(kx * x) * cos(kx * xs) * sin(ky * y) * sin(ky * ys) * sg.outer(ex, ex)
    + sin(kx * x) * sin(kx * xs) * cos(ky * y) * cos(ky * ys) * sg.outer(ey, ey)
)
paper.claim(
    "jump",
    sg.cross(ez, C.curl(launched(kg)) - C.curl(launched(-kg))),
    sheet,
    "Across the source's plane, the magnetic field jumps by the mode's share of the transverse current.",
    given=[sp.Eq(z, zs)],
)


def modes(last):
    """Their sum, up to the order `last`. There is no mode with m = n = 0."""
    return sp.Sum(mode, (m, 1, last), (n, 0, last)) + sp.Sum(mode.subs(m, 0), (n, 1, last))


series = modes(oo)
G = paper.define("G", "G_e", sg.named("G_e", series - sg.outer(ez, ez) * C.delta / k**2), "The dyadic.")
inside = [bound for u, wall in ((x, a), (xs, a), (y, b), (ys, b)) for bound in (u > 0, u < wall)]
paper.erratum(
    "delta",
    printed=(C.curl(C.curl(series)) - k**2 * series, C.identity * C.delta, inside),
    corrected=(C.curl(C.curl(G)) - k**2 * G, C.identity * C.delta, inside),
    note="The modes alone are not the dyadic: it needs the term in ẑẑδ.",
)


def draw():
    import matplotlib.pyplot as plt
    import numpy as np

    width, height = 22.86e-3, 10.16e-3  # WR-90, whose TE₁₀ and TE₂₀ waves are cut off at 6.6 and 13.1 GHz
    # The dipole is at z = 0. From 4 mm on, the eye needs only the first modes.
    G_yy = sg.lambdify((k, a, b, x, y, z, xs, ys, zs), sg.dot(ey, sg.dot(modes(6), ey)))
    along, across = np.linspace(0.004, 0.1, 97), width * (np.arange(24) + 0.5) / 24
    travelling = {6: "none", 10: "TE₁₀", 16: "TE₁₀ and TE₂₀"}
    k0 = sg.wavenumber(frequency=1e9 * np.array(list(travelling)))[:, None, None]
    fields = abs(G_yy(k0, width, height, across[:, None], 0, along, 0.3 * width, height / 2, 0))

    figure, panels = plt.subplots(3, figsize=(6.4, 4.8), sharex=True, layout="constrained")
    for ax, field, (gigahertz, names) in zip(panels, fields, travelling.items(), strict=True):
        drawn = ax.pcolormesh(1e3 * along, 1e3 * across, field, cmap="magma", vmin=0, vmax=40)
        ax.set(aspect="equal", ylabel="x (mm)", title=f"{gigahertz} GHz. Modes that travel: {names}")
    ax.set_xlabel("z (mm), from a dipole at x = 6.9 mm")
    figure.colorbar(drawn, ax=panels, label="$|G_{yy}|$ on the broad wall (1/m)", extend="max")
    if len(sys.argv) > 1:
        figure.savefig(sys.argv[1], dpi=150)
    else:
        plt.show()


if __name__ == "__main__":
    draw()
