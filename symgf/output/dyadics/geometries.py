"""For each medium that has a formula: how to get it, where it holds, and where the self-check tests it."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import sympy as sp

from ...formulas import plane, sphere_dyadics
from ...formulas.stratified import SYSTEM, Stack, comparison, uniform_dyadic, uniform_stack
from .window import window

Point: TypeAlias = np.ndarray

COORDINATES = (*SYSTEM.coords, *SYSTEM.primed.coords)
# A point that lacks this share of an interface's radius or height is on it. Derived: it covers the 8 ulp that
# the solvers allow, and is beyond the rounding of a radius.
SLACK = sp.Rational(1, 2**49)
# Two directions that lie in no plane of symmetry, and a horizontal one. Arbitrary.
_HERE, _THERE, _ASIDE = np.array([[2, 3, 6], [-6, 2, -3], [4.2, -5.6, 0]]) / 7
# The least ratio of the radii of a shell in which both points of a check lie. Arbitrary: its series is short.
_THICK_SHELL = 1.5


class Geometry(NamedTuple):
    """
    Attributes
    ----------
    boundaries
        The name of the medium's parameter that lists them, if it has one.
    stack
        From `k0`, those, `eps`, `mu` and `convention`, by name.
    dyadic
        From the stack, whether it is magnetic, whether it has the direct wave, and the slack.
    conditions
        On the source and the boundaries: each in words, and as a relation.
    pairs
        Field points and sources, from the boundaries and a length over which waves change little.
    """

    boundaries: str | None
    stack: Callable[..., Stack]
    dyadic: Callable[[Stack, bool, bool, sp.Expr], sp.Expr]
    conditions: Callable[[Stack], Iterator[tuple[str, sp.Basic]]]
    pairs: Callable[[np.ndarray, float], Iterator[tuple[Point, Point]]]
    formula: str
    allows_gain: bool = True

    def stack_of(self, parameters: Mapping[str, Any]) -> Stack:
        keys = ("k0", self.boundaries, "eps", "mu", "convention")
        return self.stack(**{key: parameters[key] for key in keys if key})


def _sphere_conditions(stack: Stack) -> Iterator[tuple[str, sp.Basic]]:
    for inner, outer in pairwise((sp.S.Zero, *stack.boundaries)):
        yield "the radii increase from 0", comparison(sp.Gt, outer, inner)
    if stack.conductor is not None:
        radius, least = sphere_dyadics.radius_of(SYSTEM.primed), stack.boundaries[0] * (1 - SLACK / 2)
        yield "the source is not inside the conductor", comparison(sp.Gt, radius, least)


def _plane_conditions(stack: Stack) -> Iterator[tuple[str, sp.Basic]]:
    for upper, lower in pairwise(stack.boundaries):
        yield "the interfaces go from the top down", comparison(sp.Gt, upper, lower)
    if stack.conductor is not None:
        yield (
            "the source is not inside the conductor",
            comparison(sp.Ge, SYSTEM.primed.coords[2], stack.boundaries[-1]),
        )


def _uniform_pairs(_: np.ndarray, length: float) -> Iterator[tuple[Point, Point]]:
    return ((_HERE * length * reach, _THERE * length * reach / 2) for reach in (0.1, 1, 5))


def _sphere_pairs(radii: np.ndarray, _: float) -> Iterator[tuple[Point, Point]]:
    outside = 1.5 * radii[-1]
    yield _HERE * outside, _THERE * 1.25 * outside
    for inner, outer in list(pairwise((0, *radii)))[::-1]:
        yield _HERE * outside, _THERE * (inner + outer) / 2
        yield _HERE * (inner + outer) / 2, _THERE * outside
        if outer > _THICK_SHELL * inner:
            yield _HERE * (0.6 * inner + 0.4 * outer), _THERE * (inner + outer) / 2


def _plane_pairs(heights: np.ndarray, length: float) -> Iterator[tuple[Point, Point]]:
    def pair(z: float, z_source: float) -> tuple[Point, Point]:
        return _ASIDE * length + (0, 0, z), np.array([0, 0, z_source])

    above = heights[0] + length / 2
    yield pair(above, above + length / 4)
    for upper, lower in pairwise((*heights, heights[-1] - length)):
        inside = max((upper + lower) / 2, upper - length)
        yield from (pair(above, inside), pair(inside, above), pair((upper + inside) / 2, inside))


GEOMETRIES = {
    "uniform": Geometry(
        None,
        uniform_stack,
        lambda stack, is_magnetic, with_direct, _: uniform_dyadic(stack, is_magnetic, with_direct),
        lambda _: iter(()),
        _uniform_pairs,
        "free_space",
    ),
    "sphere": Geometry(
        "radii",
        sphere_dyadics.sphere_stack,
        partial(sphere_dyadics.dyadic, window=window),
        _sphere_conditions,
        _sphere_pairs,
        "sphere",
    ),
    "plane": Geometry(
        "interfaces",
        plane.plane_stack,
        plane.dyadic,
        _plane_conditions,
        _plane_pairs,
        "plane",
        allows_gain=False,
    ),
}
