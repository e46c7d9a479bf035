"""A body's outgoing waves in plane layers, and the linear system that sends them back to it.

With g the regular waves that a source makes at the body, W what the layers return and T the body's answer,
all that falls on the body is e = g + W T e, and it sends out c = T e.
"""

from typing import Any, NamedTuple

import numpy as np

from ..._caching import cached_property
from ...kernels import plane as kernels
from ...numerics.precision import Arithmetic, powers_of_i, settled, size, sqrt
from ...numerics.special import scaled_harmonics
from ..plane import DOWN, UP, Amplitudes, Layers
from .bodies import Basis, Response, degrees_of

# The last axis of the coefficients: their value, what the highest degrees add, and a sample of their noise.
VALUE, TAIL, NOISE = range(3)


class Outgoing:
    """The outgoing waves as an `Emitter`: each as a column, or mixed by `coefficients[order]`."""

    def __init__(self, basis: Basis, orders: list[int], coefficients: dict[int, Any] | None = None) -> None:
        self._basis, self._coefficients = basis, coefficients
        self.degree, self.extent, self.orders = basis.degree, float(basis.radius), sorted(orders, key=abs)

    def at(self, lam: Any, u: Any, k: Any) -> Amplitudes:
        arithmetic, angular = self._basis.arithmetic, _Angular(self._basis, self.degree, lam, u)
        weight = kernels.multipole_weights(u, self._basis.radius)[0][:, None]

        def amplitudes(m: int) -> dict[int, Any]:
            rising, mirror = angular.table(m)
            turns = powers_of_i(-degrees_of(m, self.degree))
            if self._coefficients is None:
                rising = rising * weight * turns
                return {UP: rising, DOWN: rising * mirror[:, None]}
            mixed = self._coefficients[m] * turns[:, None]
            return {
                way: weight
                * np.array(
                    [arithmetic.product(rising[kind], mixed * signs[kind, :, None]) for kind in (0, 1)]
                )
                for way, signs in ((UP, mirror**2), (DOWN, mirror))
            }

        return amplitudes


class _Angular:
    def __init__(self, basis: Basis, degree: int, lam: Any, u: Any) -> None:
        self._basis, self._degree = basis, degree
        self._angles = tuple(map(settled, kernels.spectral_angle(lam, u, basis.k)))
        self._kept: dict[int, Any] = {}

    def table(self, m: int) -> tuple[Any, np.ndarray]:
        """The kernels' A for a rising wave, as [TE or TM, node, wave], and the signs for a falling one."""
        basis, order = self._basis, abs(m)
        n = degrees_of(m, self._degree)
        # Whether the wave takes mY/sin θ, which is odd in m, rather than ∂Y/∂θ, which is odd in cos θ.
        is_crossed = (np.arange(len(n)) + np.arange(2)[:, None]) % 2
        if order not in self._kept:
            harmonics = scaled_harmonics(*self._angles, order, basis.steps[: self._degree + 1])
            scale = basis.rests[n] / sqrt(4 * basis.arithmetic.pi * basis.arithmetic.real(n * (n + 1)))
            self._kept = {order: np.ascontiguousarray(harmonics[1 + is_crossed, n].swapaxes(1, 2)) * scale}
        rising = self._kept[order] if m >= 0 else self._kept[order] * (-1) ** (order + is_crossed[:, None])
        return rising, (-1) ** (n + order + 1 + is_crossed)


def scrambled(arithmetic: Arithmetic, sizes: Any) -> Any:
    """With phases that follow no pattern along the first axis, as rounding errors have."""
    phases = np.exp(2.399963j * np.arange(len(sizes)) ** 2)
    return sizes * arithmetic.complex(phases.reshape(-1, *[1] * (sizes.ndim - 1)))


class Solution(NamedTuple):
    """For each order, [wave, source's column, VALUE or TAIL or NOISE]."""

    sent: dict[int, Any]  # c
    # e and c, but for what was set aside
    falling: dict[int, Any]
    own: dict[int, Any]


class _Block(NamedTuple):
    degrees: np.ndarray
    transition: tuple[Any, Any]
    echo: Any  # W and its rounding error, for the waves up to the echoes' degree
    inverses: list[Any]  # of I − WT, cut at the two degrees


class System:
    """Each block of orders is factorised when a source first excites it, and then kept.

    The layers return only the waves up to `echo_degree`. Everything is solved again with fewer degrees.
    """

    def __init__(
        self, ground: Layers, body: Response, center: np.ndarray, basis: Basis, echo_degree: int
    ) -> None:
        self._ground, self._body, self._center, self.basis = ground, body, center, basis
        self._cuts = [(basis.degree, echo_degree), (body.fewer(basis.degree), body.fewer(echo_degree))]
        self._blocks: dict[tuple[int, ...], _Block] = {}
        self._groups = body.blocks(basis.degree)

    def solve(
        self, kept: dict[int, Any], aside: dict[int, Any], noise: dict[int, Any], is_dual: bool
    ) -> Solution:
        """For g = kept + aside, each as [wave, column]. What is set aside is scattered once elsewhere."""
        solution = Solution({}, {}, {})
        for orders in self._groups:
            if not any(m in kept for m in orders):
                continue
            counts = [len(degrees_of(m, self.basis.degree)) for m in orders]
            # A magnetic current's waves are the electric one's with M and N exchanged.
            swap, columns = np.arange(sum(counts)) ^ is_dual, next(iter(kept.values())).shape[1]
            sides = [
                np.concatenate(
                    [
                        side.get(m, self.basis.arithmetic.zeros(count, columns))
                        for m, count in zip(orders, counts, strict=True)
                    ]
                )[swap]
                for side in (kept, aside, noise)
            ]
            for table, values in zip(solution, self._solved(self._block(orders), *sides), strict=True):
                table.update(zip(orders, np.split(values[swap], np.cumsum(counts)[:-1]), strict=True))
        return solution

    def _solved(self, block: _Block, kept: Any, aside: Any, noise: Any) -> list[Any]:
        arithmetic, (transition, change) = self.basis.arithmetic, block.transition
        echoed = block.degrees <= self._cuts[0][1]

        def times(matrix: Any, waves: Any) -> Any:
            return matrix[:, None] * waves if matrix.ndim == 1 else arithmetic.product(matrix, waves)

        def falling_from(driving: Any, cut: int) -> Any:
            degree, echo_degree = self._cuts[cut]
            falling = driving * (block.degrees <= degree).astype(int)[:, None]
            if (head := block.degrees <= echo_degree).any():
                falling[head] = arithmetic.product(block.inverses[cut], driving[head])
            return falling

        def returned(matrix: Any, sent: Any, cut: int = 0) -> Any:
            waves = 0 * sent
            if (head := block.degrees <= self._cuts[cut][1]).any():
                waves[head] = arithmetic.product(matrix[np.ix_(head[echoed], head[echoed])], sent[head])
            return waves

        def rounding(sizes: Any) -> Any:
            return scrambled(arithmetic, size(sizes) * (arithmetic.unit * (16 + 2 * block.degrees))[:, None])

        results = []
        for cut, (degree, _) in enumerate(self._cuts):
            is_kept = (block.degrees <= degree).astype(int)[:, None]
            falling = falling_from(kept + aside, cut)
            sent = times(transition, falling) * is_kept
            rest = kept * is_kept + returned(block.echo[0], sent, cut)
            results.append((sent, rest, times(transition, rest) * is_kept, falling))
        sent, rest, _, falling = results[0]
        slip = times(change, falling) + rounding(times(size(transition), size(falling)))
        wobble = rounding(size(falling) + size(returned(size(block.echo[0]), size(sent))))
        wobble = wobble + noise + returned(block.echo[1], sent) + returned(block.echo[0], slip)
        shift = falling_from(wobble, 0)
        errors = slip + times(transition, shift), shift, slip + times(transition, shift)
        return [
            settled(np.stack([value, value - low, error], axis=-1))
            for value, low, error in zip(results[0], results[-1], errors, strict=False)
        ]

    def _block(self, orders: tuple[int, ...]) -> _Block:
        if orders in self._blocks:
            return self._blocks[orders]
        arithmetic, echo_degree = self.basis.arithmetic, self._cuts[0][1]
        degrees = np.concatenate([degrees_of(m, self.basis.degree) for m in orders])
        transition, echoed = self._body.transition(self.basis, orders), degrees <= echo_degree
        echo, start = arithmetic.zeros(2, echoed.sum(), echoed.sum()), 0
        for m in (m for m in orders if abs(m) <= echo_degree):
            stop = start + len(degrees_of(m, echo_degree))
            echo[:, start:stop, start:stop], start = self._echo(m), stop
        inverses: list[Any] = []
        for _, highest in self._cuts:
            head = degrees <= highest
            returns, answer = echo[0][np.ix_(head[echoed], head[echoed])], transition[0]
            if not head.any():
                inverses.append(None)
                continue
            loop = (
                returns * answer[head]
                if answer.ndim == 1
                else arithmetic.product(returns, answer[np.ix_(head, head)])
            )
            inverses.append(arithmetic.inverse(np.eye(len(loop), dtype=int) - loop))
        return self._blocks.setdefault(orders, _Block(degrees, transition, echo, inverses))

    @cached_property
    def _routes(self) -> tuple[_Angular, dict[tuple[int, int], Any]]:
        basis, degree = self.basis, self._cuts[0][1]
        lam, u, weights = self._ground.echoes(basis.arithmetic, self._center, float(basis.radius), degree)
        sending, receiving = kernels.multipole_weights(u, basis.radius)
        routes = {}
        for route, twins in weights.items():
            value = twins[0] * sending * receiving
            jitter = scrambled(
                basis.arithmetic, size(value.T) * (basis.arithmetic.unit * (16 + 8 * degree))
            ).T
            routes[route] = np.stack([value, 4 * (twins[1] - twins[0]) * sending * receiving + jitter])
        return _Angular(basis, degree, lam, u), routes

    def _echo(self, m: int) -> Any:
        """W of one order, and its rounding error."""
        arithmetic, degrees = self.basis.arithmetic, degrees_of(m, self._cuts[0][1])
        echo = arithmetic.zeros(2, len(degrees), len(degrees))
        if not len(self._ground.strata.interfaces):
            return echo
        if (-m,) in self._blocks:
            parities = 1 - 2 * (np.arange(len(degrees)) % 2)
            return self._blocks[-m,].echo * parities * parities[:, None]
        angular, routes = self._routes
        rising, mirror = angular.table(m)
        signs = {UP: mirror**2, DOWN: mirror}
        for (arriving, leaving), twins in routes.items():
            for kind, waves in enumerate(rising):
                turns = signs[arriving][kind, :, None] * signs[leaving][kind]
                for twin in range(2):
                    echo[twin] += arithmetic.product(waves.T, waves * twins[twin, kind, :, None]) * turns
        return echo * powers_of_i(degrees[:, None] - degrees)
