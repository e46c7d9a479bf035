"""A body's outgoing waves in plane layers, and the linear system that sends them back to it.

With g the regular waves that a source makes at the body, W the layers' reflection of its outgoing waves and T
its T-matrix, the waves incident on it are e = g + W T e, and it scatters c = T e. This is the T-matrix
method for a stratified ground (Karlsson and Kristensson, 1983).
"""

from typing import NamedTuple

import numpy as np

from ..._caching import cached_property
from ...kernels import plane as kernels
from ...numerics.precision import Array, Number, l1_modulus, midpoint, powers_of_i, sqrt
from ...numerics.rounding import NOMINAL, SPECTRUM_SAFETY, change, with_scattered_phases
from ...numerics.special import scaled_harmonics
from ..plane import DOWN, UP, Amplitudes, SommerfeldIntegrals
from .bodies import Basis, Response, degrees_of

# The last axis of the coefficients: their value, what the highest degrees add, and a sample of their noise.
VALUE, TAIL, NOISE = range(3)
# The floor of the rounding error, in roundings: a constant, and so many for each degree of a coefficient, or
# of the integrand of W. Arbitrary; `python -m campaigns.solvers buried` would show too low a floor.
_ROUNDINGS, _ROUNDINGS_PER_DEGREE, _INTEGRAND_ROUNDINGS_PER_DEGREE = 16, 2, 8


class OutgoingWaves:
    """The outgoing waves as an `Emitter`: each as a column, or mixed by `coefficients[order]`."""

    def __init__(self, basis: Basis, orders: list[int], coefficients: dict[int, Array] | None = None) -> None:
        self._basis, self._coefficients = basis, coefficients
        self.degree, self.extent, self.orders = basis.degree, float(basis.radius), sorted(orders, key=abs)

    def at(self, lam: Array, u: Array, k: Number) -> Amplitudes:
        arithmetic, angular = self._basis.arithmetic, _Angular(self._basis, self.degree, lam, u)
        weight = kernels.multipole_weights(u, self._basis.radius)[0][:, None]

        def amplitudes(m: int) -> dict[int, Array]:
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
    """The spherical harmonics at the complex angles of a spectrum's plane waves."""

    def __init__(self, basis: Basis, degree: int, lam: Array, u: Array) -> None:
        self._basis, self._degree = basis, degree
        self._angles = tuple(map(midpoint, kernels.spectral_angle(lam, u, basis.k)))
        self._kept: dict[int, Array] = {}

    def table(self, m: int) -> tuple[Array, np.ndarray]:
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


class WaveCoefficients(NamedTuple):
    """For each order, [wave, source's column, VALUE or TAIL or NOISE]."""

    sent: dict[int, Array]  # c
    # e and c, less the first incidence and the first scattering of `aside`
    falling: dict[int, Array]
    own: dict[int, Array]


class _Truncation(NamedTuple):
    degree: int  # of the body's waves
    reflected_degree: int  # of those that the layers return


class _OrderBlock(NamedTuple):
    """The azimuthal orders that the body couples."""

    degrees: np.ndarray
    transition: tuple[Array, Array]  # T and its rounding error
    reflection: Array  # W and its rounding error, for the waves that the layers return
    inverses: list[Array]  # of I − WT, for each truncation


class InteractionSystem:
    """Each block of orders is factorised when a source first excites it, and then kept.

    The layers return only the waves up to `reflected_degree`. Everything is solved again with fewer degrees,
    and the difference is the error of truncation.
    """

    def __init__(
        self,
        ground: SommerfeldIntegrals,
        body: Response,
        center: np.ndarray,
        basis: Basis,
        reflected_degree: int,
    ) -> None:
        self._ground, self._body, self._center, self.basis = ground, body, center, basis
        self._full = _Truncation(basis.degree, reflected_degree)
        self._truncations = [self._full, _Truncation(*map(body.fewer, self._full))]
        self._blocks: dict[tuple[int, ...], _OrderBlock] = {}
        self._groups = body.blocks(basis.degree)

    def solve(
        self, kept: dict[int, Array], aside: dict[int, Array], noise: dict[int, Array], is_dual: bool
    ) -> WaveCoefficients:
        """For g = kept + aside with the rounding error `noise`, each as [wave, column] for each order.

        `aside` is the part of the excitation whose first scattering the caller computes separately.
        """
        solution = WaveCoefficients({}, {}, {})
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

    def _solved(self, block: _OrderBlock, kept: Array, aside: Array, noise: Array) -> list[Array]:
        arithmetic, (transition, transition_error) = self.basis.arithmetic, block.transition
        reflection, reflection_error = block.reflection
        is_reflected = block.degrees <= self._full.reflected_degree

        def times(matrix: Array, waves: Array) -> Array:
            return matrix[:, None] * waves if matrix.ndim == 1 else arithmetic.product(matrix, waves)

        def incident_from(driving: Array, cut: int) -> Array:
            degree, reflected_degree = self._truncations[cut]
            falling = driving * (block.degrees <= degree).astype(int)[:, None]
            if (head := block.degrees <= reflected_degree).any():
                falling[head] = arithmetic.product(block.inverses[cut], driving[head])
            return falling

        def returned(matrix: Array, sent: Array, cut: int = 0) -> Array:
            waves = 0 * sent
            if (head := block.degrees <= self._truncations[cut].reflected_degree).any():
                waves[head] = arithmetic.product(
                    matrix[np.ix_(head[is_reflected], head[is_reflected])], sent[head]
                )
            return waves

        def rounding(sizes: Array) -> Array:
            floor = arithmetic.unit * (_ROUNDINGS + _ROUNDINGS_PER_DEGREE * block.degrees)
            return with_scattered_phases(arithmetic, l1_modulus(sizes) * floor[:, None])

        results = []
        for cut, (degree, _) in enumerate(self._truncations):
            is_kept = (block.degrees <= degree).astype(int)[:, None]
            falling = incident_from(kept + aside, cut)
            sent = times(transition, falling) * is_kept
            rest = kept * is_kept + returned(reflection, sent, cut)
            results.append((sent, rest, times(transition, rest) * is_kept, falling))
        sent, rest, _, falling = results[0]
        # To first order, the errors obey the same system.
        scattering_error = times(transition_error, falling) + rounding(
            times(l1_modulus(transition), l1_modulus(falling))
        )
        residual = (
            rounding(l1_modulus(falling) + l1_modulus(returned(l1_modulus(reflection), l1_modulus(sent))))
            + noise
        )
        residual = residual + returned(reflection_error, sent) + returned(reflection, scattering_error)
        incident_error = incident_from(residual, 0)
        scattered_error = scattering_error + times(transition, incident_error)
        errors = scattered_error, incident_error, scattered_error
        return [
            midpoint(np.stack([value, value - low, error], axis=-1))
            for value, low, error in zip(results[0], results[-1], errors, strict=False)
        ]

    def _block(self, orders: tuple[int, ...]) -> _OrderBlock:
        if orders in self._blocks:
            return self._blocks[orders]
        arithmetic, reflected_degree = self.basis.arithmetic, self._full.reflected_degree
        degrees = np.concatenate([degrees_of(m, self.basis.degree) for m in orders])
        transition, is_reflected = self._body.transition(self.basis, orders), degrees <= reflected_degree
        if transition[0].ndim == 1 and (mirrored := self._blocks.get((-orders[0],))):
            inverses = [None if inverse is None else _mirrored(inverse) for inverse in mirrored.inverses]
            block = _OrderBlock(degrees, transition, _mirrored(mirrored.reflection), inverses)
            return self._blocks.setdefault(orders, block)
        reflection, start = arithmetic.zeros(2, is_reflected.sum(), is_reflected.sum()), 0
        for m in (m for m in orders if abs(m) <= reflected_degree):
            stop = start + len(degrees_of(m, reflected_degree))
            reflection[:, start:stop, start:stop], start = self._reflection(m), stop
        inverses = []
        for _, highest in self._truncations:
            head = degrees <= highest
            returns, answer = reflection[0][np.ix_(head[is_reflected], head[is_reflected])], transition[0]
            if not head.any():
                inverses.append(None)
                continue
            round_trip = (
                returns * answer[head]
                if answer.ndim == 1
                else arithmetic.product(returns, answer[np.ix_(head, head)])
            )
            inverses.append(arithmetic.inverse(np.eye(len(round_trip), dtype=int) - round_trip))
        return self._blocks.setdefault(orders, _OrderBlock(degrees, transition, reflection, inverses))

    @cached_property
    def _routes(self) -> tuple[_Angular, dict[tuple[int, int], Array]]:
        """The harmonics along the path, and for each route the rest of W's integrand, with its error."""
        basis, degree = self.basis, self._full.reflected_degree
        lam, u, weights = self._ground.reflected_spectrum(
            basis.arithmetic, self._center, float(basis.radius), degree
        )
        sending, receiving = kernels.multipole_weights(u, basis.radius)
        floor, routes = basis.arithmetic.unit * (_ROUNDINGS + _INTEGRAND_ROUNDINGS_PER_DEGREE * degree), {}
        for route, runs in weights.items():
            value = runs[NOMINAL] * sending * receiving
            error = SPECTRUM_SAFETY * change(runs) * sending * receiving
            routes[route] = np.stack(
                [value, error + with_scattered_phases(basis.arithmetic, l1_modulus(value.T) * floor).T]
            )
        return _Angular(basis, degree, lam, u), routes

    def _reflection(self, m: int) -> Array:
        """W of one order, and its rounding error."""
        arithmetic, degrees = self.basis.arithmetic, degrees_of(m, self._full.reflected_degree)
        reflection = arithmetic.zeros(2, len(degrees), len(degrees))
        if not len(self._ground.stack.interfaces):
            return reflection
        if (-m,) in self._blocks:
            return _mirrored(self._blocks[-m,].reflection)
        angular, routes = self._routes
        rising, mirror = angular.table(m)
        signs = {UP: mirror**2, DOWN: mirror}
        for (arriving, leaving), integrands in routes.items():
            for kind, waves in enumerate(rising):
                turns = signs[arriving][kind, :, None] * signs[leaving][kind]
                for total, integrand in zip(reflection, integrands, strict=True):
                    total += arithmetic.product(waves.T, waves * integrand[kind, :, None]) * turns
        return reflection * powers_of_i(degrees[:, None] - degrees)


def _mirrored(matrix: Array) -> Array:
    """That of the opposite order, in which M and N couple with the other sign."""
    parities = 1 - 2 * (np.arange(matrix.shape[-1]) % 2)
    return matrix * (parities * parities[:, None])
