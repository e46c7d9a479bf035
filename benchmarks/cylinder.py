"""Slots on Zheng and Yang's coated cylinder, beside SciPy's quadrature."""

from functools import partial

import numpy as np

from .definitions import Benchmark, Tool, stored

K0, A, B, EPS, LENGTH, WIDTH = 2 * np.pi * 9.6e9 / 299_792_458, 0.310, 0.312, 2.55, 0.010, 0.001
DPHI, DZ = 0.1, 0.03
STORED_MU_0 = 1.25663706212e-6


def symgf_slots(stretch, places):
    import symgf as sg

    slots = [sg.AxialSlot(phi, z, LENGTH, WIDTH) for phi, z in places]
    return sg.LayeredCylinder(stretch * K0, [A, B], ["pec", EPS, 1]), slots


def symgf_mutual(stretch):
    cylinder, slots = symgf_slots(stretch, [(0, 0), (DPHI, DZ)])
    return cylinder.slot_coupling(*slots)


def symgf_array(side, modes, stretch):
    """Half a wavelength apart, each way."""
    steps = np.pi / K0 * np.arange(side)
    cylinder, slots = symgf_slots(stretch, [(arc / A, z) for arc in steps for z in steps])
    return cylinder.coupling_matrix(slots, modes)


def scipy_mutual(stretch, **settings):
    from .plain_cylinder import coupling

    return coupling(stretch * K0, **settings)


def exact_mutual(_):
    from scipy.constants import mu_0

    return [stored("cylinder", "paper_mutual_11")[1] * STORED_MU_0 / mu_0]


JOBS = (
    Benchmark(
        "slots",
        "A mutual admittance on the coated cylinder",
        (
            Tool("symgf", symgf_mutual, compiles=True),
            # About the cheapest settings that give eight digits, found by trial.
            Tool("SciPy, tuned for 8 digits", partial(scipy_mutual, orders=310, end=4e4, rtol=1e-6)),
            # More orders would overflow.
            Tool("SciPy, at its best", partial(scipy_mutual, orders=380, end=5e5, rtol=1e-11)),
        ),
        Tool("stored", exact_mutual),
        np.atleast_1d,
        is_default=False,
    ),
    Benchmark(
        "slot-arrays",
        "Coupling matrices on that cylinder",
        (
            Tool("One slot, 5 modes", partial(symgf_array, 1, 5)),
            Tool("10 × 10 slots, 3 modes", partial(symgf_array, 10, 3)),
        ),
        is_default=False,
    ),
)
