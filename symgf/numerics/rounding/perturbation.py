"""Estimate rounding errors by a second run with perturbed inputs.

A stable algorithm returns the exact result for inputs that are wrong by a few roundings. So a solver runs
twice, the second time with its inputs `perturbed` by that much. The `change` of the result, times a safety
factor, is its estimate. That sees a resonance and a cancellation alike, but it is a sample and not a bound.
A solver therefore adds a floor, of some roundings times the sizes of the terms that it sums.

Where a second run would cost a second factorisation, errors of the right sizes are sent through the
first, `with_scattered_phases`. Both ways are small-sample statistical condition estimates, in the sense of
Kenney and Laub (1994).
"""

import numpy as np

from ..precision import Arithmetic, Array, Number

# The two runs, along an axis that the solvers' docstrings call `run`.
NOMINAL, PERTURBED = 0, 1
# In roundings. Derived: the least relative change that moves every floating-point number.
_STEP = 2
# What multiplies the change: of a series, and of a spectrum that is integrated or sampled. Arbitrary.
# If one is too small, `python -m campaigns.solvers` misses a tolerance; if too large, Arb takes over early.
SERIES_SAFETY, SPECTRUM_SAFETY = 2, 4
# Derived: π(3 − √5), whose multiples fill the circle most evenly.
_GOLDEN_ANGLE = 2.399963


def perturbed(arithmetic: Arithmetic, values: Array, steps: Array | Number) -> Array:
    """The values, each moved by so many of the least steps, relative to itself. No step leaves it as it is.

    Inputs that enter as a difference or a ratio need unequal steps, or that would not move.
    """
    return values + values * (_STEP * arithmetic.unit * steps)


def alternating(count: int, even: int, odd: int) -> np.ndarray:
    """Steps that differ between neighbours."""
    return even + (odd - even) * (np.arange(count) % 2)


def change(runs: Array) -> Array:
    """From the nominal run to the perturbed one, along the first axis."""
    return runs[PERTURBED] - runs[NOMINAL]


def with_scattered_phases(arithmetic: Arithmetic, sizes: Array) -> Array:
    """Errors of these sizes, with phases that follow no pattern along the first axis."""
    phases = np.exp(1j * _GOLDEN_ANGLE * np.arange(len(sizes)) ** 2)
    return sizes * arithmetic.complex(phases.reshape(-1, *[1] * (sizes.ndim - 1)))
