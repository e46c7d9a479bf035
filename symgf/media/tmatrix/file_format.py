"""Read and write the tmat.h5 format (Asadova et al., arXiv:2408.10727)."""

import io
import math
import os
import platform
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..._errors import InputError
from ..._files import followed, stamped_binary, write_files
from ..core import SPEED_OF_LIGHT, Numbers, Wavenumbers, checks, imported
from ..waves import multipoles
from . import hdf5
from .provenance import Provenance, record

# Each form's dimension, and k0 as a function of it.
_FREQUENCIES = {
    "angular_vacuum_wavenumber": ("m^{-1}", lambda value: value),
    "vacuum_wavenumber": ("m^{-1}", lambda value: 2 * math.pi * value),
    "vacuum_wavelength": ("m", lambda value: 2 * math.pi / value),
    "angular_frequency": ("Hz", lambda value: value / SPEED_OF_LIGHT),
    "frequency": ("Hz", lambda value: 2 * math.pi * value / SPEED_OF_LIGHT),
}
# The names of each basis's first and second polarisation.
_PARITIES = (("electric", "tm", "n"), ("magnetic", "te", "m"))
_HELICITIES = (("positive", "plus"), ("negative", "minus"))
# What couples E to B in a host.
_COUPLINGS = {
    "chirality": "chiral",
    "chirality_parameter": "chiral",
    "nonreciprocity": "nonreciprocal",
    "nonreciprocity_parameter": "nonreciprocal",
    "bianisotropy": "bianisotropic",
}
# The format has no place for these, and leaves this group to the program.
_RADIUS = "computation/method_parameters/enclosing_radius"
_ERROR = "computation/method_parameters/estimated_error"
_TRUNCATION = "computation/method_parameters/estimated_truncation"
# A file's frequency and host have been through other units, and perhaps single precision. Arbitrary.
SINGLE_PRECISION = 1e-6
# The name of a file.
FileName = str | os.PathLike[str]


class Contents(NamedTuple):
    """The arguments of `TMatrix` that a file holds, under exp(−iωt). The last three may be None."""

    matrix: np.ndarray
    k0: Wavenumbers
    eps_outside: Numbers
    mu_outside: Numbers
    radius: Numbers
    error: Numbers
    truncation: Numbers


def read(path: FileName) -> Contents:
    h5py, path = imported("h5py", "hdf5", "reading a tmat.h5 file"), _checked_path(path)
    try:
        with h5py.File(path, "r") as file:
            return _contents(file)
    except InputError as error:
        raise InputError(f"{path} is not a tmat.h5 file that can be used: {error}") from None
    # h5py turns the library's complaints about a damaged file into any of these.
    except (OSError, KeyError, RuntimeError, TypeError, ValueError) as error:
        raise InputError(f"cannot read {path}: {_why_unreadable(error)}") from None


def _why_unreadable(error: Exception) -> str:
    if number := getattr(error, "errno", None):
        return os.strerror(number)
    if "signature not found" in str(error):
        return "it is not an HDF5 file, since the signature at its start is missing"
    if "truncated file" in str(error):
        return f"it is truncated, and its end is missing; copy it again. HDF5 says: {error}"
    return f"it is damaged or truncated; copy it again. HDF5 says: {error}"


def _contents(file: hdf5.Group) -> Contents:
    _require_no_coupling(file)
    _require_parts(file)
    _require_one_origin(file)
    matrix = _matrix(file)
    sweep = matrix.shape[:-2]
    radius = hdf5.in_si(file, _RADIUS, "m").squeeze() if _RADIUS in file else None
    errors = (hdf5.numbers(file, name).squeeze() if name in file else None for name in (_ERROR, _TRUNCATION))
    return Contents(matrix, _wavenumbers(file, sweep), *_host(file, sweep), radius, *errors)


def _require_no_coupling(file: hdf5.Group) -> None:
    for name, kind in _COUPLINGS.items():
        if f"embedding/{name}" in file and hdf5.numbers(file, f"embedding/{name}", complex).any():
            raise InputError(f"embedding/{name} is not zero, and symgf has no {kind} media")


def _require_parts(file: hdf5.Group) -> None:
    choices = [
        ["tmatrix"],
        *([f"modes/{name}", f"modes/{name}_incident"] for name in ("l", "m", "polarization")),
        ["embedding/relative_permittivity", "embedding/refractive_index"],
    ]
    missing = [names[0] for names in choices if not any(name in file for name in names)]
    if not any(name in file for name in _FREQUENCIES):
        missing.append(f"the frequency (one of {', '.join(_FREQUENCIES)})")
    if missing:
        raise InputError(f"it is missing {', '.join(missing)}")


def _require_one_origin(file: hdf5.Group) -> None:
    if "modes/positions" in file and (
        (places := hdf5.numbers(file, "modes/positions")).size > 3 or places.any()
    ):
        raise InputError(
            f"modes/positions = {checks.shown(places.tolist())} puts the waves about other points; expand "
            "the matrix about the origin alone"
        )


def _matrix(file: hdf5.Group) -> np.ndarray:
    """In the standard order and the basis of parity, and with at most one axis before the modes."""
    values = hdf5.numbers(file, "tmatrix", complex)
    (rows, is_row_helical), (columns, is_column_helical) = _modes(file, "scattered"), _modes(file, "incident")
    if values.shape[-2:] != (len(rows), len(columns)):
        raise InputError(
            f"tmatrix has the shape {values.shape}, but modes lists {len(rows)} scattered and {len(columns)} "
            "incident waves, which must be its last two axes"
        )
    if sum(length > 1 for length in values.shape[:-2]) > 1:
        raise InputError(
            f"tmatrix has the shape {values.shape}, a sweep of several things; save one body to a file"
        )
    sweep, size = (math.prod(values.shape[:-2]),) * (values.ndim > 2), max(len(rows), len(columns))
    checks.require_room((*sweep, size, size), "tmatrix has")
    matrix = np.zeros((*sweep, size, size), complex)
    matrix[..., rows[:, None], columns] = values.reshape(*sweep, len(rows), len(columns))
    for is_helical, view in ((is_row_helical, matrix.swapaxes(-1, -2)), (is_column_helical, matrix)):
        if is_helical:
            # The helical waves are (N ± M)/√2.
            positive, negative = view[..., 0::2] / math.sqrt(2), view[..., 1::2] / math.sqrt(2)
            view[..., 0::2], view[..., 1::2] = positive + negative, positive - negative
    return matrix


def _modes(file: hdf5.Group, side: str) -> tuple[np.ndarray, bool]:
    """Where each of the file's modes belongs, and whether they are helical."""
    names = [f"modes/{name}" for name in ("l", "m", "polarization")]
    names = [f"{name}_{side}" if f"{name}_{side}" in file else name for name in names]
    degrees, orders = (hdf5.flattened(name, hdf5.numbers(file, name)) for name in names[:2])
    if len(degrees) != len(orders):
        raise InputError(f"{names[0]} has {len(degrees)} entries, but {names[1]} has {len(orders)}")
    if (is_wrong := (degrees % 1 != 0) | (degrees < 1) | (degrees > multipoles.MAX_DEGREE)).any():
        raise InputError(
            f"{checks.first(names[0], degrees, is_wrong)} must be an integer from 1 to "
            f"{multipoles.MAX_DEGREE}"
        )
    if (is_wrong := (orders % 1 != 0) | (abs(orders) > degrees)).any():
        raise InputError(f"{checks.first(names[1], orders, is_wrong)} must be an integer from -l to l")
    words = [word.lower() for word in hdf5.words(names[2], hdf5.stored(file, names[2]), len(degrees))]
    basis = _HELICITIES if any(words[0] in spellings for spellings in _HELICITIES) else _PARITIES
    kinds = {word: kind for kind, spellings in enumerate(basis) for word in spellings}
    for index in (index for index, word in enumerate(words) if word not in kinds):
        raise InputError(
            f'{names[2]}[{index}] = {words[index]!r}; all must be "electric" or "magnetic", or all '
            '"positive" or "negative"'
        )
    positions = multipoles.position(degrees, orders, np.array([kinds[word] for word in words])).astype(int)
    labels = multipoles.labels(int(degrees.max()))
    times = np.bincount(positions, minlength=labels.shape[1])
    for degree, order, kind in labels.T[times > 1][:1]:
        raise InputError(f"modes lists l = {degree}, m = {order}, {basis[kind][0]} more than once")
    for degree, order, kind in labels.T[times == 0][:1]:
        raise InputError(
            f"the mode l = {degree}, m = {order}, {basis[kind][0]} is missing; list every mode up to the "
            "highest l, with zeros for one that does not scatter"
        )
    return positions, basis is _HELICITIES


def _wavenumbers(file: hdf5.Group, sweep: tuple[int, ...]) -> np.ndarray:
    forms = {}
    for name, (dimension, to_k0) in _FREQUENCIES.items():
        if name in file:
            values = hdf5.in_si(file, name, dimension, name.startswith("angular"))
            forms[name] = to_k0(_per_matrix(name, values, sweep))
    (first, k0), *others = forms.items()
    for name, other in others:
        if not np.allclose(other, k0, rtol=SINGLE_PRECISION, atol=0):
            raise InputError(f"{first} and {name} give different frequencies; keep only the right one")
    return k0


def _host(file: hdf5.Group, sweep: tuple[int, ...]) -> tuple[Numbers, Numbers]:
    def entry(name: str, default: Numbers = None) -> Numbers:
        if (name := f"embedding/{name}") not in file:
            return default
        values = _isotropic(file, name)
        return values.item() if values.size == 1 else _per_matrix(name, values, sweep)

    eps, mu = entry("relative_permittivity"), entry("relative_permeability", 1)
    if eps is not None:
        return eps, mu
    index, impedance = entry("refractive_index"), entry("relative_impedance")
    if impedance is None:
        return index**2 / mu, mu
    if not np.all(impedance):
        raise InputError("embedding/relative_impedance is zero, which no host has")
    return index / impedance, index * impedance


def _isotropic(file: hdf5.Group, name: str) -> np.ndarray:
    """The last `inner_dims` axes hold a tensor's diagonal, or all of it. It must be a multiple of 1."""
    values = hdf5.numbers(file, name, complex)
    declared = file[name].attrs.get("inner_dims", file["embedding"].attrs.get("inner_dims", 0))
    rank = checks.single(f"inner_dims of {name}", checks.finite(f"inner_dims of {name}", declared).squeeze())
    if rank == 0 or values.size == 1:
        return values
    unit = {1: np.ones(3), 2: np.eye(3)}.get(rank)
    if unit is not None and values.shape[-unit.ndim :] == unit.shape:
        tensors = values.reshape(-1, unit.size)
        if np.array_equal(tensors, tensors[:, :1] * unit.ravel()):
            return tensors[:, 0]
    raise InputError(
        f"{name} has inner_dims = {rank:g} and is anisotropic, but symgf has only isotropic media"
    )


def _per_matrix(name: str, values: np.ndarray, sweep: tuple[int, ...]) -> np.ndarray:
    if values.size != math.prod(sweep):
        raise InputError(
            f"{name} has {values.size} values, but tmatrix holds {math.prod(sweep)} matrices; each "
            "matrix needs its own"
        )
    return hdf5.flattened(name, values).reshape(sweep)


def write(path: FileName, contents: Contents, provenance: Provenance, overwrite: bool) -> None:
    h5py, path = imported("h5py", "hdf5", "writing a tmat.h5 file"), _checked_path(path)
    # HDF5 does not recover from a full disk, so it writes to memory.
    image = io.BytesIO()
    with h5py.File(image, "w") as file:
        _fill(file, contents)
        record(file, provenance)
    # HDF5 reads no further than the end that its header states.
    data = image.getvalue()
    write_files({followed(path): stamped_binary(data, len(data))}, overwrite)


def _fill(file: hdf5.Group, contents: Contents) -> None:
    degrees, orders, kinds = multipoles.labels(multipoles.degree_of(contents.matrix.shape[-1]))
    file.attrs["storage_format_version"] = "v1"
    file.create_dataset("tmatrix", data=contents.matrix, compression="gzip", fletcher32=True)
    file.create_dataset("angular_vacuum_wavenumber", data=contents.k0).attrs["unit"] = "m^{-1}"
    file["modes/l"], file["modes/m"] = degrees, orders
    file["modes/polarization"] = [_PARITIES[kind][0] for kind in kinds]
    file["embedding/relative_permittivity"] = contents.eps_outside
    file["embedding/relative_permeability"] = contents.mu_outside
    file.create_group("computation").attrs["software"] = (
        f"symgf={version('symgf')}, python={platform.python_version()}, h5py={version('h5py')}"
    )
    if contents.radius is not None:
        file.create_dataset(_RADIUS, data=contents.radius).attrs["unit"] = "m"
    if contents.error is not None:
        file[_ERROR] = contents.error
    file[_TRUNCATION] = contents.truncation


def _checked_path(path: FileName) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"path = {checks.shown(path)} must be the name of a file")
    return Path(os.path.expanduser(path))
