"""Bodies of revolution by finite elements, in place of the buried sphere."""

from functools import partial

from . import buried
from .definitions import Benchmark, Tool


def symgf_map(shape, sizes, eps, stretch):
    import symgf as sg

    return buried.symgf_map(stretch, getattr(sg.BodyOfRevolution, shape)(*sizes, eps))


_SPHERE, _CYLINDER = ("spheroid", (buried.RADIUS, buried.RADIUS)), ("cylinder", (0.1, 0.3))
JOBS = (
    Benchmark(
        "meshed",
        "The buried sphere's map, by finite elements",
        (Tool("symgf", partial(symgf_map, *_SPHERE, buried.BALL)),),
        buried.REFERENCE,
        buried.at_stored_points,
        is_default=False,
    ),
    Benchmark(
        "bodies",
        "The same map over other bodies",
        (
            Tool("A metal sphere", partial(symgf_map, *_SPHERE, "pec")),
            Tool("A cylinder, ε = 3", partial(symgf_map, *_CYLINDER, 3)),
            Tool("A metal cylinder", partial(symgf_map, *_CYLINDER, "pec")),
        ),
        is_default=False,
    ),
)
