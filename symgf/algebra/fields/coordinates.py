"""Coordinate systems as the user meets them."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, Self

import sympy as sp

from ..._caching import cached_property
from ..._errors import InputError
from ..tree import walk
from .charts import CARTESIAN, CYLINDRICAL, SPHERICAL, Chart
from .expansion import rank_of
from .field import Explicit, Field, as_expression
from .operators import Converted, Curl, Divergence, Gradient, Laplacian, PointDelta, named
from .orthogonal import chart_from_position, simplest
from .symbols import require_distinct_names
from .tensors import frame_of, rank_name
from .unknowns import unknown_field


@lru_cache(maxsize=64)
def position_of(chart: Chart) -> Field:
    # R = ∇|R|²/2, and |R|² is the simpler to tidy.
    square = simplest(sum(value**2 for value in chart.position))
    components = (square.diff(q) / (2 * h) for q, h in zip(chart.coords, chart.scale, strict=True))
    return Explicit(sp.Tuple(frame_of(chart)), sp.Tuple(*components))


class CoordinateSystem:
    """Orthogonal coordinates, with their unit vectors and their ∇.

    ∇ acts from the left: (∇F)_ij = ∂_i F_j, and div and curl act on a dyadic's first index.
    """

    _chart: Chart

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CoordinateSystem) and bool(self._chart == other._chart)

    def __hash__(self) -> int:
        return hash(self._chart)

    def __repr__(self) -> str:
        return f"{type(self).__name__}{self.coords}"

    @property
    def coords(self) -> tuple[sp.Symbol, ...]:
        """The three coordinates."""
        return self._chart.coords

    @property
    def scale_factors(self) -> tuple[sp.Expr, ...]:
        """The length of a unit step in each coordinate."""
        return self._chart.scale

    @property
    def ranges(self) -> list[sp.Basic]:
        """The inequalities given to `Orthogonal`. A claim with one of its fields or operators has them."""
        return list(self._chart.ranges)

    @cached_property
    def primed(self) -> Self:
        """The same system at the source point R′. Its operators are ∇′."""
        copy = object.__new__(type(self))
        copy._chart = self._chart.at(True)
        return copy

    @cached_property
    def basis(self) -> tuple[Field, ...]:
        """The three unit vectors."""
        return tuple(self.vector(*(int(i == j) for j in range(3))) for i in range(3))

    @cached_property
    def position(self) -> Field:
        """The position vector R."""
        return named("R" + "'" * self._chart.is_primed, position_of(self._chart))

    @cached_property
    def identity(self) -> Field:
        """The unit dyadic."""
        return named("Id", self.dyadic(sp.eye(3)))

    @cached_property
    def delta(self) -> Field:
        """δ(R−R′)."""
        return PointDelta(self._chart.at(False))

    @cached_property
    def distance(self) -> sp.Expr:
        """|R−R′|."""
        field, source = self._chart.at(False), self._chart.at(True)
        return sp.sqrt(sum((a - b) ** 2 for a, b in zip(field.position, source.position, strict=True)))

    def vector(self, first: Any, second: Any, third: Any) -> Field:
        """The vector with these components."""
        values = [self._component(value) for value in (first, second, third)]
        return Explicit(sp.Tuple(frame_of(self._chart)), sp.Tuple(*values))

    def dyadic(self, rows: Any) -> Field:
        """The dyadic with these 3×3 components."""
        table = rows.tolist() if hasattr(rows, "tolist") else rows
        if not (
            isinstance(table, Sequence) and [len(r) for r in table if isinstance(r, Sequence)] == [3] * 3
        ):
            raise InputError(f"a dyadic needs three rows of three components, not {rows!r}")
        values = [self._component(value) for row in table for value in row]
        return Explicit(sp.Tuple(*[frame_of(self._chart)] * 2), sp.Tuple(*values))

    def unknown(self, name: str, rank: int = 1, also: Any = (), **assumptions: bool) -> Field:
        """A smooth, single-valued field of which nothing else is known. It prints as `name`.

        Parameters
        ----------
        rank
            0 for a scalar, 1 for a vector, 2 for a dyadic.
        also
            Symbols that it depends on besides the coordinates, such as ``(t,)``.
        assumptions
            ``real=True``; for a scalar also ``positive``, ``negative`` or ``nonzero``, as in SymPy.
        """
        field = unknown_field(self._chart, name, rank, also, assumptions)
        self._own(field, "an unknown field")
        return field

    def grad(self, field: Any) -> Field:
        """∇F."""
        return Gradient(self._chart, self._own(field, "the operand of grad"))

    def div(self, field: Any) -> Field:
        """∇·F."""
        return Divergence(self._chart, self._own(field, "the operand of div"))

    def curl(self, field: Any) -> Field:
        """∇×F."""
        return Curl(self._chart, self._own(field, "the operand of curl"))

    def laplacian(self, field: Any) -> Field:
        """∇·∇F."""
        return Laplacian(self._chart, self._own(field, "the operand of laplacian"))

    def convert(self, field: Any) -> Field:
        """A scalar, vector or dyadic in this system's basis and coordinates."""
        return Converted(self._chart, self._own(field, "what is converted"))

    def _component(self, value: Any) -> sp.Expr:
        expr = self._own(value, "a component")
        if rank_of(expr):
            raise InputError(f"a component must be a scalar, and {expr} is a {rank_name(rank_of(expr))}")
        return expr

    def _own(self, value: Any, role: str) -> sp.Expr:
        """A look-alike of a coordinate would be taken for a constant, so refuse it."""
        expr = as_expression(value, role)
        require_distinct_names([*self.coords, *self._chart.twin.coords, *walk(expr)])
        return expr


class Cartesian(CoordinateSystem):
    """Coordinates x, y, z."""

    _chart = CARTESIAN


class Cylindrical(CoordinateSystem):
    """Coordinates ρ > 0, φ, z."""

    _chart = CYLINDRICAL


class Spherical(CoordinateSystem):
    """Coordinates r > 0, 0 < θ < π, φ."""

    _chart = SPHERICAL


class Orthogonal(CoordinateSystem):
    """Any orthogonal coordinates, right- or left-handed.

    Parameters
    ----------
    coords
        Three real symbols.
    position
        The Cartesian x, y and z as expressions in them.
    ranges
        Inequalities that the symbols' own assumptions cannot state, such as ``xi > 1``.
    """

    def __init__(
        self, coords: Sequence[sp.Symbol], position: Sequence[Any], ranges: Sequence[sp.Basic] = ()
    ) -> None:
        self._chart = chart_from_position(coords, position, ranges)
