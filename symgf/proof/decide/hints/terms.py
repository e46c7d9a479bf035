"""The terms that a claim may lack, up to a factor."""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, islice

import sympy as sp

from ....algebra.fields import (
    Combination,
    Curl,
    Divergence,
    Dot,
    Explicit,
    Gradient,
    Laplacian,
    Node,
    Opaque,
    PointDelta,
    Tensor,
    Unknown,
    frame_of,
    from_tensor,
    named,
    rank_of,
)
from ....algebra.functions import evaluated
from ....algebra.tree import ONE, contains, free
from ...mutants import Role
from .places import Place
from .screen import Screen

# Arbitrary: the most parts of a claim that are tried as a missing term.
_MOST_PARTS = 8


def missing_terms(
    screen: Screen, places: Sequence[Place], rank: int, is_side: bool
) -> Iterator[tuple[sp.Expr, float]]:
    """Terms of this rank, each with its rarity."""
    if screen.entry.key:
        if is_side:
            yield from ((_delta(screen) * unit, j / 2) for j, unit in enumerate(_units(screen)))
        stated = (p.node for p in places if p.role in (Role.TERM, Role.SIDE))
        parts = (node for node in stated if contains(node, sp.DiracDelta, PointDelta))
    else:
        if is_side or not rank:
            yield from ((unit, j) for j, unit in enumerate(_units(screen) if rank else [ONE]))
        yield from ((term, 1) for term in _of_vector_calculus(places) if rank_of(term) == rank)
        parts = (p.node for p in places if isinstance(p.node, Node) and not isinstance(p.node, Combination))
    fitting = dict.fromkeys(node for node in parts if not node.is_Matrix and rank_of(node) == rank)
    simplest = sorted(fitting, key=lambda node: not isinstance(node, Opaque))
    yield from ((node, 0.5) for node in islice(simplest, _MOST_PARTS))


def _delta(screen: Screen) -> sp.Expr:
    """The product of δ's whose coefficient is wrong, as the user would write it."""
    claim, key = screen.claim, screen.entry.key
    for chart in claim.charts[-1:]:
        if key in screen.differences.analysis.table(chart.delta):
            return PointDelta(chart.at(False))
    deltas = (sp.DiracDelta(evaluated(delta.argument), *[delta.order] * bool(delta.order)) for delta in key)
    return sp.Mul(*deltas).xreplace(claim.originals)


def _units(screen: Screen) -> list[sp.Expr]:
    """The unit dyadic, and the unit field of the component that is wrong."""
    model = screen.claim.model
    if model is None or not model.rank:
        return [ONE]
    own = from_tensor(Tensor(model.frames, {model.indices[screen.entry.component]: ONE}))
    frames = sp.Tuple(*[frame_of(model.frames[0].chart)] * 2)
    return [named("Id", Explicit(frames, sp.Tuple(*sp.eye(3)))), own] if model.rank == 2 else [own]


def _of_vector_calculus(places: Sequence[Place]) -> Iterator[sp.Expr]:
    """∇∇·F beside ∇×∇×F or ∇²F, and the products of unknown fields that a conservation law has."""
    nodes = dict.fromkeys(place.node for place in places)
    for node in nodes:
        is_double_curl = isinstance(node, Curl) and isinstance(node.args[1], Curl)
        if is_double_curl or (isinstance(node, Laplacian) and node.rank):
            chart, field = node.args[1].args if is_double_curl else node.args
            yield Gradient(chart, Divergence(chart, field))
    vectors = [node for node in nodes if isinstance(node, Unknown) and node.rank == 1]
    yield from (Curl(field.declaration.chart, field) for field in vectors)
    is_complex = any(isinstance(node, sp.conjugate) and free(node) for node in nodes)
    for a, b in combinations_with_replacement(vectors, 2):
        yield from (Dot(a, sp.conjugate(b)), Dot(b, sp.conjugate(a))) if is_complex else [Dot(a, b)]
