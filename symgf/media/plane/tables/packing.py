"""Lay a table out as one array of doubles, which `evaluator` reads. Places in it are counted from 0.

    header   rtol; 1 if magnetic; −1 to conjugate; the range of ρ; the places of the two lists of layers
    layer    its least height; the height up to which a point is on its lower face; that face; the range that
             the table has; its number; a part of the place of a pair
    pair     a complex number; 1 if that is the k of a direct wave, or −1 if it multiplies the dyadic of the
             reciprocal pair; the places of two trees, or 0 for none
    fork     its children less one; an origin; the factors of ρ, z and z′; a constant; each child's distance
    panel    0; an origin; u, v and w as linear functions, in 2, 3 and 3 numbers; an absolute error, and one
             relative to the image; the image's degree and its five factors, or −2 and the exponent of a
             carrier as a function of (1, v, w), or else −1; the coefficients

A patch is of high degree, which is cheap to sample and slow to evaluate. So it is cut into equal panels of
low degree, and each keeps only the coefficients that matter.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from ....numerics.precision import DOUBLE
from ...core import rounding_width
from ..stack import PlaneStack
from .evaluator import PHASE_ROUNDING
from .patches import Fork, Patch, Tree, along, to_coefficients
from .regions import Box, Interval, Ranges
from .sampling import chebyshev_points, size

_HEADER, _LAYER, _PAIR, _FORK, _PANEL = 7, 7, 5, 6, 23
WORDS_PER_TERM = 10
# A panel's powers along one axis: for each neper of the tolerance, besides, and at least. Fitted: with fewer,
# a table grows faster than it gains speed.
_POWERS_PER_NEPER, _BASE_POWERS, _FEWEST_POWERS = 0.45, 1, 6
# Where the panels would be many, they have more powers: in a table of over so many radians, and for each axis
# beyond the first that a patch of three needs cut. Arbitrary.
_MORE_POWERS, _LARGE_TABLE = 2, 100
# A patch's coefficients usually span the tolerance times this. Fitted.
_USUAL_SPAN = 1e-4
# Few points come within this share of a table's extent of an image, so panels there have so many times the
# powers. Arbitrary.
_SELDOM_DISTANCE, _SELDOM_POWERS = 0.05, 2.4
# Of the error that a patch leaves to its panels, the share that the trimming of each axis takes.
_TRIMMED_SHARE = 0.1
# The roundings in the sum of a panel's terms. Arbitrary.
_ROUNDINGS = 4


class PackedPair(NamedTuple):
    number: complex
    kind: int
    trees: list[np.ndarray]


def panel_counts(box: Box, counts: Sequence[int], error: float, rtol: float, extent: float) -> list[int]:
    """Along each axis of a series with so many terms and that relative error, in a table of that extent."""
    powers = _BASE_POWERS - _POWERS_PER_NEPER * math.log(min(rtol, error / _USUAL_SPAN))
    powers = max(powers, _FEWEST_POWERS)
    if abs(box.term.k).max() * extent > _LARGE_TABLE:
        powers += _MORE_POWERS
    if min(counts) > 1:
        powers += _MORE_POWERS * max(sum(count > powers for count in counts) - 1, 0)
    powers = round(powers * (_SELDOM_POWERS if box.distance < _SELDOM_DISTANCE * extent else 1))
    return [round(phase_for(max(count, powers), error) / phase_for(powers, error)) for count in counts]


def phase_for(powers: int, error: float) -> float:
    """So many powers follow exp(i·phase·x) on [−1, 1] to that error, since J_n(w) ≈ (w/2)ⁿ/n!."""
    return 2 * math.exp((math.log(error / 2) + math.lgamma(powers + 1)) / powers)


def packed_table(
    stack: PlaneStack, ranges: Ranges, pairs: list[PackedPair], rtol: float, group: int, is_conjugate: bool
) -> np.ndarray:
    """`pairs` go through the source's layers for each of the field's."""
    counts = len(ranges.z), len(ranges.z_src)
    lists = _HEADER, _HEADER + _LAYER * counts[0]
    first_pair = lists[1] + _LAYER * counts[1]
    words: list[float] = [rtol, group, 1 - 2 * is_conjugate, *_widened(ranges.rho), *lists]
    words += _layers(stack, ranges.z, first_pair, _PAIR * counts[1]) + _layers(stack, ranges.z_src, 0, _PAIR)
    trees = {id(tree): tree for pair in pairs for tree in pair.trees}
    places = np.cumsum([first_pair + _PAIR * len(pairs), *map(len, trees.values())])
    roots = dict(zip(trees, places, strict=False))
    for number, kind, own in pairs:
        words += [number.real, number.imag, kind, *(roots[id(tree)] for tree in own), 0, 0][:_PAIR]
    return np.concatenate([words, *trees.values()])


def _widened(interval: Interval) -> Interval:
    """By the rounding of whatever computed the point."""
    low, high = interval
    return low - rounding_width(low), high + rounding_width(high)


def _layers(stack: PlaneStack, heights: dict[int, Interval], first: int, step: int) -> list[float]:
    widths = rounding_width(stack.interfaces)
    faces, lowest = np.append(stack.interfaces, -np.inf), np.append(stack.interfaces - widths, -np.inf)
    words: list[float] = []
    for count, layer in enumerate(sorted(heights)):
        low, high = _widened(heights[layer])
        high = min(high, np.nextafter(lowest[layer - 1], -np.inf)) if layer else high
        on_face = faces[layer] + np.append(widths, 0)[layer]
        # The search stops at the last layer, whatever the height.
        least = lowest[layer] if count + 1 < len(heights) else -np.inf
        words += [least, on_face, faces[layer], max(low, lowest[layer]), high, layer, first + step * count]
    return words


class Packer:
    """Packs trees, and each patch only once."""

    def __init__(self, rtol: float, extent: float) -> None:
        self._rtol, self._extent = rtol, extent
        self._packed: dict[Patch, tuple[np.ndarray, float]] = {}

    def words(self, tree: Tree) -> list[np.ndarray]:
        if isinstance(tree, Fork):
            width = tree.box.widths[tree.axis]
            return _fork(tree.box, tree.axis, tree.cut - width, width, [*map(self.words, tree[3:])])
        return [self.packed(tree)[0]]

    def packed(self, patch: Patch) -> tuple[np.ndarray, float]:
        """Its words, and the largest error of its panels."""
        if patch not in self._packed:
            self._packed[patch] = _panels(patch, self._rtol, self._extent)
        return self._packed[patch]


def _fork(
    box: Box, axis: int, start: float, width: float, children: list[list[np.ndarray]]
) -> list[np.ndarray]:
    factors = np.array([[1, 0, 0], *([0, *row] for row in box.frame)])[axis] / width
    places = np.cumsum([_FORK + len(children), *(sum(map(len, child)) for child in children[:-1])])
    head = np.array([len(children) - 1, box.term.origin, *factors, -start / width, *places])
    return [head, *(part for child in children for part in child)]


def _panels(patch: Patch, rtol: float, extent: float) -> tuple[np.ndarray, float]:
    # Where rounding has used up the tolerance, more terms would gain nothing.
    budget, box = max(patch.allowed - patch.error, patch.error / 2), patch.box
    negligible, pieces = _TRIMMED_SHARE * budget, [1, 1, 1]
    if 0 < negligible < (largest := size(patch.coefficients).max()):
        pieces = panel_counts(box, patch.coefficients.shape[1:], negligible / largest, rtol, extent)
    coefficients, lost = _cut_up(patch.coefficients, pieces, negligible)
    coefficients = coefficients.reshape(5, -1, *coefficients.shape[4:])
    is_kept, dropped = _kept(size(coefficients), budget - lost)
    coefficients = coefficients * is_kept
    for axis in (2, 3, 4):
        coefficients = along(axis, _to_powers(coefficients.shape[axis]), coefficients)
    rounding = _ROUNDINGS * DOUBLE.unit + PHASE_ROUNDING * abs(box.term.k).max() * box.distance
    rounding += PHASE_ROUNDING * (abs(box.carrier[1:]) @ box.widths[1:])
    errors = patch.error + lost + dropped + rounding * size(coefficients).sum(axis=(1, 2, 3))
    trees = [[panel] for panel in _laid_out(_heads(patch, pieces, errors), coefficients, is_kept)]
    for axis in (2, 1, 0):
        if (count := pieces[axis]) > 1:
            groups = (trees[first : first + count] for first in range(0, len(trees), count))
            trees = [_fork(box, axis, box.bounds[axis, 0], box.widths[axis] / count, each) for each in groups]
    return np.concatenate(trees[0]), errors.max()


def _cut_up(coefficients: np.ndarray, panels: list[int], negligible: float) -> tuple[np.ndarray, float]:
    """The series [function, three pieces, three degrees] of the panels, and what trimming them has lost."""
    series, lost = coefficients[:, None, None, None], 0.0
    for axis, (count, pieces) in enumerate(zip(coefficients.shape[1:], panels, strict=True)):
        if pieces == 1:
            continue
        series = along(4 + axis, _to_pieces(count, pieces), series)
        series = series.reshape(*series.shape[: 4 + axis], pieces, count, *series.shape[5 + axis :])
        series = series.swapaxes(1 + axis, 4 + axis).squeeze(4 + axis)
        others = tuple({3, 4, 5} - {3 + axis})
        tails = size(series).sum(axis=others)[..., ::-1].cumsum(axis=-1).max(axis=(0, 1, 2))
        series = series.take(range(max((tails > negligible).sum(), 1)), 4 + axis)
        lost += negligible
    return series, lost


@lru_cache(maxsize=256)
def _to_pieces(count: int, pieces: int) -> np.ndarray:
    """The matrix from a Chebyshev series to those on each of its equal pieces, one after another."""
    places = 2 * (np.arange(pieces)[:, None] + chebyshev_points(count)) / pieces - 1
    return np.asarray(to_coefficients(count) @ chebyshev.chebvander(places, count - 1)).reshape(-1, count)


@lru_cache(maxsize=64)
def _to_powers(count: int) -> np.ndarray:
    """The matrix from a Chebyshev series to its powers."""
    return np.array([np.pad(chebyshev.cheb2poly([0] * n + [1]), (0, count - n - 1)) for n in range(count)]).T


def _kept(sizes: np.ndarray, budget: float) -> tuple[np.ndarray, np.ndarray]:
    """Which terms [panel, i, j, k] stay, and the sum of the others. With a term stay all of lower degrees."""
    envelope = sizes[:, ::-1, ::-1, ::-1]
    for axis in (1, 2, 3):
        envelope = np.maximum.accumulate(envelope, axis=axis)
    envelope, flat = envelope[:, ::-1, ::-1, ::-1].reshape(len(sizes), -1), sizes.reshape(len(sizes), -1)
    order, panels = envelope.argsort(axis=1), np.arange(len(sizes))
    count = (np.take_along_axis(flat, order, 1).cumsum(axis=1) <= budget).sum(axis=1)
    least = np.where(count < flat.shape[1], envelope[panels, order[panels, count % flat.shape[1]]], np.inf)
    is_kept = envelope >= least[:, None]
    return is_kept.reshape(sizes.shape), (flat * ~is_kept).sum(axis=1)


def _heads(patch: Patch, pieces: list[int], errors: np.ndarray) -> np.ndarray:
    box, image, heads = patch.box, patch.image, np.zeros((len(errors), _PANEL))
    scales = np.divide(np.multiply(2, pieces), box.widths, where=box.widths > 0, out=np.zeros(3))
    constants = -box.bounds[:, 0] * scales - 1 - 2 * np.indices(pieces).reshape(3, -1).T
    heads[:, 1], heads[:, 2], heads[:, [3, 6, 9]] = box.term.origin, scales[0], constants
    heads[:, [4, 5, 7, 8]] = (scales[1:, None] * box.frame).ravel()
    heads[:, 10], heads[:, 11], heads[:, 12] = errors, patch.share, -1 if image is None else image.degree
    if image is not None:
        heads[:, 13:] = image.factors.view(float)
    elif box.carrier.any() and patch.coefficients.any():
        rates = -box.carrier[1:] / np.where(scales[1:], scales[1:], 1)
        exponents = np.column_stack(
            [-box.carrier[0] - constants[:, 1:] @ rates, np.tile(rates, (len(heads), 1))]
        )
        heads[:, 12], heads[:, 13:19] = -2, exponents.view(float)
    return heads


def _laid_out(heads: np.ndarray, coefficients: np.ndarray, is_kept: np.ndarray) -> list[np.ndarray]:
    """Each panel's words. The whole, and each row and plane that is not empty, begins with its length."""
    words = np.ascontiguousarray(coefficients.transpose(1, 4, 3, 2, 0)).view(float)
    is_used = np.broadcast_to(is_kept.transpose(0, 3, 2, 1)[..., None], words.shape)
    while words.ndim > 2:
        words, is_used = (each.reshape(*each.shape[:-2], -1) for each in (words, is_used))
        lengths = is_used.sum(axis=-1, keepdims=True)
        words = np.concatenate([lengths + 1, words], axis=-1)
        is_used = np.concatenate([(lengths > 0) | (words.ndim == 2), is_used], axis=-1)
    return [np.concatenate([head, own[used]]) for head, own, used in zip(heads, words, is_used, strict=True)]
