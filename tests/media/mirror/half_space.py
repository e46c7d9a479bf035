"""A geometry from outside the package, by the manual's "Adding a geometry": public names only."""

from dataclasses import dataclass

import numpy as np

import symgf as sg

FLIP = np.array([1, 1, -1])


class ImageSolver(sg.Solver):
    def dyadics(self, effort, places, sources, excitation):
        image = self.direct_wave(effort, places, sg.Places(sources.rows * FLIP, sources.kind))
        signs = np.tile(FLIP if excitation.is_dual else -FLIP, 3)
        result = sg.Estimate(image.values * signs, image.truncation, image.rounding)
        if excitation.is_total:
            result = result.plus(self.direct_wave(effort, places, sources))
        return result.zeroed(places.vectors()[:, 2] < 0)

    def clearances(self, points):
        return abs(points[:, 2])


@dataclass(frozen=True, eq=False)
class HalfSpace(sg.Medium):
    """A uniform medium over a perfect conductor, which fills z < 0."""

    eps: complex = 1
    mu: complex = 1

    def solver(self, index):
        eps, mu = self.material_at(index, "eps", self.eps), self.material_at(index, "mu", self.mu)
        return ImageSolver(self.k0_at(index), eps, mu)

    def is_metal(self, points):
        return points[..., 2] < 0

    def outline(self, canvas):
        super().outline(canvas)
        canvas.surface(lambda points: points[..., 2])

    def has_far_field(self, theta):
        return theta <= np.pi / 2

    def pattern_sectors(self):
        return [sg.Sector(np.pi, np.pi / 2, "metal")]
