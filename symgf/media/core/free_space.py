"""A uniform medium."""

from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np

from ..._errors import InputError
from .accuracy import Effort, Estimate
from .materials import uniform
from .medium import Medium
from .points import Places
from .solver import Excitation, ModalSolver, Solver, dipole_pattern_norm, direct_dyadics
from .sources import ElectricDipole, MagneticDipole, PlaneWave, Source


@dataclass(frozen=True, eq=False)
class FreeSpace(Medium):
    """An unbounded uniform medium, in which the scattered part of every field is zero.

    Parameters
    ----------
    k0
        The vacuum wavenumber in rad/m, or an array of them for a sweep.
    eps, mu
        The relative permittivity and permeability: numbers, or functions of k0.
    convention
        "physics" for exp(−iωt), or "engineering" for exp(+jωt), in the inputs and the results alike.
    allow_gain
        Accept an eps or mu that amplifies.
    """

    k0: Any
    eps: Any = 1
    mu: Any = 1
    _: KW_ONLY
    convention: str = "physics"
    allow_gain: bool = False
    _materials: np.ndarray = field(init=False, repr=False)

    _sources = (ElectricDipole, MagneticDipole, PlaneWave)
    # Each operation on a shorter block is so brief that threads would spend their time on passing the GIL.
    _block_length = 16_384

    def __post_init__(self) -> None:
        k0 = self._checked_wavenumbers()
        materials = uniform(self.eps, self.mu, k0, self.convention, self.allow_gain)
        vars(self).update(k0=k0, _materials=materials)

    def _solver(self, index: int) -> Solver:
        return _Uniform(float(np.atleast_1d(self.k0)[index]), *self._materials[:, index, None])

    def _checked_source(self, source: Any, is_far: bool = False) -> Source:
        if is_far and isinstance(source, PlaneWave):
            raise InputError(
                "a PlaneWave has no far field in FreeSpace, where nothing scatters it; use fields()"
            )
        return super()._checked_source(source, is_far)


@dataclass(frozen=True, eq=False)
class _Uniform(ModalSolver):
    k0: float
    eps: np.ndarray
    mu: np.ndarray

    def clearances(self, points: np.ndarray) -> np.ndarray:
        return np.full(len(points), np.inf)

    def _is_beside(self, points: np.ndarray, sources: np.ndarray) -> np.ndarray:
        """Far out too, Im G_e is small where kR is a multiple of π."""
        return np.ones(len(points), bool)

    def _indirect_dyadics(self, effort: Effort, places: Places, sources: Places) -> None:
        return None

    def dyadics(self, effort: Effort, places: Places, sources: Places, excitation: Excitation) -> Estimate:
        arithmetic = effort.arithmetic
        none = arithmetic.real_zeros(len(places), 2)
        if not excitation.is_total:
            return Estimate(arithmetic.zeros(len(places), 2, 9), none, none, none)
        here, there, far = (
            places.vectors(arithmetic),
            sources.vectors(arithmetic),
            (places.is_far, sources.is_far),
        )
        values, rounding = direct_dyadics(arithmetic, self.k(arithmetic)[0], here, there, far)
        return Estimate(values, none, rounding, none)

    def pattern_norm(self, effort: Effort, origin: Places, moment: Any, excitation: Excitation) -> Estimate:
        return dipole_pattern_norm(effort, moment)
