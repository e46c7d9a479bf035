import numpy as np
import pytest

import symgf as sg
from campaigns.routes import common
from symgf.media.core import stack


class Tools:
    """Geometry and comparisons that the solvers' tests share."""

    Z0 = common.Z0
    point, tangents = staticmethod(common.point_at), staticmethod(common.tangents)
    directions = staticmethod(common.sphere_rule)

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


@pytest.fixture
def short_series(monkeypatch):
    """Lowers the limit on a series' terms, which takes seconds to reach at its real value."""
    monkeypatch.setattr(stack, "_MAX_TERMS", 3000)
