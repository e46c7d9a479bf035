"""Whether an aperture's function branches on an angle so narrowly that samples could miss a branch.

The function is called with angles that note each comparison made of them. So a mask on a smooth background
shows however small its opening is, and so does a Gaussian spot.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import compress, pairwise, product
from typing import Any, TypeAlias

import numpy as np

# Whatever the user's function gives to NumPy or gets from it, traced or not.
Operand: TypeAlias = Any

_COMPARISONS = {np.less, np.less_equal, np.greater, np.greater_equal, np.sign, np.heaviside}
# In radians. Derived: wider than the step of the coarsest grid of samples, which is 2π/512.
_NARROWEST = 0.02
# A threshold or a branch under this only guards a division by zero. Arbitrary.
_GUARD = 2e-9
# Of an exponent. Derived: a Gaussian that stays under it at every probe is over 0.001 rad in width, and its
# tail then reaches a sample.
_STEEPEST = 1e6
# Of each branch, where it is probed. Two, so that one is far from any spot.
_SHARES = 0.25, 0.75
# Each reaches the conditions that are nested one deeper. Arbitrary.
_ROUNDS = 4


class _Traced(np.ndarray):
    """A number that depends on the angles in `axes`. `notes` gets (axis, where it is cut, if known)."""

    axes: frozenset[int] = frozenset()
    notes: set[tuple[int, float | None]]
    is_angle = False

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Operand, **options: Operand) -> Operand:
        options.pop("out", None)  # `theta -= 1` then binds a new number
        if ufunc in _COMPARISONS and self.axes:
            constants = [value for value in inputs if not isinstance(value, _Traced) and np.ndim(value) == 0]
            threshold = 0.0 if ufunc in (np.sign, np.heaviside) else next(map(float, constants), None)
            if self.is_angle or not (threshold and abs(threshold) < _GUARD):
                place = threshold if self.is_angle else None
                self.notes.update((axis, place) for axis in _axes(inputs))
        if ufunc is np.exp and (_plain(self).real < -_STEEPEST).any():
            self.notes.update((axis, None) for axis in self.axes)
        return self._like(getattr(ufunc, method)(*map(_plain, inputs), **options), inputs)

    def __array_function__(
        self,
        function: Callable[..., Operand],
        types: object,
        arguments: Iterable[Operand],
        options: Mapping[str, Operand],
    ) -> Operand:
        """What NumPy compares within its own functions is no mask."""
        plain = {name: _plain(value) for name, value in options.items()}
        return self._like(function(*map(_plain, arguments), **plain), arguments)

    def _like(self, result: Operand, inputs: Iterable[Operand]) -> Operand:
        if not isinstance(result, np.ndarray | np.generic) or result.dtype.kind not in "fc":
            return result
        traced = np.asarray(result).view(_Traced)
        traced.axes, traced.notes = _axes(inputs), getattr(self, "notes", set())
        return traced


def _axes(values: Iterable[Operand]) -> frozenset[int]:
    return frozenset().union(*(value.axes for value in values if isinstance(value, _Traced)))


def _plain(value: Operand) -> Operand:
    if isinstance(value, list | tuple):
        return type(value)(map(_plain, value))
    return np.asarray(value) if isinstance(value, _Traced) else value


def narrow_axis(
    function: Callable[[Operand, Operand], object],
    ranges: Sequence[tuple[float, float]],
    is_watched: Sequence[bool],
) -> int | None:
    """A watched angle along which a branch is narrow, or of a width that is not known."""
    notes: set[tuple[int, float | None]] = set()

    def angle(axis: int, value: float) -> Operand:
        if not is_watched[axis]:
            return np.float64(value)
        traced = np.array(value).view(_Traced)
        traced.axes, traced.notes, traced.is_angle = frozenset([axis]), notes, True
        return traced

    cuts = [list(ends) for ends in ranges]
    for _ in range(_ROUNDS):
        count = len(notes)
        probes = ([a + (b - a) * share for a, b in pairwise(each) for share in _SHARES] for each in cuts)
        for theta, phi in product(*probes):
            # The samples have shown that it takes plain numbers. It need not take these.
            with suppress(Exception), np.errstate(all="ignore"):
                function(angle(0, theta), angle(1, phi))
        for axis, (low, high) in compress(enumerate(ranges), is_watched):
            places = {place for each, place in notes if each == axis}
            cuts[axis] = sorted({low, high, *(p for p in places if p is not None and low < p < high)})
            if None in places or any(_GUARD < b - a < _NARROWEST for a, b in pairwise(cuts[axis])):
                return axis
        if len(notes) == count:
            break
    return None
