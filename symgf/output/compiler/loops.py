"""Sums and products as loops. Those over one range share a loop, and so their terms' common parts."""

from collections.abc import Sequence
from functools import cache

import sympy as sp

from ..._errors import Unsupported
from ...algebra.normal import Domain
from ...algebra.tree import (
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
from ..stability import LOOPING
from .branch_cuts import doubtful_offsets, is_in_doubt
from .lowering import Lowering, Scope
from .tail_factors import Factors

# The tail's bound costs about as much as a term. Arbitrary.
_TERMS_PER_TEST = 4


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
        errors = [None if out.is_careful else out.rounding.of(member.args[0]) for member in group]
        sizes = ["" if out.is_careful else out.rounding.size(member.args[0]) for member in group]
        terms = [out.named(out.value(member.args[0]), "term") for member in group]
        body, after, last_lines, negligible, limits = out.scopes[-1].lines, [], [], [], []
        for member, total, term, error, size in zip(group, totals, terms, errors, sizes, strict=True):
            if error is None:
                body.append(f"{total} = {'times' if neutral else 'plus'}({total}, {term})")
                negligible.append(f"is_wide_negligible({term}, {total})")
                limits.append(f"log_size(Wide(0, {total}.exponent, {total}.error))")
                continue
            carried = out.names.new("error", numbered=True)
            before.append(f"{carried} = 0")
            scope.errors[member] = (0, carried)
            unit = f"{error.units + 1:.2g} * EPSILON"
            if neutral:
                part = ".real" * out.calls.is_real(node)
                body.append(f"{total} = in_range(widen({total} * {term}), 1e100){part}")
                body.append(f"{carried} = {carried} + {unit} + relative({error.code or 0}, {size})")
                last_lines.append(f"{carried} = {carried} * norm1({total})")
            else:
                magnitude = out.names.new("magnitude", numbered=True)
                before.append(f"{magnitude} = 0")
                body += [f"{total} = {total} + {term}", f"{magnitude} = {magnitude} + {size}"]
                body += [f"{carried} = {carried} + {error.code}"] * bool(error.code)
                negligible.append(f"is_negligible({size}, {magnitude} + {carried} / EPSILON)")
                limits.append(f"log_of(EPSILON * {magnitude} + {carried})")
                last_lines.append(f"{carried} = {carried} + {unit} * {magnitude}")
        failure = "widen(NAN)" if out.is_careful else "NAN"
        for member, total in zip(group, totals, strict=True):
            if doubts := [is_in_doubt(out, z) for z in doubtful_offsets(member.args[:1], out.calls)]:
                body.append(f"{total} = {failure} if {' or '.join(doubts)} else {total}")
        if last is None:
            ended = self._end(out, group, totals, negligible, limits)
            before.append(f"{ended} = False")
            parts = walk(*(member.args[0] for member in group))
            is_dear = any((part.func in LOOPING and index in free(part)) or bound(part) for part in parts)
            condition = f"not {ended} and {counter} < {first} + {self._most_terms * (1 if is_dear else 4)}"
            after.append(f"{self._stalled} = {self._stalled} or not {ended}")
            after += [f"{total} = {total} if {ended} else {failure}" for total in totals]
        elif not is_forward:
            # Karr's convention, as in SymPy.
            forms = (("-{}", "1 / {}"), ("multiple(-1, {})", "over(widen(1), {})"))[out.is_careful][neutral]
            after += [f"{t} = {forms.format(t)} if {last} < {first} else {t}" for t in totals]
        out.scopes.pop()
        for end, name in ((start, first), (stop, last)):
            if name is not None and not out.calls.domain.is_integer(end):
                after += [f"{total} = {total} if is_whole({name}) else {failure}" for total in totals]
        loop = [f"while {condition}:", *(f"    {line}" for line in (*body, f"{counter} = {counter} + 1"))]
        scope.lines += [*before, *loop, *after, *last_lines]
        scope.known.update(
            {(member, out.is_careful): total for member, total in zip(group, totals, strict=True)}
        )

    def _end(
        self, out: Lowering, group: list[sp.Expr], totals: list[str], negligible: list[str], limits: list[str]
    ) -> str:
        """Write the test that the tail is below the rounding, and return the name of its outcome."""
        index, lines = group[0].args[1][0], out.scopes[-1].lines
        tails, ended, start = Factors(out, index), out.names.new("ended", numbered=True), len(lines)
        tests = []
        for member, total, limit in zip(group, totals, limits, strict=True):
            bounded = f"is_tail_below({tails.counter}, {', '.join(tails.of_term(member.args[0]))}, {limit})"
            # No later term can mend a NaN.
            tests.append(f"({bounded} or not {'has_value' if out.is_careful else 'is_finite'}({total}))")
        inside = [*lines[start:], f"{ended} = {' and '.join(tests)}"]
        is_due = f"{tails.counter} > 0 and is_whole({tails.counter} / {_TERMS_PER_TEST})"
        lines[start:] = [f"if {' and '.join([is_due, *negligible])}:", *(f"    {line}" for line in inside)]
        return ended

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
            if fits(node) and node.func is sp.Sum and node in set(walk(*out.roots))
            else [node]
        )
