"""Sums and products as loops. Those over one range share a loop, and so their terms' common parts."""

from dataclasses import dataclass, field
from typing import NamedTuple

import sympy as sp

from ...algebra.tree import ONE, add, bound, contains, free, is_infinite, neg, walk
from ..stability import BESSEL, LEGENDRE, LOOPING, PowerOfTwo
from .body import Body, Scope
from .branch_cuts import doubtful_offsets, may_cross_cut
from .rounding import Error
from .tails import TERMS_PER_TEST, ObservedGrowth

# A series may take so many times MOST_TERMS if no term runs a recurrence. Arbitrary.
_CHEAP_TERMS = 4
# The units that a sum of carried functions loses at the least. Fitted roughly.
_LEAST_UNITS = 16
# A running product beyond this, or below its reciprocal, is left to wide numbers. Arbitrary.
_LARGEST_PRODUCT = "1e100"


class _Total(NamedTuple):
    """The running total of one sum or product."""

    node: sp.Expr
    name: str
    # The code of the test that the last term is below the total's rounding, and of that rounding's logarithm.
    is_negligible: str = ""
    log_rounding: str = ""


@dataclass
class _Statements:
    """What stands around a loop."""

    before: list[str]
    after: list[str] = field(default_factory=list)
    # They complete the estimates of rounding, once the totals are final.
    last: list[str] = field(default_factory=list)


class _Run(NamedTuple):
    """The code of the first and the last index of one loop. A series has no last."""

    first: str
    last: str | None
    step: int = 1


def write_loop(body: Body, node: sp.Expr, unconverged: str) -> None:
    """Make the total known in the innermost scope. A series that does not end sets the flag `unconverged`."""
    _, start, stop = node.args[1]
    group, is_product = _sharing_a_loop(body, node), isinstance(node, sp.Product)
    first = body.named(body.plain(start), "end")
    last = None if is_infinite(stop) else body.named(body.plain(stop), "end")
    names, lines = [body.names.new("total", numbered=True) for _ in group], body.lines
    is_forward = last is None or body.calls.domain.is_nonnegative(add(stop, ONE, neg(start)))
    number = "widen({})" if body.is_wide else "{}"
    lines += [f"{name} = {number.format(int(is_product))}" for name in names]
    whole = _Run(first, last)
    if not is_forward:
        low, high = f"min({first}, {last} + 1)", f"max({last}, {first} - 1)"
        whole = _Run(body.named(low, "end"), body.named(high, "end"))
    closing = [
        line
        for run in _runs(body, group, whole, is_forward)
        for line in _write_run(body, group, names, run, unconverged)
    ]
    if not is_forward:
        # Karr's (1981) convention for a reversed range, as in SymPy.
        negative, reciprocal = (
            ("multiple(-1, {})", "over(widen(1), {})") if body.is_wide else ("-{}", "1 / {}")
        )
        inverse = reciprocal if is_product else negative
        lines += [f"{name} = {inverse.format(name)} if {last} < {first} else {name}" for name in names]
    for end, code in ((start, first), (stop, last)):
        if code is not None and not body.calls.domain.is_integer(end):
            lines += [f"{name} = {name} if is_whole({code}) else {number.format('NAN')}" for name in names]
    lines += closing
    body.scopes[-1].known.update(
        {(member, body.is_wide): name for member, name in zip(group, names, strict=True)}
    )


def _runs(body: Body, group: list[sp.Expr], whole: _Run, is_forward: bool) -> list[_Run]:
    """A finite sum is taken away from the index 0, or towards it, if some recurrence needs that."""
    index, start, _ = group[0].args[1]
    if whole.last is None or isinstance(group[0], sp.Product):
        return [whole]
    parts = walk(*(member.args[0] for member in group), enter=lambda part: not bound(part))
    found = (body.carried.scaling.recurrence(part, (index,)) for part in parts)
    outwards = min((kind.outwards for kind in found if kind and kind.outwards), default=0)
    if not outwards:
        return [whole]
    halves = [_Run(whole.first, whole.last)]
    if not (is_forward and body.calls.domain.is_nonnegative(start)):
        middle = (body.named(end, "end") for end in (f"max({whole.first}, 0)", f"min({whole.last}, -1)"))
        halves = [_Run(next(middle), whole.last), _Run(whole.first, next(middle))]
    steps = (outwards, -outwards)
    return [
        half if step > 0 else _Run(str(half.last), half.first, -1)
        for half, step in zip(halves, steps, strict=False)
    ]


def _write_run(body: Body, group: list[sp.Expr], names: list[str], run: _Run, unconverged: str) -> list[str]:
    """Add the terms to the totals. The lines that it returns complete their errors, once they are final."""
    index, failure = group[0].args[1][0], "widen(NAN)" if body.is_wide else "NAN"
    counter, outer = body.names.new(index.name), body.scopes[-1]
    around = _Statements([f"{counter} = {run.first}"])
    condition = f"{counter} {'<=' if run.step > 0 else '>='} {run.last}"
    body.scopes.append(Scope(index, run.step, known={(index, False): counter}))
    totals = _wide_totals(body, group, names) if body.is_wide else _plain_totals(body, group, names, around)
    for member, name in zip(group, names, strict=True):
        if doubts := [may_cross_cut(body, z) for z in doubtful_offsets(member.args[:1], body.calls)]:
            body.lines.append(f"{name} = {failure} if {' or '.join(doubts)} else {name}")
    if run.last is None:
        is_costly = any(
            _runs_a_loop(body, part, index) for part in walk(*(member.args[0] for member in group))
        )
        ended = _test_of_tails(body, totals)
        around.before.append(f"{ended} = False")
        most_terms = "MOST_TERMS" if is_costly else f"{_CHEAP_TERMS} * MOST_TERMS"
        condition = f"not {ended} and {counter} < {run.first} + {most_terms}"
        around.after.append(f"{unconverged} = {unconverged} or not {ended}")
        around.after += [f"{name} = {name} if {ended} else {failure}" for name in names]
    inside = [*body.scopes.pop().lines, f"{counter} = {counter} {'+' if run.step > 0 else '-'} 1"]
    outer.lines += [*around.before, f"while {condition}:", *(f"    {line}" for line in inside), *around.after]
    return around.last


def _runs_a_loop(body: Body, part: sp.Expr, index: sp.Symbol) -> bool:
    """Its cost may grow with the index."""
    if part.func not in LOOPING or index not in free(part):
        return bool(bound(part))
    recurrence = body.carried.recurrence(part)
    return recurrence is None or not recurrence.is_stable


def _wide_totals(body: Body, group: list[sp.Expr], names: list[str]) -> list[_Total]:
    terms = [body.named(body.wide(member.args[0]), "term") for member in group]
    totals = []
    for member, name, term in zip(group, names, terms, strict=True):
        body.lines.append(f"{name} = {'times' if isinstance(member, sp.Product) else 'plus'}({name}, {term})")
        log_rounding = f"log_size(Wide(0, {name}.exponent, {name}.error))"
        totals.append(_Total(member, name, f"is_wide_negligible({term}, {name})", log_rounding))
    return totals


def _plain_totals(body: Body, group: list[sp.Expr], names: list[str], around: _Statements) -> list[_Total]:
    """Each carries an estimate of its rounding beside it."""
    forms = [body.carried.term(member.args[0]) for member in group]
    errors, sizes = [*map(body.rounding.of, forms)], [*map(body.rounding.size, forms)]
    terms = [body.named(body.plain(form), "term") for form in forms]
    totals, lines = [], body.lines
    for member, form, name, term, error, size in zip(group, forms, names, terms, errors, sizes, strict=True):
        carried, unit = body.names.new("error", numbered=True), f"{error.units + 1:.2g} * EPSILON"
        around.before.append(f"{carried} = 0")
        earlier, body.scopes[-2].errors[member] = body.scopes[-2].errors.get(member), Error(0, carried)
        if isinstance(member, sp.Product):
            part = ".real" * body.calls.is_real(member)
            lines.append(f"{name} = in_range(widen({name} * {term}), {_LARGEST_PRODUCT}){part}")
            lines.append(f"{carried} = {carried} + {unit} + relative({error.code or 0}, {size})")
            around.last.append(f"{carried} = {carried} * norm1({name})")
            totals.append(_Total(member, name))
            continue
        magnitude = body.names.new("magnitude", numbered=True)
        around.before.append(f"{magnitude} = 0")
        lines += [f"{name} = {name} + {term}", f"{magnitude} = {magnitude} + {size}"]
        lines += [f"{carried} = {carried} + {error.code}"] * bool(error.code)
        around.last.append(f"{carried} = {carried} + {unit} * {magnitude}")
        if body.carried.injections and contains(form, *BESSEL, *LEGENDRE):
            peak = body.names.new("peak", numbered=True)
            around.before.append(f"{peak} = 0")
            lines.append(f"{peak} = greater({peak}, norm1({name}))")
            around.last.append(
                f"{carried} = error_in_trial({carried}, {peak}, {magnitude}, {body.carried.trial})"
            )
        if contains(form, PowerOfTwo, sp.Sum):
            is_extreme = f"is_extreme({magnitude} + {carried}, {body.plain_doubles.largest_sum})"
            around.last.append(f"{name} = NAN if {is_extreme} else {name}")
        around.last += [f"{carried} = {carried} + {earlier.code}"] if earlier else []
        rounding = f"{magnitude} + {carried} / EPSILON"
        if body.carried.injections:
            # A trial may show that the rounding is far below its estimate.
            rounding = f"{_LEAST_UNITS} * {magnitude} + {carried} / (INJECTION_GAIN * EPSILON)"
        totals.append(
            _Total(member, name, f"is_negligible({size}, {rounding})", f"log_of(EPSILON * ({rounding}))")
        )
    return totals


def _test_of_tails(body: Body, totals: list[_Total]) -> str:
    """Write the test that each tail is below its total's rounding, and return the name of its outcome."""
    index, lines = totals[0].node.args[1][0], body.lines
    bounds, ended, start = ObservedGrowth(body, index), body.names.new("ended", numbered=True), len(lines)
    tests = []
    for total in totals:
        tail = ", ".join(bounds.of_term(total.node.args[0]))
        # No later term can mend a NaN.
        has_value = f"has_value({total.name})" if body.is_wide else f"is_finite({total.name})"
        tests.append(f"(is_tail_below({bounds.counter}, {tail}, {total.log_rounding}) or not {has_value})")
    inside = [*lines[start:], f"{ended} = {' and '.join(tests)}"]
    is_due = f"{bounds.counter} > 0 and is_whole({bounds.counter} / {TERMS_PER_TEST})"
    condition = " and ".join([is_due, *(total.is_negligible for total in totals)])
    lines[start:] = [f"if {condition}:", *(f"    {line}" for line in inside)]
    return ended


def _sharing_a_loop(body: Body, node: sp.Expr) -> list[sp.Expr]:
    """The node, with the other sums over its range that have yet to be written."""
    nodes, known = list(walk(*body.roots)), body.scopes[-1].known
    indices = {index for part in nodes for index in bound(part)}

    def fits(other: sp.Basic) -> bool:
        return (
            other.func is sp.Sum
            and other.args[1] == node.args[1]
            and free(other) & indices == free(node) & indices
            and (other, body.is_wide) not in known
            and not any(bound(part) and part.args[1] == node.args[1] for part in walk(other.args[0]))
        )

    return [*filter(fits, nodes)] if fits(node) and node in set(nodes) else [node]
