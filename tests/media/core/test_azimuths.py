"""Azimuths that look like degrees are warned of. Any other warning fails a test."""

import numpy as np
import pytest

import symgf as sg

SPACE, CYLINDER = sg.FreeSpace(2.3), sg.LayeredCylinder(2.3, [0.4], ["pec", 1])
DIPOLE = sg.ElectricDipole([0.2, 0, 1.5], [1, 0, 0])
CALLS = {
    "far_field": lambda phi: SPACE.far_field(DIPOLE, 1.0, [0, phi]),
    "directivity": lambda phi: SPACE.directivity(DIPOLE, 1.0, -phi),
    "echo_width": lambda phi: CYLINDER.echo_width(sg.PlaneWave([1, 0, 0], [0, 0, 1]), phi),
    "surface_green": lambda phi: CYLINDER.surface_green(phi, 0.3),
    "slot": lambda phi: sg.AxialSlot(phi, 0, 0.3, 0.01),
    "aperture": lambda phi: sg.Aperture(max, phi=(phi, phi + 2)),
}


@pytest.mark.parametrize("name", CALLS)
def test_whole_numbers_past_a_turn_are_warned_of_once_at_the_caller(name):
    with pytest.warns(UserWarning, match=r"90.0 is a whole number.*degrees") as caught:
        CALLS[name](90)
    assert [each.filename for each in caught] == [__file__]
    CALLS[name](4)
    CALLS[name](np.radians(450))


def test_they_are_still_taken_as_radians():
    with pytest.warns(UserWarning, match="degrees"):
        got = SPACE.far_field(DIPOLE, 1.0, 7)
    assert got == pytest.approx(SPACE.far_field(DIPOLE, 1.0, 7 - 2 * np.pi))


def test_a_pattern_warns_too():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    with pytest.warns(UserWarning, match="degrees") as caught:
        pyplot.close(sg.plot.pattern(SPACE, DIPOLE, phi=90, samples=5).figure)
    assert len(caught) == 1
