"""Ask a question of an expansion: deepen it until it answers, and take apart the cases that it needs."""

from collections.abc import Callable, Iterator
from typing import Any, Generic, NamedTuple, TypeVar

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import shown
from ...algebra.normal import NEGATIVE, NIL, NONZERO, POSITIVE, Domain, Split, Undefined, equate, factorise
from ...algebra.tree import Switch, free
from ..prover import Prover
from .comparison import NeedsCases, NeedsTerms
from .expander import Expander

Result = TypeVar("Result")
# Arbitrary: the spans of powers that are tried in turn, and how many questions one case may answer.
_DEPTHS, _MOST_SPLITS = (2, 5, 10, 20), 8


def deepened(
    question: Callable[[Expander], Result], domain: Domain, prover: Prover | None = None, **options: Any
) -> Result:
    """Raises `NeedsCases` if the domain does not settle it. `options` are those of `Expander`."""
    prover = prover or Prover()
    for depth in _DEPTHS:
        expander = Expander(domain, depth, prover, **options)
        try:
            return question(expander)
        except NeedsTerms:
            if expander.wanted and depth > _DEPTHS[0]:
                raise NeedsCases(expander.wanted[0]) from None
    raise Unsupported("the first terms of its expansion all cancel, or are not known for this order")


class Case(NamedTuple, Generic[Result]):
    """A part of the domain, with its answer or with what stood in the way."""

    domain: Domain
    answer: Result | Unsupported | Undefined


class Cases(NamedTuple, Generic[Result]):
    argument: sp.Expr
    # By the signs of the argument. Those that cannot occur are left out.
    parts: dict[int, "Case[Result] | Cases[Result]"]


def by_cases(
    question: Callable[[Domain], Result], domain: Domain, asked: tuple[Split, ...] = ()
) -> Case[Result] | Cases[Result]:
    try:
        return Case(domain, question(domain))
    except (Unsupported, Undefined) as error:
        return Case(domain, error)
    except NeedsCases as needed:
        split = _with_one_zero(needed.split, domain)
    if split in asked or len(asked) == _MOST_SPLITS or not free(split.argument):
        return Case(domain, Unsupported(f"it depends on the sign of {shown(split.argument)}"))
    parts = {}
    for signs in split.cases:
        found = equate(domain, split.argument) if signs == NIL else [domain.assume(split.argument, signs)]
        if len(found) > 1:
            return Case(domain, Unsupported(f"it depends on where {shown(split.argument)} is zero"))
        if found and found[0] is not None:
            parts[signs] = by_cases(question, found[0], (*asked, split))
    return Cases(split.argument, parts)


def _with_one_zero(split: Split, domain: Domain) -> Split:
    """The zeros of a product are taken apart factor by factor."""
    factors = [f for f, count in factorise(split.argument)[1] if count > 0 and not domain.is_nonzero(f)]
    return Split(factors[0], (NONZERO, NIL)) if len(factors) > 1 else split


def leaves(tree: Case[Result] | Cases[Result]) -> Iterator[Case[Result]]:
    if isinstance(tree, Case):
        yield tree
    for part in tree.parts.values() if isinstance(tree, Cases) else ():
        yield from leaves(part)


def joined(tree: Case[Result] | Cases[Result], value_of: Callable[[Case[Result]], sp.Expr]) -> sp.Expr:
    """One expression for all the cases. NaN stands for a case that has no value."""
    if isinstance(tree, Case):
        return value_of(tree)
    values = {signs: joined(part, value_of) for signs, part in tree.parts.items()}
    if len(set(values.values())) < 2:
        return next(iter(values.values()), sp.nan)
    branches = (
        next((v for signs, v in values.items() if signs & bit), sp.nan) for bit in (NEGATIVE, NIL, POSITIVE)
    )
    return Switch(tree.argument, *branches)
