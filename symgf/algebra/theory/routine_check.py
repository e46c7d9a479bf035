"""Test a solution's own routine against its evaluator, over the range in which generated code may call it."""

import cmath
import random
from collections.abc import Iterator
from numbers import Complex, Real

import numpy as np
from flint import acb

from ..._errors import InputError
from ...numerics.balls import precision
from ..functions import ASSUMED_ERROR, Member, OwnRoutine, own_routine

# All arbitrary: the points that are tried, and how many must have a value; the decades of the variable; the
# largest parameter; and how many times its estimate an error may be.
_POINTS, _FEWEST_POINTS, _DECADES, _LARGEST_PARAMETER, _SLACK = 64, 4, (-3, 2.3), 12, 10
# The evaluator's bits, and the relative step that shows what rounding the arguments would cost. Arbitrary.
_BITS, _STEP = 120, 2.0**-52


def require_accurate_routine(member: Member) -> None:
    routine, names = own_routine(member.solution.routine), member.family.arguments
    subject, tested = f"in the family {member.family.name!r}, the routine of {member.solution.function}", 0
    if len(routine.is_real) != len(names):
        raise InputError(f"{subject} must take {len(names)} arguments, for {', '.join(map(str, names))}")
    for point in _points(routine):
        where = ", ".join(f"{name} = {number:.6g}" for name, number in zip(names, point, strict=True))
        value, error = _result(routine, point, f"{subject}, at {where},")
        if not cmath.isfinite(value + error):
            continue
        with precision(_BITS):
            true = complex(member.evaluate(*map(acb, point)))
            if not cmath.isfinite(true):
                continue
            allowed = _SLACK * (error + _STEP * abs(true)) + 1e-300
            if abs(value - true) > allowed:
                moved = member.evaluate(*map(acb, point[:-1]), acb(point[-1]) * (1 + _STEP))
                allowed += _SLACK * abs(complex(moved) - true)
        if abs(value - true) > allowed:
            raise InputError(
                f"{subject} gives {value:.15g} at {where}, and its evaluator {true:.15g}. Mend it; or return "
                "math.nan where it does not hold; or return the value and an estimate of its absolute error."
            )
        tested += error < abs(value) / _SLACK**6
    if tested < _FEWEST_POINTS:
        raise InputError(
            f"{subject} has an accurate value at only {tested} of {_POINTS} points, too few to test it"
        )


def _points(routine: OwnRoutine) -> Iterator[list[complex]]:
    """The plain ones first. Later ones have whole, half and negative parameters, and lie on the axes."""
    generator = random.Random(0)
    for trial in range(_POINTS):
        is_plain, point = trial < _POINTS // 4, list[complex]()
        for is_real in routine.is_real[:-1]:
            number = generator.uniform(
                *((0.1, 2.5) if is_plain else (-_LARGEST_PARAMETER, _LARGEST_PARAMETER))
            )
            number = round(2 * number) / 2 if trial % 3 == 2 else number
            point.append(number if is_real else complex(number, generator.uniform(-2, 2) * (trial % 2)))
        size = generator.uniform(0.1, 2.5) if is_plain else 10 ** generator.uniform(*_DECADES)
        sign = generator.choice([1, 1, -1])
        turned = [
            complex(sign * size),
            complex(0, sign * size),
            cmath.rect(size, generator.uniform(-3.1, 3.1)),
        ]
        yield [*point, sign * size if routine.is_real[-1] else turned[min(trial % 5 // 2 + trial % 2, 2)]]


def _result(routine: OwnRoutine, point: list[complex], subject: str) -> tuple[complex, float]:
    try:
        with np.errstate(all="ignore"):
            found = routine.function(*point)
    except (ArithmeticError, ValueError):
        # In generated code these are infinity or NaN.
        return cmath.nan, 0
    except Exception as error:
        hint = " Its variable is complex, unless it is annotated float." * (not routine.is_real[-1])
        raise InputError(f"{subject} raises {type(error).__name__}: {error}.{hint}") from error
    value, *rest = found if isinstance(found, tuple) and len(found) == 2 else [found]
    if not (isinstance(value, Complex) and all(isinstance(part, Real) for part in rest)):
        raise InputError(f"{subject} returns {found!r}, and not a number, or a number and its real error")
    number = complex(complex(value).real if routine.is_real_valued else value)
    if not cmath.isfinite(2 * number):
        return cmath.nan, 0
    return number, abs(rest[0]) if rest else ASSUMED_ERROR * abs(number)
