"""What the dyadics of spherical and of plane layers share: materials, and cases for each point's layer.

A point's layer selects its materials and its faces, and one chain of transmissions serves every pair of
layers. So a formula grows with the number of layers, and not with its square.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any, TypeAlias

import sympy as sp
from sympy.functions.elementary.piecewise import ExprCondPair

from .._errors import InputError
from ..algebra.fields import (
    Cartesian,
    abbreviation,
    as_expression,
    cross,
    exact_decimal,
    named,
    outer,
    rank_of,
)
from ..algebra.tree import call
from ..numerics.layers import INWARD, OUTWARD, Multilayer, Waves, multiple_reflections
from .arguments import ExprLike, chosen_option
from .conventions import imaginary_unit

# For each layer a relative ε or μ, or "pec".
Materials: TypeAlias = Sequence[ExprLike | str]

# Derived: each layer nests the formula up to 14 levels deeper, and an expression may have 500.
_MOST_LAYERS = 32

TE, TM = 0, 1
SYSTEM = Cartesian()
# The coordinates of the field point and of the source, and the mark that ends the names of each.
SIDES = {SYSTEM: "", SYSTEM.primed: "'"}
_POLARISATIONS, _MARKS = ("TE", "TM"), {OUTWARD: "out", INWARD: "in"}


@dataclass(frozen=True)
class Stack:
    """Layers in the order of `formulas.layers`, under exp(−iωt). A conductor has its neighbour's materials.

    `conductor` is the index of the layer that conducts. `is_conjugated` says that the materials were given
    for exp(+jωt), and that the dyadics are wanted for it.
    """

    k0: sp.Expr
    boundaries: tuple[sp.Expr, ...]
    eps: tuple[sp.Expr, ...]
    mu: tuple[sp.Expr, ...]
    k: tuple[sp.Expr, ...]
    conductor: int | None
    is_conjugated: bool

    def without_conductor(self, values: Sequence[sp.Expr]) -> list[sp.Expr]:
        return [value for layer, value in enumerate(values) if layer != self.conductor]

    def in_convention(self, value: sp.Expr) -> sp.Expr:
        return call(sp.conjugate, value) if self.is_conjugated else value

    def new_symbol(self, label: str, **assumptions: bool) -> sp.Symbol:
        """To sum or to integrate over. It is none of the user's."""
        given = sp.Tuple(self.k0, *self.boundaries, *self.eps, *self.mu).free_symbols
        return (sp.Dummy if label in {s.name for s in given} else sp.Symbol)(label, **assumptions)


def checked_stack(
    k0: ExprLike,
    role: str,
    boundaries: Sequence[ExprLike],
    eps: Materials,
    mu: Materials | ExprLike,
    convention: str,
    may_conduct: int,
) -> Stack:
    """`role` is the user's name for the boundaries. Only the layer `may_conduct`, 0 or −1, may be "pec"."""
    if not (_is_list(boundaries) and len(boundaries)):
        raise InputError(f"{role} = {boundaries!r} must be a list with one entry or more")
    if (count := len(boundaries) + 1) > _MOST_LAYERS:
        raise InputError(
            f"{role} makes {count} layers, and a formula may have {_MOST_LAYERS}; use thicker layers"
        )
    given: dict[str, Any] = {"eps": eps, "mu": mu if _is_list(mu) else [mu] * count}
    for key, values in given.items():
        if not _is_list(values) or len(values) != count:
            raise InputError(f"{key} = {values!r} must list {count} layers, one more than the {role}")
    conducting = [i for i, value in enumerate(eps) if isinstance(value, str) and value.lower() == "pec"]
    for layer in set(conducting) - {may_conduct % count}:
        raise InputError(
            f'eps[{layer}] = "pec", but only the {"last layer" if may_conduct else "core"} may conduct'
        )
    layers = [(count - 2 if may_conduct else 1) if i in conducting else i for i in range(count)]
    return _stack(
        k0,
        tuple(scalar(value, f"{role}[{i}]") for i, value in enumerate(boundaries)),
        *([(given[key][layer], f"{key}[{layer}]") for layer in layers] for key in given),
        conductor=conducting[0] if conducting else None,
        convention=convention,
    )


def uniform_stack(k0: ExprLike, eps: ExprLike, mu: ExprLike, convention: str) -> Stack:
    return _stack(k0, (), [(eps, "eps")], [(mu, "mu")], conductor=None, convention=convention)


def _stack(
    k0: ExprLike,
    boundaries: tuple[sp.Expr, ...],
    *materials: Sequence[tuple[object, str]],
    conductor: int | None,
    convention: str,
) -> Stack:
    """The materials are ε and μ, each with the user's name for it."""
    is_conjugated = imaginary_unit(convention) != sp.I
    if (k0 := scalar(k0, "k0")).is_positive is False:
        raise InputError(f"k0 = {k0} must be positive")
    eps, mu = (tuple(_material(*each, is_conjugated) for each in listed) for listed in materials)
    values = [k0 * _root(e) * _root(m) for e, m in zip(eps, mu, strict=True)]
    k = tuple(name(f"k_{values.index(value)}", value) for value in values)
    return Stack(k0, boundaries, eps, mu, k, conductor, is_conjugated)


def _material(given: object, role: str, is_conjugated: bool) -> sp.Expr:
    if (value := scalar(given, role)).is_zero:
        raise InputError(f"{role} = 0 carries no wave; give a small nonzero value, such as 1e-12")
    return sp.conjugate(value) if is_conjugated else value


def scalar(value: object, role: str) -> sp.Expr:
    """With each float as the fraction that was typed, so that nothing is rounded as the formula is built."""
    expr = as_expression(value, role)
    if rank_of(expr) or expr.has(sp.nan, sp.oo, -sp.oo, sp.zoo):
        raise InputError(f"{role} = {expr} must be a finite scalar")
    if not expr.free_symbols.isdisjoint((*SYSTEM.coords, *SYSTEM.primed.coords)):
        raise InputError(f"{role} = {expr} depends on the position; each layer must be uniform")
    return expr.xreplace({number: exact_decimal(number) for number in expr.atoms(sp.Float)})


def is_total(part: str) -> bool:
    return chosen_option("part", part, {"total": True, "scattered": False})


def name(label: str, value: sp.Expr) -> sp.Expr:
    """A name keeps SymPy from working on the value, and lets it print once."""
    return value if sp.sympify(value).is_Atom else abbreviation(label, value)


def either(condition: sp.Basic, yes: ExprLike, no: ExprLike) -> sp.Expr:
    yes, no = sp.sympify(yes), sp.sympify(no)
    if yes == no or condition in (sp.true, sp.false):
        return yes if condition is sp.true else no
    return call(sp.Piecewise, call(ExprCondPair, yes, condition), call(ExprCondPair, no, sp.true))


def comparison(kind: type, left: sp.Expr, right: ExprLike) -> sp.Basic:
    """SymPy's own would search both sides for their signs."""
    return kind(left, right, evaluate=False)


@dataclass(frozen=True)
class Place:
    """Where a point is. `is_beyond[i]` is the condition that its layer is above i. `mark` ends its names."""

    is_beyond: tuple[sp.Basic, ...]
    mark: str

    @classmethod
    def fixed(cls, layer: int, stack: Stack, mark: str) -> "Place":
        """Of a point whose layer is known, or that is on a face of that layer."""
        return cls(tuple(sp.sympify(layer > face) for face in range(len(stack.boundaries))), mark)

    def own(self, label: str, values: Iterable[ExprLike]) -> sp.Expr:
        """Of a value for each layer, the one of the point's."""
        first, *rest = values
        cases = zip(self.is_beyond, rest, strict=True)
        chosen = reduce(lambda before, case: either(case[0], case[1], before), cases, first)
        return name(label + self.mark, chosen)

    def only_in(self, layer: int, value: ExprLike) -> sp.Expr:
        """The value if the point is in that layer, and 0 elsewhere."""
        is_past, is_beyond = (sp.true, *self.is_beyond, sp.false)[layer : layer + 2]
        return either(is_beyond, 0, either(is_past, value, 0))


class Coupling:
    """`layers.coupling` for one polarisation, between whichever layers the two points are in."""

    def __init__(self, layers: Multilayer, polarisation: int, field: Place, source: Place) -> None:
        self._layers, self._polarisation, self._source = layers, polarisation, source
        self._count, self._mark = len(field.is_beyond) + 1, _POLARISATIONS[polarisation]
        ends = {OUTWARD: (layers.first, layers.last), INWARD: (layers.last, layers.first)}
        self._faces = {way: {face.layer: face for face in layers.faces(way, *ends[way])} for way in ends}
        reflections, propagation = (
            Waves(*(source.own(f"{letter}_{mark}", table(way)) for way, mark in _MARKS.items()))
            for letter, table in ((f"R^{self._mark}", self._reflections), ("P", self._propagation))
        )
        self._incident = {
            way: multiple_reflections(layers.operations, way, reflections, propagation) for way in _MARKS
        }
        # For the wave that meets each face of the source's layer: what enters the field's, and what returns.
        self._entering, self._returning = {}, {}
        for way, mark in _MARKS.items():
            entering, meeting = self._transported(way)
            self._entering[way] = field.own(f"t_{mark}^{self._mark}", entering)
            pairs = zip(self._reflections(way), meeting, strict=True)
            self._returning[way] = field.own(f"s_{mark}^{self._mark}", [r * wave for r, wave in pairs])

    def scattered(self, label: str, emitted: Waves) -> Waves:
        """As `layers.scattered_waves`. A wave that the field's layer lacks is zero."""
        incident = {
            way: name(
                f"I_{_MARKS[way]}^{label}",
                sum(weight * emitted.along(first) for first, weight in weights.items()),
            )
            for way, weights in self._incident.items()
        }
        return Waves(
            *(
                name(
                    f"A_{mark}^{label}",
                    self._entering[way] * incident[way] + self._returning[-way] * incident[-way],
                )
                for way, mark in _MARKS.items()
            )
        )

    def _reflections(self, way: int) -> list[sp.Expr]:
        faces = self._faces[way]
        return [
            faces[i].reflection[self._polarisation] if i in faces else sp.S.Zero for i in range(self._count)
        ]

    def _propagation(self, way: int) -> list[sp.Expr]:
        inner = range(1, self._count - 1)
        return [sp.S.Zero, *(self._layers.propagation(layer).along(way) for layer in inner), sp.S.Zero]

    def _transported(self, way: int) -> tuple[list[sp.Expr], list[sp.Expr]]:
        """For a unit wave at a face of the source's layer: what enters each layer, and meets its far face."""
        faces, propagation = self._faces[way], self._propagation(way)
        entering, meeting = [sp.S.Zero] * self._count, [sp.S.Zero] * self._count
        for layer in sorted(faces, reverse=way == INWARD):
            wave = self._source.only_in(layer, 1) + propagation[layer] * entering[layer]
            meeting[layer] = name(f"m_{layer}^{_MARKS[way]},{self._mark}", wave)
            if faces[layer].transmission is not None:
                entering[layer + way] = faces[layer].transmission[self._polarisation] * meeting[layer]
        return entering, meeting


def direct_wave(k: sp.Expr, is_magnetic: bool) -> list[tuple[sp.Expr, sp.Expr]]:
    """The terms of a uniform medium's dyadic away from its source: each weight, and its real dyadic."""
    from .kernels import KERNELS

    distance = name("R", SYSTEM.distance)
    direction = named("e_R", (SYSTEM.position - SYSTEM.primed.position) / distance)
    of_identity, of_dyad, of_cross = KERNELS["waves"]["direct_wave"].substituted(k, distance)
    if is_magnetic:
        return [(of_cross, cross(direction, SYSTEM.identity))]
    return [(of_identity, SYSTEM.identity), (of_dyad, outer(direction, direction))]


def uniform_dyadic(stack: Stack, is_magnetic: bool, with_direct: bool) -> sp.Expr:
    """One layer scatters nothing."""
    field, source = (Place((), mark) for mark in SIDES.values())
    return assembled(stack, field, source, [(sp.S.Zero, SYSTEM.identity)], is_magnetic, with_direct)


def assembled(
    stack: Stack,
    field: Place,
    source: Place,
    terms: Iterable[tuple[sp.Expr, sp.Expr]],
    is_magnetic: bool,
    with_direct: bool,
) -> sp.Expr:
    """The sum of the scattered terms, and of the direct wave where both points are in one layer."""
    layers = range(len(stack.eps))

    def in_one_layer(weight: sp.Expr) -> list[sp.Expr]:
        return [sp.S.Zero if layer == stack.conductor else source.only_in(layer, weight) for layer in layers]

    direct = direct_wave(source.own("k", stack.k), is_magnetic) if with_direct else []
    terms = [
        *terms,
        *((field.own(f"D_{j}", in_one_layer(w)), dyad) for j, (w, dyad) in enumerate(direct, start=1)),
    ]
    return sum(stack.in_convention(weight) * dyad for weight, dyad in terms)


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple | sp.Tuple) or getattr(value, "ndim", 0) == 1


def _root(value: sp.Expr) -> sp.Expr:
    """A metal's wave decays even with gain, as in the solvers. Of a symbol it is the principal root."""
    if (root := sp.sqrt(value)).is_Rational:
        return root
    is_flipped = value.is_number and all(part.is_negative for part in value.as_real_imag())
    return -root if is_flipped else root
