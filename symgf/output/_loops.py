"""Sums and products as loops. Those over one range share a loop, and so their terms' common parts."""

from collections.abc import Iterator, Sequence
from functools import cache

import sympy as sp

from .._errors import Unsupported
from ..algebra._trees import (
    ONE,
    ZERO,
    Switch,
    add,
    bound,
    call,
    contains,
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
from ._calls import LOOPING
from ._lowering import Lowering, Scope
from ._nodes import LegendreP, NextOrder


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


def _watched(body: sp.Expr, index: sp.Symbol) -> Iterator[sp.Expr]:
    """Polynomials in the index. While one is heading for zero, terms that have died out may come back."""
    for node in walk(body):
        if bound(node):
            inner, *ends = node.args[1]
            ends = [end for end in ends if not is_infinite(end)]
            yield from [sub(*ends)] if len(ends) == 2 else []
            for part in _watched(node.args[0], index):
                yield from (substitute(part, {inner: end}) for end in ends)
        elif isinstance(node, LegendreP | NextOrder):
            yield from (add(node.args[0], side) for side in (node.args[1], neg(node.args[1])))
        elif isinstance(node, sp.floor):
            yield from (add(node.args[0], side) for side in (ONE, neg(ONE)))
        elif node.is_Add:
            yield node


def _is_polynomial(part: sp.Expr, index: sp.Symbol) -> bool:
    moving = (node for node in walk(part) if index in free(node))
    is_plain = all(
        n.is_Symbol or n.is_Add or n.is_Mul or (n.is_Pow and n.exp.is_Rational and n.exp > 0) for n in moving
    )
    return is_plain and index in free(part) and not contains(part, sp.Sum, sp.Product)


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
        negligible = [*self._receding(out, group)] if last is None else []
        body, after = out.scopes.pop().lines, []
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

    def _receding(self, out: Lowering, group: list[sp.Expr]) -> Iterator[str]:
        index, domain = group[0].args[1][0], out.calls.domain
        usable = frozenset([index]).union(*map(free, group))
        for part in dict.fromkeys(part for member in group for part in _watched(member.args[0], index)):
            if free(part) <= usable and _is_polynomial(part, index):
                following = substitute(part, {index: add(index, ONE)})
                if not (domain.is_nonnegative(part) and domain.is_nonnegative(tidy(sub(following, part)))):
                    yield f"not norm1({out.plain(following)}) < norm1({out.plain(part)})"
