"""Each solver splits its work into tasks that can be pickled, and gives the bits of a serial call."""

import pickle
from concurrent.futures import Executor, Future
from functools import partial

import numpy as np
import pytest

import symgf as sg


class Pickling(Executor):
    """Each task and each reply is pickled as for another process, but none has to load the kernels again."""

    tasks = 0

    def submit(self, *task):
        self.tasks += 1
        function, *arguments = pickle.loads(pickle.dumps(task))
        future = Future()
        future.set_result(pickle.loads(pickle.dumps(function(*arguments))))
        return future


def line(count):
    return np.linspace([0.8, 0.1, -0.3], [1.6, 0.5, -0.3], count)


def ground(k0=2.0):
    return sg.LayeredPlane(k0, [0], [1, lambda k0: 3 + 0.1j * k0])


def coated(kind, k0=2.0):
    return kind(k0, [0.5, 0.6], ["pec", lambda k0: 2 + 0.01j * k0, 1])


def meshed(executor):
    """The last point is so near the body that it needs more of the elements than the first block did."""
    buried = sg.Buried(ground(), sg.BodyOfRevolution.spheroid(0.03, 0.04, 5), [0, 0, -0.5])
    vars(buried)["block_length"] = 2
    points = [*line(5), [0.08, 0, -0.5], *line(2)]
    return buried.fields(DIPOLE, points, "scattered", rtol=0.03, executor=executor)


DIPOLE = sg.ElectricDipole([0.1, 0.9, 1.2], [1, 2j, 3])
HOLE = sg.Aperture(lambda theta, phi: (np.sin(theta) * np.cos(phi), 0 * phi))
SLOTS = [sg.AxialSlot(0.7 * j, 0.3 * j, 0.2, 0.02) for j in range(3)]
CALLS = {
    "free space": partial(sg.FreeSpace([1, 2], lambda k0: k0).green, line(5000), [0, 0, 0]),
    "sphere": partial(coated(sg.LayeredSphere).fields, DIPOLE, line(4200)),
    "aperture": partial(coated(sg.LayeredSphere, [1, 2]).far_field, HOLE, [0.3, 1.0]),
    "digits": partial(coated(sg.LayeredSphere, [1, 2, 3, 4]).mie, [1, 2], digits=30),
    "cone": partial(sg.Cone(2.0, 0.3).fields, DIPOLE, line(600) / 3),
    "bicone": partial(sg.Bicone([1, 2], 0.3, 2.5).far_field, DIPOLE, [1.0, 2.0]),
    "plane": partial(ground().fields, DIPOLE, line(2100)),
    "buried": partial(sg.Buried(ground(), sg.Ball(0.1, 5), [0, 0, -0.5]).fields, DIPOLE, line(4200)),
    "meshed": meshed,
    "cylinder": partial(coated(sg.LayeredCylinder).fields, DIPOLE, line(40), rtol=1e-4),
    "coupling": partial(coated(sg.LayeredCylinder).coupling_matrix, SLOTS, 2, rtol=1e-4),
}


@pytest.mark.parametrize("name", CALLS)
def test_every_medium_spreads_its_work_and_gives_the_serial_bits(name):
    executor = Pickling()
    assert np.array_equal(CALLS[name](executor=executor), CALLS[name](executor=None))
    assert executor.tasks > 1
