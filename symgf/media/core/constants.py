"""The vacuum, in SI units."""

import math

from ..._errors import InputError
from . import checks
from .argument_types import Numbers, Wavenumbers

SPEED_OF_LIGHT = 299_792_458.0
# CODATA 2022. It is typed here so that results do not change with the version of SciPy.
VACUUM_PERMEABILITY = 1.25663706127e-6
VACUUM_IMPEDANCE = VACUUM_PERMEABILITY * SPEED_OF_LIGHT


def wavenumber(*, frequency: Numbers = None, wavelength: Numbers = None) -> Wavenumbers:
    """The vacuum wavenumber k0 in rad/m, of a `frequency` in Hz or a vacuum `wavelength` in m.

    An array gives an array, which makes a medium a sweep.
    """
    if (frequency is None) == (wavelength is None):
        raise InputError("give one of frequency= (in Hz) and wavelength= (in m)")
    if wavelength is not None:
        return 2 * math.pi / checks.positive("wavelength", wavelength)[()]
    return 2 * math.pi * checks.positive("frequency", frequency)[()] / SPEED_OF_LIGHT
