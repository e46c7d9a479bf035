"""A uniform medium."""

from dataclasses import dataclass, field

import numpy as np

from ..._errors import InputError
from ...numerics.precision import Array
from .accuracy import Effort, Estimate
from .argument_types import Material
from .direct_wave import dipole_pattern_norm
from .immutable import set_fields
from .materials import uniform
from .medium import Medium
from .points import Places
from .solver import Excitation, ModalSolver, Solver
from .sources import PlaneWave, Source, Sources


@dataclass(frozen=True, eq=False)
class FreeSpace(Medium):
    """An unbounded uniform medium, in which the scattered part of every field is zero.

    Parameters
    ----------
    k0, convention, allow_gain
        As for `Medium`.
    eps, mu
        The relative permittivity and permeability: numbers, or functions of k0.
    """

    eps: Material = 1
    mu: Material = 1
    _materials: np.ndarray = field(init=False, repr=False)  # [ε or μ, frequency]

    geometry = "uniform"
    # Arbitrary. On a shorter block each operation is so brief that threads spend their time passing the GIL.
    block_length = 16_384

    def __post_init__(self) -> None:
        super().__post_init__()
        set_fields(self, _materials=uniform(self.eps, self.mu, self.k0, self.convention, self.allow_gain))

    def solver(self, index: int) -> Solver:
        return _UniformSolver(self.k0_at(index), *self._materials[:, index])

    def checked_source(self, source: Sources, is_far: bool = False) -> Source:
        if is_far and isinstance(source, PlaneWave):
            raise InputError(
                "a PlaneWave has no far field in FreeSpace, where nothing scatters it; use fields()"
            )
        return super().checked_source(source, is_far)


class _UniformSolver(ModalSolver):
    def clearances(self, points: np.ndarray) -> np.ndarray:
        return np.full(len(points), np.inf)

    def is_beside_source(self, points: np.ndarray, sources: np.ndarray) -> np.ndarray:
        """Far out too, Im G_e is small where kR is a multiple of π."""
        return np.ones(len(points), bool)

    def indirect_dyadics(self, effort: Effort, places: Places, sources: Places) -> None:
        return None

    def dyadics(self, effort: Effort, places: Places, sources: Places, excitation: Excitation) -> Estimate:
        if excitation.is_total:
            return self.direct_wave(effort, places, sources)
        no_error = effort.arithmetic.real_zeros(len(places), 2)
        return Estimate(effort.arithmetic.zeros(len(places), 2, 9), no_error, no_error)

    def pattern_norm(self, effort: Effort, origin: Places, moment: Array, excitation: Excitation) -> Estimate:
        return dipole_pattern_norm(effort, moment)
