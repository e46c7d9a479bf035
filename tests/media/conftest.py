import numpy as np
import pytest

import symgf as sg


class Tools:
    """Geometry and comparisons that the solvers' tests share."""

    Z0 = 1.25663706127e-6 * 299_792_458

    @staticmethod
    def point(r, theta, phi):
        parts = r * np.sin(theta) * np.cos(phi), r * np.sin(theta) * np.sin(phi), r * np.cos(theta)
        return np.stack(np.broadcast_arrays(*parts), axis=-1)

    @classmethod
    def tangents(cls, theta, phi):
        return cls.point(1, theta + np.pi / 2, phi), cls.point(1, np.pi / 2 + 0 * theta, phi + np.pi / 2)

    @staticmethod
    def error(got, expected, axis=None):
        """The worst difference, relative to the largest entry along `axis`."""
        got, expected = np.asarray(got), np.asarray(expected)
        return float(np.max(np.max(abs(got - expected), axis=axis) / np.max(abs(expected), axis=axis)))

    @staticmethod
    def curl(field, point, step):
        """By central differences of the fourth order, on the first index."""
        offsets = np.array([-2, -1, 1, 2])[:, None, None] * step * np.eye(3)
        slopes = np.tensordot(np.array([1, -8, 8, -1]) / (12 * step), field(point + offsets), axes=1)
        return np.array(
            [slopes[(i + 1) % 3, (i + 2) % 3] - slopes[(i + 2) % 3, (i + 1) % 3] for i in range(3)]
        )

    @staticmethod
    def directions(count):
        """θ, φ and weights that integrate harmonics below the degree 2·count over all directions."""
        cosines, weights = np.polynomial.legendre.leggauss(count)
        theta, phi = np.meshgrid(
            np.arccos(cosines), 0.3 + np.pi * np.arange(2 * count) / count, indexing="ij"
        )
        return theta, phi, weights[:, None] * np.pi / count

    @classmethod
    def flux(cls, medium, source, radius, count=48, part="total"):
        """The mean power through a sphere about the origin."""
        theta, phi, weights = cls.directions(count)
        E, H = medium.fields(source, cls.point(radius, theta, phi), part, rtol=1e-10)
        outward = (np.cross(E, H.conj()).real * cls.point(1, theta, phi)).sum(axis=-1)
        return (outward * weights).sum() * radius**2 / 2


@pytest.fixture(scope="session")
def tools():
    return Tools


@pytest.fixture(scope="session")
def coated():
    return sg.LayeredSphere(3.1, [0.7, 0.9, 1.2], ["pec", 4 + 0.2j, 2.1, 1.3], [1, 1.5 + 0.1j, 1, 1.1])
