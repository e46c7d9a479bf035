"""The body that a T-matrix is of, and how it was computed: what tmat.h5 asks for besides the matrix."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..core import is_conductor, material

# Arbitrary: enough for the stored surface to show the shape. No computation reads it.
_AZIMUTHS, _POINTS_ON_A_CURVE = 48, 32


class Part(NamedTuple):
    """A region, less the regions before it."""

    shape: Any  # the radius of a sphere, or the triangles of a surface as [triangle, corner, axis]
    eps: Any  # under exp(−iωt), or a description where no number will do
    mu: Any


class Origin(NamedTuple):
    method: str = "not recorded: the matrix was given to symgf"
    parts: tuple[Part, ...] = ()

    def rotated(self, alpha: float, beta: float, gamma: float) -> "Origin":
        from scipy.spatial.transform import Rotation

        turn = Rotation.from_euler("zyz", [gamma, beta, alpha]).as_matrix()
        parts = (
            part._replace(shape=part.shape @ turn.T) if np.ndim(part.shape) else part for part in self.parts
        )
        return self._replace(parts=tuple(parts))


UNKNOWN = Origin()


def of_ball(radii: Any, eps: Sequence[Any], mu: Sequence[Any], k0: Any, convention: str) -> Origin:
    def recorded(value: Any) -> Any:
        if is_conductor(value):
            return "perfect electric conductor"
        values = material("a layer", value, k0, convention, True)
        return values[0] if (values == values[0]).all() else values

    layers = zip(radii, map(recorded, eps), map(recorded, mu), strict=True)
    return Origin("Mie series", tuple(Part(*layer) for layer in layers))


def of_revolution(regions: Iterable[tuple[Any, Any, Any]], turn: Any, convention: str) -> Origin:
    """Each region is its outline, ε and μ. `turn` is Euler's angles, or None."""

    def recorded(value: Any) -> Any:
        if is_conductor(value):
            return "perfect electric conductor"
        if callable(value) and not hasattr(value, "__complex__"):
            return "permittivity that varies with position"
        return material("a region", value, 1.0, convention, True)[0]

    parts = (Part(_surface(outline), recorded(eps), recorded(mu)) for outline, eps, mu in regions)
    origin = Origin("FEM, unimoment method on a body of revolution", tuple(parts))
    return origin.rotated(*turn) if turn else origin


def _surface(outline: Any) -> np.ndarray:
    """The triangles that an outline sweeps out, with their corners anticlockwise from outside."""
    steps = np.arange(_POINTS_ON_A_CURVE) / _POINTS_ON_A_CURVE
    loop = np.concatenate(
        [curve(steps[: 1 if hasattr(curve, "start") else None]) for curve in outline.curves]
    )
    if (loop.conj() * np.roll(loop, -1)).imag.sum() < 0:
        loop = loop[::-1]
    rho = np.where(loop.real > 1e-9 * outline.radius, loop.real, 0)[:, None]
    phi = 2 * np.pi * np.arange(_AZIMUTHS) / _AZIMUTHS
    here = np.stack(np.broadcast_arrays(rho * np.cos(phi), rho * np.sin(phi), loop.imag[:, None]), axis=-1)
    beside, ahead = np.roll(here, -1, axis=1), np.roll(here, -1, axis=0)
    is_off_axis = rho[:, 0] > 0
    halves = (
        np.stack([here, beside, ahead], axis=2)[is_off_axis],
        np.stack([beside, np.roll(beside, -1, axis=0), ahead], axis=2)[np.roll(is_off_axis, -1)],
    )
    return np.concatenate(halves).reshape(-1, 3, 3)


def record(file: Any, origin: Origin) -> None:
    computation = file.require_group("computation")
    computation.attrs["method"] = origin.method
    if not any(np.ndim(part.shape) for part in origin.parts):
        # The format's one way to say that there is no mesh.
        computation.attrs["keywords"] = "semi-analytical"
    if not origin.parts:
        for name in ("geometry", "material"):
            file.create_group(f"scatterer/{name}").attrs["description"] = "not recorded"
    for index, part in enumerate(origin.parts):
        group = file.create_group(f"scatterer_{index}" if len(origin.parts) > 1 else "scatterer")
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
