"""A body of any shape, known by how it scatters spherical waves."""

from dataclasses import KW_ONLY, dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np

from ..._errors import InputError
from ..core import (
    CrossSections,
    Materials,
    Numbers,
    PlaneWave,
    Wavenumbers,
    checks,
    is_list,
    is_transparent,
    material,
    set_fields,
)
from ..waves import multipoles
from . import cross_sections as sections
from . import file_format as files
from .provenance import UNRECORDED, Provenance
from .truncation import from_outer_degrees


@dataclass(frozen=True, eq=False, repr=False)
class TMatrix:
    """The outgoing waves that a body sends out are `matrix` times the regular waves that fall on it.

    The waves are M = z_l(kr) X_lm and N = ∇×M/k, with X_lm = −i r×∇Y_lm/√(l(l+1)), as in the tmat.h5 format
    (Asadova et al., arXiv:2408.10727). A sphere's electric entries are −a_l of Bohren and Huffman.

    Parameters
    ----------
    matrix
        Square, with the modes in the order l from 1, m from −l to l, electric (N) before magnetic (M). In a
        sweep it leads with the axis of `k0`.
    k0
        The vacuum wavenumber in rad/m, or an array of them for a sweep.
    eps_outside, mu_outside
        Of the host, relative: a number, a function of k0, or a list with one value for each k0.
    radius
        Of a sphere about the origin that encloses the body, in m. The outgoing waves hold only outside it.
    error
        The relative error of the entries, if it is known. The attribute is that or `truncation`, if larger;
        `entry_error` keeps it as given.
    truncation
        What higher degrees would add to the far field, relative to it. By default it is extrapolated from the
        outer degrees, so a matrix that is complete should end with two degrees of zeros.
    convention
        "engineering" is exp(+jωt): the matrix, the host and the waves are then the complex conjugates.
    allow_gain
        Accept a host that amplifies.
    """

    matrix: Numbers
    k0: Wavenumbers
    eps_outside: Materials
    radius: float | None = None
    _: KW_ONLY
    mu_outside: Materials = 1
    error: Numbers = None
    truncation: Numbers = None
    convention: str = "physics"
    allow_gain: bool = False
    entry_error: float = field(init=False)
    _provenance: Provenance = field(default=UNRECORDED, init=False)

    def __post_init__(self) -> None:
        checks.chosen("convention", self.convention, checks.CONVENTIONS)
        k0 = checked_wavenumbers(self.k0)
        eps, mu = checked_host(self.eps_outside, self.mu_outside, k0, self.convention, self.allow_gain)
        set_fields(
            self,
            matrix=_checked_matrix(self.matrix, k0),
            k0=k0,
            eps_outside=_stored(self._converted(eps)),
            mu_outside=_stored(self._converted(mu)),
        )
        if self.radius is not None:
            set_fields(self, radius=checks.single("radius", checks.positive("radius", self.radius)))
        error = 0.0 if self.error is None else _checked_error("error", self.error)
        if self.truncation is None:
            truncation = max(map(self._extrapolated, range(np.size(k0))))
        else:
            truncation = _checked_error("truncation", self.truncation)
        set_fields(self, error=max(error, truncation), truncation=truncation, entry_error=error)

    def __repr__(self) -> str:
        k0 = f"<{len(self.k0)} values>" if np.ndim(self.k0) else self.k0
        return f"TMatrix(degree={self.degree}, k0={k0}, radius={self.radius}, error={self.error})"

    def __setstate__(self, state: dict[str, object]) -> None:
        # Pickling makes arrays writeable again.
        set_fields(self, **state | {"error": state["entry_error"]})
        self.__post_init__()

    @property
    def degree(self) -> int:
        """The highest l."""
        return multipoles.degree_of(self.matrix.shape[-1])

    @classmethod
    def load(cls, path: files.FileName, radius: float | None = None, *, allow_gain: bool = False) -> Self:
        """Read a tmat.h5 file. `radius` is in m, and is needed for burial unless symgf wrote the file."""
        contents = files.read(path)
        given = (
            {} if radius is None else {"radius": checks.single("radius", checks.positive("radius", radius))}
        )
        try:
            return cls(**contents._asdict() | given, allow_gain=allow_gain)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None

    def save(self, path: files.FileName, *, overwrite: bool = False) -> None:
        """Write a tmat.h5 file, which is under exp(−iωt). If that fails, an older file is left as it was.

        A file that symgf did not write, or that has been edited since, is replaced only with `overwrite`.
        """
        matrix, eps, mu = map(self._converted, (self.matrix, self.eps_outside, self.mu_outside))
        errors = self.entry_error or None, self.truncation
        contents = files.Contents(matrix, self.k0, eps, mu, self.radius, *errors)
        files.write(path, contents, self._provenance, overwrite)

    def rotated(self, alpha: float, beta: float = 0.0, gamma: float = 0.0) -> "TMatrix":
        """The body turned about the fixed axes by `gamma` about z, then `beta` about y, then `alpha` about z.

        The body's own z axis then points along θ = `beta`, φ = `alpha`. Angles are in radians.
        """
        named = {"alpha": alpha, "beta": beta, "gamma": gamma}
        angles = [checks.single(name, checks.polar_angles(name, value)) for name, value in named.items()]
        matrix = self._converted(multipoles.rotated(self._converted(self.matrix), *angles))
        return with_provenance(replace(self, matrix=matrix), self._provenance.rotated(*angles))

    def cross_sections(self, wave: PlaneWave | None = None) -> CrossSections:
        """In m², for a plane wave, or without one their means over all orientations of the body.

        Their relative error is of the order of `error`.
        """
        if wave is not None:
            if not isinstance(wave, PlaneWave):
                raise InputError(
                    f"wave = {checks.shown(wave)} must be a PlaneWave; leave it out to average over "
                    "orientations"
                )
            polarization = wave.in_physics_convention(self.convention).polarization
            if not (amplitude := np.linalg.norm(polarization)):
                raise InputError(f"polarization = {polarization.tolist()} is zero; give the wave a field")
        values = []
        for index in range(np.size(self.k0)):
            matrix, k0, eps, mu = at_frequency(self, index)
            if not is_transparent(eps, mu):
                raise InputError(
                    f"a cross-section needs a host that carries waves without loss, but at k0 = {k0:g} "
                    f"eps_outside = {self._converted(eps)} and mu_outside = {self._converted(mu)}"
                )
            if wave is None:
                scaled = sections.averaged(matrix)
            else:
                scaled = sections.of_plane_wave(matrix, wave.direction, polarization / amplitude)
            values.append(scaled / (k0**2 * eps.real * mu.real))
        return CrossSections(*np.transpose(values).reshape(4, *np.shape(self.k0)))

    def _extrapolated(self, index: int) -> float:
        matrix, k0, eps, mu = at_frequency(self, index)
        size = None if self.radius is None else k0 * abs(eps * mu) ** 0.5 * self.radius
        return from_outer_degrees(matrix, size)

    def _converted(self, values: Numbers) -> Numbers:
        """To or from exp(−iωt). Adding zero clears a negative zero, which would pick the other root."""
        return values if self.convention == "physics" else np.conj(values) + 0


def with_provenance(new: TMatrix, provenance: Provenance) -> TMatrix:
    """Record the body and the method of a matrix that was just made, for `save`."""
    set_fields(new, _provenance=provenance)
    return new


class SingleFrequency(NamedTuple):
    """A T-matrix and its host at one frequency, under exp(−iωt)."""

    matrix: np.ndarray
    k0: float
    eps: complex
    mu: complex


def at_frequency(tmatrix: TMatrix, index: int) -> SingleFrequency:
    """At k0[index]. Without a sweep, `index` is 0."""
    k0, eps, mu = (
        np.broadcast_to(value, np.size(tmatrix.k0))[index]
        for value in (tmatrix.k0, tmatrix.eps_outside, tmatrix.mu_outside)
    )
    matrix = tmatrix.matrix.reshape(-1, *tmatrix.matrix.shape[-2:])[index]
    matrix, eps, mu = map(tmatrix._converted, (matrix, eps, mu))
    return SingleFrequency(matrix, float(k0), complex(eps), complex(mu))


def _checked_error(name: str, value: Numbers) -> float:
    if (error := checks.single(name, checks.finite(name, value))) < 0:
        raise InputError(f"{name} = {error} must not be negative; leave it out if it is not known")
    return float(error)


def checked_wavenumbers(k0: Wavenumbers) -> Wavenumbers:
    return checks.vacuum_wavenumbers(k0, "eps_outside")


def checked_host(
    eps: Materials, mu: Materials, k0: Wavenumbers, convention: str, allow_gain: bool
) -> np.ndarray:
    """[ε or μ, frequency] under exp(−iωt)."""
    checks.boolean("allow_gain", allow_gain)

    def column(name: str, value: Numbers) -> np.ndarray:
        if not is_list(value):
            return material(name, value, k0, convention, allow_gain)
        if (shape := checks.finite(name, value, complex).shape) != np.shape(k0):
            raise InputError(
                f"{name} has the shape {shape}, and k0 has {np.shape(k0)}; give one number, or one per k0"
            )
        each = [material(f"{name}[{i}]", value[i], k0[i], convention, allow_gain) for i in range(len(k0))]
        return np.concatenate(each)

    return np.array([column("eps_outside", eps), column("mu_outside", mu)])


def _stored(values: np.ndarray) -> Numbers:
    """One number if the host is the same at every frequency, and real if it has no loss."""
    values = values if values.imag.any() else values.real
    return values[0].item() if (values == values[0]).all() else checks.frozen(values)


def _checked_matrix(value: Numbers, k0: Wavenumbers) -> np.ndarray:
    matrix = checks.finite("matrix", value, complex)
    modes = matrix.shape[-1] if matrix.ndim else 0
    if matrix.shape != (*np.shape(k0), modes, modes):
        each = f"{len(k0)} square matrices, one for each k0" if np.ndim(k0) else "one square matrix"
        raise InputError(f"matrix has the shape {matrix.shape}, and k0 has {np.shape(k0)}; give {each}")
    if not modes or modes != multipoles.count(multipoles.degree_of(modes)):
        raise InputError(
            f"matrix has {modes} modes, which fill no degree; the degrees 1 to L have 2L(L + 2), such as 6, "
            "16 or 30"
        )
    return checks.frozen(matrix)
