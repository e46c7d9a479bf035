"""Waves in any number of plane, spherical or coaxial layers, for exp(−iωt).

This is the solvers' own recursion, fed by their own kernels, on SymPy's expressions. The `layers` derivation
proves its boundary conditions. Layers are numbered outwards: from the core, or from the top of plane layers.
Each holds an outward and an inward wave, whose amplitudes are taken at the face that the wave leaves.

`plane`, `sphere` and `cylinder` each describe a stack. `coupling(stack, field, source)` gives the scattered
waves in one layer for unit waves that a source emits in another, and `scattered_waves` applies it. Each
generalized reflection and transmission is `named`: R_12 is met in the layer 1 at its face with the layer 2.
"""

from collections.abc import Callable, Sequence
from copy import copy
from functools import partial
from itertools import product
from types import SimpleNamespace
from typing import TypeAlias

import numpy as np
import sympy as sp

from .._errors import InputError
from ..algebra.fields import as_expression, named
from ..algebra.functions import riccati_h1, riccati_j
from ..numerics.layers import (
    INNER,
    INWARD,
    OUTER,
    OUTWARD,
    CoaxialMultilayer,
    Face,
    Multilayer,
    Operations,
    Operator,
    RecursiveMultilayer,
    SphericalMultilayer,
    Waves,
    coupling,
    multiple_reflections,
    round_trip_reflection,
    scattered_waves,
    spherical_sweep,
)
from .kernels import KERNELS, Kernel

__all__ = [
    "INWARD", "OUTWARD", "Face", "Multilayer", "Operations", "Waves", "coupling", "cylinder",
    "multiple_reflections", "plane", "round_trip_reflection", "scattered_waves", "sphere",
]  # fmt: skip

# A SymPy expression, or a number.
Value: TypeAlias = sp.Expr | complex
_POLARISATIONS, _MATRIX_ENTRIES = np.array(["TE", "TM"]), np.array([["ee", "eu"], ["ue", "uu"]])


def plane(
    heights: Sequence[Value],
    u: Sequence[Value],
    eps: Sequence[Value],
    mu: Sequence[Value],
    k_squared: Sequence[Value] | None = None,
) -> Multilayer:
    """Plane layers, top first. Its operators are arrays [TE or TM] that act on ψ, as in the plane's kernels.

    `heights` are those of the interfaces, and u² = λ² − k² in each layer. With as many layers as heights, a
    conductor lies beneath. The outward wave is exp(u(z − top)), and the inward one exp(−u(z − bottom)).
    With each layer's `k_squared`, no difference of two u² is taken, which would lose digits at a large λ.
    """
    faces, *materials = _checked("heights", heights, u=u, eps=eps, mu=mu)
    # Only differences of k² enter.
    squares = (
        -(materials[0] ** 2)
        if k_squared is None
        else _checked("heights", heights, u=u, k_squared=k_squared)[2]
    )
    return _Plane(faces, squares, *materials)


def sphere(
    n: Value, radii: Sequence[Value], k: Sequence[Value], eps: Sequence[Value], mu: Sequence[Value]
) -> SphericalMultilayer:
    """Concentric layers at the degree n, core first. Its operators are arrays [TE or TM].

    With as many layers as radii, a conducting core is the layer 0 and comes before them. In a < r < b the
    outward wave is ξ(kr)/ξ(ka), and the inward one ψ(kr) ξ(kb)/kb, where ψ = x j_n(x) and ξ = x h_n⁽¹⁾(x).
    """
    n = as_expression(n, "n")
    faces, *materials = _checked("radii", radii, k=k, eps=eps, mu=mu)
    first, (k, eps, mu) = _with_core(faces, materials)
    count = len(k)
    riccati, propagation = np.zeros((count, 2, 3, 2), object), np.zeros((count, 2), object)
    for layer in range(first, count):
        ends = {
            face: k[layer] * faces[i]
            for face, i in ((INNER, layer - 1), (OUTER, layer))
            if 0 <= i < count - 1
        }
        for face, x in ends.items():
            xi = riccati_h1(n, x)
            ratios = riccati_j(n, x) * xi / x, riccati_j(n + 1, x) * xi, x * riccati_h1(n - 1, x) / xi
            riccati[layer, face, :, 1] = _named_ratios("pqw", layer, layer - (face == INNER), ratios)
        if len(ends) == 2:
            propagation[layer, 1] = riccati_h1(n, ends[OUTER]) / riccati_h1(n, ends[INNER])
    tables = np.zeros((2, 2, 2, count, 2), object)
    for direction, table in zip((OUTWARD, INWARD), tables, strict=True):
        sweep = spherical_sweep(_sphere_kernels(n, direction, first, count - 1), (0, 1, 2))
        sweep(direction, first, 1, np.array([mu, eps]), faces, riccati, propagation, table)
    return SphericalMultilayer(Operations(), first, faces, propagation[:, 1], Waves(*tables[..., 1]))


def cylinder(
    n: Value,
    h: Value,
    radii: Sequence[Value],
    gamma: Sequence[Value],
    k0_eps: Sequence[Value],
    k0_mu: Sequence[Value],
) -> Multilayer:
    """Coaxial layers for waves exp(inφ + ihz), core first. Its operators are 2×2 arrays on (E_z, iZ₀H_z).

    γ² = h² − k₀²εμ in each layer. With as many layers as radii, a conducting core is the layer 0 and comes
    before them. In a < ρ < b the outward wave is K_n(γρ)/K_n(γa), and the inward one I_n(γρ) K_n(γb).
    """
    faces, *materials = _checked("radii", radii, gamma=gamma, k0_eps=k0_eps, k0_mu=k0_mu)
    return _Cylinder(as_expression(n, "n"), as_expression(h, "h"), faces, *_with_core(faces, materials))


class _Plane(RecursiveMultilayer):
    operations, first = Operations(), 0

    def __init__(
        self, heights: np.ndarray, squares: np.ndarray, u: np.ndarray, eps: np.ndarray, mu: np.ndarray
    ) -> None:
        self._heights, self._squares, self._u, self._chi = heights, squares, u, np.array([mu, eps])
        self._kernels, self.last = _kernels("plane"), len(u) - 1

    def propagation(self, layer: int) -> Waves:
        factor = sp.exp(-self._u[layer] * (self._heights[layer - 1] - self._heights[layer]))
        return Waves(factor, factor)

    def interface(
        self, layer: int, beyond: int, round_trip: np.ndarray | None
    ) -> tuple[np.ndarray, np.ndarray]:
        (u, u_1), (chi, chi_1) = self._u[[layer, beyond]], self._chi.T[[layer, beyond]]
        fresnel = self._kernels.fresnel(u, chi, u_1, chi_1, self._squares[beyond] - self._squares[layer])[:2]
        step = fresnel if round_trip is None else self._kernels.generalized_reflection(*fresnel, round_trip)
        return _named_face(step, layer, beyond, _POLARISATIONS)

    def conductor(self, direction: int) -> np.ndarray | None:
        is_grounded = direction == OUTWARD and len(self._u) == len(self._heights)
        return _named("R", self.last, self.last + 1, _POLARISATIONS, [-1, 1]) if is_grounded else None


class _Cylinder(CoaxialMultilayer):
    operations = Operations().on_matrices(axes=0)

    def __init__(self, n: sp.Expr, h: sp.Expr, radii: np.ndarray, first: int, materials: np.ndarray) -> None:
        self.n, self.h, self.first, self.last, self.kernels = n, h, first, len(radii), _kernels("cylinder")
        self._radii, self._gamma, self.k0_chi = radii, materials[0], materials[1:]
        self.gamma_2 = self._gamma**2
        self.k_2 = h**2 - self.gamma_2

    def basis(self, layer: int, interface: int) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
        n, x = self.n, self._gamma[layer] * self._radii[interface]
        K, regular = sp.besselk(n, x), sp.besseli(n, x)
        ratios = n - x * sp.besselk(n + 1, x) / K, regular * K, (n * regular + x * sp.besseli(n + 1, x)) * K
        L, P, Q = _named_ratios("LPQ", layer, interface, ratios)
        return L, P, Q

    def propagation(self, layer: int) -> Waves:
        inner, outer = (sp.besselk(self.n, self._gamma[layer] * self._radii[i]) for i in (layer - 1, layer))
        factor = named(f"tau_{layer}", outer / inner)
        return Waves(factor, factor)

    def interface(
        self, layer: int, beyond: int, round_trip: np.ndarray | None
    ) -> tuple[np.ndarray, np.ndarray]:
        def name(letter: str, matrix: np.ndarray) -> np.ndarray:
            return _named(letter, layer, beyond, _MATRIX_ENTRIES, matrix)

        # T is the one inverse that is taken. It is named at once, since R holds it many times over.
        naming = copy(self)
        naming.operations = self.operations._replace(
            inverse=lambda matrix: name("T", self.operations.inverse(name("D", matrix)))
        )
        reflection, transmission = CoaxialMultilayer.interface(naming, layer, beyond, round_trip)
        return name("R", reflection), transmission

    def conductor(self, direction: int) -> np.ndarray | None:
        reflection = super().conductor(direction)
        return None if reflection is None else _named("R", 1, 0, _MATRIX_ENTRIES, reflection)


def _sphere_kernels(n: sp.Expr, direction: int, first: int, last: int) -> SimpleNamespace:
    """For a sweep whose one degree stands for n. They name their results, in the order of the sweep."""
    kernels, layers = (
        _kernels("sphere"),
        range(first + 1, last + 1) if direction == INWARD else range(last - 1, first - 1, -1),
    )
    steps = product(layers, _POLARISATIONS)

    def step(kernel: Callable[..., np.ndarray], _: int, *values: sp.Expr) -> tuple[np.ndarray, np.ndarray]:
        layer, polarisation = next(steps)
        return _named_face(kernel(n, *values), layer, layer + direction, polarisation)

    return SimpleNamespace(
        inner_reflection=partial(step, kernels.inner_reflection),
        outer_reflection=partial(step, kernels.outer_reflection),
        conductor_reflection=lambda _, *values: _named(
            "R", 1, 0, _POLARISATIONS, kernels.conductor_reflection(n, *values)
        ),
    )


def _named(letter: str, layer: int, beyond: int, entries: np.ndarray, values: Operator) -> np.ndarray:
    subscript = f"{layer}{beyond}" if max(layer, beyond) < 10 else f"{layer},{beyond}"
    return np.frompyfunc(lambda entry, value: named(f"{letter}_{subscript}^{entry}", value), 2, 1)(
        entries, values
    )


def _named_ratios(letters: str, layer: int, interface: int, ratios: Sequence[sp.Expr]) -> list[sp.Expr]:
    """Those of a layer's Bessel functions, marked by the face at which they are taken."""
    face = "a" if interface < layer else "b"
    return [named(f"{letter}_{layer}^{face}", ratio) for letter, ratio in zip(letters, ratios, strict=True)]


def _named_face(
    step: Operator, layer: int, beyond: int, entries: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    return _named("R", layer, beyond, entries, step[0]), _named("T", layer, beyond, entries, step[1])


def _checked(name: str, interfaces: Sequence[Value], **layers: Sequence[Value]) -> list[np.ndarray]:
    counts = {key: len(values) for key, values in layers.items()}
    if not len(interfaces) or set(counts.values()) not in ({len(interfaces)}, {len(interfaces) + 1}):
        raise InputError(
            f"{name} has {len(interfaces)} entries, and the layers have {counts}; give an interface or more, "
            "and one more entry in each of the others, or as many if a conductor ends the stack"
        )
    given = {name: interfaces, **layers}
    return [
        np.array([as_expression(value, key) for value in values], object) for key, values in given.items()
    ]


def _with_core(radii: np.ndarray, materials: list[np.ndarray]) -> tuple[int, np.ndarray]:
    """The first layer that holds a field, and the materials with a place for a conducting core."""
    first = int(len(materials[0]) == len(radii))
    return first, np.array([[*[sp.S.One] * first, *values] for values in materials], object)


def _kernels(group: str) -> SimpleNamespace:
    """They act on arrays of expressions, entry by entry."""

    def elementwise(kernel: Kernel) -> Callable[..., np.ndarray]:
        return np.frompyfunc(kernel.substituted, len(kernel.arguments), len(kernel.expressions))

    return SimpleNamespace(**{name: elementwise(kernel) for name, kernel in KERNELS[group].items()})
