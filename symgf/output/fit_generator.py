"""Write `runtime/fits.py`, the fitted coefficients of the runtime.

Run it as ``python -m symgf.output.fit_generator``. Every value that is fitted comes from Arb.
"""

import math
from collections.abc import Callable, Sequence
from pathlib import Path

from flint import acb, acb_poly, arb, arb_mat

from ..numerics.balls import precision
from .compiler import constants

SERIES_LOSS, FAR_ARGUMENT = constants()["SERIES_LOSS"], constants()["FAR_ARGUMENT"]
REAL_FAR_ARGUMENT, J2_RECURRENCE_START = constants()["REAL_FAR_ARGUMENT"], constants()["J2_RECURRENCE_START"]
# Fitted, as each polynomial's degree is: the fewest with which the error is about the rounding.
_POLES = 15
# Arbitrary. The normal equations are solved in so many bits that their conditioning does not matter.
_BITS, _SAMPLES, _ROUNDS = 1200, 60, 8
_HEADER = '''"""Fitted approximations. Written by `symgf.output.fit_generator`: do not edit."""

from .primitives import Number, Real, is_complex
'''


def _scaled_k(order: int, w: acb) -> acb:
    """K over its leading term at infinity."""
    return w.bessel_k(order, scaled=True) * (2 * w / acb.pi()).sqrt()


def _interpolant(function: Callable[[arb], arb], degree: int) -> list[float]:
    """The coefficients of the polynomial through Chebyshev's points in (−1, 1), the constant first."""
    nodes = [(arb(2 * j + 1) / (2 * degree + 2)).cos_pi().mid() for j in range(degree + 1)]
    powers = arb_mat([[node**k for k in range(degree + 1)] for node in nodes])
    return [float(c) for c in powers.solve(arb_mat([[function(node)] for node in nodes])).entries()]


def _boundary() -> list[acb]:
    """The upper half of the edge of the region in which K has a power series: a parabola, and an arc."""
    near = SERIES_LOSS / 2
    height = math.sqrt(FAR_ARGUMENT - near)
    parabola = [complex(math.sqrt(near), height * j / _SAMPLES) ** 2 for j in range(_SAMPLES + 1)]
    corner = math.atan2(parabola[-1].imag, parabola[-1].real)
    angles = (corner + (math.pi - corner) * j / 8 for j in range(1, 8))
    return [*map(acb, parabola), *(FAR_ARGUMENT * acb(0, angle).exp().mid() for angle in angles)]


def _partial_fractions() -> list[tuple[float, float]]:
    """Pairs (t, c) with K₀ over its leading term ≈ 1 − Σ c/(w + t), outside the boundary.

    It is least squares on the linearised problem, reweighted by the last denominator (Sanathanan and
    Koerner 1963).
    """
    points = _boundary()
    values = [1 - _scaled_k(0, w) for w in points]
    bottom = acb_poly([1, 1]) ** _POLES
    for _ in range(_ROUNDS):
        rows = []
        for w, value in zip(points, values, strict=True):
            powers = [w**k / bottom(w) for k in range(_POLES + 1)]
            row = [*powers[:-1], *(-value * power for power in powers[:-1]), value * powers[-1]]
            rows += [[entry.real.mid() for entry in row], [entry.imag.mid() for entry in row]]
        system, right = arb_mat([row[:-1] for row in rows]), arb_mat([row[-1:] for row in rows])
        solution = (system.transpose() * system).solve(system.transpose() * right, algorithm="approx")
        found = [entry.mid() for entry in solution.entries()]
        top, bottom = acb_poly(found[:_POLES]), acb_poly([*found[_POLES:], 1])
    roots = [root.mid() for root in bottom.roots(tol=1e-40, maxprec=_BITS)]
    return sorted((-float(root.real), float((top(root) / bottom.derivative()(root)).real)) for root in roots)


def _polynomial(name: str, summary: str, function: Callable[[arb], arb], degree: int) -> str:
    """Horner's rule on the even and the odd part, which a processor runs side by side."""
    coefficients = _interpolant(function, degree)
    lines = ["square = t * t"]
    for part, own in (("even", coefficients[::2]), ("odd", coefficients[1::2])):
        lines.append(f"{part} = {own[-2]!r} + square * {own[-1]!r}")
        lines += [f"{part} = {c!r} + square * {part}" for c in own[-3::-1]]
    return _routine(f"{name}(t: Real) -> Real", summary, [*lines, "return even + t * odd"])


def _routine(heading: str, summary: str, lines: Sequence[str]) -> str:
    return "\n    ".join([f"def {heading}:", f'"""{summary}"""', *lines]) + "\n"


def _near(order: int, end: float) -> Callable[[arb], arb]:
    def function(t: arb) -> arb:
        x = end * ((t + 1) / 2).sqrt()
        return (x.bessel_j(0) - 1) / x**2 if order == 0 else x.bessel_j(order) / x**order

    return function


def _far(order: int, is_quadrature: bool) -> Callable[[arb], arb]:
    def function(t: arb) -> arb:
        x = REAL_FAR_ARGUMENT / ((t + 1) / 2).sqrt()
        value = _scaled_k(order, acb(0, -x))
        return value.imag * x if is_quadrature else value.real

    return function


def _temme(is_odd: bool) -> Callable[[arb], arb]:
    def function(t: arb) -> arb:
        mu = ((t + 1) / 8).sqrt()
        below, above = (1 - mu).rgamma(), (1 + mu).rgamma()
        return (below - above) / (2 * mu) if is_odd else (below + above) / 2

    return function


def _rational() -> str:
    """At a complex w it is in real arithmetic, with one division for each pole."""
    real, plane = [], ["height = w.imag * w.imag"]
    for position, (t, c) in enumerate(reversed(_partial_fractions())):
        total = ("{0} = {0} + " if position else "{0} = ").format
        real += [f"term = 1 / (w + {t!r})", f"{total('value')}{c!r} * term"]
        real += [f"{total('slope')}{c!r} * term * term"]
        plane += [f"gap = w.real + {t!r}", "inverse = 1 / (gap * gap + height)", f"term = {c!r} * inverse"]
        plane += [f"{total('first')}term", f"{total('first_moment')}term * gap"]
        plane += [f"{total('second')}term * inverse", f"{total('second_moment')}term * inverse * gap"]
    plane += [
        "slope = first - 2 * w.imag * (w.imag * second) - 2j * (w.imag * second_moment)",
        "return 1 - first_moment + 1j * (w.imag * first), slope",
    ]
    lines = ["if is_complex(w):", *(f"    {line}" for line in plane), *real, "return 1 - value, slope"]
    summary = "K0 over its leading term, as 1 - sum c/(w + t), and the derivative of that."
    return _routine("k0_fit(w: Number) -> tuple[Number, Number]", summary, lines)


def source() -> str:
    near, far = (
        f"at t = x**2/{REAL_FAR_ARGUMENT**2 / 2:g} - 1",
        f"at t = {2 * REAL_FAR_ARGUMENT**2:g}/x**2 - 1",
    )
    with precision(_BITS):
        routines = [
            _rational(),
            _polynomial("j0_near_fit", f"(J0 - 1)/x**2 {near}.", _near(0, REAL_FAR_ARGUMENT), 15),
            _polynomial("j1_near_fit", f"J1/x {near}.", _near(1, REAL_FAR_ARGUMENT), 15),
            _polynomial(
                "j2_near_fit",
                f"J2/x**2 at t = 2 (x/{J2_RECURRENCE_START})**2 - 1.",
                _near(2, J2_RECURRENCE_START),
                9,
            ),
            *(
                _polynomial(
                    f"{part}{n}_far_fit", f"Hankel's {label} of order {n} {far}.", _far(n, part == "q"), 11
                )
                for n in (0, 1)
                for part, label in (("p", "P"), ("q", "x Q"))
            ),
            _polynomial("gamma_odd_fit", "Temme's Gamma1(mu) at t = 8 mu**2 - 1.", _temme(True), 7),
            _polynomial("gamma_even_fit", "Temme's Gamma2(mu) at t = 8 mu**2 - 1.", _temme(False), 7),
        ]
    return "\n\n".join([_HEADER, *routines])


if __name__ == "__main__":
    Path(__file__).parent.joinpath("runtime", "fits.py").write_text(source(), encoding="utf-8")
