"""The true error of a BodyOfRevolution over the error that it claims, on random cases.

python -m campaigns.bodies [first seed] [family ...]
"""

import sys

import numpy as np

import symgf as sg

from .routes.mie import displaced

Body = sg.BodyOfRevolution


def error(got, exact, axis=None):
    return np.max(abs(np.subtract(got, exact)).max(axis) / np.abs(exact).max(axis))


def spread(random, low, high):
    return np.exp(random.uniform(np.log(low), np.log(high)))


def material(random, may_conduct):
    plain, metal = spread(random, 0.3, 30), -spread(random, 1, 30) + 1j * spread(random, 0.03, 3)
    choices = [plain, plain + 1j * spread(random, 0.01, 1e4), metal, "pec"]
    return choices[random.integers(3 + may_conduct)]


def layers(random, radius):
    count = random.integers(1, 4)
    radii = radius * np.append(np.sort(random.uniform(0.1, 0.98, count - 1)), 1)
    return radii.tolist(), [material(random, not i) for i in range(count)], random.choice([1, 1, 2.2])


def spheres(random):
    """Layered, and off the origin."""
    (radii, eps, mu), height, degree = layers(random, 0.5), random.uniform(-0.4, 0.4), random.integers(1, 5)
    k0, host, rtol = spread(random, 0.05, 4), random.choice([1, 2 + 0.5j]), spread(random, 1e-6, 1e-1)
    got = Body.spheroid(radii, radii, eps, mu, z=height).tmatrix(k0, host, degree, rtol=rtol)
    return error(got.matrix, displaced(sg.Ball(radii, eps, mu), k0, host, height, degree)) / got.entry_error


def resonances(random):
    """A sphere without loss, within a few widths of a sharp resonance."""
    eps, degree, k0 = spread(random, 12, 60), random.integers(2, 6), np.linspace(0.5, 12, 2001)
    k0 = k0 / np.sqrt(eps) / 0.5
    for _ in range(3):
        peak = abs(sg.LayeredSphere(k0, [0.5], [eps, 1]).mie([degree]).b[:, 0])
        first = np.flatnonzero((peak[1:-1] > peak[:-2]) & (peak[1:-1] >= peak[2:]))[0]
        k0 = np.linspace(k0[first], k0[first + 2], 41)
    k0 = k0[20] * (1 + random.choice([-1, 1]) * spread(random, 1e-7, 1e-3))
    got = Body.spheroid(0.5, 0.5, eps).tmatrix(k0, 1, degree, rtol=spread(random, 1e-4, 1e-1))
    return error(got.matrix, sg.Ball(0.5, eps).tmatrix(k0, 1, degree).matrix) / got.entry_error


def jumps(random):
    """A core that only the function eps knows of."""
    core, inner, outer = random.uniform(0.1, 0.45), spread(random, 1, 12), spread(random, 1, 4)
    body, k0 = (
        Body.spheroid(0.5, 0.5, lambda rho, z: np.where(np.hypot(rho, z) < core, inner, outer)),
        spread(random, 0.1, 3),
    )
    got = body.tmatrix(k0, 1, 1, rtol=spread(random, 3e-3, 1e-1))
    return error(got.matrix, sg.Ball([core, 0.5], [inner, outer]).tmatrix(k0, 1, 1).matrix) / got.entry_error


def corners(random):
    """A polygon, against itself at a thirtieth of the error claimed."""
    angles = np.sort(random.uniform(0.2, np.pi - 0.2, random.integers(1, 4)))
    points = random.uniform(0.15, 0.6, len(angles) + 2) * np.exp(1j * np.r_[0, angles, np.pi])
    body = Body(np.column_stack([abs(points.imag), points.real]), material(random, True))
    k0 = spread(random, 0.1, 3)
    got = body.tmatrix(k0, 1, 1, rtol=spread(random, 1e-4, 1e-1))
    return error(got.matrix, body.tmatrix(k0, 1, 1, rtol=got.entry_error / 30).matrix) / got.entry_error


def site(random, radius):
    """Ground, a centre, a source, and points from just off the enclosing sphere to the air."""
    plane = sg.LayeredPlane(spread(random, 0.2, 4), [0], [1, spread(random, 2, 9) + 0.3j])
    center, directions = np.array([0, 0, -radius * random.uniform(1.3, 3)]), random.normal(size=(8, 3))
    distances = radius * np.geomspace(random.uniform(1.3, 2), 8, 8)[:, None]
    points = center + distances * directions / np.linalg.norm(directions, axis=1)[:, None]
    sources = sg.PlaneWave([1, 0, -2], [2, 1j, 1]), sg.ElectricDipole(points[4], random.normal(size=3))
    return plane, center, sources[random.integers(2)], points


def buried_spheres(random):
    """The error of each point's field, over rtol."""
    (radii, eps, mu), height, rtol = (
        layers(random, 0.2),
        random.uniform(-0.1, 0.1),
        spread(random, 1e-4, 1e-1),
    )
    plane, center, source, points = site(random, 0.2 + abs(height))
    axis = np.array([0, 0, 1] if random.integers(2) else [2 / 7, -6 / 7, 3 / 7])
    meshed = sg.Buried(plane, Body.spheroid(radii, radii, eps, mu, z=height, axis=axis), center)
    exact = sg.Buried(plane, sg.Ball(radii, eps, mu), center + height * axis)
    got = meshed.fields(source, points, "scattered", rtol=rtol)
    return error(got, exact.fields(source, points, "scattered"), -1) / rtol


def buried_cylinders(random):
    """Likewise, against a twentieth of that rtol."""
    body = Body.cylinder(*random.uniform(0.05, 0.25, 2), random.choice([3 + 0j, 20 + 5j, None]) or "pec")
    (plane, center, source, points), rtol = site(random, body.radius), spread(random, 1e-2, 1e-1)
    got, finer = (
        sg.Buried(plane, body, center).fields(source, points, "scattered", rtol=each)
        for each in (rtol, rtol / 20)
    )
    return error(got, finer, -1) / rtol


COUNTS = {spheres: 60, resonances: 20, jumps: 12, corners: 20, buried_spheres: 12, buried_cylinders: 4}

if __name__ == "__main__":
    start, names = int(sys.argv[1]) if sys.argv[1:] else 0, sys.argv[2:]
    for family, count in COUNTS.items():
        ratios, refused = {}, []
        for seed in range(start, start + count) if family.__name__ in names or not names else ():
            try:
                ratios[seed] = family(np.random.default_rng(seed))
            except sg.ConvergenceError:
                refused.append(seed)
        if ratios:
            worst = max(ratios, key=ratios.get)
            print(
                f"{family.__name__}: {count} cases, median {np.median([*ratios.values()]):.1e}, worst "
                f"{ratios[worst]:.1e} at seed {worst}; ConvergenceError at the seeds {refused}",
                flush=True,
            )
