"""Fourier integrals and series of an even or odd function that is analytic in a sector about the real axis.

Its values are taken on the right: along a body, or at whole numbers, and then on a fork of two legs. Each
exponential in the transform goes along the leg on which it decays; for a series that is the Abel–Plana
formula (DLMF §2.10(i)). So one set of nodes serves every offset, down to zero, and tails may be algebraic.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..precision import Arithmetic, Array, exp, expm1, inverse, midpoint, times_i
from .paths import BODY, LOWER, UPPER, QuadratureRule

# Arbitrary: a periodic image is dropped once it is this many nepers below rounding.
_IMAGE_MARGIN = 12


class Profile(NamedTuple):
    """A source's profile on (−half, half), by its Fourier transform.

    That is factor(x, parameter) · (exp(−ix·half) + sign · exp(ix·half)): a term for each end.
    The arrays lead with the axis of the items, and end with one of length 1 for the nodes.
    """

    half: Array
    sign: np.ndarray
    parameter: Array
    factor: Callable[[Array, Array], Array]
    factor_parity: int

    @property
    def parity(self) -> np.ndarray:
        return self.sign * self.factor_parity

    def of(self, items: np.ndarray) -> "Profile":
        return self._replace(half=self.half[items], sign=self.sign[items], parameter=self.parameter[items])


def integral_weights(rule: QuadratureRule, offsets: Array, profiles: Sequence[Profile], parity: int) -> Array:
    """Weights for ∫ f(x) exp(ix·offset) dx times the profiles' transforms, where f(−x) = parity · f(x)."""
    body, upper, lower = (rule.nodes[rule.legs == leg] for leg in (BODY, UPPER, LOWER))
    parts = (
        _folded_transform(body, exp(times_i(body * offsets)), profiles, parity),
        _decaying_part(upper, offsets, profiles, parity),
        parity * _decaying_part(-lower, offsets, profiles, parity),
    )
    return np.concatenate(parts, axis=-1) * rule.weights


def series_weights(
    arithmetic: Arithmetic,
    count: int,
    tail: QuadratureRule | None,
    offsets: Array,
    profiles: Sequence[Profile],
    parity: int,
) -> Array:
    """Likewise for Σ over all whole numbers, with |offset| ≤ π. The `tail` forks at count − ½."""
    n = arithmetic.real(np.arange(count))
    # The leading bits times n are exact, so that the phase of a high order keeps its digits.
    leading = arithmetic.real(offsets.astype(float).astype(np.float32))
    waves = exp(times_i(n * leading)) * exp(times_i(n * (offsets - leading)))
    # The transforms are 0/0 at the origin.
    n[0] = arithmetic.unit**2
    whole = _folded_transform(n, waves, profiles, parity)
    whole[..., 0] /= 2
    if tail is None:
        return whole
    x = tail.nodes * tail.legs
    weights = _decaying_part(x, offsets, profiles, parity)
    # The other periods matter only near the axis, or for profiles that reach round.
    clearance = 2 * math.pi - (abs(offsets) + sum(profile.half for profile in profiles)).max()
    near = np.flatnonzero(x.imag * clearance < arithmetic.nepers + _IMAGE_MARGIN)
    for turn in (-2, -1, 1, 2):
        image = _decaying_part(x[near], offsets + 2 * math.pi * turn, profiles, parity)
        # At the fork's foot, exp(2πix) is −1 exactly.
        beyond = 1 + np.exp(2j * math.pi * (x[near] - tail.legs[near] * (count - 0.5)))
        weights[..., near] += image if abs(turn) == 1 else image / beyond
    return np.concatenate([whole, weights * tail.weights * np.where(tail.legs == UPPER, 1, parity)], axis=-1)


def profile_transform(x: Array, profiles: Sequence[Profile]) -> Array:
    """The product of the profiles' transforms."""
    return _bounded_transform(x, profiles) * exp(times_i(-x * sum(profile.half for profile in profiles)))


def _bounded_transform(x: Array, profiles: Sequence[Profile]) -> Array:
    """The transforms, each times exp(ix·half), so that they are bounded above the real axis."""
    return math.prod(
        profile.factor(x, profile.parameter)
        * (1 + profile.sign + profile.sign * expm1(times_i(2 * x * profile.half)))
        for profile in profiles
    )


def _folded_transform(x: Array, waves: Array, profiles: Sequence[Profile], parity: int) -> Array:
    """`waves` times the transforms at x, plus the same at −x."""
    mirror = parity * math.prod(profile.parity for profile in profiles)
    both = waves + mirror * inverse(waves)
    return both * profile_transform(x, profiles) if profiles else both


def _decaying_part(x: Array, offsets: Array, profiles: Sequence[Profile], parity: int) -> Array:
    """The part of the folded transform that decays above the real axis."""
    width = sum(profile.half for profile in profiles)
    gaps = midpoint(abs(offsets) - width)
    mirror = parity * math.prod(profile.parity for profile in profiles)
    weights = _bounded_transform(x, profiles) * (
        _direct_or_mirrored(offsets, mirror) * exp(times_i(x * gaps))
    )
    # A profile that is too narrow to grow before the leg ends stays whole, since its parts would cancel.
    grows = (abs(offsets) + width).astype(float) * x.astype(complex).imag.max(initial=0) > 1
    if (items := np.flatnonzero(((gaps.astype(float) < 0) & grows).reshape(len(gaps), -1).any(axis=1))).size:
        weights[items] = _decaying_part_by_ends(
            x, offsets[items], [profile.of(items) for profile in profiles], parity
        )
    return weights


def _decaying_part_by_ends(x: Array, offsets: Array, profiles: Sequence[Profile], parity: int) -> Array:
    """The same where the profiles overlap, so that each choice of their ends must be taken apart."""
    mirror = parity * math.prod(profile.factor_parity for profile in profiles)
    constant, varying = 0, 0
    choices: list[tuple[Array, Array]] = [
        ((-profile.half, 1), (profile.half, profile.sign)) for profile in profiles
    ]
    for ends in itertools.product(*choices):
        position = midpoint(offsets + sum(shift for shift, _ in ends))
        share = _direct_or_mirrored(position, mirror) * math.prod(sign for _, sign in ends)
        constant, varying = constant + share, varying + share * expm1(times_i(x * abs(position)))
    return (constant + varying) * math.prod(profile.factor(x, profile.parameter) for profile in profiles)


def _direct_or_mirrored(positions: Array, mirror: Array) -> Array:
    """exp(ix|position|) comes from the transform or from its mirror image, and at zero half from each."""
    signs = np.sign(positions.astype(float))
    return (1 + signs) / 2 + mirror * (1 - signs) / 2
