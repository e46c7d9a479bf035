"""The power that spreads from a cylinder: by orders in φ, and by quadrature in t = ln tan(θ/2).

A leaky wave makes a lobe that may be narrower than any double, and yet carries much power. With no loss, the
power at each axial wavenumber is also the source's work there, by Poynting's theorem. That is analytic, so a
path passes the lobes.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..._errors import ConvergenceError
from ...numerics.integrate import Path, adaptive_samples
from ...numerics.precision import DOUBLE
from ...numerics.rounding import with_scattered_phases
from ..core import Estimate, Stack, blocks
from .far_field import FarPair
from .grid import significant_orders
from .points import CylindricalPoints
from .singularities import singularity_bounds
from .spectrum import block_length

# Derived: of t. Nearer the axis, a double cannot tell cos θ from 1.
_END = 17.0
# The rest are arbitrary, and checked by the tests of power in test_cylinder.py.
_NOISY = 10.0  # of t, past which a term that is not finite is dropped
_FIRST_END = 7  # of t, the least at which the integral of the work may end
_WORK_EDGES, _PATTERN_EDGES = np.array([1, 3, 6]), np.array([-_END, -8, -3, -1, 0, 1, 3, 8, _END])
# The dip of the path: at most in t, and in h times a slot's length.
_DEEPEST, _SLOT_DIP = 0.4, 2
_LEAST_WEIGHT = 1e-13  # of a node; a lobe that needs less is too narrow for doubles
_TOLERANCE_SHARE = 0.25  # that the work's error may take
_SAFETY, _ROUNDINGS = 3, 30  # on the scatter of the perturbed run, and of each term
_SLOW_FALL = 0.8  # in a unit of t; an amplitude that keeps more than this is not falling exponentially
_UNSEEN_LENGTH = 4 * _END  # in t, for which the order 0 is taken to last past the end
_BLOCK, _MAX_WORK = 40_000, 1e8  # orders times directions
_SHARP = "a leaky wave makes a lobe that is too sharp to be summed; give the layers a slight loss"


def pattern_norm(towards: Callable[[CylindricalPoints], FarPair], moment: np.ndarray) -> Estimate:
    """∫|F|² dΩ of the source that `towards` pairs with some directions."""
    pair = towards(_directions(np.zeros(1), 0))
    stack, value, noise = pair.stack, 0.0, math.inf
    materials = np.array([stack.eps, stack.mu])[:, stack.first :]
    if len(stack.radii) > stack.first and (materials == abs(materials)).all():
        with suppress(ConvergenceError):
            value, noise = _from_work(pair, moment)
    # A small source's work is mostly stored, and its rounding hides the rest.
    if not noise < pair.effort.rtol * value * _TOLERANCE_SHARE:
        try:
            value, noise = _from_pattern(lambda t: towards(_directions(t, len(stack.radii))), moment)
        except ConvergenceError:
            if not noise < value:
                raise
    limit = "a wave that barely leaks, or that clings to the axis, limits its sum; add a slight loss"
    return Estimate.single(value, noise, 0.0, value, limit, True)


def _from_work(pair: FarPair, moment: np.ndarray) -> tuple[float, float]:
    """The norm and its error, from Im G at the source, over the wavenumbers that radiate."""
    stack, layer, radius = pair.stack, int(pair.there.layers[0]), pair.there.radii[0]
    k, chi = stack.k(DOUBLE).real, (stack.eps if pair.is_dual else stack.mu).real
    count = math.ceil(significant_orders(k[stack.first :].max() * stack.radii[-1], DOUBLE.nepers))
    shares, budget = abs(moment) ** 2, _Budget(stack, count)

    def probes(t: np.ndarray) -> np.ndarray:
        values = np.zeros((2, 1, len(t)), complex)
        for block in budget.blocks(len(t)):
            own = replace(pair, here=_directions(-t[block], layer))
            values[:, 0, block] = [shares @ own.self_reaction(count, is_fine) for is_fine in (True, False)]
        return np.asarray(values * (2 * k[-1] / np.cosh(t) ** 2))

    depth = min(singularity_bounds(stack).depth, _SLOT_DIP / pair.slot.length if pair.slot else math.inf)
    dip = min(math.atan(depth / k[-1]), _DEEPEST, 1 / math.sqrt(k[-1] * max(radius, stack.radii[-1])))
    # Towards the axis the integrand falls as exp(−2t) and its rounding grows, so it ends where it is surest.
    ends = np.arange(_FIRST_END, _END) - 1j * dip
    last, moved = probes(ends)[:, 0]
    errors = np.nan_to_num(2 * abs(last[1:] - last[:-1] / math.e**2) + abs(last - moved)[1:], nan=math.inf)
    best = 1 + errors.argmin()
    path = Path.through([0, dip - 1j * dip, *(_WORK_EDGES - 1j * dip), ends[best]])
    rule, samples = adaptive_samples(path, probes)
    own, perturbed = samples[:, 0] * rule.weights
    value = (own.sum() + last[best] / 2).imag * (1 if pair.slot is None else -1)
    if pair.slot is None:
        # The direct wave's, within the cone that these wavenumbers make in its own layer.
        c = min(k[-1] / k[layer], 1)
        value += k[layer] * (shares @ [3 + c * c, 3 + c * c, 6 - 2 * c * c]) * c / (24 * math.pi)
    factor = chi[-1] / (chi[layer] * k[-1])
    return value * factor, (_rounding_error(own, perturbed) + errors.min()) * factor


def _from_pattern(towards: Callable[[np.ndarray], FarPair], moment: np.ndarray) -> tuple[float, float]:
    """The norm and its error."""
    pair = towards(np.zeros(1))
    stack, k = pair.stack, abs(pair.stack.k(DOUBLE)[-1])
    count = max(
        pair.order_count(k, True), math.ceil(significant_orders(k * pair.there.radii[0], DOUBLE.nepers))
    )

    def amplitudes(t: np.ndarray, is_fine: bool) -> np.ndarray:
        values = towards(t).amplitudes(moment, count, is_fine) / np.cosh(t)
        # By the axis a high order's determinant may round to zero. The perturbed run shows what is lost.
        return np.where(np.isfinite(values) | (abs(t) < _NOISY), values, 0)

    budget = _Budget(stack, count)
    # An amplitude shows a narrow resonance from much further off than its square does.
    phases = with_scattered_phases(DOUBLE, np.ones(6 * count)).reshape(6, count)

    def probes(nodes: np.ndarray) -> np.ndarray:
        values = np.zeros((2, 2, len(nodes)), complex)
        for block in budget.blocks(len(nodes)):
            for row, is_fine in enumerate((True, False)):
                own = amplitudes(nodes.real[block], is_fine)
                values[row][:, block] = (abs(own) ** 2).sum((0, 1)), np.tensordot(phases, own)
        return values

    try:
        rule, samples = adaptive_samples(Path.through(_PATTERN_EDGES), probes)
    except ConvergenceError:
        if budget.done > _MAX_WORK:
            raise
        raise ConvergenceError(_SHARP) from None
    if abs(rule.weights).min() < _LEAST_WEIGHT:
        raise ConvergenceError(_SHARP)
    own, perturbed = samples[:, 0].real * rule.weights.real
    ends = (amplitudes(sign * (_END - np.arange(3.0)), True) for sign in (1, -1))
    tail, tail_error = np.sum([_tail(end, len(stack.radii) == stack.first) for end in ends], axis=0)
    return 2 * math.pi * (own.sum() + tail), 2 * math.pi * (_rounding_error(own, perturbed) + tail_error)


class _Budget:
    """Cuts directions into blocks, and refuses too many."""

    def __init__(self, stack: Stack, orders: int) -> None:
        self._stack, self._orders, self.done = stack, orders, 0
        # A pattern has about as many lobes in θ as it has orders.
        self._require_room(4 * orders**2)

    def blocks(self, directions: int) -> Sequence[slice]:
        self.done += 2 * directions * self._orders
        self._require_room(self.done)
        return blocks(directions, block_length(self._stack, _BLOCK // self._orders))

    @staticmethod
    def _require_room(work: int) -> None:
        if work > _MAX_WORK:
            raise ConvergenceError("the far field has too many lobes to be summed; use far_field()")


def _rounding_error(own: np.ndarray, perturbed: np.ndarray) -> float:
    rounding = _ROUNDINGS * DOUBLE.unit * abs(own).sum()
    return float(_SAFETY * np.linalg.norm(own - perturbed) + abs(own.sum() - perturbed.sum()) + rounding)


def _directions(t: np.ndarray, layer: int) -> CylindricalPoints:
    return CylindricalPoints(1 / np.cosh(t), 1 + 0 * t, 0 * t, -np.tanh(t), np.full(len(t), layer), True)


def _tail(last: np.ndarray, is_bare: bool) -> tuple[float, float]:
    """The integral past the end, and its error, from the amplitudes there and at unit steps back.

    Along bare metal the order 0 falls only as 1/(t + c), which is integrated exactly.
    """
    densities = (abs(last) ** 2).sum(axis=0)
    clinging = last[np.argmax(abs(last[:, 0, 0])), 0]
    if not (is_bare and abs(clinging[0]) > _SLOW_FALL * abs(clinging[1])):
        return 0.0, float(densities[0, 0] * _UNSEEN_LENGTH + densities[1:, 0].sum())
    offsets = clinging[1:] / (clinging[1:] - clinging[:-1]) + np.arange(2)
    near, further = densities[0, 0] * abs(offsets) ** 2 * np.angle(offsets) / offsets.imag
    return float(near), float(abs(near - further) + densities[1:, 0].sum())
