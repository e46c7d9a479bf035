"""Laws that hold for every layered sphere, on seeded random ones."""

import mpmath
import numpy as np
import pytest

import symgf as sg


class Stack:
    """Dielectric, lossy, plasmonic and magnetic layers, of any scale."""

    def __init__(self, seed, lossless=False, conductor=None):
        self.random = random = np.random.default_rng(seed)
        count, scale = random.integers(1, 6), 10 ** random.uniform(-8, 2)
        self.radii = scale * np.cumprod(random.uniform(1.15, 1.6, count))

        def material():
            real = -random.uniform(1.5, 9) if random.random() < 0.25 else random.uniform(1, 6)
            return real + (0 if lossless else 1j * 10 ** random.uniform(-3, 0))

        self.eps = [*(material() for _ in range(count)), random.uniform(1, 2)]
        self.mu = [*(material() if random.random() < 0.4 else 1 for _ in range(count)), random.uniform(1, 2)]
        self.first = int(seed % 3 == 0 if conductor is None else conductor)
        self.eps[0] = "pec" if self.first else self.eps[0]
        self.k0 = 10 ** random.uniform(-1.5, 0.6) / self.radii[-1]
        self.sphere = sg.LayeredSphere(self.k0, self.radii, self.eps, self.mu)
        self.layers = np.arange(self.first, count + 1)

    def directions(self, count):
        vectors = self.random.normal(size=(count, 3))
        return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)

    def points(self):
        """One in each layer."""
        bounds = np.concatenate([[0], self.radii, [2 * self.radii[-1]]])
        radii = bounds[:-1] + np.diff(bounds) * self.random.uniform(0.3, 0.7, len(bounds) - 1)
        return radii[self.layers, None] * self.directions(len(self.layers))

    def moment(self):
        return self.random.normal(size=(3, 2)) @ [1, 1j]

    def sources(self):
        dipoles = [kind(place, self.moment()) for place in self.points() for kind in DIPOLES]
        direction = self.directions(1)[0]
        wave = sg.PlaneWave(direction, np.cross(direction, self.moment()))
        return [*dipoles, wave, *[sg.RingSlot(self.random.uniform(0.3, 2.8), 2 - 1j)] * self.first]

    def values(self, name):
        return np.array(getattr(self, name)[self.first :], complex)


DIPOLES = sg.ElectricDipole, sg.MagneticDipole
seeds = pytest.mark.parametrize("seed", range(12))
# For the laws that cost more: conducting, dielectric and plasmonic cores, and 1 to 5 interfaces.
few_seeds = pytest.mark.parametrize("seed", [0, 1, 4, 9, 11])


@seeds
def test_reciprocity(seed, tools):
    stack = Stack(seed)
    here, there, mu = stack.points()[:, None], stack.points()[None], stack.values("mu")
    forth = stack.sphere.green(here, there) * mu[None, :, None, None]
    back = stack.sphere.green(there, here) * mu[:, None, None, None]
    assert tools.error(forth, back.swapaxes(-1, -2), (-1, -2)) < 2e-8


@seeds
def test_reciprocity_of_an_electric_and_a_magnetic_dipole(seed):
    stack = Stack(seed)
    electric, magnetic = (
        kind(stack.points()[end], stack.moment()) for kind, end in zip(DIPOLES, (0, -1), strict=True)
    )
    E, H = (
        stack.sphere.fields(magnetic, electric.position).E,
        stack.sphere.fields(electric, magnetic.position).H,
    )
    assert E @ electric.moment == pytest.approx(-H @ magnetic.moment, rel=1e-7, abs=0)


@few_seeds
def test_continuity_at_interfaces(seed, tools):
    stack = Stack(seed)
    normals, sphere = stack.directions(len(stack.radii)), stack.sphere
    on = stack.radii[:, None] * normals
    for source in stack.sources():
        outside, inside = sphere.fields(source, on), sphere.fields(source, on * (1 - 1e-14))
        if stack.first:
            scale = abs(outside.E[0]).max() + tools.Z0 * abs(outside.H[0]).max()
            assert abs(np.cross(normals[0], outside.E[0])).max() < 1e-8 * scale
            assert not inside.E[0].any() and not inside.H[0].any()
        for out, within, chi in zip(outside, inside, (stack.values("eps"), stack.values("mu")), strict=True):
            out, within, normal = out[stack.first :], within[stack.first :], normals[stack.first :]
            jump = normal * ((normal * within).sum(axis=1) * (chi[:-1] / chi[1:] - 1))[:, None]
            assert not len(out) or tools.error(within + jump, out, -1) < 1e-7


@seeds
def test_maxwells_equations(seed, tools):
    stack = Stack(seed)
    point, step = stack.points()[0], 2e-4 * stack.radii[0]
    eps, mu = stack.values("eps")[0], stack.values("mu")[0]
    for source in stack.sources()[-4:]:

        def both(points, source=source):
            return np.stack(stack.sphere.fields(source, points, "scattered", rtol=1e-12), axis=-1)

        (curl_E, curl_H), (E, H) = tools.curl(both, point, step).T, both(point).T
        assert tools.error(curl_E, 1j * stack.k0 * tools.Z0 * mu * H) < 1e-6
        assert tools.error(curl_H, -1j * stack.k0 / tools.Z0 * eps * E) < 1e-6


@seeds
def test_the_magnetic_dyadic_is_the_curl_of_the_electric_one(seed, tools):
    stack = Stack(seed)
    source, green = stack.points()[-1], stack.sphere.green
    for point in stack.points():
        curl = tools.curl(lambda r: green(r, source, rtol=1e-12), point, 2e-4 * stack.radii[0])
        assert tools.error(curl, green(point, source, "magnetic")) < 1e-6


@few_seeds
def test_power_balance_without_loss(seed):
    """What a dipole gives up, by the scattered field at itself, reaches infinity."""
    stack = Stack(seed, lossless=True)
    for layer, (place, eps, mu) in enumerate(
        zip(stack.points(), stack.values("eps"), stack.values("mu"), strict=True)
    ):
        index = (seed + layer) % 2
        dipole = DIPOLES[index](place, stack.moment())
        reaction = stack.sphere.fields(dipole, place, "scattered", rtol=1e-11)[index] @ dipole.moment.conj()
        alone = sg.FreeSpace(stack.k0, eps, mu).radiated_power(dipole) if (eps * mu).real > 0 else 0
        # The reaction is mostly reactive, and its tolerance is relative to the whole.
        expected = pytest.approx(alone - reaction.real / 2, rel=1e-8, abs=1e-11 * abs(reaction))
        assert stack.sphere.radiated_power(dipole) == expected


@few_seeds
def test_power_balance_with_loss(seed, tools):
    stack = Stack(seed)
    sphere, radius = stack.sphere, 4 * stack.radii[-1]
    theta, phi, weights = tools.directions(32)
    for source in stack.sources()[-4:]:
        is_wave = isinstance(source, sg.PlaneWave)
        through = tools.flux(sphere, source, radius, 32, "scattered" if is_wave else "total")
        assert sphere.radiated_power(source) == pytest.approx(through, rel=1e-7, abs=0)
        assert (sphere.directivity(source, theta, phi) * weights).sum() == pytest.approx(4 * np.pi, rel=1e-7)
        if is_wave:
            impedance = tools.Z0 * np.sqrt(stack.mu[-1] / stack.eps[-1])
            intensity, sections = (
                np.vdot(*[source.polarization] * 2).real / (2 * impedance),
                sphere.cross_sections(),
            )
            absorbed = -tools.flux(sphere, source, 1.2 * stack.radii[-1], 32)
            expected = np.array([through + absorbed, through, absorbed]) / intensity
            assert tools.error(sections[:3], expected) < 1e-6
            x, y, z = -source.direction
            echo = np.abs(sphere.far_field(source, np.arccos(z), np.arctan2(y, x))) ** 2
            assert sections.backscattering == pytest.approx(
                2 * np.pi * echo.sum() / impedance / intensity, rel=1e-7, abs=0
            )


@seeds
def test_the_far_field_is_the_limit_of_the_field(seed, tools):
    stack = Stack(seed)
    k = stack.k0 * np.sqrt(stack.eps[-1] * stack.mu[-1])
    theta, phi, radius = 1.1, -2.3, 1e8 / k
    for source in stack.sources():
        part = "scattered" if isinstance(source, sg.PlaneWave) else "total"
        E = stack.sphere.fields(source, tools.point(radius, theta, phi), part, rtol=1e-6).E
        across = np.array(tools.tangents(theta, phi)) @ E * radius * np.exp(-1j * k * radius)
        assert tools.error(across, stack.sphere.far_field(source, theta, phi)) < 1e-5


@seeds
def test_duality(seed, tools):
    stack = Stack(seed, conductor=False)
    dual, points = sg.LayeredSphere(stack.k0, stack.radii, stack.mu, stack.eps), stack.points()
    for place in stack.points():
        moment = stack.moment()
        E, H = stack.sphere.fields(sg.ElectricDipole(place, moment), points)
        dual_E, dual_H = dual.fields(sg.MagneticDipole(place, tools.Z0 * moment), points)
        assert tools.error(tools.Z0 * dual_H, E, -1) < 2e-8 and tools.error(-dual_E, tools.Z0 * H, -1) < 2e-8
    assert tools.error(dual.mie(range(1, 9)), stack.sphere.mie(range(1, 9))[::-1], ()) < 2e-8


@pytest.mark.parametrize("seed", [1, 11, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (0, 4))])
def test_agreement_with_30_digits(seed, tools):
    stack = Stack(seed)
    sphere, points, sources = stack.sphere, stack.points(), stack.sources()
    calls = [
        (lambda **options: sphere.green(points, points[0], "magnetic", "scattered", **options)[1:], (-1, -2)),
        (lambda **options: sphere.green(points[-1], points[-1], part="scattered", **options), None),
        (lambda **options: sphere.fields(sources[-1], points[-2:], **options), -1),
        (lambda **options: sphere.far_field(sources[1], [0.4, 2.9], 1.3, **options), 0),
        (lambda **options: sphere.radiated_power(sources[-2], **options), None),
        (lambda **options: sphere.directivity(sources[-1], 0.7, 1.3, **options), None),
        (lambda **options: sphere.mie([1, 2, 7, 30], **options), ()),
        (lambda **options: sphere.cross_sections(**options)[:2], ()),
    ]
    for call, axis in calls[len(points) == 1 :]:
        exact = np.array(call(digits=30), object)
        assert all(isinstance(value, mpmath.mpf | mpmath.mpc) for value in exact.flat)
        for rtol in (1e-4, 1e-8, 1e-11):
            assert tools.error(call(rtol=rtol), exact.astype(complex), axis) < rtol
