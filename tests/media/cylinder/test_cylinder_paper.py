"""The paper's residues and branch cut, beside the solver."""

import numpy as np
import pytest

import symgf as sg
from symgf.kernels import cylinder_paper as kernels
from symgf.media.cylinder.paper import coupling as route
from symgf.media.cylinder.paper.coat import Coat
from symgf.media.cylinder.paper.contour import Contour

K0 = 2 * np.pi
PAPER = sg.LayeredCylinder(sg.wavenumber(frequency=9.6e9), [0.310, 0.312], ["pec", 2.55, 1])
THIN = sg.LayeredCylinder(K0, [0.83, 0.9], ["pec", 2.55, 1])
THICK = sg.LayeredCylinder(K0, [0.21, 0.93], ["pec", 4.3, 1])
BARE = sg.LayeredCylinder(K0, [1.7], ["pec", 1])
WIRE = sg.LayeredCylinder(K0, [0.03, 0.045], ["pec", 2.1, 1])


def pair(dphi, dz, length=0.43, width=1e-7):
    return sg.AxialSlot(0.3, -0.125, length, width), sg.AxialSlot(0.3 + dphi, dz - 0.125, length, width)


def close_to(expected, rtol):
    return pytest.approx(expected, rel=rtol, abs=0)


@pytest.mark.slow
def test_the_papers_geometry_with_and_without_the_jump_term():
    """The values are from a separate program, to four digits, and for exp(+jωt)."""
    slots, coat = pair(0.05, 0, 0.010, 0.001), Coat(PAPER.stack(0))
    coupling = PAPER.paper_coupling(*slots)
    assert coupling.conjugate() == pytest.approx(4.723e-5 + 4.943e-5j, abs=7e-9)
    weights = route._order_weights(coat, route.NarrowPair.checked(*slots, coat.inner))

    def at_jump(h):
        waves = kernels.auxiliary_wave(h, coat.k0, 0)
        return waves, abs(waves)

    total = Contour(coat, 0.01).total(weights, at_jump, 0.05 * coat.inner, 1e-6)
    printed = coupling + 2 * 0.001 * total.values[0] / (4 * np.pi**2)
    assert printed.conjugate() == pytest.approx(13.08e-5 + 1.618e-5j, abs=5e-8)


@pytest.mark.parametrize(
    ("cylinder", "slots", "p", "q"),
    [
        (PAPER, pair(0.05, 0.004, 0.010, 1e-9), 1, 2),
        pytest.param(PAPER, pair(3.0, -0.1, 0.010, 1e-9), 1, 1, marks=pytest.mark.slow),
        (THIN, pair(0.4, 0.17), 2, 1),
        (THIN, pair(-0.4, -0.17), 2, 3),
        (THIN, pair(0.4, 0.43), 1, 3),
        (THIN, pair(7.5, 9.1), 4, 4),
        (THIN, pair(0, 0.8, width=3e-6), 1, 2),
        pytest.param(THICK, pair(1.2, 0.11), 1, 2, marks=pytest.mark.slow),
        pytest.param(THICK, pair(2.9, 0), 3, 1, marks=pytest.mark.slow),
        pytest.param(THICK, pair(0.7, -1.3), 2, 2, marks=pytest.mark.slow),
        (BARE, pair(0.3, -0.29), 1, 4),
        (BARE, pair(np.pi, 0), 1, 1),
        (WIRE, pair(2.2, 0.2), 3, 2),
    ],
)
def test_narrow_slots_couple_as_the_solver_says(cylinder, slots, p, q):
    expected = cylinder.slot_coupling(*slots, p, q, rtol=1e-9)
    assert cylinder.paper_coupling(*slots, p, q, rtol=1e-9) == close_to(expected, 2e-9)


@pytest.mark.parametrize("width", [1e-7, 1e-9])
@pytest.mark.slow
def test_very_narrow_slots_in_line_on_a_large_cylinder(width):
    cylinder, slots = sg.LayeredCylinder(K0, [9.5, 9.513], ["pec", 2.9, 1]), pair(0, 0.9, width=width)
    assert cylinder.slot_coupling(*slots, 3, 3) == close_to(cylinder.paper_coupling(*slots, 3, 3), 2e-8)


def test_those_cases_have_several_poles_to_an_order_and_one_within_rounding_of_the_branch_point():
    assert len(THICK.surface_waves(1)) >= 4
    assert WIRE.surface_waves(1).tolist() == [close_to(K0, 1e-12)]


def test_each_tolerance_is_met():
    slots = pair(1.1, 0.3)
    expected = THIN.slot_coupling(*slots, 2, 1, rtol=1e-12)
    for rtol in (1e-2, 1e-5, 1e-11):
        assert THIN.paper_coupling(*slots, 2, 1, rtol=rtol) == close_to(expected, rtol)


def test_the_true_width_matters_as_its_square():
    wide, narrow = (
        THIN.slot_coupling(*slots) / THIN.paper_coupling(*slots) - 1
        for slots in (pair(0.6, 0.2, width=0.02), pair(0.6, 0.2, width=0.01))
    )
    assert wide == close_to(4 * narrow, 1e-2)


def test_level_slots_of_unlike_parity_have_a_null():
    assert THIN.paper_coupling(*pair(0.6, 0), 1, 2) == 0
    with pytest.raises(sg.ConvergenceError, match=r"reached a relative error of .* cancel"):
        THIN.paper_coupling(*pair(0.6, 1e-11), 1, 2)
    slope = THIN.paper_coupling(*pair(0.6, 1e-5), 1, 2, rtol=1e-6) / 1e-5
    assert THIN.paper_coupling(*pair(0.6, 1e-11), 1, 2, atol=1e-20) == pytest.approx(1e-11 * slope, abs=1e-20)


def test_a_sweep_a_convention_and_a_coat_in_two_parts():
    slots = pair(1.1, 0.3)
    split = sg.LayeredCylinder([K0, 5.1], [0.83, 0.85, 0.9], ["pec", 2.55, 2.55, 1], convention="engineering")
    expected = THIN.at([K0, 5.1]).slot_coupling(*slots, 1, 2).conj()
    assert split.paper_coupling(*slots, 1, 2) == close_to(expected, 2e-8)


def test_a_missed_pole_is_noticed(monkeypatch):
    found = Coat.poles
    monkeypatch.setattr(Coat, "poles", lambda coat: found(coat)[:-2])
    with pytest.raises(sg.ConvergenceError, match="do not add up"):
        THICK.paper_coupling(*pair(1.2, 0.11))


@pytest.mark.parametrize(
    ("cylinder", "slots", "message"),
    [
        (sg.LayeredCylinder(K0, [0.014, 0.047], ["pec", 80, 1]), pair(2, 0.1), "complex modes"),
        (sg.LayeredCylinder(K0, [400], ["pec", 1]), pair(3, 0), "short of rtol"),
        (THIN, pair(0, 0.43), "too near"),
        (THIN, pair(1, 1e6), "too far apart"),
    ],
)
def test_what_is_out_of_reach_says_so(cylinder, slots, message):
    with pytest.raises(sg.ConvergenceError, match=message):
        cylinder.paper_coupling(*slots)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([0.8, 0.85, 0.9], ["pec", 2, 3, 1]), "2 coats"),
        (([0.8, 0.9], ["pec", 2 + 0.1j, 1]), "loss"),
        (([0.8, 0.9], ["pec", -3, 1]), "less than 1"),
        (([0.8, 0.9], ["pec", 2, 1], [1, 2, 1]), "mu"),
        (([0.8, 0.9], ["pec", 3, 2]), "exterior"),
        (([0.8, 0.9], [4, 2, 1]), "conductor"),
        (([0.0119, 0.03228], ["pec", 200, 1]), "backward wave"),
    ],
)
def test_a_cylinder_that_the_paper_does_not_cover(arguments, message):
    with pytest.raises(sg.InputError, match=message):
        sg.LayeredCylinder(K0, *arguments).paper_coupling(*pair(1, 0.2))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (pair(0, 0), "self term"),
        (pair(2 * np.pi, 0), "self term"),
        (pair(0, 0.2), "partly cover"),
        ((pair(1, 0)[0], pair(1, 0, length=0.5)[1]), "length = 0.5"),
        ((pair(1, 0)[0], pair(1, 0, width=0.01)[1]), "width = 0.01"),
        ((pair(1, 0)[0], (1, 0)), "must be an AxialSlot"),
        ((*pair(1, 0), 1, 0), "q = 0"),
    ],
)
def test_slots_that_the_paper_does_not_cover(arguments, message):
    with pytest.raises(sg.InputError, match=message):
        THIN.paper_coupling(*arguments)
