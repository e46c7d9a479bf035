"""Numbers, words and units from HDF5, however MATLAB, Julia, R or Python stored them."""

import re
import unicodedata
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np

from ..._errors import InputError
from ..._files import as_text
from ..core import Numbers, checks, imported

# An h5py File or Group. That library is optional, and ships no types.
Group: TypeAlias = Any

_PREFIXES = {
    "y": 1e-24, "z": 1e-21, "a": 1e-18, "f": 1e-15, "p": 1e-12, "n": 1e-9, "u": 1e-6, "μ": 1e-6, "m": 1e-3,
    "c": 1e-2, "d": 1e-1, "": 1.0, "da": 1e1, "h": 1e2, "k": 1e3, "M": 1e6, "G": 1e9, "T": 1e12, "P": 1e15,
    "E": 1e18, "Z": 1e21, "Y": 1e24,
}  # fmt: skip
_UNIT = re.compile(r"(1/)?(.*?)(m|s|Hz)(\^?(?:-1|\{-1\}|\(-1\)))?")
_COMPLEX_PARTS = [("r", "i"), ("re", "im"), ("real", "imag"), ("real", "imaginary")]


def stored(file: Group, name: str) -> np.ndarray:
    """A dataset's values, if it has any."""
    dataset = file.get(name)
    if getattr(dataset, "shape", None) is None or not dataset.size:
        raise InputError(f"the dataset {name} is {'missing' if dataset is None else 'without data'}")
    checks.require_room(dataset.shape, f"{name} has")
    # HDF5 reads what was never written as zeros.
    if not dataset.is_virtual and not dataset.id.get_storage_size():
        raise InputError(f"the dataset {name} is without data: it was created, but never written")
    return np.asarray(dataset[()])


def numbers(file: Group, name: str, dtype: type = float) -> np.ndarray:
    values = stored(file, name)
    fields = {field.lower(): field for field in values.dtype.names or ()}
    for real, imaginary in _COMPLEX_PARTS:
        if set(fields) == {real, imaginary}:
            parts = [checks.finite(name, values[fields[part]]) for part in (real, imaginary)]
            values = parts[0] + 1j * parts[1]
    return checks.finite(name, values, dtype)


def flattened(name: str, values: np.ndarray) -> np.ndarray:
    """MATLAB stores a list as one row or one column."""
    if values.squeeze().ndim > 1:
        raise InputError(f"{name} has the shape {values.shape}; it must be one list")
    return values.ravel()


def words(name: str, values: Numbers, count: int) -> list[str]:
    """`count` strings, which may have been stored as a table of letters, of their codes, or as an enum."""
    values = np.asarray(values)
    if names := imported("h5py", "hdf5", "reading an HDF5 file").check_enum_dtype(values.dtype):
        by_code = {code: word for word, code in names.items()}
        return [_text(by_code.get(code, code)) for code in values.ravel().tolist()]
    if values.size == count:
        return [_text(value) for value in flattened(name, values).tolist()]
    if values.dtype.kind in "iu" and ((values >= 0) & (values < 2**16)).all():
        values = np.vectorize(chr, [object])(values)
    if values.ndim == 2 and values.shape[0] != count:
        values = values.T
    is_table = count == 1 or (values.ndim == 2 and len(values) == count)
    if not is_table or any(len(_text(value)) > 1 for value in values.flat):
        raise InputError(f"{name} has the shape {values.shape}, where {count} strings are expected")
    return ["".join(map(_text, row)) for row in values.reshape(count, -1)]


def _text(value: object) -> str:
    # h5py hands over an attribute as a str, with surrogates for the bytes that are not UTF-8.
    raw = value if isinstance(value, bytes) else str(value).encode(errors="surrogateescape")
    # What follows a fixed-length string's terminator is arbitrary, and must not decide the encoding.
    return _decoded(raw.partition(b"\0")[0])


@lru_cache
def _decoded(raw: bytes) -> str:
    """Cached, since a list of modes repeats two words thousands of times."""
    return as_text(raw).strip()


def in_si(file: Group, name: str, dimension: str, is_angular: bool = False) -> np.ndarray:
    """A positive dataset times its unit. `dimension` is "m", "m^{-1}" or "Hz"."""
    values = checks.positive(name, numbers(file, name))
    if "unit" not in file[name].attrs:
        raise InputError(f'the attribute unit of {name} is missing; add it, such as "{dimension}"')
    (unit,) = words(f"the unit of {name}", file[name].attrs["unit"], 1)
    plain = "".join(unicodedata.normalize("NFKC", unit).split()).replace("−", "-")
    if is_angular:
        plain = re.sub(r"^rad[*·]?", "", plain.replace("rad/", "1/"))
    match = _UNIT.fullmatch(plain)
    if match and match[2] in _PREFIXES and not (match[1] and match[4]):
        is_inverse = bool(match[1] or match[4])
        found = {("m", False): "m", ("m", True): "m^{-1}", ("s", True): "Hz", ("Hz", False): "Hz"}
        if found.get((match[3], is_inverse)) == dimension:
            return values / _PREFIXES[match[2]] if is_inverse else values * _PREFIXES[match[2]]
    raise InputError(
        f'the unit of {name} is {unit!r}; it must be "{dimension}", with or without an SI prefix'
    )
