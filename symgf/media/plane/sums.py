"""Sommerfeld integrals along one path, for many points and one azimuthal order at a time.

The azimuth is integrated in closed form. E_x ± iE_y and E_z then take the Bessel functions m ± 1 and m
(Sommerfeld 1909; Chew 1995). Along a line of points, the integrals are interpolated in the distance.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...numerics.integrate import QuadratureRule, interpolation, sample_count
from ...numerics.precision import Array, l1_modulus, powers_of_i, sqrt, times_i
from ...numerics.rounding import NOMINAL, change
from ...numerics.special import cylinder_functions
from ..core import Places, polar
from .layer_to_layer import Emitter, LayerPair, OrderField, cartesian

_SHIFTS = (1, -1, 0)  # of the order, for E_x + iE_y, E_x − iE_y and E_z
# Arbitrary, and of no effect on the values but by rounding.
_TABLE, _PRECISE_TABLE = 2_000_000, 100_000  # Bessel functions at once
_FEWEST_POINTS = 16  # points, or samples, for which interpolation can pay
_INTERPOLATION_GAIN = 1.5  # the least ratio of points to samples
_NARROWEST_RANGE = 1e-6  # relative, of the distances that are interpolated
# Arbitrary, and checked by `campaigns.solvers plane`: the roundings in a term, and for each radian of phase.
_TERM_ROUNDINGS, _PHASE_ROUNDINGS = 4, 0.25


class _Routes(NamedTuple):
    """Some of the waves, each up or down at either end, and their propagation if points differ in it."""

    propagation: Array  # [point, node]
    responses: dict[tuple[int, int], Array]  # [value or change, E or ∇×E, component, TE or TM, node]


class SommerfeldSums:
    """The layers' response at the nodes of one rule, which `at` sums for any points that the rule suits."""

    def __init__(self, pair: LayerPair, rule: QuadratureRule, emitter: Emitter, orders: list[int]) -> None:
        self._pair, self._arithmetic, self._rule, self._orders = pair, pair.arithmetic, rule, orders
        self._degree, self._highest = emitter.degree, max(map(abs, orders)) + 1
        self._spectrum = spectrum = pair.spectrum(rule.nodes)
        measure = rule.weights * rule.nodes / (2 * pair.arithmetic.pi)
        self._responses = {}
        for route, coupling in pair.coupling(spectrum):
            runs = (coupling * measure)[:, None, None] * pair.vectors(spectrum, route[0])
            self._responses[route] = np.stack([runs[NOMINAL], change(runs)])
        self._amplitudes = emitter.at(rule.nodes, spectrum.kept_u(pair.source)[0, 0], spectrum.k[pair.source])

    def at(self, places: Places, sources: Places) -> Iterator[OrderField]:
        arithmetic = self._arithmetic
        here, there = places.vectors(arithmetic), sources.vectors(arithmetic)
        offsets, cos_p, sin_p = polar(*(here - there)[:, :2].T)
        rows, turns = np.column_stack([offsets, here[:, 2], there[:, 2]]), cos_p + times_i(sin_p)
        step = (_TABLE if arithmetic.is_double else _PRECISE_TABLE) // len(self._rule.nodes)
        step = max(1, step // (self._highest + 1))
        if len(rows) > _INTERPOLATION_GAIN * (count := self._sample_count(rows, step)) and count <= step:
            samples, matrix, last = interpolation(offsets, count)
            spread, sampled = abs(matrix), np.column_stack([samples, np.tile(rows[0, 1:], (count, 1))])
            for m, sums, noise in self._integrals(sampled):
                values, tails = (
                    (part @ sums[:, 0].reshape(count, -1).view(float)).view(complex)
                    for part in (matrix, last)
                )
                noise = spread @ (noise + l1_modulus(sums[:, 1]).max(axis=2)).reshape(count, -1)
                noise += l1_modulus(tails).reshape(2, 2, 3, -1).max(axis=(0, 2)).ravel()
                parts = values.reshape(len(rows), 2, 3, -1), noise.reshape(len(rows), 2, -1)
                yield OrderField(np.arange(len(rows)), m, *cartesian(*parts, turns, m))
            return
        ordered = np.lexsort(rows.astype(float).T)
        for chosen in np.array_split(ordered, -(-len(rows) // step)):
            is_new = np.append(True, ~(rows[chosen[1:]] == rows[chosen[:-1]]).all(axis=1))
            ids = np.cumsum(is_new) - 1
            for m, sums, noise in self._integrals(rows[chosen[is_new]]):
                noise = noise + l1_modulus(sums[:, 1]).max(axis=2)
                yield OrderField(chosen, m, *cartesian(sums[ids, 0], noise[ids], turns[chosen], m))

    def _sample_count(self, rows: Array, most: int) -> int:
        """At one pair of heights the integrals are smooth in the offset, and so many samples of them do."""
        if (
            min(len(rows), most) < _FEWEST_POINTS
            or not self._arithmetic.is_double
            or (rows[:, 1:] != rows[0, 1:]).any()
        ):
            return len(rows)
        low, high, rule = rows[:, 0].min(), rows[:, 0].max(), self._rule
        if high - low <= _NARROWEST_RANGE * high:
            return len(rows)
        return sample_count(rule, self._highest, low, high)

    def _integrals(self, rows: Array) -> Iterator[tuple[int, Array, Array]]:
        """At rows of (offset, z, z′): each order, its sums, and their noise as [row, E or ∇×E, column]."""
        pair, arithmetic, rule = self._pair, self._arithmetic, self._rule
        distances, ids = _distinct_rows(rows[:, :1])
        bessel = cylinder_functions(arithmetic, rule.nodes, rule.legs, distances[:, 0], self._highest)
        if not np.array_equal(ids, np.arange(len(rows))):
            bessel = bessel[:, ids]
        heights, ids = _distinct_rows(rows[:, 1:])
        travels = {
            route: propagation[0] for route, propagation in pair.travels(self._spectrum, heights).items()
        }
        if len(heights) == 1:
            # One factor serves every point, so the routes can be added before the sums.
            groups = [_Routes(None, {key: part * travels[key][0] for key, part in self._responses.items()})]
        else:
            groups = [_Routes(travels[key][ids], {key: part}) for key, part in self._responses.items()]
        rates = l1_modulus(self._spectrum.kept_u(pair.field)[0, 0]) + l1_modulus(
            self._spectrum.kept_u(pair.source)[0, 0]
        )
        phases = l1_modulus(rule.nodes) * rows[:, 0].max() + rates * pair.rises(heights.astype(float)).max()
        loss, envelopes = arithmetic.unit * (_TERM_ROUNDINGS + self._degree + _PHASE_ROUNDINGS * phases), {}
        for m in self._orders:
            if (low := max(abs(m) - 1, 0)) not in envelopes:
                envelopes = {low: l1_modulus(bessel[low]) ** 2 + l1_modulus(bessel[low + 1]) ** 2}
            sent = self._amplitudes(m)
            sums: Array = sum(self._summed(bessel, group, sent, m) for group in groups)
            noise = sum(self._noise(envelopes[low], group, sent, loss) for group in groups)
            yield m, sums, noise + l1_modulus(sums[:, 0]).max(axis=2) * (2 * loss.min())

    def _summed(self, bessel: Array, routes: _Routes, sent: dict[int, Array], m: int) -> Array:
        """[point, value or change, E or ∇×E, component, column]."""
        product, (points, nodes) = self._arithmetic.product, bessel.shape[1:]
        columns = sent[1].shape[-1]
        sums = self._arithmetic.zeros(points, 2, 2, 3, columns)
        for component, shift in enumerate(_SHIFTS):
            order = abs(m + shift)
            left = bessel[order] if routes.propagation is None else bessel[order] * routes.propagation
            pairs = [(part[:, :, component], sent[route[1]]) for route, part in routes.responses.items()]
            # The response joins the smaller of the two tables.
            if points < columns / 2:
                total = sum(
                    product(
                        (left[:, None, None, None] * part).reshape(-1, 2 * nodes), waves.reshape(-1, columns)
                    )
                    for part, waves in pairs
                )
            else:
                right = sum(
                    part[:, :, kind].transpose(2, 0, 1)[..., None] * waves[kind][:, None, None]
                    for part, waves in pairs
                    for kind in range(2)
                )
                total = product(left, np.reshape(right, (nodes, -1)))
            sums[:, :, :, component] = np.reshape(total, (points, 2, 2, -1)) * powers_of_i(order)
        return sums

    def _noise(self, envelope: Array, routes: _Routes, sent: dict[int, Array], loss: Array) -> Array:
        """Rounding errors that differ from node to node add as squares."""
        scale = 1
        if routes.propagation is not None:
            propagation, scale = _scaled_to_one(l1_modulus(routes.propagation), 1)
            envelope = envelope * propagation * propagation
        right = sum(
            (l1_modulus(part[0, :, :, kind]).max(axis=1) * loss).T[..., None]
            * l1_modulus(sent[route[1]][kind])[:, None]
            for route, part in routes.responses.items()
            for kind in range(2)
        )
        right, largest = _scaled_to_one(np.reshape(right, (len(loss), -1)), 0)
        squares = l1_modulus(self._arithmetic.product(envelope, right * right))
        return (sqrt(squares) * scale * largest).reshape(len(envelope), 2, -1)


def _scaled_to_one(sizes: Array, axis: int) -> tuple[Array, Array]:
    """The sizes over their largest, so that their squares cannot underflow, and that largest."""
    largest = sizes.max(axis=axis, keepdims=True)
    return sizes / (largest + (largest == 0).astype(int)), largest


def _distinct_rows(rows: Array) -> tuple[Array, np.ndarray]:
    """The distinct rows, of one or two numbers, and where each row is among them."""
    if (rows == rows[0]).all():
        return rows[:1], np.zeros(len(rows), int)
    if rows.dtype == object:
        return rows, np.arange(len(rows))
    _, first, ids = np.unique(rows[:, 0] + 1j * rows[:, -1], return_index=True, return_inverse=True)
    return rows[first], ids
