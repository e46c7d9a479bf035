"""Sommerfeld integrals along one path, for many points and one azimuthal order at a time.

The azimuth is integrated in closed form. E_x ± iE_y and E_z then take the Bessel functions m ± 1 and m.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ...numerics.integrate import interpolation, sample_count
from ...numerics.precision import powers_of_i, size, sqrt, times_i
from ...numerics.special import cylinder_functions
from ..core import Places, polar
from .layer_to_layer import Emitter, Link, Part, cartesian
from .path import Path

_SHIFTS = (1, -1, 0)
_TABLE, _PRECISE_TABLE = 2_000_000, 100_000  # Bessel functions at once
_FEWEST = 16  # points, or samples, for which interpolation can pay


class _Routes(NamedTuple):
    """Some routes, with the factor that differs from point to point if there is one."""

    legs: Any  # [point, node]
    responses: dict[tuple[int, int], Any]  # [value or change, E or ∇×E, component, TE or TM, node]


class Sums:
    def __init__(self, link: Link, rule: Path, emitter: Emitter, orders: list[int]) -> None:
        self._link, self._arithmetic, self._rule, self._orders = link, link.arithmetic, rule, orders
        self._degree, self._highest = emitter.degree, max(map(abs, orders)) + 1
        self._spectrum = spectrum = link.spectrum(rule.nodes)
        measure = rule.weights * rule.nodes / (2 * link.arithmetic.pi)
        self._responses = {}
        for route, coupling in link.coupling(spectrum):
            twins = (coupling * measure)[:, None, None] * link.vectors(spectrum, route[0])
            self._responses[route] = np.stack([twins[0], twins[1] - twins[0]])
        self._amplitudes = emitter.at(rule.nodes, spectrum.kept_u(link.source)[0, 0], spectrum.k[link.source])

    def at(self, places: Places, sources: Places) -> Iterator[Part]:
        arithmetic = self._arithmetic
        here, there = places.vectors(arithmetic), sources.vectors(arithmetic)
        offsets, cos_p, sin_p = polar(*(here - there)[:, :2].T)
        rows, turns = np.column_stack([offsets, here[:, 2], there[:, 2]]), cos_p + times_i(sin_p)
        step = (_TABLE if arithmetic.is_double else _PRECISE_TABLE) // len(self._rule.nodes)
        step = max(1, step // (self._highest + 1))
        if len(rows) > 1.5 * (count := self._sample_count(rows, step)) and count <= step:
            samples, matrix, last = interpolation(offsets, count)
            spread, sampled = abs(matrix), np.column_stack([samples, np.tile(rows[0, 1:], (count, 1))])
            for m, sums, noise in self._integrals(sampled):
                values, tails = (
                    (part @ sums[:, 0].reshape(count, -1).view(float)).view(complex)
                    for part in (matrix, last)
                )
                noise = spread @ (noise + size(sums[:, 1]).max(axis=2)).reshape(count, -1)
                noise += size(tails).reshape(2, 2, 3, -1).max(axis=(0, 2)).ravel()
                parts = values.reshape(len(rows), 2, 3, -1), noise.reshape(len(rows), 2, -1)
                yield Part(np.arange(len(rows)), m, *cartesian(*parts, turns, m))
            return
        ordered = np.lexsort(rows.astype(float).T)
        for chosen in np.array_split(ordered, -(-len(rows) // step)):
            is_new = np.append(True, ~(rows[chosen[1:]] == rows[chosen[:-1]]).all(axis=1))
            ids = np.cumsum(is_new) - 1
            for m, sums, noise in self._integrals(rows[chosen[is_new]]):
                noise = noise + size(sums[:, 1]).max(axis=2)
                yield Part(chosen, m, *cartesian(sums[ids, 0], noise[ids], turns[chosen], m))

    def _sample_count(self, rows: Any, most: int) -> int:
        """At one pair of heights the integrals are smooth in the offset, and so many samples of them do."""
        if (
            min(len(rows), most) < _FEWEST
            or not self._arithmetic.is_double
            or (rows[:, 1:] != rows[0, 1:]).any()
        ):
            return len(rows)
        low, high, rule = rows[:, 0].min(), rows[:, 0].max(), self._rule
        if high - low <= 1e-6 * high:
            return len(rows)
        return sample_count(rule.nodes, rule.kinds, rule.levels, self._highest, low, high)

    def _integrals(self, rows: Any) -> Iterator[tuple[int, Any, Any]]:
        """At rows of (offset, z, z′): each order, its sums, and their noise as [row, E or ∇×E, column]."""
        link, arithmetic, rule = self._link, self._arithmetic, self._rule
        distances, ids = _distinct(rows[:, :1])
        bessel = cylinder_functions(arithmetic, rule.nodes, rule.kinds, distances[:, 0], self._highest)
        if not np.array_equal(ids, np.arange(len(rows))):
            bessel = bessel[:, ids]
        heights, ids = _distinct(rows[:, 1:])
        travels = {route: legs[0] for route, legs in link.travels(self._spectrum, heights).items()}
        if len(heights) == 1:
            # One factor serves every point, so the routes can be added before the sums.
            groups = [_Routes(None, {key: part * travels[key][0] for key, part in self._responses.items()})]
        else:
            groups = [_Routes(travels[key][ids], {key: part}) for key, part in self._responses.items()]
        rates = size(self._spectrum.kept_u(link.field)[0, 0]) + size(self._spectrum.kept_u(link.source)[0, 0])
        phases = size(rule.nodes) * rows[:, 0].max() + rates * link.rises(heights.astype(float)).max()
        loss, envelopes = arithmetic.unit * (4 + self._degree + phases / 4), {}
        for m in self._orders:
            if (low := max(abs(m) - 1, 0)) not in envelopes:
                envelopes = {low: size(bessel[low]) ** 2 + size(bessel[low + 1]) ** 2}
            sent = self._amplitudes(m)
            sums: Any = sum(self._summed(bessel, group, sent, m) for group in groups)
            noise = sum(self._noise(envelopes[low], group, sent, loss) for group in groups)
            yield m, sums, noise + size(sums[:, 0]).max(axis=2) * (2 * loss.min())

    def _summed(self, bessel: Any, routes: _Routes, sent: dict[int, Any], m: int) -> Any:
        """[point, value or change, E or ∇×E, component, column]."""
        product, (points, nodes) = self._arithmetic.product, bessel.shape[1:]
        columns = sent[1].shape[-1]
        sums = self._arithmetic.zeros(points, 2, 2, 3, columns)
        for component, shift in enumerate(_SHIFTS):
            order = abs(m + shift)
            left = bessel[order] if routes.legs is None else bessel[order] * routes.legs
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

    def _noise(self, envelope: Any, routes: _Routes, sent: dict[int, Any], loss: Any) -> Any:
        """Rounding errors that differ from node to node add as squares."""
        scale = 1
        if routes.legs is not None:
            legs, scale = _normalised(size(routes.legs), 1)
            envelope = envelope * legs * legs
        right = sum(
            (size(part[0, :, :, kind]).max(axis=1) * loss).T[..., None] * size(sent[route[1]][kind])[:, None]
            for route, part in routes.responses.items()
            for kind in range(2)
        )
        right, largest = _normalised(np.reshape(right, (len(loss), -1)), 0)
        squares = size(self._arithmetic.product(envelope, right * right))
        return (sqrt(squares) * scale * largest).reshape(len(envelope), 2, -1)


def _normalised(sizes: Any, axis: int) -> tuple[Any, Any]:
    """So that their squares cannot underflow."""
    largest = sizes.max(axis=axis, keepdims=True)
    return sizes / (largest + (largest == 0).astype(int)), largest


def _distinct(rows: Any) -> tuple[Any, np.ndarray]:
    """Of rows of one or two numbers."""
    if (rows == rows[0]).all():
        return rows[:1], np.zeros(len(rows), int)
    if rows.dtype == object:
        return rows, np.arange(len(rows))
    _, first, ids = np.unique(rows[:, 0] + 1j * rows[:, -1], return_index=True, return_inverse=True)
    return rows[first], ids
