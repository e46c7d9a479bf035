"""The vacuum, in SI units."""

import math
from typing import Any

from ..._errors import InputError
from . import checks
from .argument_types import Numbers, Wavenumbers

SPEED_OF_LIGHT = 299_792_458.0
# CODATA 2022. It is typed here so that results do not change with the version of SciPy.
VACUUM_PERMEABILITY = 1.25663706127e-6
VACUUM_IMPEDANCE = VACUUM_PERMEABILITY * SPEED_OF_LIGHT


def wavenumber(*, frequency: Numbers = None, wavelength: Numbers = None) -> Wavenumbers:
    """The vacuum wavenumber k0 in rad/m, of a `frequency` in Hz or a vacuum `wavelength` in m.

    An array gives an array, which makes a medium a sweep. A SymPy symbol gives an expression.
    """
    if (frequency is None) == (wavelength is None):
        raise InputError("give one of frequency= (in Hz) and wavelength= (in m)")
    name, given = ("wavelength", wavelength) if frequency is None else ("frequency", frequency)
    value: Any = given if getattr(given, "free_symbols", None) else checks.positive(name, given)[()]
    return 2 * math.pi / value if frequency is None else 2 * math.pi * value / SPEED_OF_LIGHT
