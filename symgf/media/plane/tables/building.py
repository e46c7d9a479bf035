"""Build a table, one pair of layers at a time."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from ....numerics.precision import DOUBLE
from ..layer_to_layer import LayerPair
from ..solver import PlaneSolver
from ..stack import layers_at
from .evaluator import IN_DOUBT, LEAST_ERROR
from .lookup import IMAGINARY_IN_DOUBT, look_up
from .packing import PackedPair, Packer, packed_table
from .patches import MARGIN, Fitter, Fork, Patch, Room, Tree, patches_of
from .regions import Box, Ranges, first_boxes, hull

# Fitted: below this, rounding leaves many points in doubt.
FINEST_RTOL = 1e-11
# Along each axis of a patch, where the size of the whole dyadic is seen. Arbitrary, but off the ends, which
# may lie in another layer.
_FRACTIONS = np.array([0.001, 0.3, 0.7, 0.999])
# A patch is made again if it errs by this many times its aim. Arbitrary.
_EXCESS = 2
# Two ranges of heights are alike if together they span no more than this many times the shorter. Arbitrary.
_ALIKE = 1.4


class PairPlan(NamedTuple):
    """For one pair of layers: its own ranges, the merged layers that hold it, and its `first_boxes`."""

    ranges: Ranges
    pair: LayerPair
    terms: list[list[Box]]


def plans(solver: PlaneSolver, ranges: Ranges, group: int) -> Iterator[PairPlan]:
    """A pair is left out if the reciprocal one serves for it."""
    stack, faces = solver.ground.stack, solver.given.interfaces
    merged = layers_at(stack.interfaces, np.append(faces, -np.inf)).tolist()
    for field, source in product(sorted(ranges.z), sorted(ranges.z_src)):
        heights = [ranges.z[field], ranges.z_src[source]]
        if not group and merged[field] != merged[source] and source in ranges.z and field in ranges.z_src:
            both = list(zip(heights, (ranges.z_src[field], ranges.z[source]), strict=True))
            if all(np.ptp(each) <= _ALIKE * np.ptp(each, axis=1).min() for each in both):
                if field > source:
                    continue
                heights = [hull(*each) for each in both]
        pair = LayerPair(stack, DOUBLE, merged[field], merged[source], False)
        terms = first_boxes(pair, ranges.rho, *heights) if pair.field < len(stack.eps) else []
        yield PairPlan(Ranges(ranges.rho, {field: heights[0]}, {source: heights[1]}), pair, terms)


def built(
    solver: PlaneSolver, ranges: Ranges, rtol: float, group: int, convention: str, max_bytes: float
) -> np.ndarray:
    own, room = {}, Room(max_bytes)
    for plan in plans(solver, ranges, group):
        key = (*plan.ranges.z, *plan.ranges.z_src)
        with DOUBLE.active():
            own[key] = _PairBuilder(solver, rtol, group, plan, room).built()
        room.keep(sum(tree.nbytes for tree in own[key].trees))
    pairs = [
        own.get((field, source))
        or PackedPair(solver.mu[field] / solver.mu[source], -1, own[source, field].trees)
        for field, source in product(sorted(ranges.z), sorted(ranges.z_src))
    ]
    return packed_table(solver.given, ranges, pairs, rtol, group, convention == "engineering")


class _PairBuilder:
    """Each term is first fitted to its own size. Where the sum is much smaller, it is then fitted to that."""

    def __init__(self, solver: PlaneSolver, rtol: float, group: int, plan: PairPlan, room: Room) -> None:
        self._solver, self._rtol, self._group, self._room = solver, rtol, group, room
        self._ranges, self._pair, self._terms = plan
        self._packer = Packer(rtol, plan.ranges.extent)
        self._fitters: dict[Patch, Fitter] = {}

    def built(self) -> PackedPair:
        trees = [self._tree(boxes) for boxes in self._terms]
        draft = self._packed(trees)
        if not trees:
            return draft
        patches = [patch for tree in trees for patch in patches_of(tree)]
        allowed = dict(zip(patches, MARGIN * self._rtol * self._least_sizes(draft, patches), strict=True))
        return self._packed([self._tightened(tree, allowed) for tree in trees])

    def _tree(self, boxes: list[Box]) -> Tree:
        trees = []
        for box in boxes:
            fitter = Fitter(self._solver.ground, box, self._group, self._rtol, self._room)
            trees.append(fitter.tree(box))
            self._fitters |= dict.fromkeys(patches_of(trees[-1]), fitter)
        return trees[0] if len(trees) == 1 else Fork(boxes[0], 1, boxes[0].bounds[1, 1], *trees)

    def _packed(self, trees: list[Tree]) -> PackedPair:
        stack, _, field, source, _ = self._pair
        words = [np.concatenate(self._packer.words(tree)) for tree in trees]
        return PackedPair(stack.k(DOUBLE)[source], field == source, words)

    def _least_sizes(self, draft: PackedPair, patches: list[Patch]) -> np.ndarray:
        """In each patch, over its carrier: of the scattered and total dyadics, and Im G beside the source."""
        data = packed_table(self._solver.given, self._ranges, [draft], self._rtol, self._group, False)
        points = [patch.box.points(_FRACTIONS) for patch in patches]
        rows = np.concatenate(points)
        carriers = [patch.box.carrier_sizes(own) for patch, own in zip(patches, points, strict=True)]
        r, r_src = rows[:, [0, 0, 1]] * [1, 0, 1], rows[:, 2:] * [0, 0, 1]
        is_beside = self._solver.is_beside_source(r, r_src) & (self._group == 0)
        values, least = np.empty((len(rows), 9), complex), np.full((2, len(rows)), math.inf)
        for is_total in (False, True):
            has_value = np.isin(look_up(data, r, r_src, is_total, values), [0, IN_DOUBT, IMAGINARY_IN_DOUBT])
            np.minimum(least[0], abs(values).max(axis=1), where=has_value, out=least[0])
            np.minimum(least[1], abs(values.imag).max(axis=1), where=has_value & is_beside, out=least[1])
        least = np.maximum(least, LEAST_ERROR / self._rtol).reshape(2, len(patches), -1)
        whole, imaginary = (least / carriers).min(axis=2)
        # Where rounding hides the imaginary part, no terms are spent on it.
        is_in_reach = MARGIN * self._rtol * imaginary > [patch.noise for patch in patches]
        return np.where(is_in_reach, np.minimum(whole, imaginary), whole)

    def _tightened(self, tree: Tree, allowed: dict[Patch, float]) -> Tree:
        if isinstance(tree, Fork):
            return Fork(*tree[:3], *(self._tightened(half, allowed) for half in tree[3:]))
        if tree.sampler is None or self._packer.packed(tree)[1] <= _EXCESS * allowed[tree]:
            return tree
        if _EXCESS * tree.error <= allowed[tree]:
            return replace(tree, allowed=allowed[tree])
        return self._fitters[tree].resolved(tree.box, tree.sampler, allowed[tree])
