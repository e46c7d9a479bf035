"""The recurrence of an expression in a whole number, by creative telescoping (Zeilberger 1990)."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import sympy as sp

from ...._errors import Unsupported
from ....algebra.normal import NEGATIVE, NONNEGATIVE, Domain, NormalForm, Split, factorise, tidy
from ....algebra.tree import MINUS_ONE, ONE, ZERO, add, free, is_infinite, mul, sub, substitute
from ...holonomic import Budget, Operator, Step, Telescoper, annihilator, telescoper
from ...series import NeedsCases
from .. import integrals, sums
from ..binders import Parts
from ..goals import Goals, is_roomy
from ..ranges import Ranged
from ..summands import Finiteness, may_jump
from .certificates import without_removable_poles
from .residues import Residue, residues_in

# Arbitrary: the highest order that is sought for sums, integrals and residues.
_MOST_ORDER = 3
# Fitted: Adams's product formula needs 358 terms and 280,000 products.
_BUDGET_FOR_SUMS = Budget(600, 10**6)
# Fitted: Gaunt's integral needs 1,423 terms and 7.6 million products, and one more degree than most.
_BUDGET_FOR_NUMBERS, _SLACK_FOR_NUMBERS = Budget(2000, 10**7), 3
Block = Ranged | Residue


class Blocks(NamedTuple):
    """An expression as a closed part, and the sums, integrals and residues that are added to it."""

    closed: sp.Expr
    blocks: list[Block]

    @classmethod
    def of(cls, expr: sp.Expr) -> "Blocks | None":
        """None unless it is linear in them, and they are not nested."""
        rest, residues = residues_in(expr)
        parts = Parts.of(rest)
        if parts is None or any(Parts.of(each.term) != (each.term, []) for each in residues):
            return None
        return cls(parts.closed, [*parts.ranges, *residues])

    @property
    def symbols(self) -> frozenset[sp.Symbol]:
        return free(self.closed).union(*(free(each.term) - {each.variable} for each in self.blocks))

    def is_generic(self, domain: Domain) -> bool:
        """Continuity reaches each point of the domain from the generic values of its continuous symbols."""
        parts = [(self.closed, domain), *((each.term, each.inside(domain)) for each in self.blocks)]
        return is_roomy(domain) and not any(may_jump(*part) for part in parts)

    def is_finite(self, domain: Domain) -> bool:
        """As it is written, at every whole value. An exempt one would break the chain."""
        parts = [(self.closed, domain), *((each.term, each.inside(domain)) for each in self.blocks)]
        is_generic = self.is_generic(domain)
        return all(Finiteness(inside, is_generic).is_finite(part) for part, inside in parts)


def recurrence(parts: Blocks, n: sp.Symbol, domain: Domain) -> Telescoper | None:
    """Of the least order, with a certificate for each block. Nothing is proved yet."""
    shift = Step(n, is_shift=True)
    if not parts.blocks:
        operator = annihilator(parts.closed, shift, domain)
        return None if operator is None else Telescoper(operator, ())
    slopes = [slope for each in parts.blocks if isinstance(each, Ranged) for slope in _slopes(each, shift)]
    if any(slopes) and all(n not in free(each.term) for each in parts.blocks):
        return Telescoper(Operator(shift, (MINUS_ONE, ONE)), (ZERO,) * len(parts.blocks))
    inside = domain
    for each in parts.blocks:
        inside = inside.bind(each.variable, each.kind) if isinstance(each, Ranged) else inside
    if len(parts.blocks) == 1:
        inside = parts.blocks[0].inside(domain)
    terms, form = [(each.term, each.step) for each in parts.blocks], NormalForm(inside)
    search = partial(telescoper, terms, shift, form=form)
    # No other method is likely to reach these, so they are worth a longer search.
    if any(slopes):
        search = partial(search, budget=_BUDGET_FOR_SUMS)
    elif all(map(domain.is_integer, parts.symbols)):
        search = partial(search, budget=_BUDGET_FOR_NUMBERS, slack=_SLACK_FOR_NUMBERS)
    return next(filter(None, map(search, range(1, _MOST_ORDER + 1))), None)


def whole_divisors(parts: Blocks, found: Telescoper, domain: Domain) -> Iterator[sp.Expr]:
    """The denominators of the recurrence whose zeros continuity does not reach."""
    variables = frozenset(each.variable for each in parts.blocks)
    finiteness = Finiteness(domain, parts.is_generic(domain))
    exprs = (*found.operator.coefficients, *found.certificates)
    for factor in {f: None for expr in exprs for f, count in factorise(expr)[1] if count < 0}:
        if variables.isdisjoint(free(factor)) and not finiteness.is_nonzero(factor):
            yield factor


def require_convergence(goals: Goals, parts: Blocks, domain: Domain) -> None:
    for each in parts.blocks:
        if isinstance(each, Ranged):
            (sums if each.is_sum else integrals).require_convergence(goals, each, domain)


def image(goals: Goals, parts: Blocks, found: Telescoper, domain: Domain) -> sp.Expr:
    """What the operator makes of the expression, in closed form, at generic values of continuous symbols."""
    operator, values, is_generic = found.operator, [], parts.is_generic(domain)
    for each, certificate in zip(parts.blocks, found.certificates, strict=True):
        if isinstance(each, Ranged) and each.is_sum:
            terms = [*map(mul, operator.coefficients, operator.step.powers(each.term, operator.order))]
            common, spare = in_common_range(each, operator.step, terms, domain)
            regular = without_removable_poles(certificate)
            values += [sums.between_ends(goals, common, operator, regular, domain), spare]
        elif not Finiteness(each.inside(domain), is_generic).is_finite(certificate):
            raise Unsupported("the certificate has a pole at a whole number")
        elif isinstance(each, Ranged):
            values.append(integrals.between_ends(goals, each, operator, certificate, domain))
        elif not goals.prover.vanishes(sub(operator(each.term), each.step(certificate)), domain):
            raise Unsupported("the certificate is not proved")
    ends = add(*values)
    if not Finiteness(domain, is_generic).is_finite(sp.Tuple(ends, *operator.coefficients)):
        raise Unsupported("the recurrence has a pole at a whole number")
    return add(operator(parts.closed), ends)


def _slopes(ranged: Ranged, shift: Step) -> list[int]:
    """How far each end moves in one step."""
    slopes = [ZERO if is_infinite(end) else tidy(shift.change(end)) for end in (ranged.start, ranged.stop)]
    if not all(slope.is_Integer if ranged.is_sum else slope is ZERO for slope in slopes):
        raise Unsupported("its range does not move in whole steps")
    return [*map(int, slopes)]


def in_common_range(
    series: Ranged, shift: Step, terms: Sequence[sp.Expr], domain: Domain
) -> tuple[Ranged, sp.Expr]:
    """The i-th term is summed over the range shifted i times. What the ranges share, and the other terms."""
    order, (head, tail) = len(terms) - 1, _slopes(series, shift)
    late, early = max(0, order * head), min(0, order * tail)
    common = series._replace(start=series.start + late, stop=series.stop + early)
    if not domain.is_forward(common.start, common.stop + 1):
        raise NeedsCases(Split(tidy(common.stop - common.start + 1), (NONNEGATIVE, NEGATIVE)))
    spare = []
    for i, term in enumerate(terms):
        before = (common.start - j - 1 for j in range(late - i * head))
        after = (common.stop + j + 1 for j in range(i * tail - early))
        spare += [substitute(term, {series.variable: k}) for k in (*before, *after)]
    return common, add(*spare)
