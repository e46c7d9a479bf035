"""What each language supplies itself. These are Python's versions."""

from typing import Any, NamedTuple

import numpy as np

# All numbers are doubles, whole ones too. A routine is translated once for a real Number and once for a
# complex one.
Real = Any
Complex = Any
Number = Any

NAN, PI = np.nan, np.pi
is_complex, is_finite, floor = np.iscomplexobj, np.isfinite, np.floor
sqrt, exp, log, sin, cos = np.sqrt, np.exp, np.log, np.sin, np.cos
asin, acos, atan, atan2 = np.arcsin, np.arccos, np.arctan, np.arctan2
asinh, acosh, atanh, conjugate = np.arcsinh, np.arccosh, np.arctanh, np.conjugate


def is_provided(function: Any) -> bool:
    """Whether the platform has this function of `libraries`."""
    return True


class Wide(NamedTuple):
    """mantissa * 2**exponent. `error` estimates the rounding, in the units of the mantissa."""

    mantissa: Complex
    exponent: Real
    error: Real
