"""Exported mode sums beside the solver, and how their time grows with the number of terms. They need cc."""

import tempfile
from functools import cache, partial

import numpy as np

from .definitions import Benchmark, Tool

K0, ANGLES, CHECKED = 2 * np.pi, np.linspace(0, np.pi, 181), np.s_[::50]
SLOT, CORE, COAT, COAT_EPS = 0.5, 5, 5.125, 4 + 0.1j
RADII, EPS = [1, 1.3], [2.5, 4 + 0.1j, 1]


def scattered_outside(count, seed):
    rng = np.random.default_rng(seed)
    directions = rng.normal(size=(count, 3))
    return directions * (rng.uniform(1.5, 3, count) / np.linalg.norm(directions, axis=1))[:, None]


FIELD, SOURCES = scattered_outside(1000, 0), scattered_outside(1000, 1)
# The sources, and into how many calls the field points are divided.
LAYOUTS = {"pairs": (SOURCES, 1), "map": (SOURCES[:1], 1), "calls": (SOURCES[:1], 100)}


@cache
def exported(job):
    import sympy as sp

    import symgf as sg

    n, (theta, slot) = sp.Symbol("n", integer=True), sp.symbols("theta slot", real=True)
    (k0, a, b), eps = sp.symbols("k0 a b", positive=True), sp.Symbol("eps")
    with tempfile.TemporaryDirectory() as folder:
        if job == "dyadic":
            return sg.LayeredSphere(K0, RADII, EPS).export("c", directory=folder).load()
        if job == "ring":
            pattern = sg.formulas.sphere.ring_slot_pattern(theta, slot, k0, a, b, eps)
            return sg.export((theta, slot, k0, a, b, eps), pattern, "c", directory=folder).load()
        wave = (2 * n + 1) * sp.I**n * sp.jn(n, a) * sp.legendre(n, sp.cos(theta))
        return sg.export((a, theta), sp.Sum(wave, (n, 0, sp.oo)), "c", directory=folder).load()


def ring_by_code(stretch):
    return exported("ring")(ANGLES, SLOT, stretch * K0, CORE, COAT, COAT_EPS)


def ring_by_solver(stretch, **options):
    import symgf as sg

    sphere = sg.LayeredSphere(stretch * K0, [CORE, COAT], ["pec", COAT_EPS, 1])
    return np.array(sphere.far_field(sg.RingSlot(SLOT), ANGLES, **options)[0], complex)


def dyadics(is_exported, layout, stretch):
    import symgf as sg

    green = exported("dyadic") if is_exported else sg.LayeredSphere(K0, RADII, EPS).green
    sources, calls = LAYOUTS[layout]
    return np.concatenate([green(part, stretch * sources) for part in np.split(stretch * FIELD, calls)])


def exact_dyadics(layout, _):
    import symgf as sg

    sources = np.broadcast_to(LAYOUTS[layout][0], FIELD.shape)
    return np.array(
        sg.LayeredSphere(K0, RADII, EPS).green(FIELD[CHECKED], sources[CHECKED], digits=18), complex
    )


def plane_waves(count, size, stretch):
    """Each point has its own radius, so that nothing is shared. The sum is divided by its closed form."""
    sizes, angles = stretch * size * np.linspace(1, 1.01, count), np.linspace(0.1, 3, count)
    return (exported("wave")(sizes, angles) / np.exp(1j * sizes * np.cos(angles)))[:: count // 20]


_TITLES = {
    "pairs": "1000 pairs of points",
    "map": "1000 points and one source",
    "calls": "1000 points and one source, in calls of 10",
}
JOBS = (
    Benchmark(
        "series-ring",
        "Exported C: the ring slot's pattern at 181 angles, ka = 31",
        (Tool("Exported C", ring_by_code), Tool("`LayeredSphere`", ring_by_solver, target=1, compiles=True)),
        Tool("18 digits", lambda stretch: ring_by_solver(stretch, digits=18)[None]),
        lambda values: values[None],
        is_default=False,
    ),
    *(
        Benchmark(
            f"series-{layout}",
            f"Exported C: a coated sphere's dyadic at {title}",
            (
                Tool("Exported C", partial(dyadics, True, layout)),
                Tool("`LayeredSphere`", partial(dyadics, False, layout), target=1, compiles=True),
            ),
            Tool("18 digits", partial(exact_dyadics, layout)),
            lambda values: values[CHECKED],
            is_default=False,
        )
        for layout, title in _TITLES.items()
    ),
    # The same number of terms in all. If N terms cost N², the first would take 30 times as long.
    Benchmark(
        "series-growth",
        "Exported C: a plane wave's series, 600 000 terms in all",
        (
            Tool("200 points at kr = 3000", partial(plane_waves, 200, 3000)),
            Tool("6000 points at kr = 100", partial(plane_waves, 6000, 100), target=1 / 1.5),
        ),
        Tool("The closed form", lambda _: np.ones(20)),
        is_default=False,
    ),
)
