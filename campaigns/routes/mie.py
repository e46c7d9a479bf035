"""Mie's coefficients of a layered sphere, and of one that is off the origin."""

from typing import Any

import mpmath
import numpy as np
from flint import acb, ctx

from .common import OutOfReach


def coefficients(k0: float, radii: Any, eps: Any, n: int, mu: Any = 1) -> list[Any]:
    """(a_n, b_n) to 36 digits, by carrying u = Aψ + Bχ outwards with Arb's own Bessel functions."""

    def riccati(z: Any) -> list[tuple[Any, Any]]:
        def value(kind: str, order: int) -> Any:
            return (z * acb.pi() / 2).sqrt() * getattr(z, kind)(order + 0.5)

        return [(value(f, n), value(f, n - 1) - n * value(f, n) / z) for f in ("bessel_j", "bessel_y")]

    def coefficient(power: int) -> Any:
        roots = [
            None if isinstance(e, str) else (acb(complex(e)).sqrt(), acb(complex(m)).sqrt())
            for e, m in zip(eps, np.broadcast_to(mu, len(eps)), strict=True)
        ]
        A, B = acb(1), acb(0)
        for radius, inside, outside in zip(radii, roots, roots[1:], strict=False):
            assert outside is not None
            u, du = (1, 0) if power == 1 else (0, 1)
            if inside is not None:
                (J, dJ), (Y, dY) = riccati(inside[0] * inside[1] * float(k0) * float(radius))
                contrast = outside[0] * inside[1] / (outside[1] * inside[0])
                u, du = A * J + B * Y, (A * dJ + B * dY) * contrast**power
            (J, dJ), (Y, dY) = riccati(outside[0] * outside[1] * float(k0) * float(radius))
            A, B = u * dY - du * Y, du * J - u * dJ
        return B / (B - 1j * A)

    for bits in (300, 1000, 3000, 9000):
        with ctx.workprec(bits), mpmath.workdps(40):
            results = coefficient(1), coefficient(-1)
            if all(value.rel_accuracy_bits() > 120 for value in results):
                return [
                    mpmath.mpc(*(x.mid().str(40, radius=False) for x in (v.real, v.imag))) for v in results
                ]
    raise OutOfReach


def labels(degree: int) -> np.ndarray:
    """The degree, order and polarisation of each mode of a T-matrix."""
    return np.array([(n, m, p) for n in range(1, degree + 1) for m in range(-n, n + 1) for p in (0, 1)]).T


def displaced(ball: Any, k0: float, host: complex, height: float, degree: int) -> np.ndarray:
    """exp(−kz ∂) T exp(kz ∂), where ∂ is what d/d(kz) does to the coefficients of the waves."""
    n, m, _ = labels(degree + 12)
    blocks = np.zeros((len(n), len(n)), complex)
    mie = np.diag(ball.tmatrix(k0, host, degree + 12, rtol=1e-12).matrix)
    for order in range(-degree, degree + 1):
        modes = np.flatnonzero(m == order)
        ns = n[modes[::2]]
        ladder = np.sqrt(ns * (ns + 2) * ((ns + 1) ** 2 - order**2) / ((2 * ns + 1) * (2 * ns + 3))) / (
            ns + 1
        )
        slope = np.kron(np.diag(ladder[:-1], 1) - np.diag(ladder[:-1], -1), np.eye(2))
        slope = slope + np.kron(np.diag(1j * order / (ns * (ns + 1))), [[0, 1], [1, 0]])
        # Taylor's series keeps the digits of the tiny entries far from the diagonal.
        terms = [np.eye(len(modes))]
        for power in range(1, 50):
            terms.append(terms[-1] @ slope * (k0 * np.sqrt(host + 0j) * height / power))
        back = sum(terms[::2]) - sum(terms[1::2])
        blocks[np.ix_(modes, modes)] = back * mie[modes] @ sum(terms)
    return blocks[np.ix_(n <= degree, n <= degree)]
