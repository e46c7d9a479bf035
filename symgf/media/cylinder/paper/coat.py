"""The one lossless coat of Zheng and Yang: its spectrum and its guided poles."""

import math
from itertools import count

import numpy as np

from ...._errors import InputError
from ....kernels import cylinder_paper as kernels
from ....numerics.precision import DOUBLE
from ....numerics.special import ModifiedBessel, Orders
from ...core import VACUUM_IMPEDANCE, RequestedAccuracy, Stack, merged_stack
from ..modes import guided_wavenumbers

# Arbitrary: a pole need only lie well inside the circle that takes its residue.
_POLE_ACCURACY = RequestedAccuracy(1e-10, None, None, "physics")


class Coat:
    """On a bare cylinder it has no thickness."""

    def __init__(self, given: Stack) -> None:
        self._stack = stack = merged_stack(given)
        eps = stack.eps[1]
        for is_uncovered, what in (
            (len(stack.radii) > 2, f"{len(stack.radii) - 1} coats"),
            ((stack.mu[1:] != 1).any(), "a mu other than 1"),
            (stack.eps[-1] != 1, "an exterior whose eps is not 1"),
            (eps.imag != 0, "a coat with loss or gain"),
            (eps.real < 1, f"a coat whose eps = {eps.real:g} is less than 1"),
        ):
            if is_uncovered:
                raise InputError(
                    f"the cylinder has {what}, but the paper covers one lossless, non-magnetic dielectric "
                    "coat in a vacuum; use slot_coupling()"
                )
        self.k0, self.eps = float(stack.k0), float(eps.real)
        self.inner, self.outer = float(stack.radii[0]), float(stack.radii[-1])
        self.k = self.k0 * math.sqrt(self.eps)

    def decay(self, h: np.ndarray) -> np.ndarray:
        """γ outside. Its cut is the paper's, from k0 to 0 and then up the imaginary axis."""
        return np.asarray(np.sqrt((h - self.k0) * (h + self.k0)))

    def spectrum(self, orders: int, h: np.ndarray) -> np.ndarray:
        """[n < orders, h]. The paper drops a term that has no cut, but without it there are false poles."""
        outside, inside = ((h - k) * (h + k) for k in (self.k0, self.k))
        with DOUBLE.active():
            metal, rim, vacuum = (
                ModifiedBessel(DOUBLE, Orders(orders), np.sqrt(square), square, np.float64(radius))
                for square, radius in ((inside, self.inner), (inside, self.outer), (outside, self.outer))
            )
            waves = kernels.coat_waves(metal.propagation(rim), *metal.basis, *rim.basis)
            n = np.arange(orders)[:, None]
            values = kernels.coated_spectrum(
                n, h, self.k0, self.eps, outside, inside, vacuum.log_slope, *waves
            )
        return np.asarray(values / (self.k0 * VACUUM_IMPEDANCE))

    def poles(self) -> list[np.ndarray]:
        """For each order. Past the order 1, an order with no mode has none after it."""
        poles = []
        for order in count():
            poles.append(guided_wavenumbers(_POLE_ACCURACY, self._stack, order))
            if order > 1 and not poles[-1].size:
                break
        return poles
