"""The pairs in a list of slots: checked, and reduced to those that differ."""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from ..._errors import InputError
from ..core import AxialSlot, checks
from .surface import SurfacePairs, wrapped


def require_on_core(name: str, slot: object, radius: float) -> None:
    if not isinstance(slot, AxialSlot):
        raise InputError(f"{name} = {checks.shown(slot)} must be an AxialSlot")
    if slot.width > (circumference := 2 * math.pi * radius) + checks.rounding_width(circumference):
        raise InputError(
            f"{name} has width = {slot.width}, which is more than the core's circumference of "
            f"{circumference:.6g}; give the width in m"
        )


class SlotPairs:
    """With `is_array`, each slot with itself and every later one. Otherwise the first with the second."""

    def __init__(self, slots: Mapping[str, AxialSlot], radius: float, is_array: bool = True) -> None:
        for name, slot in slots.items():
            require_on_core(name, slot, radius)
        phi, z, lengths, widths = np.array([[s.phi, s.z, s.length, s.width] for s in slots.values()]).T
        self._count = len(slots)
        self._ends = ends = np.transpose(np.triu_indices(len(slots))) if is_array else np.array([[0, 1]])
        # Positions are known to their own rounding, and a regular array's offsets differ by no more.
        roundings = checks.rounding_width(np.array([abs(phi).max(), abs(z).max()])) / 2
        dphi, dz = abs(wrapped(np.diff(phi[ends])[:, 0])), np.diff(z[ends])[:, 0]
        dphi[dphi <= roundings[0]], dz[abs(dz) <= roundings[1]] = 0, 0
        pairs = SurfacePairs(dphi, dz, widths[ends], lengths[ends])
        self._require_apart(list(slots), pairs, radius, roundings, is_array)
        self._is_flipped = (dz < 0) & is_array
        pairs = pairs._replace(dz=np.where(self._is_flipped, -dz, dz))
        keys = np.round(np.column_stack(pairs[:2]) / np.maximum(roundings, checks.SMALLEST))
        _, first, ids = np.unique(
            np.hstack([keys, *pairs[2:]]), axis=0, return_index=True, return_inverse=True
        )
        self.distinct, self._ids = pairs.of(first), ids.ravel()

    @classmethod
    def of_list(cls, slots: object, radius: float, block: tuple[int, ...]) -> "SlotPairs":
        listed = list(slots) if isinstance(slots, Iterable) else []
        if not listed:
            raise InputError(f"slots = {checks.shown(slots)} must be a list of one or more AxialSlots")
        checks.require_room((len(listed), len(listed), *block))
        return cls({f"slots[{index}]": slot for index, slot in enumerate(listed)}, radius)

    def _require_apart(
        self, names: list[str], pairs: SurfacePairs, radius: float, roundings: np.ndarray, is_array: bool
    ) -> None:
        arcs, heights = pairs.widths.sum(axis=1) / (2 * radius), pairs.lengths.sum(axis=1) / 2
        is_covered = pairs.dphi < arcs - 2 * roundings[0] - checks.rounding_width(arcs)
        is_covered &= abs(pairs.dz) < heights - 2 * roundings[1] - checks.rounding_width(heights)
        is_same = (pairs.dphi == 0) & (pairs.dz == 0)
        for sizes in (pairs.widths, pairs.lengths):
            is_same &= abs(np.diff(sizes)[:, 0]) <= checks.rounding_width(sizes[:, 0])
        is_self = np.diff(self._ends)[:, 0] == 0 if is_array else is_same
        for index in np.flatnonzero(is_covered & ~is_self)[:1]:
            first, second = (names[end] for end in self._ends[index])
            raise InputError(
                f"{first} and {second} are the same slot; list it once"
                if is_same[index]
                else f"{first} and {second} partly cover each other, at dphi = {pairs.dphi[index]:.6g} and "
                f"dz = {pairs.dz[index]:.6g}; move them apart, or give the same slot twice for a self term"
            )

    def matrix(self, blocks: np.ndarray) -> np.ndarray:
        """The whole coupling matrix, from the blocks [distinct pair, p, q]."""
        modes, (rows, columns) = blocks.shape[-1], self._ends.T
        parities = (-1) ** np.add.outer(np.arange(modes), np.arange(modes))
        blocks = blocks[self._ids] * np.where(self._is_flipped[:, None, None], parities, 1)
        blocks[rows == columns] = (blocks[rows == columns] + blocks[rows == columns].swapaxes(1, 2)) / 2
        matrix = np.empty((self._count, modes, self._count, modes), complex)
        matrix[rows, :, columns], matrix[columns, :, rows] = blocks, blocks.swapaxes(1, 2)
        return matrix.reshape(self._count * modes, -1)
