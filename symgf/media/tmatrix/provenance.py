"""The body that a T-matrix is of, and how it was computed: what tmat.h5 asks for besides the matrix."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ..core import Material, Materials, Numbers, Wavenumbers, is_conductor, is_function, material
from .hdf5 import Group

# Arbitrary: enough for the stored surface to show the shape. No computation reads it.
_AZIMUTHS = 48
_CONDUCTOR = "perfect electric conductor"
# Euler's z-y-z angles, or None for a body that stands upright.
Tilt = tuple[float, float, float] | None


class RecordedRegion(NamedTuple):
    """A region, less the regions before it."""

    shape: Numbers  # the radius of a sphere, or the triangles of a surface as [triangle, corner, axis]
    eps: Numbers | str  # under exp(−iωt), or a description where no number will do
    mu: Numbers


class Provenance(NamedTuple):
    method: str = "not recorded: the matrix was given to symgf"
    parts: tuple[RecordedRegion, ...] = ()

    def rotated(self, alpha: float, beta: float, gamma: float) -> "Provenance":
        from scipy.spatial.transform import Rotation

        rotation = Rotation.from_euler("zyz", [gamma, beta, alpha]).as_matrix()
        parts = (
            part._replace(shape=part.shape @ rotation.T) if np.ndim(part.shape) else part
            for part in self.parts
        )
        return self._replace(parts=tuple(parts))


UNRECORDED = Provenance()


def ball_provenance(
    radii: Numbers, eps: Materials, mu: Materials, k0: Wavenumbers, convention: str
) -> Provenance:
    def recorded(value: Material) -> Numbers | str:
        if is_conductor(value):
            return _CONDUCTOR
        values = material("a layer", value, k0, convention, True)
        return values[0] if (values == values[0]).all() else values

    layers = zip(radii, map(recorded, eps), map(recorded, mu), strict=True)
    return Provenance("Mie series", tuple(RecordedRegion(*layer) for layer in layers))


def revolution_provenance(
    regions: Iterable[tuple[np.ndarray, Material, Material]], tilt: Tilt, convention: str
) -> Provenance:
    """Each region is the points ρ + iz round its outline, its ε and its μ."""

    def recorded(value: Material) -> Numbers | str:
        if is_conductor(value):
            return _CONDUCTOR
        if is_function(value):
            return "permittivity that varies with position"
        return material("a region", value, 1.0, convention, True)[0]

    parts = (RecordedRegion(_surface(loop), recorded(eps), recorded(mu)) for loop, eps, mu in regions)
    provenance = Provenance("FEM, unimoment method on a body of revolution", tuple(parts))
    return provenance.rotated(*tilt) if tilt else provenance


def _surface(loop: np.ndarray) -> np.ndarray:
    """The triangles that an outline sweeps out, with their corners anticlockwise from outside."""
    if (loop.conj() * np.roll(loop, -1)).imag.sum() < 0:
        loop = loop[::-1]
    rho = loop.real[:, None]
    phi = 2 * np.pi * np.arange(_AZIMUTHS) / _AZIMUTHS
    here = np.stack(np.broadcast_arrays(rho * np.cos(phi), rho * np.sin(phi), loop.imag[:, None]), axis=-1)
    beside, ahead = np.roll(here, -1, axis=1), np.roll(here, -1, axis=0)
    is_off_axis = rho[:, 0] > 0
    halves = (
        np.stack([here, beside, ahead], axis=2)[is_off_axis],
        np.stack([beside, np.roll(beside, -1, axis=0), ahead], axis=2)[np.roll(is_off_axis, -1)],
    )
    return np.concatenate(halves).reshape(-1, 3, 3)


def record(file: Group, provenance: Provenance) -> None:
    computation = file.require_group("computation")
    computation.attrs["method"] = provenance.method
    if not any(np.ndim(part.shape) for part in provenance.parts):
        # The format's one way to say that there is no mesh.
        computation.attrs["keywords"] = "semi-analytical"
    if not provenance.parts:
        for name in ("geometry", "material"):
            file.create_group(f"scatterer/{name}").attrs["description"] = "not recorded"
    for index, part in enumerate(provenance.parts):
        group = file.create_group(f"scatterer_{index}" if len(provenance.parts) > 1 else "scatterer")
        geometry, substance = group.create_group("geometry"), group.create_group("material")
        geometry.attrs["unit"] = "m"
        if index:
            geometry.attrs["description"] = "less the scatterers of lower number that lie inside it"
        if np.ndim(part.shape):
            geometry["mesh.stl"] = "\n".join(_stl(part.shape))
            geometry["mesh.stl"].attrs.update(unit="m", description="the body's surface")
        else:
            geometry.attrs["shape"], geometry["radius"] = "sphere", part.shape
        if isinstance(part.eps, str):
            substance.attrs["description"] = part.eps
        else:
            substance["relative_permittivity"] = part.eps
        substance["relative_permeability"] = part.mu


def _stl(triangles: np.ndarray) -> Iterator[str]:
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    lengths = np.linalg.norm(normals, axis=1, keepdims=True)
    yield "solid body"
    for normal, corners in zip(normals / np.where(lengths > 0, lengths, 1), triangles, strict=True):
        yield "facet normal {:.3g} {:.3g} {:.3g}\nouter loop".format(*normal)
        yield from ("vertex {:.7g} {:.7g} {:.7g}".format(*corner) for corner in corners)
        yield "endloop\nendfacet"
    yield "endsolid body\n"
