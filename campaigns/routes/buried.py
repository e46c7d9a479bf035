"""A buried ball, by Love's equivalence: the fields just inside its surface radiate in the bare ground.

The result is the scattered field only if the solver's fields meet the conditions on the ball and on every
interface. The bare ground is `LayeredPlane`, which has a route of its own.
"""

from typing import Any

import numpy as np

import symgf as sg

from .common import Z0, OutOfReach, point_at, rtol_at, sphere_rule, wavenumber
from .layers import LayerSystem


def reactions(buried: Any, sources: list[Any], probes: list[Any], fineness: float) -> np.ndarray:
    """[probe, source]: the probe's J·E − M·H with the scattered field. A plane wave gives the far field."""
    ball, ground = buried.body, LayerSystem.of(buried.plane, fineness)
    places = [each.position for each in (*sources, *probes) if hasattr(each, "position")]
    mirrors = [buried.center * [1, 1, -1] + [0, 0, 2 * face] for face in ground.faces]
    distances = [np.linalg.norm(place - buried.center) for place in places]
    nearest = min([*distances, *(np.linalg.norm(m - buried.center) for m in mirrors)])
    host = ground.holding(buried.center[2])
    size = abs(wavenumber(ground.k0, ground.eps[host], ground.mu[host])) * ball.radius
    count = size + fineness * (3 + 3 * size ** (1 / 3) + 13 / np.log(max(nearest / ball.radius, 1.001)))
    if count > 26:
        raise OutOfReach
    theta, phi, weights = sphere_rule(int(count))
    normals, is_metal = point_at(1, theta, phi), isinstance(ball.eps[-1], str)
    depth = 0 if is_metal else 32 * np.spacing(abs(buried.center).max() + ball.radius)
    inside, surface = (buried.center + radius * normals for radius in (ball.radius - depth, ball.radius))
    E, H = np.stack([buried.fields(source, inside, rtol=rtol_at(fineness)) for source in sources], axis=1)
    currents = np.stack([np.cross(normals, H), np.cross(normals, E) * (not is_metal)], axis=1)
    felt = np.array([buried.plane.fields(probe, surface, rtol=rtol_at(fineness)) for probe in probes])
    return np.asarray(np.einsum("pkabi,skabi,ab->ps", felt, currents, weights + 0 * phi) * ball.radius**2)


def fields(buried: Any, point: np.ndarray, sources: list[Any], is_total: bool, fineness: float) -> np.ndarray:
    """[field, source]."""
    probes = [kind(point, unit) for kind in (sg.ElectricDipole, sg.MagneticDipole) for unit in np.eye(3)]
    scattered = reactions(buried, sources, probes, fineness) * np.repeat([[1], [-Z0]], 3, axis=0)
    if not is_total:
        return np.asarray(scattered)
    bare = (buried.plane.fields(source, point, rtol=rtol_at(fineness)) for source in sources)
    return np.asarray(scattered + np.transpose([np.append(E, Z0 * H) for E, H in bare]))
