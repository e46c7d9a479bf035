"""Input is checked once, here. Each error names the argument, its value and how to correct it."""

import inspect
import math
import numbers
import reprlib
import warnings
from collections.abc import Collection

import numpy as np

from ..._errors import InputError
from .argument_types import Numbers, Wavenumbers

CONVENTIONS = ("physics", "engineering")
# Derived: within these, no square or product of inputs leaves the range of a double.
SMALLEST, LARGEST = 1e-30, 1e30
# Numbers in one array. Arbitrary: 3.2 GB of complex doubles.
MAX_RESULT = 200_000_000
# Arbitrary: more than the few roundings of a point that is computed from a radius and angles.
_BOUNDARY_ULPS = 8

shown = reprlib.repr


def chosen(name: str, value: object, options: Collection[str]) -> str:
    if not isinstance(value, str) or value not in options:
        raise InputError(f"{name} = {shown(value)} is not one of {', '.join(map(repr, options))}")
    return value


def boolean(name: str, value: object) -> None:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} = {shown(value)} must be True or False")


def first(name: str, values: np.ndarray, is_wrong: np.ndarray) -> str:
    """Such as "radii[2] = 0.5", for the first entry that is wrong."""
    index = np.unravel_index(np.argmax(is_wrong), is_wrong.shape)
    return f"{name}{list(map(int, index)) if index else ''} = {values[index].tolist()}"


def finite(name: str, value: Numbers, dtype: type = float) -> np.ndarray:
    """An array of real or complex numbers, which may be a view of `value`."""
    if type(value) in (int, float, dtype) and abs(value.real) + abs(value.imag) <= LARGEST:
        return np.array(value, dtype)
    try:
        array = np.asarray(value)
        if array.dtype == object and not any(item is None or isinstance(item, str) for item in array.flat):
            array = array.astype(complex)
    except (TypeError, ValueError, OverflowError):
        array = np.array(None)
    if array.dtype.kind not in "iufc":
        raise InputError(f"{name} = {shown(value)} must be a number, or a rectangular array of numbers")
    require_room(array.shape, f"{name} has")
    if (dtype is complex or array.dtype.kind != "c") and float(abs(array).max(initial=0)) <= LARGEST:
        return array.astype(dtype, copy=False)
    if not (is_finite := np.isfinite(array)).all():
        raise InputError(f"{first(name, array, ~is_finite)} is not finite; give a finite number")
    if dtype is float and array.dtype.kind == "c":
        if array.imag.any():
            raise InputError(f"{first(name, array, array.imag != 0)} is complex; it must be real")
        array = array.real
    array = array.astype(dtype, copy=False)
    if (is_huge := abs(array) > LARGEST).any():
        raise InputError(f"{first(name, array, is_huge)} is past the limit of {LARGEST:g}; use SI units")
    return array


def positive(name: str, value: Numbers) -> np.ndarray:
    array = finite(name, value)
    if (is_wrong := array < SMALLEST).any():
        raise InputError(f"{first(name, array, is_wrong)} must be positive, and at least {SMALLEST:g}")
    return array


def vacuum_wavenumbers(k0: Wavenumbers, material: str = "eps") -> Wavenumbers:
    """A float, or a read-only array for a sweep. `material` is the argument in which loss belongs."""
    if finite("k0", k0, complex).imag.any():
        raise InputError(f"k0 = {shown(k0)} is the vacuum wavenumber; put the loss in {material}")
    k0 = positive("k0", k0)
    if k0.ndim > 1 or not k0.size:
        raise InputError(f"k0 has the shape {k0.shape}; give one number, or a list of them for a sweep")
    return frozen(k0) if k0.ndim else k0.item()


def single(name: str, array: np.ndarray) -> Numbers:
    if array.ndim:
        raise InputError(f"{name} = {shown(array.tolist())} must be a single number")
    return array.item()


def whole(name: str, value: object, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not low <= int(value) <= high:
        raise InputError(f"{name} = {shown(value)} must be an integer from {low} to {high}")
    return int(value)


def points(name: str, value: Numbers) -> np.ndarray:
    array = finite(name, value)
    if array.shape[-1:] != (3,):
        raise InputError(f"{name} has the shape {array.shape}; give Cartesian points, of shape (..., 3)")
    return array


def vector(name: str, value: Numbers, dtype: type = float) -> np.ndarray:
    array = finite(name, value, dtype)
    if array.shape != (3,):
        raise InputError(f"{name} = {shown(value)} must be one Cartesian vector, of three numbers")
    return frozen(array)


def polar_angles(name: str, value: Numbers) -> np.ndarray:
    """Angles from the z axis. One past π is allowed, so that a cut can go round, but degrees are not."""
    array = finite(name, value)
    if (is_wrong := abs(array) > 2 * math.pi * (1 + 1e-9)).any():
        raise InputError(f"{first(name, array, is_wrong)} is past 2π; angles are in radians (numpy.radians)")
    return array


def azimuths(name: str, value: Numbers) -> np.ndarray:
    """Angles about the z axis. Any is allowed, but whole numbers that pass 2π are likely to be degrees."""
    array = finite(name, value)
    if (is_past := abs(array) > 2 * math.pi).any() and not (array % 1).any():
        warnings.warn(
            f"{first(name, array, is_past)} is a whole number past 2π, and looks like degrees; it is taken "
            "as radians. Convert degrees with numpy.radians",
            stacklevel=_callers_level(),
        )
    return array


def _callers_level() -> int:
    """The `stacklevel` of the nearest frame outside symgf, for the function that calls this."""
    frame, level = inspect.currentframe(), 0
    while frame is not None and frame.f_globals.get("__name__", "").startswith("symgf."):
        frame, level = frame.f_back, level + 1
    return level


def increasing(name: str, array: np.ndarray, advice: str) -> np.ndarray:
    if array.ndim != 1 or not array.size:
        raise InputError(f"{name} = {shown(array.tolist())} must be a list of one or more numbers")
    for index in np.flatnonzero(np.diff(array) <= 2 * rounding_width(array[1:]))[:1]:
        earlier, later = (f"{name}[{i}] = {array[i]}" for i in (index, index + 1))
        raise InputError(f"{later} does not exceed {earlier}; {advice}")
    return array


def broadcast(**shapes: tuple[int, ...]) -> tuple[int, ...]:
    distinct = set(shapes.values())
    try:
        return distinct.pop() if len(distinct) == 1 else np.broadcast_shapes(*distinct)
    except ValueError:
        described = " and ".join(f"{name} has {shape}" for name, shape in shapes.items())
        raise InputError(
            f"the shapes do not broadcast: {described}. Add an axis to one, for all pairs."
        ) from None


def require_room(shape: tuple[int, ...], subject: str = "the result would have") -> None:
    if math.prod(shape) > MAX_RESULT:
        raise InputError(
            f"{subject} the shape {shape}, past the limit of {MAX_RESULT:.0e} numbers; split it among calls"
        )


def require_apart(name: str, points: np.ndarray, sources: np.ndarray) -> None:
    # NumPy is slow to reduce along so short an axis.
    x, y, z = (points[..., axis] == sources[..., axis] for axis in range(3))
    if (is_same := x & y & z).any():
        place = first(name, np.broadcast_to(points, (*is_same.shape, 3)), np.asarray(is_same))
        raise InputError(
            f'{place} is the source point, where the total is infinite; move it, or pass part="scattered"'
        )


def meeting_its_image(place: str) -> InputError:
    return InputError(
        f"{place} is the source and lies on a boundary, where it meets its own image and even the scattered "
        "part is infinite; move it off the boundary"
    )


def rounding_width(boundary: Numbers) -> Numbers:
    """A point this close to a boundary lies on it."""
    return _BOUNDARY_ULPS * np.spacing(abs(boundary))


def frozen(array: np.ndarray) -> np.ndarray:
    copy = np.array(array)
    copy.flags.writeable = False
    return copy
