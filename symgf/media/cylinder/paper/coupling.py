"""Zheng and Yang's (1988) (10), with its missing jump term. It shares no path or sum with the solver."""

import math
from typing import NamedTuple

import numpy as np

from ...._errors import ConvergenceError, InputError
from ....kernels import cylinder_paper as kernels
from ....numerics.integrate import Path, gauss_rule
from ....numerics.precision import DOUBLE
from ...core import AxialSlot, RequestedAccuracy, Stack, checks
from ..slots import SlotPairs
from .coat import Coat
from .contour import NEPERS, Contour

# All arbitrary, and checked by the agreement with the solver in test_cylinder_paper.py.
_MAX_ORDERS = 60_000
# The window starts at this multiple of the coat's size, and so many orders later.
_SIZE_MARGIN, _SPARE_ORDERS = 1.2, 10
_PANEL_NODES, _RADIANS_PER_PANEL = 24, 12
_FIRST_PANEL = 1 / 8  # beside the source, over the slots' distance
_PHASE_ROUNDINGS = 0.25  # for each radian
# The series is summed a second time with a window that is this much worse, to show its error.
_ROUGHER = 5


class NarrowPair(NamedTuple):
    """Two slots of one size. The offsets are the source less the test, and 0 ≤ dphi ≤ π."""

    dphi: float
    dz: float
    length: float
    width: float

    @classmethod
    def checked(cls, slot: AxialSlot, other: AxialSlot, radius: float) -> "NarrowPair":
        dphi, dz, widths, lengths = (
            part[0] for part in SlotPairs({"slot": slot, "other": other}, radius, is_array=False).distinct
        )
        for name, (first, second) in (("length", lengths), ("width", widths)):
            if abs(first - second) > checks.rounding_width(first):
                raise InputError(
                    f"slot has {name} = {first} and other has {name} = {second}, but the paper covers "
                    "slots of one size; use slot_coupling()"
                )
        if dphi == 0 and dz == 0:
            raise InputError(
                "slot and other are the same slot, and a self term is infinite at the paper's zero width; "
                "use slot_coupling()"
            )
        return cls(float(dphi), float(dz), float(lengths[0]), float(widths[0]))

    @property
    def gap(self) -> float:
        """Between their nearest ends, along the axis."""
        return max(0.0, abs(self.dz) - self.length)


def paper_coupling(accuracy: RequestedAccuracy, stack: Stack, pair: NarrowPair, p: int, q: int) -> complex:
    """The coupling of the test's mode p with the source's mode q, in siemens."""
    coat = Coat(stack)
    if pair.dz == 0 and (p + q) % 2:
        return 0j  # by (11)
    weights = _order_weights(coat, pair)
    distance = max(coat.inner * pair.dphi, pair.gap)
    contour = Contour(coat, abs(pair.dz) + pair.length)
    contour.require_every_pole()
    total = contour.total(weights, _AlongSlots(coat, pair, p, q, distance), distance, accuracy.rtol)
    scale = pair.width / (4 * math.pi**3)
    value, rough = scale * total.values
    error = scale * total.error + abs(value - rough)
    if not error <= max(accuracy.rtol * abs(value), accuracy.atol or 0):
        reached = (
            f"a relative error of {error / abs(value):.1e}" if error < abs(value) else "no correct digit"
        )
        raise ConvergenceError(
            f"the paper's route at dphi = {pair.dphi}, dz = {pair.dz} reached {reached}, short of rtol = "
            f"{accuracy.rtol:g}: it runs in doubles, and its terms add up to {total.size * scale:.1e} S "
            "before they cancel; loosen rtol, or use slot_coupling()"
        )
    return complex(accuracy.delivered(np.array(value), is_real=False))


def _order_weights(coat: Coat, pair: NarrowPair) -> np.ndarray:
    """[fine or rough, n]: N_n cos nφ under an erfc window (Boyd 1996).

    Off the cut the terms fall only as 1/n. The window blurs G_e over much less than the slots' distance.
    """
    from scipy.special import erfc

    angle, flat = max(pair.dphi, pair.gap / coat.outer), _SIZE_MARGIN * coat.k * coat.outer + _SPARE_ORDERS
    if angle * (_MAX_ORDERS - flat) < 4 * NEPERS:
        raise ConvergenceError(
            f"at dphi = {pair.dphi}, dz = {pair.dz} the paper's series needs more than {_MAX_ORDERS} orders, "
            "since the slots are too near for so large a cylinder; use slot_coupling()"
        )
    n, nepers = np.arange(math.ceil(flat + 4 * NEPERS / angle)), np.array([[NEPERS], [NEPERS - _ROUGHER]])
    window = erfc(((n - flat) * angle - 2 * nepers) / (2 * np.sqrt(nepers))) / 2
    return np.asarray(window * (2 - (n == 0)) * np.cos(n * pair.dphi))


class _AlongSlots:
    """The integral in (10) and its jump term, for one wave of G_e."""

    def __init__(self, coat: Coat, pair: NarrowPair, p: int, q: int, distance: float) -> None:
        self._k0, self._length, self._p, self._q = coat.k0, pair.length, p, q
        rule = gauss_rule(DOUBLE, Path.through(self._edges(coat.k, pair.dz, distance)), _PANEL_NODES)
        z = rule.nodes.real
        side = np.sign(z - pair.dz)
        parted = kernels.by_parts_weight(coat.k0, side, *self._weight(z))
        jump = -2 * self._weight(np.array([pair.dz]))[0] if abs(pair.dz) < pair.length else 0
        self._distances = np.append(abs(z - pair.dz), 0)
        self._shares = np.append(side * parted * rule.weights.real, jump)

    def __call__(self, h: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        waves = kernels.auxiliary_wave(h[:, None], self._k0, self._distances)
        sizes = abs(waves * self._shares)
        # Each phase is rounded too, and those errors are unrelated.
        drift = abs(h) * np.linalg.norm(sizes * self._distances, axis=1) * _PHASE_ROUNDINGS
        return waves @ self._shares, sizes.sum(axis=1) + drift

    def _edges(self, k: float, dz: float, distance: float) -> np.ndarray:
        """Panels break at each kink, and grow from the point nearest the source, which fast waves reach."""
        length = self._length
        count = math.ceil((k * length + max(self._p, self._q) * math.pi) / _RADIANS_PER_PANEL)
        first = min(_FIRST_PANEL * distance, length)
        steps = first * 2.0 ** np.arange(math.ceil(math.log2(length / first)) + 1)
        graded = np.clip(dz, -length, length) + np.concatenate([-steps, [0], steps])
        return np.union1d(np.arange(-count, count + 1) / count * length, graded[abs(graded) < length])

    def _weight(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """s_pq and its derivative. It has the parity of p + q."""
        p, q, angle, parity = self._p, self._q, math.pi * abs(z) / self._length, (-1) ** (self._p + self._q)
        of_p, of_q = ((np.sin(mode * angle), np.cos(mode * angle)) for mode in (p, q))
        weight, rate = (
            kernels.equal_weight(p, angle, *of_p)
            if p == q
            else kernels.unequal_weight(p, q, parity, *of_p, *of_q)
        )
        slope = rate * math.pi / self._length
        return weight * np.where(z < 0, parity, 1), slope * np.where(z < 0, -parity, 1)
