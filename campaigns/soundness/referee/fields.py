"""Vector calculus in Cartesian components, by differences. No scale factor or turning frame is used.

A field is an array of numbers with one axis for each index. An operator's first argument names the system
in which the prover is asked to work, and means nothing here.
"""

from collections.abc import Iterable, Mapping
from functools import reduce
from itertools import product
from typing import Any

import numpy as np
import sympy as sp
from mpmath import mp

from .functions import Number, Undefined
from .values import Values, slope, total

_LEVI_CIVITA = np.array(
    [(i - j) * (j - k) * (k - i) // 2 for i, j, k in product(range(3), repeat=3)], dtype=object
).reshape(3, 3, 3)
# Where the field point and the source are, among the values of a point.
AXES = sp.symbols("X Y Z", cls=sp.Dummy)
SOURCE = sp.symbols("X' Y' Z'", cls=sp.Dummy)

_COORDINATES = {
    "x": lambda x, y, z: x,
    "y": lambda x, y, z: y,
    "z": lambda x, y, z: z,
    "rho": lambda x, y, z: mp.hypot(x, y),
    "phi": lambda x, y, z: mp.atan2(y, x),
    "r": lambda x, y, z: mp.norm([x, y, z]),
    "theta": lambda x, y, z: mp.atan2(mp.hypot(x, y), z),
}


def is_coordinate(symbol: sp.Symbol) -> bool:
    return symbol.name.rstrip("'") in _COORDINATES


def position(named: Mapping[str, sp.Expr], spare: Iterable[sp.Expr]) -> list[sp.Expr]:
    """The Cartesian point of some coordinates of one system. Those that are missing come from `spare`."""
    first, second, third = spare
    phi = named.get("phi", third)
    if named.keys() & {"r", "theta"}:
        r, theta = named.get("r", abs(first)), named.get("theta", abs(second))
        return [r * sp.sin(theta) * sp.cos(phi), r * sp.sin(theta) * sp.sin(phi), r * sp.cos(theta)]
    if named.keys() & {"rho", "phi"}:
        rho = named.get("rho", abs(first))
        return [rho * sp.cos(phi), rho * sp.sin(phi), named.get("z", second)]
    return [named.get("x", first), named.get("y", second), named.get("z", third)]


def summed(terms: Iterable[Any]) -> Any:
    arrays = np.broadcast_arrays(*(np.asarray(term, dtype=object) for term in terms))
    return np.frompyfunc(lambda *parts: total(parts), len(arrays), 1)(*arrays)


def _array(values: Iterable[Any]) -> np.ndarray:
    return np.array(list(values), dtype=object)


class CartesianFields(Values):
    def _value(self, expr: sp.Basic) -> Any:
        if expr.is_Symbol and expr.name in _COORDINATES:
            return _COORDINATES[expr.name](*map(self, AXES))
        if expr.is_Add:
            return summed(map(self, expr.args))
        if expr.is_Mul:
            return reduce(np.multiply, map(self, expr.args))
        return super()._value(expr)

    def _cartesian(self, *components: sp.Basic) -> np.ndarray:
        return _array(map(self, components))

    def _cylindrical(self, *components: sp.Basic) -> np.ndarray:
        x, y, _ = map(self, AXES)
        outward, around = (_array(v) / mp.hypot(x, y) for v in ([x, y, mp.zero], [-y, x, mp.zero]))
        return self._cartesian(*components) @ _array([outward, around, [mp.zero, mp.zero, mp.one]])

    def _spherical(self, *components: sp.Basic) -> np.ndarray:
        x, y, z = map(self, AXES)
        outward, around = _array([x, y, z]) / mp.norm([x, y, z]), _array([-y, x, mp.zero]) / mp.hypot(x, y)
        southward = _LEVI_CIVITA @ outward @ around
        return self._cartesian(*components) @ _array([outward, southward, around])

    def _position(self, system: sp.Basic) -> np.ndarray:
        return _array(map(self, AXES))

    def _separation(self, system: sp.Basic) -> np.ndarray:
        return _array(total([self(a), -self(b)]) for a, b in zip(AXES, SOURCE, strict=True))

    def _distance(self, system: sp.Basic) -> Number:
        return mp.norm(self._separation(system))

    def _point_source(self, system: sp.Basic) -> Number:
        if not self._distance(system):
            raise Undefined
        return mp.zero

    def _identity(self, system: sp.Basic) -> np.ndarray:
        return _array([mp.mpf(i == j) for j in range(3)] for i in range(3))

    def _dot(self, a: sp.Basic, b: sp.Basic) -> Any:
        return summed(np.multiply.outer(self(a)[..., j], self(b)[j]) for j in range(3))

    def _cross(self, a: sp.Basic, b: sp.Basic) -> np.ndarray:
        """Of a vector and a vector or a dyadic."""
        return np.tensordot(_LEVI_CIVITA, np.multiply.outer(self(a), self(b)), 2)

    def _outer(self, a: sp.Basic, b: sp.Basic) -> np.ndarray:
        return np.multiply.outer(self(a), self(b))

    def _transpose(self, a: sp.Basic) -> np.ndarray:
        return self(a).T

    def _trace(self, a: sp.Basic) -> Number:
        return total(self(a).diagonal())

    def _grad(self, system: sp.Basic, field: sp.Basic) -> np.ndarray:
        return _array(slope(self.along(field, axis), self(axis), add=summed) for axis in AXES)

    def _div(self, system: sp.Basic, field: sp.Basic) -> Any:
        gradient = self._grad(system, field)
        return summed(gradient[j, j] for j in range(3))

    def _curl(self, system: sp.Basic, field: sp.Basic) -> np.ndarray:
        gradient = self._grad(system, field)
        return _array(summed([gradient[j - 2, j - 1], -gradient[j - 1, j - 2]]) for j in range(3))

    def _laplacian(self, system: sp.Basic, field: sp.Basic) -> Any:
        return summed(slope(self.along(field, axis), self(axis), 2, summed) for axis in AXES)

    def mass(self, expr: sp.Basic) -> Number:
        """The integral of a scalar over a vanishing ball about the source, which is at the field point."""
        if expr.is_Add:
            return total(map(self.mass, expr.args))
        if expr.is_Mul:
            for j, factor in enumerate(expr.args):
                if mass := self.mass(factor):
                    return mass * self(sp.Mul(*expr.args[:j], *expr.args[j + 1 :]))
        name = type(expr).__name__
        if name in ("div", "laplacian") and any(
            type(f).__name__ == "distance" for f in expr.atoms(sp.Function)
        ):
            return self._flux(*expr.args, of_gradient=name == "laplacian")
        return mp.mpf(name == "point_source")

    def _flux(self, system: sp.Basic, field: sp.Basic, of_gradient: bool) -> Number:
        """Through a sphere so small that six points of it will do."""
        radius, outflows = mp.ldexp(1, -mp.prec), []
        with mp.workprec(3 * mp.prec):
            for (j, axis), side in product(enumerate(AXES), (1, -1)):
                there = self.moved(axis, self(axis) + side * radius)
                normal = slope(there.along(field, axis), there(axis)) if of_gradient else there(field)[j]
                outflows.append(side * normal * radius**2)
        return 4 * mp.pi * total(outflows) / 6
