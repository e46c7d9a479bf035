"""The field of a source in layers, put together from the recursion's amplitudes and a geometry's waves."""

from collections.abc import Callable, Iterator, Mapping
from copy import copy
from typing import Any, TypeAlias

import numpy as np
import sympy as sp

import symgf as sg
from symgf.formulas.layers import (
    INWARD,
    OUTWARD,
    Face,
    Multilayer,
    Waves,
    coupling,
    multiple_reflections,
    scattered_waves,
)

# An array of two expressions, one for each polarisation.
Pair: TypeAlias = Any

DIRECTIONS = OUTWARD, INWARD
_SIDES = {OUTWARD: "out", INWARD: "in"}
# The amplitudes of any source's direct waves, in the two polarisations.
ANY_SOURCE = Waves(np.array(sp.symbols("A_1 A_2")), np.array(sp.symbols("B_1 B_2")))
OUTWARD_SOURCE, INWARD_SOURCE = (
    Waves(ANY_SOURCE.outward, 0 * ANY_SOURCE.inward),
    Waves(0 * ANY_SOURCE.outward, ANY_SOURCE.inward),
)


class Green:
    """The Green's function of a stack, for one mode.

    `positions[i]` is where the face between the layers i and i + 1 lies. `wave(layer, direction, position)`
    is the wave whose amplitude at that position is 1.
    """

    def __init__(
        self,
        stack: Multilayer,
        positions: Mapping[int, sp.Expr],
        wave: Callable[[int, int, sp.Expr], sp.Expr],
    ) -> None:
        self.positions, self.wave = positions, wave
        first, last = stack.first, stack.last
        self._faces = {
            OUTWARD: [*stack.faces(OUTWARD, first, last)],
            INWARD: [*stack.faces(INWARD, last, first)],
        }
        # Each named R and T, and its interface. A conductor has no T.
        self._interfaces = {
            entry: min(face.layer, face.layer + direction)
            for direction, faces in self._faces.items()
            for face in faces
            for entry in (*np.ravel(face.reflection), *np.ravel(face.transmission))
            if entry
        }
        self._symbols = {entry: sp.Symbol(entry.label) for entry in self._interfaces}
        self._inverse = stack.operations.inverse
        self._inverted: dict[tuple[sp.Expr, ...], int] = {}
        # The stack with free R and T. The one inverse that is then taken is M, which may be free too.
        self._with_series = copy(stack)
        self._with_series.faces = self._free_faces  # type: ignore[method-assign]
        self._with_series.operations = stack.operations._replace(inverse=self._named_series)
        self._free = copy(self._with_series)
        self._free.operations = stack.operations._replace(inverse=self._free_series)

    def face(self, layer: int, direction: int) -> sp.Expr:
        """The position of the face that a wave meets. An unbounded layer's one face stands for both."""
        inner, outer = (self.positions.get(i) for i in (layer - 1, layer))
        own, other = (outer, inner) if direction == OUTWARD else (inner, outer)
        return other if own is None else own

    def beside(self, interface: int, layer: int, source: int) -> list[Pair]:
        """In a layer, next to an interface whose R and T are written out: the field of each wave emitted.

        Their sum, which is any source's field, would have too large a normal form.
        """
        others = {
            entry: symbol for entry, symbol in self._symbols.items() if self._interfaces[entry] != interface
        }
        definitions = {
            symbol: entry.xreplace(others) for entry, symbol in self._symbols.items() if entry not in others
        }
        side, fields = OUTWARD if interface >= layer else INWARD, []
        for face, emitted, mark in ((source, OUTWARD_SOURCE, "A"), (source - 1, INWARD_SOURCE, "B")):
            if face not in self.positions:
                continue
            if layer == source:
                waves = self._one_sided(self._free, source, side, emitted)
            else:
                waves = self._scattered(self._free, layer, source, emitted)
            fields.append(
                named_entries(f"F_{layer}{mark}", [part.xreplace(definitions) for part in _total(waves)])
            )
        return fields

    def one_sided(self, source: int, side: int, emitted: Waves = ANY_SOURCE) -> Pair:
        """The field on one side of a source in its own layer, with M written out."""
        return named_entries(
            f"F_{_SIDES[side]}", _total(self._one_sided(self._with_series, source, side, emitted))
        )

    def direct_and_scattered(self, source: int, side: int) -> Pair:
        """The same, as the solvers add it up."""
        direct = self._direct(source, side, ANY_SOURCE.along(side))
        return direct + _total(self._scattered(self._with_series, source, source, ANY_SOURCE))

    def scattered(self, layer: int, source: int, emitted: Waves) -> Pair:
        """The scattered field in any layer, with M written out."""
        return _total(self._scattered(self._with_series, layer, source, emitted))

    def _direct(self, layer: int, direction: int, amplitude: Pair) -> Pair:
        return amplitude * self.wave(layer, direction, self.face(layer, direction))

    def _scattered(self, stack: Multilayer, layer: int, source: int, emitted: Waves) -> dict[int, Pair]:
        amplitudes = scattered_waves(stack.operations, coupling(stack, layer, source), emitted)
        return {
            direction: amplitude * self.wave(layer, direction, self.face(layer, -direction))
            for direction, amplitude in zip(DIRECTIONS, amplitudes, strict=True)
            if amplitude is not None
        }

    def _one_sided(self, stack: Multilayer, source: int, side: int, emitted: Waves) -> dict[int, Pair]:
        """Between two faces, all that leaves the source is one wave, which the multiple reflections give."""
        waves = self._scattered(stack, source, source, emitted)
        if len(waves) == 1:
            return waves | {side: waves.get(side, 0) + self._direct(source, side, emitted.along(side))}
        reflections = Waves(*([*stack.faces(way, source, source)][-1].reflection for way in DIRECTIONS))
        weights = multiple_reflections(stack.operations, side, reflections, stack.propagation(source))
        incident = sum(
            stack.operations.product(weight, emitted.along(way)) for way, weight in weights.items()
        )
        return waves | {side: self._direct(source, side, incident)}

    def _named_series(self, operator: np.ndarray) -> np.ndarray:
        """Its inverse M, whose name is the same only for the same operator."""
        number = self._inverted.setdefault(tuple(operator.flat), len(self._inverted) + 1)
        return named_entries(f"M_{number}", self._inverse(named_entries(f"N_{number}", operator)))

    def _free_series(self, operator: np.ndarray) -> np.ndarray:
        return np.frompyfunc(lambda entry: sp.Symbol(entry.label), 1, 1)(self._named_series(operator))

    def _free_faces(self, direction: int, nearest: int, farthest: int) -> Iterator[Face]:
        free = np.frompyfunc(lambda entry: self._symbols.get(entry, entry), 1, 1)
        for face in self._faces[direction]:
            if (face.layer - nearest) * direction >= 0:
                yield Face(face.layer, free(face.reflection), free(face.transmission))


def _total(waves: dict[int, Pair]) -> Pair:
    return sum(waves.values())


def named_entries(label: str, values: Pair) -> np.ndarray:
    """So that a document prints each entry once."""
    entries = [sg.named(f"{label}^({index})", value) for index, value in enumerate(np.ravel(values), 1)]
    return np.reshape(entries, np.shape(values))
