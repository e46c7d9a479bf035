"""Take cases of whole numbers apart, so that limits such as ⌊n/2⌋, |n − m| or min(n, m) become linear."""

from math import lcm

import sympy as sp

from ....algebra.functions import STAIRCASES
from ....algebra.normal import (
    NEGATIVE,
    NIL,
    NONNEGATIVE,
    POSITIVE,
    Domain,
    Split,
    linear_form,
    rational,
    solve,
    tidy,
)
from ....algebra.tree import (
    BINDERS,
    ONE,
    Switch,
    add,
    as_switch,
    bound,
    call,
    contains,
    div,
    free,
    modulus,
    mul,
    neg,
    ordered,
    rewrite,
    rewriter,
    sub,
    substitute,
    walk,
)
from ...series import NeedsCases
from ..goals import Goals

# Arbitrary: the largest modulus.
_MOST_RESIDUES = 4


def by_pinning(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    """A whole number to which the facts leave a single value, as l + n < 1 does to two counts."""
    for n in ordered(free(expr) & free(sp.Tuple(*(fact for fact, _ in domain.facts)))):
        low, high = domain.bounds(n) if domain.is_integer(n) else (None, None)
        if low is not None and high is not None and low.ceil() == high.floor():
            return all(goals.proves(expr, case) for case in solve(domain, n, sp.Integer(int(low.ceil()))))
    return False


def by_cases_of_limits(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    def rule(node: sp.Basic) -> sp.Basic | None:
        if not isinstance(node, sp.Sum):
            return node if bound(node) or not contains(node, sp.Sum) else None
        ends = domain.without_settled_steps(_with_switches(node.args[1], domain))
        for step in (part for part in walk(ends) if isinstance(part, Switch)):
            if domain.is_integer(u := step.args[0]):
                is_joined = step.args[2] == step.args[3]
                raise NeedsCases(
                    Split(u, (NONNEGATIVE, NEGATIVE) if is_joined else (POSITIVE, NEGATIVE, NIL))
                )
        return node if contains(ends, Switch) else _forwards(node.args[0], ends, domain)

    linear = rewrite(expr, rule)
    return linear != expr and goals.proves(linear, domain)


def _forwards(term: sp.Expr, ends: sp.Tuple, domain: Domain) -> sp.Expr:
    """A sum that runs backwards counts the terms between its limits, negated (Karr's convention)."""
    index, start, stop = ends
    is_linear = all(domain.is_integer(end) and not contains(end, *STAIRCASES) for end in (start, stop))
    if not is_linear or domain.is_forward(start, add(stop, ONE)):
        return call(sp.Sum, term, ends)
    if not domain.is_nonnegative(neg(count := tidy(add(sub(stop, start), ONE)))):
        raise NeedsCases(Split(count, (NONNEGATIVE, NEGATIVE)))
    return neg(call(sp.Sum, term, sp.Tuple(index, tidy(add(stop, ONE)), tidy(sub(start, ONE)))))


def _with_switches(ends: sp.Tuple, domain: Domain) -> sp.Tuple:
    def rule(node: sp.Basic) -> sp.Basic | None:
        is_modulus = isinstance(node, sp.Abs) and domain.is_real(node.args[0])
        switch = modulus(node.args[0]) if is_modulus else as_switch(node)
        return None if switch is None else visit(switch)

    visit = rewriter(rule)
    return visit(ends)


def by_parity(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    plain = without_staircases(expr, domain)
    cases = next(filter(None, (residue_classes(u, domain) for u in _fractions(plain, domain))), None)
    if cases is None:
        return plain != expr and goals.proves(plain, domain)
    goals.prover.note("residues of a whole number taken apart")
    return all(goals.proves(without_staircases(substitute(plain, case.solved), case), case) for case in cases)


def by_parity_of_gammas(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    """1/Γ((1 − n)/2) is zero at every other n, as Pₙ(0) is."""
    if contains(expr, *BINDERS) or not contains(expr, sp.gamma, sp.factorial):
        return False
    halves = (tidy(node.args[0]) for node in walk(expr) if isinstance(node, sp.gamma | sp.factorial))
    cases = next(filter(None, (residue_classes(u, domain) for u in halves)), None)
    goals.prover.note("residues of a whole number taken apart")
    return cases is not None and all(goals.proves(substitute(expr, case.solved), case) for case in cases)


def _fractions(expr: sp.Expr, domain: Domain) -> list[sp.Expr]:
    """What a staircase rounds, and the half of each symbol that is declared even or odd."""
    steps = walk(expr, enter=lambda node: contains(node, *STAIRCASES))
    rounded = (_rounded(node) for node in steps if isinstance(node, STAIRCASES))
    halves = (n / 2 for n in ordered(free(expr)) if (n.is_even or n.is_odd) and n not in domain.kinds)
    return [*(u for u in rounded if free(u) <= free(expr)), *halves]


def _rounded(node: sp.Expr) -> sp.Expr:
    return tidy(div(*node.args) if isinstance(node, sp.Mod) else node.args[0])


def residue_classes(fraction: sp.Expr, domain: Domain) -> list[Domain]:
    """Cases that cover the domain, in each of which a linear form in whole symbols is nearer to whole.

    There are none if it is no such form, or is whole already but for its constant.
    """
    terms = linear_form(fraction).terms
    broken = ordered(atom for atom, weight in terms.items() if atom.is_Symbol and weight.q != 1)
    modulus = lcm(*(int(weight.q) for weight in terms.values()))
    if not (broken and modulus <= _MOST_RESIDUES and all(map(domain.is_integer, terms))):
        return []
    n = broken[-1]
    quotient, slope = sp.Dummy(n.name, integer=True), rational(terms[n] * modulus)
    residues = [r for r in range(modulus) if not (modulus == 2 and len(broken) == 1 and (n - r).is_odd)]
    # If it can, n takes up the others too, and one split serves.
    others = [mul(rational(terms[s] * modulus) * -slope, s) for s in broken[:-1] if abs(slope) == 1]
    roots = (tidy(add(sp.Integer(r), modulus * quotient, *others)) for r in residues)
    return [case for root in roots for case in solve(domain, n, root)]


def without_staircases(expr: sp.Expr, domain: Domain) -> sp.Expr:
    """Each that rounds a whole number plus a constant has its value."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not contains(node, *STAIRCASES):
            return node
        if not (isinstance(node, STAIRCASES) and free(node) <= free(expr)):
            return None
        u = _rounded(node)
        constant = rational(linear_form(u).constant)
        if not domain.is_integer(whole := tidy(sub(u, constant))):
            return None
        if isinstance(node, sp.floor | sp.ceiling):
            return tidy(add(whole, node.func(constant)))
        return mul(constant % 1, *node.args[1:])

    return rewriter(rule)(expr)
