"""Induction on a whole number: an expression that meets a recurrence, and starts at zero, is zero."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import reduce
from operator import or_

import sympy as sp

from ...._errors import Unsupported
from ....algebra.functions import shown
from ....algebra.normal import NIL, NONZERO, POSITIVE, Domain, Split, equate, tidy
from ....algebra.tree import HigherDerivative, add, free, ordered, sub, substitute, walk
from ...holonomic import Telescoper
from ...series import NeedsCases
from ..goals import Goals, Lacks
from .chains import Chain, chain_of, is_bounded_above
from .explicit import written_out
from .recurrences import Blocks, image, recurrence, require_convergence, whole_divisors

# Arbitrary: the most symbols that are tried, and the most steps by which a recurrence may start late.
_MOST_SYMBOLS, _MOST_SKIPPED = 2, 3


def by_induction(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    candidates = _candidates(expr, domain)[:_MOST_SYMBOLS]
    if not candidates or Blocks.of(expr) is None:
        return False
    for n in candidates:
        relations = dict(goals.prover.relations)
        try:
            if _holds_along(goals, *chain_of(expr, n, domain)):
                goals.prover.note(f"induction on {n.name}")
                return True
        except NeedsCases as needed:
            raise NeedsCases(_exhaustive(needed.split, domain)) from None
        except Lacks as condition:
            goals.lacking.append(condition)
        except Unsupported:
            pass
        goals.prover.relations = relations
    return False


def _exhaustive(split: Split, domain: Domain) -> Split:
    """It may have been asked for in a part of the domain, where fewer signs are possible."""
    others = domain.sign(split.argument) & ~reduce(or_, split.cases)
    return Split(split.argument, (*split.cases, others)) if others else split


def _candidates(expr: sp.Expr, domain: Domain) -> list[sp.Symbol]:
    """First those that count terms or derivatives, and of these the ones that may grow without bound."""
    whole = [symbol for symbol in ordered(free(expr)) if domain.is_integer(symbol)]
    counted = (node for node in walk(expr) if isinstance(node, sp.Sum | HigherDerivative)) if whole else ()
    counts = frozenset().union(*(free(end) for node in counted for end in node.args[1][1:]))
    return sorted(whole, key=lambda n: (n not in counts, is_bounded_above(n, domain)))


def _holds_along(goals: Goals, expr: sp.Expr, chain: Chain) -> bool:
    parts = Blocks.of(expr)
    assert parts is not None
    chain = chain._replace(domain=_where_defined(parts.closed, chain))
    _require_finite(parts, chain)
    if (found := recurrence(parts, chain.index, chain.domain)) is None:
        return False
    with _blaming_only_the_claim(goals, chain):
        require_convergence(goals, parts, chain.domain)
        for skipped in range(_MOST_SKIPPED + 1):
            try:
                gaps = _steps(goals, expr, parts, found, chain, skipped)
                break
            except NeedsCases as needed:
                if chain.index not in free(needed.split.argument):
                    raise
        else:
            return False
        starts = (case for steps in range(skipped + found.operator.order) for case in chain.at(steps))
        return gaps is not None and all(
            goals.proves(written_out(substitute(value, case.solved)), case)
            for value, case in (*((expr, case) for case in starts), *gaps)
        )


def _where_defined(closed: sp.Expr, chain: Chain) -> Domain:
    """A denominator that is free of the index exempts every value of it, or none."""
    domain = chain.domain
    for node in walk(closed, enter=lambda node: node.is_Add or node.is_Mul):
        if node.is_Pow and node.exp.is_Integer and node.exp < 0 and chain.index not in free(node):
            domain = domain.assume(node.base, NONZERO) or domain
    return domain


def _require_finite(parts: Blocks, chain: Chain) -> None:
    if parts.is_finite(chain.domain):
        return
    later = chain.links(1, 0)
    if later is not None and parts.is_finite(later):
        raise NeedsCases(Split(tidy(sub(chain.index, chain.first)), (NIL, POSITIVE)))
    raise Unsupported(f"it may have no value at some whole {shown(chain.index)}")


def _steps(
    goals: Goals, expr: sp.Expr, parts: Blocks, found: Telescoper, chain: Chain, skipped: int
) -> list[tuple[sp.Expr, Domain]] | None:
    """Prove the recurrence, and list the goals that remain where it divides by zero."""
    n, order = chain.index, found.operator.order
    links = chain.links(skipped, order)
    last, gaps = substitute(expr, {n: add(n, sp.Integer(order))}), []
    for divisor in whole_divisors(parts, found, links) if links else ():
        if n not in free(divisor):
            raise NeedsCases(Split(divisor, (NONZERO, NIL)))
        goals.exceptions[tidy(substitute(divisor, {n: sub(n, sp.Integer(order))}))] = None
        cases = equate(links, divisor) if links else []
        if any(case.solved == links.solved for case in cases if links):
            raise Unsupported("the zeros of the leading coefficient are not known")
        gaps += [(last, case) for case in cases]
        links = links and links.assume(divisor, NONZERO)
    if links is None:
        return gaps
    remainder = image(goals, parts, found, links)
    if parts.blocks:
        return gaps if goals.proves(remainder, links) else None
    # A closed form's own recurrence may be left over only for fewer symbols, or this would go in a circle.
    left = [case.domain for case in goals.prover.unproved_cases(remainder, links)]
    return (
        None if any(case.solved == links.solved for case in left) else gaps + [(remainder, c) for c in left]
    )


@contextmanager
def _blaming_only_the_claim(goals: Goals, chain: Chain) -> Iterator[None]:
    """A condition that fails somewhere on a wider chain may still hold wherever the claim is made."""
    count = len(goals.lacking)
    try:
        yield
    except Lacks as condition:
        raise (Lacks(*condition.args) if chain.is_wider else condition) from None
    finally:
        if chain.is_wider:
            goals.lacking[count:] = [Lacks(*each.args) for each in goals.lacking[count:]]
