"""The Green's function of a stack of layers, by generalized reflection matrices.

The method is Chew's (Waves and Fields in Inhomogeneous Media, 1990, chapters 2 and 3). Layers are numbered
outwards: from the core of a sphere or a cylinder, or from the top of plane layers. Each holds an outward and
an inward wave. A wave's amplitude is taken at the face that it leaves, and so no factor grows across a layer.

    propagation factor   a wave's amplitude at the face that it meets, over that at the face that it left
    reflection           the wave that leaves a face over the one that meets it, with all that lies beyond
    transmission         likewise, the wave that leaves the face on its other side
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from .operations import Amplitude, Operations, Operator, Scalar

INWARD, OUTWARD = -1, 1

# For the directions (of a wave in the field's layer, of one that the source emits): the amplitude of the
# first, over that of the second at the face that it meets. A pair that cannot occur is left out.
Coupling: TypeAlias = dict[tuple[int, int], Operator]


class Waves(NamedTuple):
    """A quantity for each of a layer's two waves, or None for a wave that is absent."""

    outward: Amplitude
    inward: Amplitude

    def along(self, direction: int) -> Amplitude:
        return self.outward if direction == OUTWARD else self.inward


class Face(NamedTuple):
    """The generalized reflection and transmission at one face of a layer. A conductor transmits None."""

    layer: int
    reflection: Operator
    transmission: Operator


class Multilayer(ABC):
    """What a geometry supplies. The layers from `first` to `last` hold a field."""

    operations: Operations
    first: int
    last: int

    @abstractmethod
    def propagation(self, layer: int) -> Waves:
        """The two propagation factors of a layer that has two faces. They are scalars."""

    @abstractmethod
    def faces(self, direction: int, nearest: int, farthest: int) -> Iterable[Face]:
        """The faces that waves in this direction meet, from the layer `farthest` or beyond back to `nearest`.

        This is `generalized_reflections`, unless the geometry has them in a table.
        """


class RecursiveMultilayer(Multilayer):
    """A geometry that supplies one interface at a time."""

    @abstractmethod
    def interface(self, layer: int, beyond: int, round_trip: Operator | None) -> tuple[Operator, Operator]:
        """The reflection in a layer and the transmission into its neighbour, which returns `round_trip`.

        That is None if the neighbour has no other face.
        """

    @abstractmethod
    def conductor(self, direction: int) -> Operator | None:
        """The reflection at the conductor that ends the stack in this direction, if one does."""

    def faces(self, direction: int, nearest: int, farthest: int) -> Iterable[Face]:
        return generalized_reflections(self, direction, nearest)


def round_trip_reflection(reflection: Operator, outward: Scalar, inward: Scalar) -> Operator:
    """A face's reflection as the layer's other face sees it, from the layer's propagation factors."""
    return reflection * (outward * inward)


def generalized_reflections(layers: RecursiveMultilayer, direction: int, nearest: int) -> Iterator[Face]:
    """The faces that waves in this direction meet, from the end of the stack back to the layer `nearest`.

    Each follows from the one before, so a deep stack takes no more memory than a shallow one.
    """
    end = layers.last if direction == OUTWARD else layers.first
    if (reflection := layers.conductor(direction)) is not None:
        yield Face(end, reflection, None)
    for beyond in range(end, nearest, -direction):
        round_trip = (
            None if reflection is None else round_trip_reflection(reflection, *layers.propagation(beyond))
        )
        step = layers.interface(beyond - direction, beyond, round_trip)
        reflection, transmission = map(layers.operations.finished, step)
        yield Face(beyond - direction, reflection, transmission)


def transport(
    layers: Multilayer, direction: int, source: int, field: int
) -> tuple[Operator | None, dict[int, Operator]]:
    """What becomes of a unit wave that meets a face of the layer `source`, going in this direction.

    Returns that face's reflection, if there is a face, and by their directions the waves that the face sends
    into the layer `field`. There are none if that layer lies the other way.
    """
    product, finished = layers.operations.product, layers.operations.finished
    is_ahead = (field - source) * direction > 0
    reflection = transmission = returned = None
    for face in layers.faces(direction, source, field if is_ahead else source):
        reflection = face.reflection
        if is_ahead and face.layer == field:
            returned = reflection * layers.propagation(field).along(direction)
        elif is_ahead and face.layer == field - direction:
            transmission = face.transmission
        elif transmission is not None:
            transmission = finished(product(transmission, face.transmission))
        if transmission is not None and face.layer != source:
            transmission = transmission * layers.propagation(face.layer).along(direction)
    if not is_ahead:
        return reflection, {-direction: reflection} if field == source and reflection is not None else {}
    if returned is None:
        return reflection, {direction: transmission}
    return reflection, {direction: transmission, -direction: product(returned, transmission)}


def multiple_reflections(
    operations: Operations, direction: int, reflections: Waves, propagation: Waves
) -> dict[int, Operator]:
    """All that meets one face of a layer, for a unit wave that first meets this face or the opposite one.

    `reflections` are those that the layer's two waves meet. The result is by that first wave's direction.
    """
    there, back = (reflections.along(way) * propagation.along(-way) for way in (direction, -direction))
    series = operations.inverse(operations.identity - operations.product(back, there))
    return {direction: series, -direction: operations.product(series, back)}


def coupling(layers: Multilayer, field: int, source: int) -> Coupling:
    """From the waves that a source emits in the layer `source` to the scattered ones in the layer `field`."""
    operations = layers.operations
    sides = {direction: transport(layers, direction, source, field) for direction in (INWARD, OUTWARD)}
    reflections = Waves(sides[OUTWARD][0], sides[INWARD][0])
    result: Coupling = {}
    for direction, (_, onward) in sides.items():
        if reflections.along(-direction) is None:
            result |= {(arriving, direction): wave for arriving, wave in onward.items()}
        elif onward:
            incident = multiple_reflections(operations, direction, reflections, layers.propagation(source))
            for arriving, wave in onward.items():
                for emitted, total in incident.items():
                    result[arriving, emitted] = operations.finished(operations.product(wave, total))
    return result


def scattered_waves(operations: Operations, weights: Coupling, emitted: Waves) -> Waves:
    """The amplitudes in the field's layer, from those of the direct waves at the faces that they meet."""
    totals: dict[int, Amplitude] = {}
    for (arriving, leaving), weight in weights.items():
        wave = operations.product(weight, emitted.along(leaving))
        totals[arriving] = totals[arriving] + wave if arriving in totals else wave
    return Waves(totals.get(OUTWARD), totals.get(INWARD))
