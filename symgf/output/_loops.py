"""Sums and products as loops. Those over one range share a loop, and so their terms' common parts."""

from collections.abc import Iterator, Sequence
from functools import cache

import sympy as sp

from .._errors import Unsupported
from ..algebra._differentiate import differentiate
from ..algebra._trees import (
    ONE,
    ZERO,
    Switch,
    add,
    bound,
    call,
    contains,
    div,
    free,
    is_infinite,
    neg,
    rebuild,
    rewrite,
    rewriter,
    sub,
    substitute,
    walk,
)
from ..proof._domain import Domain
from ..proof._ring import tidy
from ._calls import LOOPING, past_the_diagonal
from ._lowering import Lowering, Scope


def with_plain_ranges(components: Sequence[sp.Expr]) -> list[sp.Expr]:
    """Each index becomes a symbol of its own that is known to be whole, and each series runs upwards."""

    @cache
    def index_for(name: str, start: sp.Expr, stop: sp.Expr) -> sp.Dummy:
        is_natural = Domain().is_nonnegative(start) and (
            is_infinite(stop) or Domain().is_nonnegative(add(stop, ONE))
        )
        return sp.Dummy(name, integer=True, **({"nonnegative": True} if is_natural else {}))

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not isinstance(node, sp.Sum | sp.Product):
            return None if contains(node, sp.Sum, sp.Product) else node
        body, (old, start, stop) = node.args
        if start is sp.oo or stop is -sp.oo:
            raise Unsupported("a sum that runs backwards from infinity")
        if isinstance(node, sp.Product) and (is_infinite(start) or is_infinite(stop)):
            raise Unsupported("an infinite product")
        if is_infinite(start):
            middle = ZERO if is_infinite(stop) else add(stop, ONE)
            lower = call(sp.Sum, substitute(body, {old: neg(old)}), sp.Tuple(old, sub(ONE, middle), sp.oo))
            upper = call(sp.Sum, body, sp.Tuple(old, ZERO, stop)) if is_infinite(stop) else ZERO
            return visit(add(upper, lower))
        start, stop = visit(start), visit(stop)
        index = index_for(old.name, start, stop)
        return call(node.func, visit(substitute(body, {old: index})), sp.Tuple(index, start, stop))

    visit = rewriter(rule)
    return [*map(visit, components)]


def gated(expr: sp.Expr) -> sp.Expr:
    """Every branch of a case is computed. So a series in one that does not apply is given zeros to sum."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not isinstance(node, Switch) or not contains(node, sp.Sum):
            return None if contains(node, sp.Sum) else node
        u, *branches = map(visit, node.args)
        inside = [set(walk(branch, enter=lambda part: not bound(part))) for branch in branches]

        def gate(part: sp.Basic) -> sp.Basic | None:
            if not isinstance(part, sp.Sum):
                return None
            terms = (part.args[0] if part in parts else ZERO for parts in inside)
            return rebuild(part, [Switch(u, *terms), part.args[1]]) if is_infinite(part.args[1][2]) else part

        return Switch(u, *(rewrite(branch, gate) for branch in branches))

    visit = rewriter(rule)
    return visit(expr)


def _landmarks(body: sp.Expr, index: sp.Symbol, usable: frozenset[sp.Symbol]) -> Iterator[sp.Expr]:
    """Where a linear part changes sign. Until there, terms that have died out may come back."""
    for node in walk(body):
        for part in [node] if node.is_Add else past_the_diagonal(node):
            if index in free(part) <= usable | {index} and not contains(part, sp.Function, sp.Sum, Switch):
                slope = differentiate(part, index)
                if index not in free(slope) and tidy(slope) is not ZERO:
                    yield tidy(neg(div(substitute(part, {index: ZERO}), slope)))


class Loops:
    """`most_terms` bounds a series whose every term runs a recurrence. Others get four times as many."""

    def __init__(self, most_terms: int, stalled: str) -> None:
        self._most_terms, self._stalled = most_terms, stalled

    def __call__(self, out: Lowering, node: sp.Expr) -> None:
        index, start, stop = node.args[1]
        group = self._group(out, node)
        first, last = (
            None if is_infinite(end) else out.named(out.plain(end), "end") for end in (start, stop)
        )
        counter, scope, neutral = out.names.new(index.name), out.scopes[-1], int(isinstance(node, sp.Product))
        totals = [out.names.new("total", numbered=True) for _ in group]
        is_forward = last is None or out.calls.domain.is_nonnegative(add(stop, ONE, neg(start)))
        before = [f"{total} = {f'widen({neutral})' if out.is_careful else neutral}" for total in totals]
        before.append(f"{counter} = {first}" if is_forward else f"{counter} = min({first}, {last} + 1)")
        condition = f"{counter} <= {last if is_forward else f'max({last}, {first} - 1)'}"

        out.scopes.append(Scope(frozenset([index]), known={(index, False): counter}))
        terms = [out.named(out.value(member.args[0]), "term") for member in group]
        body, after, negligible = out.scopes.pop().lines, [], []
        for total, term in zip(totals, terms, strict=True):
            if out.is_careful:
                body.append(f"{total} = {'times' if neutral else 'plus'}({total}, {term})")
                negligible.append(f"is_wide_negligible({term}, {total})")
            elif neutral:
                body.append(
                    f"{total} = in_range(widen({total} * {term}), 1e100){'.real' * out.calls.is_real(node)}"
                )
            else:
                magnitude = out.names.new("magnitude", numbered=True)
                before.append(f"{magnitude} = 0")
                body += [f"{total} = {total} + {term}", f"{magnitude} = {magnitude} + norm1({term})"]
                negligible.append(f"is_negligible(norm1({term}), {magnitude})")
                # An inner sum often cancels by symmetry, at no cost to the whole.
                after.append(
                    f"{total} = unless_cancelled({total}, {magnitude}, {1e-6 if scope.symbols else 1e-4})"
                )
        failure = "widen(NAN)" if out.is_careful else "NAN"
        if last is None:
            quiet = out.names.new("quiet", numbered=True)
            before.append(f"{quiet} = 0")
            negligible += [f"{counter} > {mark}" for mark in self._marks(out, group)]
            body.append(f"{quiet} = {quiet} + 1 if {' and '.join(negligible)} else 0")
            parts = walk(*(member.args[0] for member in group))
            is_dear = any((part.func in LOOPING and index in free(part)) or bound(part) for part in parts)
            condition = (
                f"{quiet} < QUIET_TERMS and {counter} < {first} + {self._most_terms * (1 if is_dear else 4)}"
            )
            after.append(f"{self._stalled} = {self._stalled} or {quiet} < QUIET_TERMS")
            after += [f"{total} = {failure} if {quiet} < QUIET_TERMS else {total}" for total in totals]
        elif not is_forward:
            # Karr's convention, as in SymPy.
            forms = (("-{}", "1 / {}"), ("multiple(-1, {})", "over(widen(1), {})"))[out.is_careful][neutral]
            after += [f"{t} = {forms.format(t)} if {last} < {first} else {t}" for t in totals]
        for end, name in ((start, first), (stop, last)):
            if name is not None and not out.calls.domain.is_integer(end):
                after += [f"{total} = {total} if is_whole({name}) else {failure}" for total in totals]
        loop = [f"while {condition}:", *(f"    {line}" for line in (*body, f"{counter} = {counter} + 1"))]
        scope.lines += [*before, *loop, *after]
        scope.known.update(
            {(member, out.is_careful): total for member, total in zip(group, totals, strict=True)}
        )

    def _group(self, out: Lowering, node: sp.Expr) -> list[sp.Expr]:
        indices = {index for part in walk(*out.roots) for index in bound(part)}
        scope = out.scopes[-1]

        def fits(other: sp.Basic) -> bool:
            return (
                other.func is node.func
                and other.args[1] == node.args[1]
                and free(other) & indices == free(node) & indices
                and (other, out.is_careful) not in scope.known
                and not any(bound(part) and part.args[1] == node.args[1] for part in walk(other.args[0]))
            )

        return (
            [part for part in walk(*out.roots) if fits(part)]
            if fits(node) and node.func is sp.Sum
            else [node]
        )

    def _marks(self, out: Lowering, group: list[sp.Expr]) -> list[str]:
        usable = frozenset().union(*map(free, group))
        marks = dict.fromkeys(
            m for member in group for m in _landmarks(member.args[0], member.args[1][0], usable)
        )
        start = group[0].args[1][1]
        ahead = (
            m for m in marks if out.calls.is_real(m) and not out.calls.domain.is_nonnegative(sub(start, m))
        )
        # A landmark at infinity, where a slope is zero, is none.
        names = [out.named(out.plain(mark), "mark") for mark in ahead]
        return [f"({name} if is_finite({name}) else -1e300)" for name in names]
