"""Concentric layers, whose faces are tabulated. `formulas/kernels/sphere.py` explains the notation.

`spherical_sweep` is `generalized_reflections` in a form that Numba can compile: it fills a table in place.
The general form, on NumPy's arrays, takes 20 to 30 times as long at one frequency.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from .operations import Kernels, Operations
from .recursion import INWARD, OUTWARD, Face, Multilayer, Waves, round_trip_reflection

# The two faces of a layer.
INNER, OUTER = 0, 1
# The first axis of a table of faces, which is [these, TE or TM, layer, n].
REFLECTION, TRANSMISSION = 0, 1


def spherical_sweep(kernels: Kernels, rows: tuple[int, int, int]) -> Callable[..., None]:
    """The loop that calls these kernels. `rows` says where p, q and w are in a table of Riccati functions."""
    P, Q, W = rows

    def sweep(
        direction: int,
        first: int,
        count: int,
        chi: np.ndarray,
        radii: np.ndarray,
        riccati: np.ndarray,
        propagation: np.ndarray,
        table: np.ndarray,
    ) -> None:
        """Fill a table of the faces that waves in this direction meet, for the degrees 1 to `count`.

        The inputs are chi[TE or TM, layer], riccati[layer, face, row, n] and propagation[layer, n], which is
        the outward wave's. The table must hold zeros at an open end.
        """
        last = len(radii)
        end, near, far = (first, INNER, OUTER) if direction == INWARD else (last, OUTER, INNER)
        if direction == INWARD and first == 1:
            p, q, w = riccati[1, INNER, P], riccati[1, INNER, Q], riccati[1, INNER, W]
            te, tm = table[REFLECTION, 0, 1], table[REFLECTION, 1, 1]
            for n in range(1, count + 1):
                te[n], tm[n] = kernels.conductor_reflection(n, p[n], q[n], w[n])
        for beyond in range(end, first + last - end, -direction):
            # Plain rows, and loops with no branch, let the compiler work on several degrees at once.
            layer, T = beyond - direction, propagation[beyond]
            ratio = radii[max(beyond - 1, 0)] / radii[min(beyond, last - 1)]
            p_0, q_0, w_0 = riccati[beyond, far, P], riccati[beyond, far, Q], riccati[beyond, far, W]
            p, q, w = riccati[layer, near, P], riccati[layer, near, Q], riccati[layer, near, W]
            for wave in range(2):
                chi_0, chi_1, known = chi[wave, beyond], chi[wave, layer], table[REFLECTION, wave, beyond]
                reflection, transmission = table[REFLECTION, wave, layer], table[TRANSMISSION, wave, layer]
                if direction == INWARD:
                    for n in range(1, count + 1):
                        round_trip = round_trip_reflection(known[n], T[n], T[n] * ratio)
                        reflection[n], transmission[n] = kernels.inner_reflection(
                            n, chi_0, round_trip, p_0[n], q_0[n], w_0[n], chi_1, p[n], q[n], w[n]
                        )
                else:
                    for n in range(1, count + 1):
                        round_trip = round_trip_reflection(known[n], T[n], T[n] * ratio)
                        reflection[n], transmission[n] = kernels.outer_reflection(
                            n, chi_0, round_trip, p_0[n], q_0[n], w_0[n], chi_1, p[n], q[n], w[n]
                        )

    return sweep


@dataclass
class SphericalMultilayer(Multilayer):
    """The tables of `spherical_sweep`, as the recursion reads them. Operators are [TE or TM, n]."""

    operations: Operations
    first: int
    radii: np.ndarray
    outward_propagation: np.ndarray  # [layer, n]
    tables: Waves  # of the faces that each wave meets

    def __post_init__(self) -> None:
        self.last = len(self.radii)

    def propagation(self, layer: int) -> Waves:
        factor = self.outward_propagation[layer]
        return Waves(factor, factor * (self.radii[layer - 1] / self.radii[layer]))

    def faces(self, direction: int, nearest: int, farthest: int) -> Iterator[Face]:
        table, open_end = self.tables.along(direction), self.last if direction == OUTWARD else 0
        for layer in range(farthest, nearest - direction, -direction):
            if layer != open_end:
                yield Face(layer, table[REFLECTION, :, layer], table[TRANSMISSION, :, layer])

    def source_weights(self, layer: int) -> Waves:
        """A source's outward wave is i·b·reg(r′) at the layer's outer face, and its inward one i·a·out(r′).

        These are b and a. The core and the exterior have one radius, which stands for both.
        """
        return Waves(self.radii[min(layer, self.last - 1)], self.radii[max(layer - 1, 0)])
