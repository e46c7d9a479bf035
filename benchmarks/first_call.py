"""A process that imports symgf and finds one dyadic, with an empty compile cache and with a full one."""

import json
import os
import subprocess
import sys
import tempfile
from functools import partial

import numpy as np

from .definitions import Benchmark, Tool

_MEDIA = {
    "sphere": "sg.LayeredSphere(k0, [0.3, 0.5], [4, 2 + 0.1j, 1])",
    "cone": "sg.Cone(k0, 0.4)",
    "plane": "sg.LayeredPlane(k0, [0], [1, 4 + 0.1j])",
    "buried": "sg.Buried(sg.LayeredPlane(k0, [0], [1, 4 + 0.1j]), sg.Ball(0.2, 3), [0, 0, -0.5])",
    "cylinder": "sg.LayeredCylinder(k0, [0.3, 0.5], ['pec', 2, 1])",
}
_SCRIPT = """
import symgf as sg
k0 = {k0}
print({medium}.green([0.7, 0.2, 0.6], [-0.3, 0.9, 0.4], rtol={rtol}).ravel().view(float).tolist())
"""


def dyadic(name, stretch, rtol=1e-8, **environment):
    script = _SCRIPT.format(k0=2 * np.pi * stretch, medium=_MEDIA[name], rtol=rtol)
    printed = subprocess.check_output([sys.executable, "-c", script], env=os.environ | environment)
    return np.array([json.loads(printed)]).view(complex)


def with_empty_cache(name, stretch):
    with tempfile.TemporaryDirectory() as folder:
        return dyadic(name, stretch, NUMBA_CACHE_DIR=folder, SYMGF_COMPILE="auto")


def _fill_cache(name, stretch):
    if stretch == 1:
        dyadic(name, stretch, SYMGF_COMPILE="eager")
    return stretch


JOBS = tuple(
    Benchmark(
        f"first-{name}",
        f"A new process's first dyadic, for the {name} solver",
        (
            Tool("With an empty cache", partial(with_empty_cache, name)),
            Tool("With a full one", partial(dyadic, name), target=0.5, prepare=partial(_fill_cache, name)),
        ),
        Tool("Compiled, to 1e-11", partial(dyadic, name, rtol=1e-11)),
        is_default=name == "cone",
    )
    for name in _MEDIA
)
