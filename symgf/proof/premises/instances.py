"""Find the instances of used steps in which a part of a claim stands, and show their conditions."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from ..._errors import InputError, Unsupported
from ...algebra.functions import evaluated, shown
from ...algebra.normal import NIL, NormalForm, Undefined, coefficients
from ...algebra.tree import (
    ONE,
    ZERO,
    Jet,
    add,
    contains,
    free,
    mul,
    rewrite,
    split_jet,
    sub,
    substitute,
    walk,
)
from ..prover import Prover
from .matching import Proposal
from .nests import RANGED, Moved, Nest, moved, nest_of, parts_of
from .schemas import CALL, Form, Schema, hardness, is_open
from .scope import Scope, Unmet, exemptions
from .unification import Values, Work

# Arbitrary: the most derivatives that a cited sum or integral is given term by term, and the most parts of a
# claim's term that are looked up.
_MOST_DERIVATIVES, _MOST_PARTS = 2, 24
# Arbitrary: the most earlier proposals that are tried again, and that may fit one term but be barred.
_MOST_RECALLED, _MOST_BARRED = 2, 6
# Arbitrary: the most instances of one step that a message names.
_MOST_NAMED = 3


class Use(NamedTuple):
    """That a step was used, where, and which thin sets it leaves out."""

    label: str
    values: str = ""
    left_out: tuple[sp.Expr, ...] = ()


def described(uses: Iterable[Use]) -> str:
    """Such as "step 1 at n = 0 and at n = m + 1; step 2"."""
    places: dict[str, dict[str, None]] = {}
    for use in uses:
        places.setdefault(use.label, {}).update({f" at {use.values}": None} if use.values else {})
    named = {
        label: [*own][:_MOST_NAMED] + [" elsewhere"] * (len(own) > _MOST_NAMED)
        for label, own in places.items()
    }
    return "; ".join(f"step {label}{' and'.join(own)}" for label, own in named.items())


class Instance(NamedTuple):
    """Expressions that are zero throughout a scope."""

    gaps: tuple[sp.Expr, ...]
    use: Use


class _Match(NamedTuple):
    """A sum or an integral in terms of those of some instances. It has none if a condition bars them."""

    instances: list[Instance]
    value: sp.Expr


class Search:
    """What the finders of one claim share."""

    def __init__(self, allowance: int) -> None:
        self.work = Work(allowance)
        self.fitted: dict[Schema, list[Proposal]] = {}
        # For each step, the first condition that barred an instance of it.
        self.lacking: dict[str, Unmet] = {}


class Finder:
    """Looks for instances in one scope."""

    def __init__(
        self, schemas: Sequence[Schema], scope: Scope, is_tabulated: bool, is_termwise: bool, search: Search
    ) -> None:
        self._scope, self._search, self._is_termwise = scope, search, is_termwise
        self._is_tabulated, self._seen = is_tabulated, set[tuple[object, ...]]()
        forms = ((schema, schema.differentiated() if is_tabulated else schema.stated) for schema in schemas)
        self._anchored = [(schema, form, form.anchors) for schema, form in forms if form is not None]
        calls = (anchor for _, _, anchors in self._anchored for anchor in anchors if isinstance(anchor, Jet))
        self.highest_order = max((sum(split_jet(anchor)[1]) for anchor in calls), default=0)
        self._barred = 0
        self._shapes = {nest.shape for _, form, _ in self._anchored for nest in form.nests}

    def at_call(
        self, target: sp.Expr, atoms: Sequence[sp.Expr], may_differentiate: bool
    ) -> Iterator[Instance]:
        function_call, orders = split_jet(target)
        for schema, base, anchors in self._anchored:
            if isinstance(target, sp.Derivative):
                yield from self._instances(schema, base, schema.as_stated) if target in anchors else ()
                continue
            calls = [anchor for anchor in anchors if not isinstance(anchor, (*RANGED, sp.Derivative))]
            for anchor in calls if self._is_tabulated or self._is_needed_early(base) else ():
                own_call, own = split_jet(anchor)
                if own_call.func is not function_call.func or len(own) != len(orders):
                    continue
                form = (
                    base
                    if own == orders
                    else schema.raised_to(own_call, orders, own)
                    if may_differentiate
                    else None
                )
                others = [other for other in calls if other is not anchor]
                for values in (
                    schema.pattern(self._scope, self._search.work).at_call(anchor, target, others, atoms)
                    if form
                    else ()
                ):
                    yield from self._instances(schema, form or base, values)

    def _is_needed_early(self, form: Form) -> bool:
        """A call can wait until the derivatives are taken, unless a range or a δ comes into it."""
        if any(contains(gap, sp.Derivative) for gap in form.gaps):
            return False
        return bool(self._scope.hidden) or any(contains(gap, *RANGED, sp.DiracDelta) for gap in form.gaps)

    def at_range(self, target: sp.Expr) -> tuple[list[Instance], sp.Expr]:
        """The instances, and the target as a combination of their sums or integrals and a rest."""
        nest = nest_of(target)
        found, values, rest, pending = list[Instance](), list[sp.Expr](), list[sp.Expr](), [nest.term]
        for _ in range(_MOST_PARTS if nest.shape in self._shapes else 0):
            if not pending:
                break
            term, barred = pending.pop(0), self._barred
            if matches := self._of_term(nest._replace(term=term)):
                values.append(matches[0].value)
                found += (instance for match in matches for instance in match.instances)
                # A second value of the same term is an equation too, and may be a contradiction.
                found += (
                    Instance((sub(other.value, values[-1]),), other.instances[0].use) for other in matches[1:]
                )
            elif nest.is_linear and barred == self._barred and (parts := parts_of(term, nest.variables)):
                pending += parts
            else:
                rest.append(term)
        return found, add(*values, nest.about(add(*rest, *pending))) if found else target

    def _of_term(self, target: Nest) -> list[_Match]:
        """One match with each step that has this term, and whose conditions are shown."""
        term, found = self._plain(target.term, target), []
        for schema, base, _ in self._anchored if term is not None else ():
            if nests := [nest for nest in base.nests if nest.shape == target.shape]:
                forms = list(schema.forms_up_to(_MOST_DERIVATIVES)) if self._is_termwise else [base]
                matches = islice(
                    self._matches(schema, forms, nests, target._replace(term=term)), _MOST_BARRED
                )
                found += [next((match for match in matches if match.instances), None)]
        return [match for match in found if match is not None]

    def _matches(
        self, schema: Schema, forms: list[Form], nests: list[Nest], target: Nest
    ) -> Iterator[_Match]:
        """What fitted one component of a field is likely to fit the next."""
        pattern, tried = schema.pattern(self._scope, self._search.work), list[Proposal]()
        fitted = self._search.fitted.setdefault(schema, [Proposal(schema.as_stated)])
        searches = (pattern.at_nest(nest, target) for nest in nests)
        for proposal in chain(fitted[-_MOST_RECALLED:][::-1], fitted[:1], *searches):
            if proposal not in tried and self._search.work.spend(target.term, *(nest.term for nest in nests)):
                tried.append(proposal)
                if (match := self._matched(schema, forms, proposal, target)) is not None:
                    self._barred += not match.instances
                    fitted += [proposal] * (proposal not in fitted)
                    yield match

    def _plain(self, term: sp.Expr, target: Nest) -> sp.Expr | None:
        inner = target.inside(self._scope.neighbourhood)
        with suppress(InputError, Unsupported, Undefined):
            plain = (
                term if self._is_tabulated else self._scope.tabulator.inside(inner).function(term, "a term")
            )
            return inner.without_settled_steps(plain)
        return None

    def _matched(self, schema: Schema, forms: list[Form], proposal: Proposal, target: Nest) -> _Match | None:
        values = {**proposal.values, **schema.fixed_at(self._scope)}
        with suppress(Undefined, Unsupported):
            placed = [_Placed(form, values, proposal, target, self._scope) for form in forms]
            columns = [(each, term) for each in placed for term in each.terms]
            weights = self._weights(target, [term for _, term in columns]) if columns else None
            if weights is None:
                return None
            used = [
                (weight, *column)
                for weight, column in zip(weights, columns, strict=True)
                if weight is not ZERO
            ]
            divisors = [pole for weight, _, _ in used for pole in self._scope.poles_of(weight)]
            instances = [
                self._instance(schema, each.form, proposal.values, each.gaps, [*divisors, *each.poles])
                for each in dict.fromkeys(each for _, each, _ in used)
            ]
            value = add(*(mul(weight, target.about(term)) for weight, _, term in used))
            return _Match([] if None in instances else [*filter(None, instances)], value) if used else None
        return None

    def _weights(self, target: Nest, terms: list[sp.Expr]) -> list[sp.Expr] | None:
        """Constants by which these terms add up to the target's, as the normal form proves."""
        inner, variables = target.inside(self._scope.neighbourhood), frozenset(target.variables)
        plain = [self._plain(term, target) or ZERO for term in terms]
        weights = coefficients([target.term], [[term] for term in plain], variables, NormalForm(inner))
        if weights is None or not all(variables.isdisjoint(free(weight)) for weight in weights):
            return None
        if not target.is_linear and [weight for weight in weights if weight is not ZERO] != [ONE]:
            return None
        return weights if Prover().vanishes(sub(target.term, add(*map(mul, weights, plain))), inner) else None

    def _instances(self, schema: Schema, form: Form, values: Values) -> Iterator[Instance]:
        key = schema, form.variables, *values.values()
        if key not in self._seen:
            self._seen.add(key)
            placed = {**values, **schema.fixed_at(self._scope)}
            gaps = tuple(substitute(gap, placed) for gap in form.gaps)
            yield from filter(None, [self._instance(schema, form, values, gaps, [])])

    def as_stated(self, most_derivatives: int) -> Iterator[Instance]:
        """Each step in its own symbols, with its derivatives."""
        for schema, _, _ in self._anchored:
            values = {
                s: substitute(value, self._scope.domain.solved) for s, value in schema.as_stated.items()
            }
            for form in schema.forms_up_to(most_derivatives):
                yield from self._instances(schema, form, values)

    def _instance(
        self, schema: Schema, form: Form, values: Values, gaps: tuple[sp.Expr, ...], poles: list[sp.Expr]
    ) -> Instance | None:
        """None unless its conditions are shown. A step says nothing where one of its sides has no value."""
        scope, placed = self._scope, {**values, **schema.fixed_at(self._scope)}
        changed = (f"{s} = {_written(value)}" for s, value in values.items() if value != schema.as_stated[s])
        try:
            schema.require_conditions(form, values, scope)
            for expr, signs in (
                each for gap in form.gaps for each in exemptions(gap, *schema.claim.denominators)
            ):
                if signs & NIL:
                    scope.require(substitute(expr, placed), signs)
                else:
                    poles = [*poles, substitute(expr, placed)]
            left_out = [factor for pole in dict.fromkeys(poles) for factor in scope.thin_zeros(pole)]
        except Unmet as unmet:
            self._search.lacking.setdefault(schema.label, unmet)
            return None
        except (Undefined, Unsupported, InputError):
            return None
        thin = tuple(factor for factor in left_out if scope.hidden.isdisjoint(free(factor)))
        return Instance(tuple(map(_with_numbers, gaps)), Use(schema.label, ", ".join(changed), thin))


def _written(value: sp.Expr) -> str:
    return shown(
        substitute(value, {symbol: sp.Symbol(symbol.name) for symbol in free(value) if symbol.is_Dummy})
    )


def _with_numbers(gap: sp.Expr) -> sp.Expr:
    """SymPy has turned the claim's ζ(4) into π⁴/90, so that of an instance must follow."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if 0 < hardness(node) <= CALL and not free(node) and not contains(node, AppliedUndef, *RANGED):
            with suppress(ValueError, ZeroDivisionError):
                value = evaluated(node)
                return (
                    node if value.has(sp.nan, sp.zoo, sp.oo, sp.Subs, sp.Derivative, sp.Piecewise) else value
                )
        return None if is_open(node) else node

    return rewrite(gap, rule)


class _Placed:
    """A form at proposed values, with those of its sums and integrals that can be over the target's range."""

    def __init__(self, form: Form, values: Values, proposal: Proposal, target: Nest, scope: Scope) -> None:
        self.form, self.terms, self.poles = form, list[sp.Expr](), list[sp.Expr]()
        gaps, changes = [substitute(gap, values) for gap in form.gaps], {}
        for node in walk(*gaps, enter=is_open):
            if not isinstance(node, RANGED) or (nest := nest_of(node)).shape != target.shape:
                continue
            renamed = nest.renamed(target.variables)
            if (proposal.slope, proposal.shift) == (ONE, ZERO) and renamed.has_ranges_of(target):
                term, value, peeled = Moved(renamed.term, target.about(renamed.term), [])
            elif found := moved(nest, target, proposal.slope, proposal.shift, scope.neighbourhood):
                term, value, peeled = found
            else:
                continue
            changes[node] = value
            self.terms.append(term)
            self.poles += [substitute(pole, place) for place in peeled for pole, _ in exemptions(term)]
        self.gaps = tuple(
            rewrite(gap, lambda node: changes.get(node, None if is_open(node) else node)) for gap in gaps
        )
