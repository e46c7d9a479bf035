"""The geometry of an orthogonal coordinate system: position map, scale factors and local basis."""

from collections.abc import Iterable, Sequence
from typing import Any

import sympy as sp
from sympy import cos, sin, sqrt

from ..._caching import cached_property
from ..._errors import InputError

_POSITIVE = ("r", "rho", "theta")


class Coordinate(sp.Symbol):
    """A coordinate of a built-in system. Unlike a plain symbol of its name, it has a known range."""

    __slots__ = ()

    @property
    def is_primed(self) -> bool:
        return bool(self.name.endswith("'"))

    @property
    def stem(self) -> str:
        return str(self.name.rstrip("'"))

    @property
    def range(self) -> list[sp.Basic]:
        """What its assumptions cannot say."""
        return [sp.Lt(self, sp.pi, evaluate=False)] if self.stem == "theta" else []


def coordinate(name: str) -> Coordinate:
    return Coordinate(name, **{"positive" if name.rstrip("'") in _POSITIVE else "real": True})


def primed(symbol: sp.Symbol) -> sp.Symbol:
    if isinstance(symbol, Coordinate):
        return coordinate(symbol.name + "'")
    return sp.Symbol(symbol.name + "'", **symbol.assumptions0)


class Chart(sp.Atom):
    """One coordinate system, at the field point or at the source point."""

    __slots__ = ("__dict__",)
    name: str
    coords: tuple[sp.Symbol, ...]
    position: tuple[sp.Expr, ...]
    scale: tuple[sp.Expr, ...]
    ranges: tuple[sp.Basic, ...]
    handedness: int
    # The field point's coordinates, if this is the source point's chart.
    unprimed: tuple[sp.Symbol, ...]

    _FIELDS = ("name", "coords", "position", "scale", "ranges", "handedness", "unprimed")

    def __new__(cls, *values: Any) -> "Chart":
        self = super().__new__(cls)
        self.__dict__.update(zip(cls._FIELDS, values, strict=True))
        return self

    def __getnewargs__(self) -> tuple[Any, ...]:
        return tuple(getattr(self, name) for name in self._FIELDS)

    def __getstate__(self) -> None:
        return None

    def _hashable_content(self) -> tuple[Any, ...]:
        parts = (self.coords, self.position, self.scale, self.ranges)
        return (self.name, *(sp.Tuple(*part) for part in parts))

    def _sympystr(self, printer: Any) -> str:
        return self.name + "'" * self.is_primed

    @property
    def is_primed(self) -> bool:
        return bool(self.unprimed)

    @property
    def is_builtin(self) -> bool:
        return self.name != "orthogonal"

    @cached_property
    def twin(self) -> "Chart":
        """The same system at the other point: the primed one for the unprimed, and the reverse."""
        coords = self.unprimed or tuple(map(primed, self.coords))
        renamed = dict(zip(self.coords, coords, strict=True))
        position, scale, ranges = (
            tuple(item.xreplace(renamed) for item in part)
            for part in (self.position, self.scale, self.ranges)
        )
        unprimed = () if self.is_primed else self.coords
        return Chart(self.name, coords, position, scale, ranges, self.handedness, unprimed)

    def at(self, source: bool) -> "Chart":
        return self if self.is_primed == source else self.twin

    def _tidy(self, expr: sp.Expr) -> sp.Expr:
        return expr if self.is_builtin else sp.factor(expr)

    @cached_property
    def rotation(self) -> sp.ImmutableMatrix:
        """Row i holds the Cartesian components of basis vector i."""
        return sp.ImmutableMatrix(
            3, 3, lambda i, j: self._tidy(self.position[j].diff(self.coords[i]) / self.scale[i])
        )

    @cached_property
    def connection(self) -> dict[sp.Symbol, sp.ImmutableMatrix]:
        """For each symbol s on which the basis depends, the connection matrix Ω in ∂e_i/∂s = Σ Ω_ij e_j."""
        result = {}
        for axis, symbol in enumerate(self.coords):
            matrix = sp.zeros(3)
            for other in {0, 1, 2} - {axis}:
                rate = self._tidy(self.scale[axis].diff(self.coords[other]) / self.scale[other])
                matrix[other, axis], matrix[axis, other] = rate, -rate
            if symbol in self.rotation.free_symbols or any(matrix):
                result[symbol] = matrix.as_immutable()
        parameters = self.rotation.free_symbols.union(*(m.free_symbols for m in result.values())) - set(
            result
        )
        for symbol in sorted(parameters, key=str):
            result[symbol] = self.rotation.diff(symbol) * self.rotation.T
        return result

    @cached_property
    def symbols(self) -> frozenset[sp.Symbol]:
        return frozenset(sp.Tuple(*self.position).free_symbols)

    @cached_property
    def delta(self) -> sp.Expr:
        """δ(R−R′)."""
        field, source = self.at(False), self.at(True)
        factors = [sp.DiracDelta(a - b) for a, b in zip(field.coords, source.coords, strict=True)]
        return sp.Mul(*factors) / sp.Mul(*field.scale)

    def coordinates_in(self, other: "Chart") -> dict[sp.Symbol, sp.Expr]:
        """This chart's coordinates as functions of another's, at the same point."""
        if not self.is_builtin:
            raise InputError(
                f"the coordinates {self.coords} cannot be converted to {other.coords}, since their position "
                "map has no known inverse. Write the expression in one of the two systems."
            )
        values: Sequence[sp.Expr]
        x, y, z = other.position
        if (self.name, other.name) == ("cylindrical", "spherical"):
            values = (other.coords[0] * sin(other.coords[1]), other.coords[2], z)
        elif self.name == "cartesian":
            values = (x, y, z)
        else:
            if other.name == "cylindrical":
                rho, phi = other.coords[:2]
            else:
                rho, phi = sqrt(x**2 + y**2), sp.atan2(y, x)
            r = sqrt(rho**2 + z**2)
            values = (rho, phi, z) if self.name == "cylindrical" else (r, sp.acos(z / r), phi)
        return {old: new for old, new in zip(self.coords, values, strict=True) if old not in other.coords}


def _builtin(name: str, coords: Sequence[sp.Symbol], position: Sequence[Any], scale: Sequence[Any]) -> Chart:
    return Chart(name, tuple(coords), tuple(position), tuple(map(sp.sympify, scale)), (), 1, ())


_x, _y, _z, _r, _rho, _theta, _phi = map(coordinate, ("x", "y", "z", "r", "rho", "theta", "phi"))
CARTESIAN = _builtin("cartesian", (_x, _y, _z), (_x, _y, _z), (1, 1, 1))
CYLINDRICAL = _builtin(
    "cylindrical", (_rho, _phi, _z), (_rho * cos(_phi), _rho * sin(_phi), _z), (1, _rho, 1)
)
SPHERICAL = _builtin(
    "spherical",
    (_r, _theta, _phi),
    (_r * sin(_theta) * cos(_phi), _r * sin(_theta) * sin(_phi), _r * cos(_theta)),
    (1, _r, _r * sin(_theta)),
)
# Each is a trigonometric polynomial in those after it, so mixed input is converted to the last one present.
BUILTIN = (CARTESIAN, CYLINDRICAL, SPHERICAL)


def charts_in_use(charts: Iterable[Chart], symbols: Iterable[sp.Symbol]) -> list[Chart]:
    """The systems, at the field point, that these call for. The best one to work in is last."""
    used = {chart.at(False) for chart in charts}
    covered = {symbol for chart in used for symbol in chart.coords}
    loose = {coordinate(symbol.stem) for symbol in symbols if isinstance(symbol, Coordinate)} - covered
    while loose:
        used.add(chart := max(BUILTIN, key=lambda chart: len(loose.intersection(chart.coords))))
        loose.difference_update(chart.coords)
    custom = sorted((chart for chart in used if not chart.is_builtin), key=lambda chart: str(chart.position))
    return [*(chart for chart in BUILTIN if chart in used), *custom]
