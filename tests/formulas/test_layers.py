"""The stacks on which the recursion is proved have the same numbers as the solvers' own."""

from functools import cache
from itertools import product
from math import prod

import numpy as np
import pytest

import symgf as sg
from symgf.formulas import layers
from symgf.media.core import Stack
from symgf.media.cylinder import spectrum as cylinder
from symgf.media.plane import PlaneStack
from symgf.media.plane import spectrum as plane
from symgf.media.sphere import OUT, REG, RadialTables
from symgf.numerics.precision import DOUBLE
from symgf.numerics.special import Orders

K0, RADII = 1.3, np.array([0.5, 0.8, 1.2])
EPS, MU = np.array([2 + 0.1j, 4 + 0.3j, 1.5, 3 + 0.2j]), np.array([1.1, 1, 1.7 + 0.1j, 1.2])
K = K0 * np.sqrt(EPS * MU)
conducting = pytest.mark.parametrize("conductors", [0, 1])


@cache
def value(node):
    """In doubles. SymPy's own `evalf` would evaluate a named quantity again at each use."""
    if hasattr(node, "label"):
        return value(node.field)
    if node.is_Pow:
        return value(node.base) ** value(node.exp)
    if node.is_Add or node.is_Mul:
        return (sum if node.is_Add else prod)(map(value, node.args))
    return complex(node.evalf(20))


def require_equal(symbolic, solver):
    assert symbolic.keys() == solver.keys()
    for key, entries in symbolic.items():
        weight = np.vectorize(value)(entries)
        assert abs(weight - solver[key]).max() < 1e-12 * abs(weight).max()


@conducting
def test_plane(conductors):
    count, lam = 4 - conductors, 1.9 - 0.2j
    spectrum = plane.Spectrum(PlaneStack(K0, -RADII, EPS[:count], MU[:count]), DOUBLE, np.array([lam]))
    stack = layers.plane(-RADII, np.sqrt(lam**2 - K[:count] ** 2), EPS[:count], MU[:count])
    for field, source in product(range(count), (0, 2)):
        own = {(-a, -b): weight[0, :, 0] for (a, b), weight in spectrum.coupling(field, source).items()}
        require_equal(layers.coupling(stack, field, source), own)


@conducting
def test_sphere(conductors):
    tables = RadialTables(Stack(K0, RADII, EPS, MU, conductors), DOUBLE, 2)
    stack = layers.sphere(2, RADII, K[conductors:], EPS[conductors:], MU[conductors:])
    waves = {layers.OUTWARD: OUT, layers.INWARD: REG}
    for field, source in ((1, 3), (3, 1), (2, 2)):
        weights, own = layers.coupling(stack, field, source), tables.coupling(field, source, 2)[0, :, 2]
        emitted = stack.source_weights(source)
        own = {(a, b): own[:, waves[a], waves[-b]] / (1j * float(emitted.along(b))) for a, b in weights}
        require_equal(weights, own)


def test_cylinder():
    given, h = Stack(K0, RADII, EPS, MU, 1), 2.9 - 0.2j
    spectrum = cylinder.Spectrum(DOUBLE, given, K0 * np.array([EPS, MU]), Orders(3), np.array([h]))
    stack = layers.cylinder(2, h, RADII, np.sqrt(h**2 - K[1:] ** 2), K0 * EPS[1:], K0 * MU[1:])
    own = {key: weight[:, :, 2, 0] for key, weight in layers.coupling(spectrum, 1, 2).items()}
    require_equal(layers.coupling(stack, 1, 2), own)


def test_a_stack_of_the_wrong_length_is_refused():
    with pytest.raises(sg.InputError, match="heights has 1 entries"):
        sg.formulas.layers.plane([0], [1, 2, 3], [1, 2, 3], [1, 1, 1])
