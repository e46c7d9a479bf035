"""What values an argument may take, and the check that it does."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from ..._errors import InputError
from ...algebra.fields import Coordinate

NumberType = Literal["whole", "real", "complex"]
# Whatever a user may pass as a value or get as one: a number of Python, NumPy, mpmath or SymPy, or an array.
Value = Any
# An array of real or complex doubles.
Doubles = NDArray[Any]

# So that π to 14 digits is still an angle. Arbitrary.
PI_ROUNDED_UP = 3.1415926535898
# Derived: doubles hold every whole number up to here.
LAST_WHOLE = 2.0**53


class Requirement(NamedTuple):
    """One condition, in words, as generated code and as a test of an array."""

    words: str
    code: str
    holds: Callable[[Value], Value]


def requirements_of(symbol: sp.Symbol) -> Iterator[Requirement]:
    """SymPy has already simplified by these. Zero is let in as the limit of a positive symbol."""
    least = int(bool(symbol.is_integer and symbol.is_nonzero))
    if symbol.is_integer:
        yield Requirement("a whole number", "is_whole({0})", lambda x: x == np.floor(x))
    if symbol.is_nonnegative:
        yield Requirement(f"at least {least}", f"{{0}} >= {least}", lambda x: x >= least)
    elif symbol.is_nonpositive:
        yield Requirement(f"at most {-least}", f"{{0}} <= {-least}", lambda x: x <= -least)
    elif least:
        yield Requirement("nonzero", "{0} != 0", lambda x: x != 0)
    if isinstance(symbol, Coordinate) and symbol.stem == "theta":
        yield Requirement("at most pi", f"{{0}} <= {PI_ROUNDED_UP}", lambda x: x <= PI_ROUNDED_UP)
    if symbol.is_even or symbol.is_odd:
        sign = 1 if symbol.is_even else -1
        yield Requirement(
            "even" if sign > 0 else "odd", f"alternating({{0}}) == {sign}", lambda x: 1 - 2 * (x % 2) == sign
        )


def typed(symbol: sp.Symbol, kind: NumberType) -> sp.Dummy:
    """A stand-in for the symbol that is known to be of this type."""
    kept = ("nonnegative", "nonpositive", *(("nonzero", "even", "odd") if symbol.is_integer else ()))
    facts = {fact: True for fact in kept if getattr(symbol, f"is_{fact}")}
    return sp.Dummy(symbol.name, **facts, **{{"whole": "integer"}.get(kind, kind): True})


def require_allowed(symbol: sp.Symbol, values: Value, doubles: Doubles) -> None:
    """`doubles` are tested, and `values` quoted."""
    _refuse_unless(np.isfinite(doubles), symbol, values, "finite")
    if symbol.is_real and doubles.dtype.kind == "c":
        _refuse_unless(doubles.imag == 0, symbol, values, "real")
    for requirement in requirements_of(symbol):
        _refuse_unless(requirement.holds(doubles.real), symbol, values, requirement.words)


def _refuse_unless(is_fine: NDArray[np.bool_], symbol: sp.Symbol, values: Value, words: str) -> None:
    if not np.all(is_fine):
        mend = (
            ""
            if words == "finite" or isinstance(symbol, Coordinate)
            else " SymPy simplifies by a symbol's assumptions, so declare it with fewer."
        )
        raise InputError(
            f"{symbol} = {values[~is_fine].flat[0]} is not allowed: {symbol} must be {words}.{mend}"
        )


def in_order(symbols: Sequence[sp.Symbol], values: Sequence[Value], named: dict[str, Value]) -> list[Value]:
    """A value for each symbol, from those given by position and by name."""
    rest = [symbol.name for symbol in symbols[len(values) :]]
    if len(values) > len(symbols) or sorted(rest) != sorted(named):
        given = f"{len(values)} values" + "".join(f" and {name}" for name in named)
        raise InputError(f"this function takes ({', '.join(map(str, symbols))}), but was given {given}")
    return [*values, *(named[name] for name in rest)]


def as_doubles(symbol: sp.Symbol, value: Value) -> Doubles:
    """A real array if no imaginary part is in use."""
    array = unchecked_doubles(symbol, value)
    require_allowed(symbol, array, array)
    return array


def unchecked_doubles(symbol: sp.Symbol, value: Value) -> Doubles:
    """For generated code, which tests each value against its symbol's requirements itself."""
    try:
        array = np.asarray(value)
        if array.dtype.kind not in "biufcO" or np.ma.is_masked(value):
            raise TypeError
        if array.dtype.kind == "O" and any(isinstance(item, str | bytes | None) for item in array.flat):
            raise TypeError
        array = array.astype(float if array.dtype.kind in "biuf" else complex, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{symbol} must be a number or an array of numbers, not {value!r:.60}") from None
    if array.dtype.kind == "c" and not ((array.size and array.flat[0].imag) or array.imag.any()):
        array = array.real
    is_too_large = symbol.is_integer and np.any(abs(array) >= LAST_WHOLE)
    if is_too_large or (array.dtype.kind == "c" and symbol.is_real):
        require_allowed(symbol, array, array)
        raise InputError(f"{symbol} is a whole number too large for a double to hold. Use backend='mpmath'.")
    return array


def common_shape(symbols: Sequence[sp.Symbol], arrays: Sequence[Value]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*(array.shape for array in arrays))
    except ValueError:
        shapes = ", ".join(f"{symbol} {array.shape}" for symbol, array in zip(symbols, arrays, strict=True))
        raise InputError(f"the arguments' shapes do not broadcast: {shapes}") from None


def described(symbols: Sequence[sp.Symbol], values: Sequence[Value]) -> str:
    """A point, for the end of a message."""
    pairs = ", ".join(f"{symbol} = {value}" for symbol, value in zip(symbols, values, strict=True))
    return f" at {pairs}" if pairs else ""
