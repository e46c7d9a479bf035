"""Where the spectrum of some plane layers is free of poles and cuts, so that a path may go there.

The integral is defined along the real axis. Forward waves put their poles above it, or on it without loss.
Backward waves, which metals and negative indices can guide, put theirs below. Each region is tested by the
argument principle.
"""

import math
from dataclasses import replace

import numpy as np

from ..._caching import cached_property
from ..._errors import ConvergenceError
from ...numerics.integrate import first_zero_free, zero_count
from ...numerics.precision import DOUBLE
from .spectrum import Spectrum
from .stack import PlaneStack

# No path leaves the sector |arg λ| ≤ 30°.
SLOPE = math.tan(math.pi / 6)
_LEAST_SLOPE = 1e-7  # arbitrary
# Enough loss to move a pole off the axis, and far too little to move it out of the narrowest sector.
_TRIAL_LOSS = 1e-11
# Derived: past every wavenumber, and one over every thickness, that the limits on the input allow.
_FURTHEST_POLE = 1e70
# Derived: in the sector a round trip through a layer damps by exp(−2 cos 30° · |λ|d) = exp(−1.73 |λ|d) at
# large λ. The rest is a margin for the layer's own wavenumber.
_ROUND_TRIP_DAMPING = 1.4
# The rest are arbitrary, and checked by test_extreme_metals.py and `campaigns.solvers plane`.
_WEAK_ROUND_TRIP = 0.02  # a pole needs a round-trip reflection of 1
_OCTAVES = 2.0 ** np.arange(8)  # at which that is sampled
_OUTWARDS, _SHALLOWER, _DEEPER = 1.5, 1 / 8, 2  # the ratios of the searches
_NEAR_ORIGIN = 1e-6  # of the least wavenumber, where a count starts
_LEAST_GAIN_DEPTH = 1e-9  # of the reach
# The margins by which a branch point is kept from the sector's edge, and from a wedge's top and tip.
_EDGE_MARGIN, _TOP_MARGIN, _TIP_MARGIN = 0.9, 1.2, 1.1


class PoleFreeRegion:
    """The part of the λ plane that a Sommerfeld path may use. Each bound is found when first needed."""

    def __init__(self, stack: PlaneStack) -> None:
        self._stack, self.k = stack, stack.k(DOUBLE)
        materials = np.append(stack.eps, stack.mu)
        self._is_ordinary, self.has_gain = bool((materials.real >= 0).all()), bool((materials.imag < 0).any())

    @cached_property
    def reach(self) -> float:
        """Past this modulus the sector holds no singularity."""
        eps, mu = self._stack.eps, self._stack.mu
        # A mode's energy balance gives this bound, if no real part is negative.
        reach = 2 * self._stack.k0 * math.sqrt(abs(eps).max() * abs(mu).max())
        if self._is_ordinary:
            return reach
        squares = self.k**2
        for chi in (eps, mu):
            contrast = chi[1:] ** 2 - chi[:-1] ** 2
            plasmons = (squares[:-1] * chi[1:] ** 2 - squares[1:] * chi[:-1] ** 2)[contrast != 0]
            reach = max(reach, 2 * math.sqrt(abs(plasmons / contrast[contrast != 0]).max(initial=0)))
        while self._may_resonate(reach):
            reach *= _OUTWARDS
            if reach > _FURTHEST_POLE:
                raise ConvergenceError(
                    "these layers guide waves that are endlessly short, as between opposite eps or mu; add a "
                    "slight loss"
                )
        return reach

    def _may_resonate(self, modulus: float) -> bool:
        """Whether some layer can return a wave of this modulus or more without damping it well."""
        lam = modulus * _OCTAVES
        single = [abs(r[0]) for r in Spectrum(self._stack, DOUBLE, lam + 0j).reflections()]
        faces = np.maximum([*single, *[np.ones((2, len(lam)))] * self._stack.is_grounded], 1)
        damping = np.exp(_ROUND_TRIP_DAMPING * np.diff(self._stack.interfaces)[:, None, None] * lam)
        return not (faces[:-1] * faces[1:] * damping < _WEAK_ROUND_TRIP).all()

    @cached_property
    def slope(self) -> float:
        """A path may descend at this slope from the origin."""
        if self._is_ordinary:
            return SLOPE
        if self.has_gain:
            raise ConvergenceError(
                "layers with gain and with a negative eps or mu do not say on which side of a pole the "
                "Sommerfeld integral passes; remove the gain"
            )
        eps, mu = (chi + 1j * _TRIAL_LOSS * abs(chi) for chi in (self._stack.eps, self._stack.mu))
        lossy, backward = replace(self._stack, eps=eps, mu=mu), self.k[self.k.real < 0]
        slope = min(SLOPE, abs(backward.imag / backward.real).min(initial=2) / 2)
        near, far = _NEAR_ORIGIN * abs(self.k).min(), self.reach

        def poles_above(slope: float) -> int | None:
            return _pole_count(lossy, [near, near * (1 - 1j * slope), far * (1 - 1j * slope), far])

        if (slope := first_zero_free(poles_above, slope, _SHALLOWER, _LEAST_SLOPE)) > _LEAST_SLOPE:
            return slope
        raise ConvergenceError(
            "these layers carry a backward wave with no loss, whose pole or cut lies on the path of the "
            "Sommerfeld integral; give the negative eps or mu a loss, such as a millionth of its size"
        )

    @cached_property
    def gain_depth(self) -> float:
        """The depth below the real axis to which gain has moved the singularities."""
        if not self.has_gain or not self._is_ordinary:
            return 0.0
        depth = 2 * float(abs(np.minimum(self.k.imag, 0)).max()) or _LEAST_GAIN_DEPTH * self.reach
        deepest = SLOPE * self.reach if (-self.k.imag < _EDGE_MARGIN * SLOPE * self.k.real).all() else 0

        def poles_below(depth: float) -> int | None:
            corners = [depth / SLOPE - 1j * depth, self.reach * (1 - 1j * SLOPE), self.reach - 1j * depth]
            return _pole_count(self._stack, corners)

        if (depth := first_zero_free(poles_below, depth, _DEEPER, deepest)) < deepest:
            return depth
        raise ConvergenceError("the gain is too great for the Sommerfeld integral to pass below its poles")

    def earliest_fork(self, least: float, depth: float, height: float) -> float:
        """An x ≥ `least` such that the wedge opening rightwards from x − i·depth is clear to ±`height`."""
        branches = np.where(self.k.real < 0, -self.k, self.k)
        is_low = abs(branches.imag) < _TOP_MARGIN * height
        x = max(least, (_TIP_MARGIN * branches.real - abs(branches.imag) / 2)[is_low].max(initial=0))

        def poles_in_wedge(x: float) -> int | None:
            tip, run = x - 1j * depth, (height + depth) / SLOPE
            low, high = tip + run * (1 - 1j * SLOPE), tip + run * (1 + 1j * SLOPE)
            end = _OUTWARDS * max(self.reach, high.real)
            return _pole_count(self._stack, [tip, low, end + 1j * low.imag, end + 1j * high.imag, high])

        x = math.inf if self.has_gain else first_zero_free(poles_in_wedge, x, _OUTWARDS, self.reach)
        return max(least, min(x, self.reach))


def _pole_count(stack: PlaneStack, corners: list[complex]) -> int | None:
    with DOUBLE.active():
        return zero_count(lambda lam: -Spectrum(stack, DOUBLE, lam).log_transmission(), corners)
