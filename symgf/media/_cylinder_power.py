"""The power that spreads from a cylinder: by orders in φ, and by quadrature in t = ln tan(θ/2)."""

import math
from collections.abc import Callable

import numpy as np

from .._errors import ConvergenceError
from ..numerics._arithmetic import DOUBLE
from ..numerics._contours import resolved_rule
from ._accuracy import Estimate
from ._cylinder_far import FarLink
from ._cylinder_grid import carrying_orders
from ._cylinder_places import Axial

_END = 17.0  # of t. Nearer the axis, a double cannot tell cos θ from 1.
_NARROWEST = 1e-11
_BLOCK, _MAX_WORK = 40_000, 1e8  # orders times directions
_SHARP = "a leaky wave makes a lobe that is too sharp to be summed; give the layers a slight loss"


def pattern_norm(towards: Callable[[Axial], FarLink], moment: np.ndarray) -> Estimate:
    """∫|F|² dΩ of the source that `towards` links to some directions."""
    link = towards(_directions(np.zeros(1), 0))
    stack, k = link.stack, abs(link.stack.k(DOUBLE)[-1])
    count = max(link.order_count(k, True), math.ceil(carrying_orders(k * link.there.radii[0], DOUBLE.nepers)))
    # An amplitude shows a narrow resonance from much further off than its square does.
    scrambler, work = np.exp(1j * np.arange(6 * count) ** 2).reshape(6, count), 0

    def amplitudes(t: np.ndarray, is_fine: bool) -> np.ndarray:
        nonlocal work
        if (work := work + len(t) * count) > _MAX_WORK:
            raise ConvergenceError("the far field has too many lobes to be summed; use far_field()")
        return towards(_directions(t, len(stack.radii))).amplitudes(moment, count, is_fine) / np.cosh(t)

    def probes(nodes: np.ndarray) -> np.ndarray:
        values = np.zeros((2, 2, len(nodes)), complex)
        for block in np.array_split(np.arange(len(nodes)), math.ceil(len(nodes) / max(1, _BLOCK // count))):
            for row, is_fine in enumerate((True, False)):
                own = amplitudes(nodes.real[block], is_fine)
                values[row][:, block] = (abs(own) ** 2).sum((0, 1)), np.tensordot(scrambler, own)
        return values

    edges = np.array([-_END, -8, -3, -1, 0, 1, 3, 8, _END])
    try:
        rule = resolved_rule(DOUBLE, edges[:-1], edges[1:], probes, np.zeros(len(edges) - 1))
    except ConvergenceError:
        if work > _MAX_WORK:
            raise
        raise ConvergenceError(_SHARP) from None
    if abs(rule.weights).min() < _NARROWEST / 100:
        raise ConvergenceError(_SHARP)
    own, twin = probes(rule.nodes)[:, 0].real * rule.weights.real
    noise = 3 * np.linalg.norm(own - twin) + abs(own.sum() - twin.sum()) + 30 * DOUBLE.unit * own.sum()
    ends = (amplitudes(sign * (_END - np.arange(3.0)), True) for sign in (1, -1))
    tails = np.sum([_tail(end, len(stack.radii) == stack.first) for end in ends], axis=0)
    value = own.sum() + tails[0]
    limit = "a wave that barely leaks, or that clings to the axis, limits its sum; add a slight loss"
    return Estimate.single(value, noise + tails[1], 0.0, value, limit, True).times(2 * math.pi)


def _directions(t: np.ndarray, layer: int) -> Axial:
    return Axial(1 / np.cosh(t), 1 + 0 * t, 0 * t, -np.tanh(t), np.full(len(t), layer), True)


def _tail(last: np.ndarray, is_bare: bool) -> tuple[float, float]:
    """The integral past the end, and its error, from the amplitudes there and at unit steps back.

    Along bare metal the order 0 falls only as 1/(t + c), which is integrated exactly.
    """
    densities = (abs(last) ** 2).sum(axis=0)
    clinging = last[np.argmax(abs(last[:, 0, 0])), 0]
    if not (is_bare and abs(clinging[0]) > 0.8 * abs(clinging[1])):
        return 0.0, float(densities[0, 0] * 4 * _END + densities[1:, 0].sum())
    offsets = clinging[1:] / (clinging[1:] - clinging[:-1]) + np.arange(2)
    near, further = densities[0, 0] * abs(offsets) ** 2 * np.angle(offsets) / offsets.imag
    return float(near), float(abs(near - further) + densities[1:, 0].sum())
