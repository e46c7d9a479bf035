"""What a sphere keeps between calls changes no result, and is bounded."""

import pickle
import tracemalloc
from functools import partial

import numpy as np

import symgf as sg

made = partial(sg.LayeredSphere, [2.3, 4.1], [0.4, 0.7, 1.1], ["pec", 4 + 0.1j, 2.2, 1], [1, 1.4, 1, 1])


def test_no_result_depends_on_earlier_calls():
    """The sources differ in as little as they can: in kind, in direction, or in being far."""
    places, moment = [[0, 0, 1], [0, 1, 0], [0, 0, 0.4], [1.2, 0, 0.5]], [1, 2j, 0.5]
    sources = [
        *(kind(place, moment) for place in places for kind in (sg.ElectricDipole, sg.MagneticDipole)),
        sg.PlaneWave([0, 0, -1], [1, 0, 0]),
        sg.RingSlot(0.5),
        sg.RingSlot(0.9),
    ]
    calls = [
        lambda sphere, source: sphere.fields(source, [0.3, 0.4, -0.2]),
        lambda sphere, source: sphere.fields(source, [0.3, 0.4, -0.2], "scattered"),
        lambda sphere, source: sphere.fields(source, [[0.9, 1.3, 0.2], [0.1, 0.8, 0.2]]),
        lambda sphere, source: sphere.fields(source, [0.9, 1.3, 0.2], rtol=1e-3),
        lambda sphere, source: sphere.far_field(source, 0.8, 0.1),
    ]
    used = made()
    for call, source in [(c, s) for c in calls for s in sources] + [(c, s) for s in sources for c in calls]:
        assert np.array_equal(call(used, source), call(made(), source))
    assert len(pickle.dumps(used)) < 2 * len(pickle.dumps(made()))


def test_what_is_kept_does_not_grow_with_the_calls():
    sphere, sizes = made().at(2.3), []
    sphere.green([0, 2, 1], [0, 0, 2])
    tracemalloc.start()
    for heights in np.linspace(2, 2.01, 120).reshape(2, -1):
        for height in heights:
            sphere.green([0, 2, 1], [0, 0, height])
        sizes.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert sizes[1] < 1.5 * sizes[0]
