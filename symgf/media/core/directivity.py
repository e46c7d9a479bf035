"""Directivity, from a medium's far field and its radiated power."""

import math
from typing import TYPE_CHECKING, Any

import mpmath
import numpy as np

from ..._errors import InputError
from ...numerics.precision import DOUBLE, as_mpmath, l1_modulus
from . import checks
from .accuracy import UNDERFLOW, arithmetic_for
from .argument_types import Numbers, Result
from .request import Request
from .sources import Dipole, MagneticDipole, Source, Sources

if TYPE_CHECKING:
    from .medium import Medium

# The radiating share of a moment that counts as none. Arbitrary: some tens of roundings.
_SHORTED = 1e-14
# Under this rtol, the power and the pattern are found to 16 digits, since doubles cannot hold its parts.
_FINEST_IN_DOUBLES = 1e-14


def directivity(medium: "Medium", request: Request, source: Sources, theta: Numbers, phi: Numbers) -> Result:
    accuracy = request.accuracy
    digits = accuracy.digits or (16 if accuracy.rtol < _FINEST_IN_DOUBLES else None)
    # The error of |F|² is twice that of F, and the power adds its own.
    options: dict[str, Any] = {"rtol": accuracy.rtol / 4, "digits": digits, "executor": request.executor}
    is_silent = _is_shorted(medium, medium.checked_source(source, is_far=True))
    if not is_silent:
        power = np.reshape(medium.radiated_power(source, atol=0, **options), -1)
        is_silent = bool((power <= (0 if digits else UNDERFLOW)).any())
    if is_silent:
        raise InputError("the source radiates no power, so it has no directivity; is it shorted by metal?")
    arithmetic = arithmetic_for(digits) if digits else DOUBLE
    with arithmetic.active_in_mpmath():
        impedance = np.array([l1_modulus(medium.solver(i).impedance(arithmetic)) for i in range(len(power))])
        mean = power * (as_mpmath(impedance) / mpmath.pi if digits else impedance / math.pi) / 2
    floor = None if digits else accuracy.rtol / 100 * math.sqrt(mean.min())
    pattern = medium.far_field(source, theta, phi, atol=floor, progress=request.progress, **options)
    mean = mean.reshape(np.shape(medium.k0) + (1,) * (np.ndim(pattern.theta) - np.ndim(medium.k0)))
    polar = checks.polar_angles("theta", theta)
    angles = np.column_stack([polar.ravel(), 0 * polar.ravel()])
    shares = np.array([medium.solver(i).relative_admittances(angles) for i in range(len(power))])
    shares = shares.reshape(mean.shape[: mean.ndim - polar.ndim] + polar.shape)
    with arithmetic.active_in_mpmath():
        ratio = np.asarray((abs(pattern.theta) ** 2 + abs(pattern.phi) ** 2) * shares / mean)
    return ratio.astype(object if accuracy.digits else float)[()]


def _is_shorted(medium: "Medium", source: Source) -> bool:
    """Whether it is a dipole that its image cancels, to within rounding."""
    if not isinstance(source, Dipole) or (normal := medium.metal_normal(source.position)) is None:
        return False
    is_magnetic = isinstance(source, MagneticDipole)
    radiating = np.cross(normal, source.moment) if is_magnetic else normal @ source.moment
    return bool(np.linalg.norm(radiating) <= _SHORTED * np.linalg.norm(source.moment))
