"""A slot's current across its width and along its length, by its transforms, with one item for each slot."""

import numpy as np

from ...kernels import cylinder as kernels
from ...numerics.integrate import Profile
from ...numerics.precision import Arithmetic


def across_width(arithmetic: Arithmetic, widths: np.ndarray, radius: float) -> Profile:
    """Uniform, with a mean of 1. Its arrays are [slot, 1]."""
    half = arithmetic.real(widths)[:, None] / (2 * radius)
    return Profile(half, np.full(half.shape, -1), half, kernels.uniform_factor, -1)


def along_length(arithmetic: Arithmetic, lengths: np.ndarray, modes: int | np.ndarray) -> Profile:
    """Sines with a peak of 1. The axes of `modes` come between that of the slots and that of the nodes."""
    modes = np.asarray(modes)[None, ..., None]
    length = arithmetic.real(lengths).reshape(-1, *[1] * (modes.ndim - 1))
    beta = arithmetic.pi * arithmetic.real(modes) / length
    return Profile(length / 2, np.broadcast_to(2 * (modes % 2) - 1, beta.shape), beta, kernels.sine_factor, 1)
