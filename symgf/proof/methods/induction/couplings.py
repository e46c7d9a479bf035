"""3j symbols: by their symmetries, and then by their closed form at zero orders or by Racah's sum."""

from collections.abc import Callable

import sympy as sp

from ....algebra.functions import wigner, wigner_3j
from ....algebra.normal import Domain, tidy
from ....algebra.tree import (
    MINUS_ONE,
    ONE,
    ZERO,
    add,
    bound,
    call,
    contains,
    free,
    is_infinite,
    mul,
    power,
    rebuild,
    rewrite,
    substitute,
    walk,
)
from ..goals import Goals
from ..ranges import Ranged
from .cases import residue_classes, without_staircases
from .explicit import written_out

# What a symbol is, from its arguments and what is known of them.
_Rule = Callable[[tuple[sp.Expr, ...], Domain], sp.Expr]
# Fitted: with more whole symbols in Racah's sum, no recurrence was found in the time limit.
_MOST_SYMBOLS = 3


def by_3j_formulas(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    if not contains(expr, wigner_3j):
        return False
    if goals.prover.vanishes(_with_each_symbol(expr, domain, _in_standard_form), domain):
        goals.prover.note("3j symbol: symmetry")
        return True
    perimeters = (add(*node.args[:3]) for node in walk(expr) if _has_zero_orders(node))
    for half in (tidy(perimeter / 2) for perimeter in perimeters):
        if free(half) <= free(expr) and (cases := residue_classes(half, domain)):
            return all(goals.proves(substitute(expr, case.solved), case) for case in cases)
    explicit = written_out(_with_each_symbol(_by_parity_of_index(expr, domain), domain, _explicit))
    is_long = contains(explicit, sp.Sum) and sum(map(domain.is_integer, free(explicit))) > _MOST_SYMBOLS
    goals.prover.note("3j symbol: Racah's formula")
    return not (is_long or contains(explicit, wigner_3j)) and goals.proves(explicit, domain)


def _has_zero_orders(node: sp.Basic) -> bool:
    return isinstance(node, wigner_3j) and all(tidy(m) is ZERO for m in node.args[3:])


def _with_each_symbol(expr: sp.Expr, domain: Domain, rule: _Rule) -> sp.Expr:
    def visit(node: sp.Basic) -> sp.Basic | None:
        if not contains(node, wigner_3j):
            return node
        if isinstance(node, wigner_3j):
            return rule(tuple(map(tidy, node.args)), domain)
        if isinstance(node, sp.Sum):
            inside = Ranged(sp.Sum, node.args[0], *node.args[1]).inside(domain)
            term = _with_each_symbol(inside.without_settled_steps(node.args[0]), inside, rule)
            return rebuild(node, [term, node.args[1]])
        return node if bound(node) else None

    return rewrite(expr, visit)


def _in_standard_form(arguments: tuple[sp.Expr, ...], domain: Domain) -> sp.Expr:
    """The least of its twelve forms. Where its perimeter is not whole they all vanish, whatever the sign."""
    forms = [(sp.Tuple(*map(tidy, form)), turns) for form, turns in wigner.symmetric_forms(arguments)]
    form, turns = min(forms, key=lambda item: (str(item[0]), item[1]))
    return mul(power(MINUS_ONE, add(*arguments[:3])) if turns else ONE, call(wigner_3j, *form))


def _explicit(arguments: tuple[sp.Expr, ...], domain: Domain) -> sp.Expr:
    """The symbol itself, unless each margin of the selection rules is known to be whole, or not to be."""
    margins = [*map(tidy, wigner.margins(arguments))]
    has_zero_orders = all(m is ZERO for m in arguments[3:])
    counts = [*margins, tidy(add(*arguments[:3]) / 2)] if has_zero_orders else margins
    if any(domain.is_integer(tidy(count + sp.S.Half)) for count in counts):
        return ZERO
    if not all(map(domain.is_integer, counts)):
        return call(wigner_3j, *arguments)
    value = wigner.at_zero_orders(*arguments[:3]) if has_zero_orders else wigner.racah_sum(*arguments)
    return domain.without_settled_steps(wigner.with_selection_rules(arguments, value))


def _by_parity_of_index(expr: sp.Expr, domain: Domain) -> sp.Expr:
    """A sum over a degree of a symbol with zero orders, as its even terms and its odd terms."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not (isinstance(node, sp.Sum) and contains(node, wigner_3j)):
            return node if bound(node) else None
        term, (index, start, stop) = node.args
        is_degree = any(_has_zero_orders(part) and index in free(part) for part in walk(term))
        if not is_degree or is_infinite(start) or is_infinite(stop) or not domain.is_forward(start, stop):
            return node
        halves = []
        for first in (start, add(start, ONE)):
            last = without_staircases(call(sp.floor, tidy((stop - first) / 2)), domain)
            moved = substitute(term, {index: add(first, 2 * index)})
            halves.append(Ranged(sp.Sum, moved, index, ZERO, last).node)
        return add(*halves)

    return rewrite(expr, rule)
