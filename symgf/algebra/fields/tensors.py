"""Components of vectors and dyadics. Each index has its own frame, so a dyadic can join two points."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import permutations, product

import sympy as sp

from ..._errors import InputError
from ..tree import ONE, ZERO, add, derivative, div, free, mul, sub, substitute
from .charts import CARTESIAN, Chart

Index = tuple[int, ...]
RANK_NAMES = ("scalar", "vector", "dyadic", "triadic")


def rank_name(rank: int) -> str:
    return RANK_NAMES[rank] if rank < len(RANK_NAMES) else f"tensor of rank {rank}"


class Frame(sp.Basic):
    """Frame(chart, values): a chart's basis where the symbols that turn it take these values."""

    @property
    def chart(self) -> Chart:
        return self.args[0]

    def place(self, matrix: sp.ImmutableMatrix) -> list[sp.Expr]:
        """The entries, row by row, of one of the chart's matrices at this frame's point."""
        moved = {old: new for old, new in zip(self.chart.connection, self.args[1], strict=True) if old != new}
        return [substitute(entry, moved) for entry in matrix]

    @property
    def is_primed(self) -> bool:
        chart = self.chart
        return not free(self).isdisjoint(chart.twin.coords) and free(self).isdisjoint(chart.coords)

    @property
    def labels(self) -> list[str]:
        """The coordinate that each basis vector points along."""
        return [symbol.name for symbol in self.chart.at(self.is_primed).coords]


@lru_cache(maxsize=64)
def frame_of(chart: Chart) -> Frame:
    """A source point's frame is the field point's with primed values, so that `subs` can swap the two."""
    field = chart.at(False)
    renamed = dict(zip(field.coords, chart.coords, strict=True))
    return Frame(field, sp.Tuple(*(renamed.get(symbol, symbol) for symbol in field.connection)))


FIXED = frame_of(CARTESIAN)


@lru_cache(maxsize=256)
def _overlap(source: Frame, target: Frame) -> list[list[sp.Expr]]:
    """Entry [i][j] is the dot product of the source's basis vector i with the target's j."""
    a, b = source.place(source.chart.rotation), target.place(target.chart.rotation)
    return [[add(*(mul(a[3 * i + k], b[3 * j + k]) for k in range(3))) for j in range(3)] for i in range(3)]


@dataclass(frozen=True)
class Tensor:
    """The components of a field of any rank, with a frame for each index."""

    frames: tuple[Frame, ...]
    entries: dict[Index, sp.Expr]  # zeros are left out

    @staticmethod
    def collect(frames: Iterable[Frame], terms: Iterable[tuple[Index, sp.Expr]]) -> "Tensor":
        grouped = defaultdict(list)
        for index, term in terms:
            grouped[index].append(term)
        sums = ((index, add(*grouped[index])) for index in sorted(grouped))
        return Tensor(tuple(frames), {index: value for index, value in sums if value is not ZERO})

    @staticmethod
    def scalar(value: sp.Expr) -> "Tensor":
        return Tensor.collect((), [((), value)])

    @property
    def rank(self) -> int:
        return len(self.frames)

    @property
    def indices(self) -> list[Index]:
        return list(product(range(3), repeat=self.rank))

    def __getitem__(self, index: Index) -> sp.Expr:
        return self.entries.get(index, ZERO)

    def map(self, function: Callable[[sp.Expr], sp.Expr]) -> "Tensor":
        """Apply a linear function to each component."""
        return Tensor.collect(self.frames, ((i, function(value)) for i, value in self.entries.items()))

    def moved(self, function: Callable[[sp.Expr], sp.Expr]) -> "Tensor":
        """Apply a substitution to the components, and to the points at which the frames stand."""
        frames = (Frame(frame.chart, sp.Tuple(*map(function, frame.args[1]))) for frame in self.frames)
        return Tensor(tuple(frames), self.map(function).entries)

    def in_frame(self, axis: int, frame: Frame) -> "Tensor":
        """The same tensor, with the index `axis` rotated into another frame."""
        if self.frames[axis] == frame:
            return self
        overlap = _overlap(self.frames[axis], frame)
        terms = (
            ((*index[:axis], j, *index[axis + 1 :]), mul(value, overlap[index[axis]][j]))
            for index, value in self.entries.items()
            for j in range(3)
        )
        return Tensor.collect((*self.frames[:axis], frame, *self.frames[axis + 1 :]), terms)

    def in_frames(self, frames: Iterable[Frame]) -> "Tensor":
        result = self
        for axis, frame in enumerate(frames):
            result = result.in_frame(axis, frame)
        return result

    def in_fixed_frames(self, symbols: Iterable[sp.Symbol]) -> "Tensor":
        """The same tensor in frames that do not depend on these symbols, as a sum over them needs."""
        varying = set(symbols)
        return self.in_frames(frame if varying.isdisjoint(free(frame)) else FIXED for frame in self.frames)

    def diff(self, variable: sp.Symbol) -> "Tensor":
        terms = [(index, derivative(value, variable)) for index, value in self.entries.items()]
        for axis, frame in enumerate(self.frames):
            for matrix, position in zip(frame.chart.connection.values(), frame.args[1], strict=True):
                rate = ONE if position == variable else derivative(position, variable)
                if rate is not ZERO:
                    turn = frame.place(matrix)
                    terms += [
                        ((*index[:axis], j, *index[axis + 1 :]), mul(value, rate, turn[3 * index[axis] + j]))
                        for index, value in self.entries.items()
                        for j in range(3)
                    ]
        return Tensor.collect(self.frames, terms)

    def transposed(self) -> "Tensor":
        return Tensor.collect(self.frames[::-1], ((index[::-1], v) for index, v in self.entries.items()))

    def _cofactor(self, row: int, column: int) -> sp.Expr:
        (i, j), (k, m) = (((index + 1) % 3, (index + 2) % 3) for index in (row, column))
        return sub(mul(self[i, k], self[j, m]), mul(self[i, m], self[j, k]))

    def _determinant_of_components(self) -> sp.Expr:
        return add(*(mul(self[0, column], self._cofactor(0, column)) for column in range(3)))

    def determinant(self) -> sp.Expr:
        """Of a dyadic. Each frame is a rotation of the fixed one, or a reflection."""
        sign = self.frames[0].chart.handedness * self.frames[1].chart.handedness
        return mul(sp.Integer(sign), self._determinant_of_components())

    def inverse(self) -> "Tensor":
        """Of a dyadic. Its first index stands where this one's second does."""
        determinant = self._determinant_of_components()
        if determinant is ZERO:
            raise InputError("a dyadic has no inverse: its determinant is zero")
        terms = (((j, i), div(self._cofactor(i, j), determinant)) for i, j in self.indices)
        return Tensor.collect(self.frames[::-1], terms)

    def contracted(self, axis: int) -> "Tensor":
        """The dot product of the indices `axis` and `axis` + 1."""
        aligned = self.in_frame(axis + 1, self.frames[axis])
        terms = ((i[:axis] + i[axis + 2 :], v) for i, v in aligned.entries.items() if i[axis] == i[axis + 1])
        return Tensor.collect(self.frames[:axis] + self.frames[axis + 2 :], terms)

    def crossed(self, axis: int) -> "Tensor":
        """The cross product of the indices `axis` and `axis` + 1."""
        aligned = self.in_frame(axis + 1, self.frames[axis])
        handedness = self.frames[axis].chart.handedness
        terms = (
            ((*index[:axis], k, *index[axis + 2 :]), mul(sp.Integer(handedness * sign), value))
            for index, value in aligned.entries.items()
            for k, sign in _CROSS.get(index[axis : axis + 2], ())
        )
        return Tensor.collect(self.frames[: axis + 1] + self.frames[axis + 2 :], terms)


_CROSS: dict[Index, list[tuple[int, int]]] = {
    (i, j): [(k, 1 if (j - i) % 3 == 1 else -1)] for i, j, k in permutations(range(3))
}


def outer(left: Tensor, right: Tensor) -> Tensor:
    terms = ((i + j, mul(a, b)) for i, a in left.entries.items() for j, b in right.entries.items())
    return Tensor.collect(left.frames + right.frames, terms)


def require_same_rank(ranks: Iterable[int], verb: str) -> int:
    first, *others = ranks
    for other in others:
        if other != first:
            raise InputError(f"a {rank_name(first)} cannot be {verb} a {rank_name(other)}")
    return first


def aligned(tensors: list[Tensor]) -> list[Tensor]:
    """Tensors of one rank, all in the frames of the one with the most components, to rotate the fewest."""
    frames = max(tensors, key=lambda tensor: len(tensor.entries)).frames
    return [tensor.in_frames(frames) for tensor in tensors]


def total(tensors: list[Tensor]) -> Tensor:
    require_same_rank((tensor.rank for tensor in tensors), "added to")
    parts = aligned(tensors)
    return Tensor.collect(parts[0].frames, (item for part in parts for item in part.entries.items()))


def gradient(tensor: Tensor, chart: Chart) -> Tensor:
    """(∇F)_ij = ∂_i F_j. Every other ∇ operator is a contraction of this."""
    terms = (
        ((axis, *index), mul(1 / scale, value))
        for axis, (symbol, scale) in enumerate(zip(chart.coords, chart.scale, strict=True))
        for index, value in tensor.diff(symbol).entries.items()
    )
    return Tensor.collect((frame_of(chart), *tensor.frames), terms)


def laplacian(tensor: Tensor, chart: Chart) -> Tensor:
    return gradient(gradient(tensor, chart), chart).contracted(0)
