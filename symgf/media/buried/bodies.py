"""What a buried body does to spherical waves, at one frequency and under exp(−iωt).

The waves are scaled on the body's sphere as in `formulas.KERNELS["plane"]`, so that no entry grows with the
degree. Those of one order run over n and, within each, over M and N.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from ...kernels import waves as kernels
from ...numerics.layers import INNER
from ...numerics.precision import DOUBLE, Arithmetic, Array, exp, inverse, l1_modulus, midpoint, sqrt, times_i
from ..core import Effort, Places, Stack
from ..sphere import OUT, REG, RadialTables, located
from ..tmatrix import is_spherical
from ..waves import harmonics_by_order, multipoles

# Of a body's waves. Arbitrary.
MAX_DEGREE = 260
# `Effort.rtol` has been through a logarithm, so a comparison with it allows for rounding. Arbitrary.
RTOL_SLACK = 1 + 1e-9
# A Mie coefficient this far above its neighbours is a resonance. Arbitrary.
_SPIKE = 100
# The second cut of a series drops one in so many of its degrees. Arbitrary; the solver campaign would
# catch an error that this hides.
_DROPPED = 6
_COMPLETE = "If the matrix lacks nothing, append two degrees of zeros to it"


def degrees_of(order: int, degree: int) -> np.ndarray:
    """Of each wave of one order."""
    return np.repeat(np.arange(max(abs(order), 1), degree + 1), 2)


def tmatrix_positions(orders: tuple[int, ...], degree: int) -> tuple[np.ndarray, np.ndarray]:
    """Each wave's degree, and its place among the modes of tmat.h5, which has N before M."""
    degrees = np.concatenate([degrees_of(m, degree) for m in orders])
    ms = np.concatenate([np.full(len(degrees_of(m, degree)), m) for m in orders])
    return degrees, multipoles.position(degrees, ms, 1 - np.arange(len(degrees)) % 2)


class Basis:
    """The spherical vector waves up to a degree, about the body and in it."""

    def __init__(self, stack: Stack, arithmetic: Arithmetic, degree: int) -> None:
        self.stack, self.arithmetic, self.degree = stack, arithmetic, degree
        self.tables = RadialTables(stack, arithmetic, degree)
        self.host = self.tables.last
        inverse_steps, exterior = self.tables.shell(self.host, False)
        self.k, self.radius = exterior.k, exterior.a
        x = self.k * self.radius
        ratios = np.append(times_i(exp(times_i(-x))), x * inverse_steps[INNER, 1:])
        # 1/ξ_n(x) is rests[n] times steps[1] ⋯ steps[n], a product that may be too small for a double.
        self.steps = np.append(1 + 0 * self.radius, l1_modulus(ratios[1:]))
        self.rests = midpoint(np.cumprod(ratios / self.steps))

    def responses(self, layer: int) -> Array:
        """[run, M or N, n, out or reg] in a layer, for a unit regular wave outside."""
        weights = self.tables.coupling(layer, self.host, self.degree)[..., OUT]
        return weights * inverse(times_i(self.radius + self.arithmetic.zeros(1)))

    def waves(
        self, places: Places, layer: int, orders: list[int], is_dual: bool
    ) -> Iterator[tuple[int, Array]]:
        """[place, E or ∇×E, component, wave] of outgoing waves, or of what regular ones make in a layer."""
        arithmetic, where = self.arithmetic, located(self.arithmetic, self.stack, places)
        radial = np.array(self.tables.waves(layer, where.radii, places.is_far, self.degree))
        if layer == self.host:
            radial = np.stack([radial[..., OUT]] * 2)
        else:
            mixtures = self.responses(layer)[0, :: 1 - 2 * is_dual, None, None]
            radial = radial[..., OUT] * mixtures[..., OUT] + radial[..., REG] * mixtures[..., REG]
        mu_ratio, eps_ratio = (self.tables.chi[:, layer] / self.tables.chi[:, self.host])[:: 1 - 2 * is_dual]
        for m, n, angular in harmonics_by_order(arithmetic, where.frames, self.degree, orders):
            angular = angular.swapaxes(1, 2) / sqrt(arithmetic.real(n * (n + 1)))
            table = arithmetic.zeros(len(places), 2, 3, len(n), 2)
            for kind, (over_square, over_r, slope) in enumerate(radial[..., n]):
                table[:, kind, 1:, :, kind] = np.stack(kernels.wave_m(over_r, *angular[1:]), axis=1)
                table[:, 1 - kind, :, :, kind] = np.stack(
                    kernels.wave_n(n, over_square, slope, *angular), axis=1
                )
            table[:, 0, ..., 1] *= inverse(eps_ratio * self.k)
            table[:, 1, ..., 1] *= mu_ratio * self.k
            table = table.reshape(len(places), 2, 3, 1, -1)
            yield m, sum(table[:, :, axis] * where.frames[:, None, axis, :, None] for axis in range(3))


class Scatterer(ABC):
    """A body in its host. `stack` ends with the host, and its last radius is that of the body's sphere."""

    stack: Stack
    # Of a matrix that was given. Otherwise more degrees can be had, up to a limit.
    given_degree: int | None = None
    max_degree = MAX_DEGREE

    @property
    def radius(self) -> float:
        return float(self.stack.radii[-1])

    def least_degree(self) -> int:
        return 1

    @abstractmethod
    def prepared(self, effort: Effort, degree: int, tolerance: float) -> "Response":
        """With its matrix known up to that degree, and to that tolerance if it can be."""


class Response(Scatterer):
    """A scatterer whose T-matrix is at hand."""

    # Of the matrix, if it has more than its rounding; and if that can get no smaller, why.
    error: float | None = None
    obstacle = ""

    def prepared(self, effort: Effort, degree: int, tolerance: float) -> "Response":
        return self

    def fewer(self, degree: int) -> int:
        """Where the series is cut a second time, to show its error."""
        return degree - max(2, round(degree / _DROPPED))

    def blocks(self, degree: int) -> list[tuple[int, ...]]:
        """The orders, grouped with those that the body couples them to."""
        return [(m,) for m in range(-degree, degree + 1)]

    @abstractmethod
    def transition(self, basis: Basis, orders: tuple[int, ...]) -> tuple[Array, Array]:
        """The matrix for one block, or its diagonal, and a change as large as its error."""


class MieResponse(Response):
    """A ball, whose matrix is diagonal."""

    def __init__(self, stack: Stack) -> None:
        self.stack = stack

    def least_degree(self) -> int:
        """A whispering-gallery mode can resonate at a degree whose neighbours no longer count."""
        inside = self.stack.k(DOUBLE)[self.stack.first : -1] * self.stack.radii[self.stack.first :]
        count = int(min(abs(inside.real).max(initial=0), self.max_degree)) + 2
        with DOUBLE.active():
            basis = Basis(self.stack, DOUBLE, count)
            sizes = l1_modulus(basis.responses(basis.host)[0, :, 1:, OUT])
        is_spike = (sizes[:, 1:-1] > _SPIKE * np.maximum(sizes[:, :-2], sizes[:, 2:])).any(axis=0)
        return int(np.flatnonzero(is_spike).max(initial=-1)) + 2

    def transition(self, basis: Basis, orders: tuple[int, ...]) -> tuple[Array, Array]:
        runs = basis.responses(basis.host)[:, :, max(abs(orders[0]), 1) :, OUT].swapaxes(1, 2).reshape(2, -1)
        return runs[0], runs[1] - runs[0]


class TMatrixResponse(Response):
    """A body known by its T-matrix, in the order and basis of tmat.h5."""

    def __init__(self, stack: Stack, matrix: np.ndarray, far_error: float) -> None:
        self.stack, self._matrix, self.far_error = stack, matrix, far_error
        self.given_degree = self.max_degree = multipoles.degree_of(len(matrix))
        self.is_spherical = is_spherical(matrix)

    def advice(self, rtol: float) -> str:
        """For a field that misses its tolerance."""
        if self.far_error > rtol * RTOL_SLACK:
            return (
                f"the TMatrix itself has error = {self.far_error:.1e}. Compute it with a finer rtol, or a "
                f"degree above {self.given_degree}; bury the Ball or BodyOfRevolution itself; or loosen "
                f"rtol. {_COMPLETE}"
            )
        return (
            f"the TMatrix stops at the degree {self.given_degree}, too few with the source, the point or an "
            "interface so near its sphere. Bury the Ball or BodyOfRevolution itself, which picks its own "
            f"degree; compute the matrix to a higher degree; move further off; or loosen rtol. {_COMPLETE}"
        )

    def fewer(self, degree: int) -> int:
        """A symmetry may silence every other degree, so two are dropped."""
        return max(degree - 2, 0)

    def blocks(self, degree: int) -> list[tuple[int, ...]]:
        orders = multipoles.labels(degree)[1]
        is_coupled = (self._matrix[orders[:, None] != orders] != 0).any()
        return [tuple(range(-degree, degree + 1))] if is_coupled else super().blocks(degree)

    def transition(self, basis: Basis, orders: tuple[int, ...]) -> tuple[Array, Array]:
        return _scaled_block(self._matrix, basis, orders)


def _scaled_block(matrix: np.ndarray, basis: Basis, orders: tuple[int, ...]) -> tuple[Array, Array]:
    arithmetic = basis.arithmetic
    degrees, modes = tmatrix_positions(orders, basis.degree)
    xi = inverse(basis.rests)[degrees] / np.cumprod(basis.steps)[degrees]
    block = xi[:, None] * arithmetic.complex(matrix[np.ix_(modes, modes)]) * (xi / (basis.k * basis.radius))
    return block, block * (2 * arithmetic.unit * (degrees + l1_modulus(basis.k * basis.radius)))
