"""The functions in which an answer is written: one order of each with its derivative, plain or Riccati's.

Unlike the normal form, a basis keeps Hankel functions, exponentials and roots as the user wrote them. So its
atoms are not independent, and `relations` lists what holds between them.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import combinations, permutations
from typing import NamedTuple

import sympy as sp

from ...algebra.functions import (
    ALIAS_OF,
    PAIR_OF,
    evaluated,
    instantiate,
    is_member,
    member_of,
    riccati_h1,
    riccati_h2,
    riccati_i,
    riccati_j,
    riccati_k,
    riccati_y,
    spherical_i,
    spherical_k,
    step,
    unfold,
)
from ...algebra.normal import Domain, factorise, tidy
from ...algebra.tree import (
    MINUS_ONE,
    ONE,
    Jet,
    add,
    call,
    div,
    free,
    jet,
    mul,
    neg,
    power,
    rewriter,
    split_jet,
    sub,
    substitute,
    walk,
)
from .roots import is_root, plain_value
from .separation import expanded_terms, is_complex_number

_RICCATI = (riccati_j, riccati_y, riccati_h1, riccati_h2)
_MODIFIED, _MODIFIED_RICCATI = (spherical_i, spherical_k), (riccati_i, riccati_k)
_SCALED = (*_RICCATI, *_MODIFIED, *_MODIFIED_RICCATI)
# The sine, the cosine, and the sign in cos(u + v) = cos u cos v ∓ sin u sin v.
_ADDITION = ((sp.sin, sp.cos, MINUS_ONE), (sp.sinh, sp.cosh, ONE))
# Derived: the widest span of orders that is joined. SymPy gives a fourth derivative n − 4 to n + 4.
_MAX_SHIFT = 8


class Relation(NamedTuple):
    """A product of atoms, and what it equals."""

    product: sp.Expr
    value: sp.Expr


class _Scaled(NamedTuple):
    """An alias, as `weight` times `inner`, which is the call of a family's member."""

    weight: sp.Expr
    inner: sp.Expr


@lru_cache(maxsize=16)
def _scaled(alias: sp.FunctionClass) -> _Scaled:
    """In the alias's own arguments."""
    unfolded = _unfolded(call(alias, *ALIAS_OF[alias].arguments))
    inner = next(node for node in walk(unfolded) if is_member(node.func))
    return _Scaled(tidy(div(unfolded, inner)), inner)


def _unfolded(expr: sp.Expr) -> sp.Expr:
    """With no second derivatives, and no aliases of Bessel's functions."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        function = split_jet(node)[0].func
        is_kept = function in ALIAS_OF and function not in _SCALED
        found = unfold(node) if node.args and not is_kept else None
        return None if found is None else visit(found[0])

    visit = rewriter(rule)
    return visit(expr)


def _order(function_call: sp.Expr) -> tuple[tuple[object, sp.Expr], int]:
    """What the orders that a recurrence joins have in common, and the whole number that is added to it."""
    number, rest = evaluated(tidy(function_call.args[0])).as_coeff_Add()
    whole = int(sp.floor(number))
    return (member_of(function_call.func).family.name, rest + number - whole), whole


def _has_recurrence(node: sp.Basic) -> bool:
    if not is_member(node.func):
        return False
    member = member_of(node.func)
    return member.family.arguments[0] in member.solution.recurrences


def bases(entries: list[sp.Expr], domain: Domain) -> Iterator["Basis"]:
    """Those that are worth trying. Of two that do equally well, the earlier is nearer to what was stated."""
    stated = {node.func for node in walk(*entries)}
    nodes = list(walk(*map(_unfolded, entries)))
    orders = defaultdict(set)
    for kind, whole in map(_order, filter(_has_recurrence, nodes)):
        orders[kind].add(whole)
    spans = {kind: range(min(wholes), max(wholes) + 1) for kind, wholes in orders.items()}
    mixed = {kind: span for kind, span in spans.items() if 1 < len(span) <= _MAX_SHIFT + 1}
    targets = sorted(set().union(*mixed.values()), key=abs)
    shifts = [{kind: whole for kind in mixed if whole in mixed[kind]} for whole in targets]
    is_modified = not stated.isdisjoint(_MODIFIED + _MODIFIED_RICCATI)
    choices = [_MODIFIED * is_modified, _RICCATI + _MODIFIED_RICCATI * is_modified]
    if not stated.isdisjoint(_RICCATI + _MODIFIED_RICCATI):
        choices.reverse()
    elif not (is_modified or any(node.func in (sp.jn, sp.yn, sp.hn1, sp.hn2) for node in nodes)):
        choices.pop()
    for shift in [{}, *shifts]:
        for aliases in choices:
            yield Basis(entries, domain, shift, aliases)


class Basis:
    """Writes `entries`, and expressions in the same functions, as fractions of polynomials in atoms."""

    def __init__(
        self,
        entries: list[sp.Expr],
        domain: Domain,
        orders: dict[tuple[object, sp.Expr], int],
        aliases: Iterable[sp.FunctionClass],
    ) -> None:
        self._domain, self._orders = domain, orders
        self._aliases = {_scaled(alias).inner.func: alias for alias in aliases}
        # Each atom is a symbol, and this is what it stands for.
        self.meanings: dict[sp.Symbol, sp.Expr] = {}
        self._atoms: dict[sp.Expr, sp.Symbol] = {}
        self._arguments: dict[sp.Expr, sp.Expr] = {}
        # Beside √ε, ε is its square. Then no relation between the two is needed.
        self._root_degrees = {
            root.base: root.exp.q for root in filter(is_root, walk(*entries)) if root.base.is_Symbol
        }
        self._visit = rewriter(self._rule)

    def written(self, expr: sp.Expr) -> sp.Expr:
        return self._visit(_unfolded(expr))

    def _atom(self, meaning: sp.Expr) -> sp.Symbol:
        if meaning not in self._atoms:
            self._atoms[meaning] = atom = sp.Dummy()
            self.meanings[atom] = meaning
        return self._atoms[meaning]

    def _argument(self, expr: sp.Basic) -> sp.Basic:
        """One tree for all that are plainly equal."""
        if not isinstance(expr, sp.Expr):
            return expr
        key = evaluated(tidy(expr))
        return key if key.is_Atom else self._arguments.setdefault(key, expr if key.is_Add else tidy(expr))

    def _rule(self, node: sp.Basic) -> sp.Basic | None:
        if node in self._root_degrees:
            degree = self._root_degrees[node]
            return power(self._atom(power(node, sp.Rational(1, degree))), degree)
        if is_complex_number(node):
            number, [(primitive, _)] = factorise(node)
            return mul(number, self._atom(primitive))
        if not node.args or node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer):
            return None
        if node.is_Pow or isinstance(node, sp.exp):
            return self._power(*(node.args if node.is_Pow else (sp.E, node.args[0])))
        function_call, orders = split_jet(node)
        if not isinstance(function_call, sp.Function):
            return self._atom(node)
        is_at_number = all(map(self._domain.is_integer, free(tidy(function_call.args[-1]))))
        if is_at_number and (value := plain_value(node, self._domain)) is not None:
            return self._visit(value)
        function_call = call(function_call.func, *map(self._argument, function_call.args))
        if is_member(function_call.func) and not any(orders[:-1]):
            return self._member(function_call, orders)
        return self._atom(jet(function_call, orders))

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        """One atom for each term of the exponent."""
        factors = []
        for term in expanded_terms(exponent):
            count = evaluated(term).as_coeff_Mul(rational=True)[0].p
            factors.append(
                power(self._unit_power(base, self._argument(tidy(div(term, sp.Integer(count))))), count)
            )
        return mul(*factors)

    def _unit_power(self, base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
        if base is sp.E:
            return self._atom(call(sp.exp, exponent))
        if exponent is ONE:
            return self._visit(base)
        # A whole power may be taken of each factor, and any power of a positive one.
        number, factors = factorise(base)
        parts = [(abs(number), int(abs(number) != 1)), (sp.I, 2 * (number.p < 0)), *factors]
        is_whole = self._domain.is_integer(exponent)
        apart = [(f, count) for f, count in parts if count and (is_whole or self._domain.is_positive(f))]
        rest = tidy(mul(base, *(power(factor, -count) for factor, count in apart))) if apart else base
        apart += [(rest, 1)] * (rest is not ONE)
        return mul(*(power(self._atom(power(self._argument(f), exponent)), count) for f, count in apart))

    def _member(self, function_call: sp.Expr, orders: tuple[int, ...]) -> sp.Expr:
        function, arguments = function_call.func, function_call.args
        symbols = member_of(function).family.arguments
        if _has_recurrence(function_call):
            kind, whole = _order(function_call)
            if gap := whole - self._orders.get(kind, whole):
                template = step(function, symbols[0], 1 if gap > 0 else -1)
                return self.written(instantiate(template, symbols, orders, arguments))
        if (alias := self._aliases.get(function)) is None:
            return self._atom(jet(function_call, orders))
        (weight, inner), own = _scaled(alias), ALIAS_OF[alias].arguments
        arguments = self._argument(tidy(add(arguments[0], own[0], neg(inner.args[0])))), arguments[1]
        value, slope = (self._atom(jet(call(alias, *arguments), (0, count))) for count in (0, 1))
        scale, rate = (self._visit(instantiate(power(weight, -1), own, (0, j), arguments)) for j in (0, 1))
        return add(mul(scale, slope), mul(rate, value)) if orders[-1] else mul(scale, value)

    def relations(self, atoms: Iterable[sp.Symbol]) -> Iterator[Relation]:
        """Wronskians, addition theorems and the powers of roots, as far as they concern these atoms."""
        meanings = [self.meanings[atom] for atom in atoms if atom in self.meanings]
        calls = list(dict.fromkeys(split_jet(meaning)[0] for meaning in meanings))
        for first, second in permutations(calls, 2):
            if first.args == second.args and (wronskian := _wronskian(first, second)) is not None:
                slopes = [self._atom(jet(f, [0] * (len(f.args) - 1) + [1])) for f in (first, second)]
                value = add(self.written(wronskian), mul(slopes[0], self._atom(second)))
                yield Relation(mul(self._atom(first), slopes[1]), value)
        for first in (f for f in calls if f.func in PAIR_OF and f.func is PAIR_OF[f.func].functions[0]):
            pair = PAIR_OF[first.func]
            f, f_slope, g, g_slope = (self._atom(call(function, *first.args)) for function in pair.functions)
            wronskian = substitute(pair.wronskian, dict(zip(pair.parameters, first.args, strict=False)))
            yield Relation(mul(f, g_slope), add(self.written(wronskian), mul(f_slope, g)))
        for sine, cosine, sign in _ADDITION:
            angles = list(dict.fromkeys(f.args[0] for f in calls if f.func in (sine, cosine)))
            for u in angles:
                s, c = (self._atom(call(function, u)) for function in (sine, cosine))
                yield Relation(power(c, 2), add(ONE, mul(sign, s, s)))
                yield Relation(power(s, 2), mul(sign, sub(mul(c, c), ONE)))
            for u, v in combinations(angles, 2):
                su, cu, sv, cv = (self._atom(call(f, angle)) for angle in (u, v) for f in (sine, cosine))
                for side in (ONE, MINUS_ONE):
                    angle = tidy(add(u, mul(side, v)))
                    s, c = (self._visit(call(function, angle)) for function in (sine, cosine))
                    yield Relation(mul(su, cv), sub(s, mul(side, cu, sv)))
                    yield Relation(mul(cu, cv), sub(c, mul(side, sign, su, sv)))

    def outwardness(self, atom: sp.Expr) -> int:
        """Of a derivative: how outgoing its argument's functions are. Papers put Ĥ′ in the first term."""
        meaning = self.meanings.get(atom)
        if not isinstance(meaning, Jet):
            return 0
        calls = (split_jet(other)[0] for other in self.meanings.values())
        functions = (f.func for f in calls if f.args[-1:] == meaning.args[0].args[-1:])
        members = (_scaled(f).inner.func if f in _SCALED else f for f in functions)
        return max((member_of(function).position for function in members if is_member(function)), default=0)

    def reductions(self) -> Iterator[Relation]:
        """The relations that never lengthen a sum: the powers of a root, and of iⁿ."""
        for atom, meaning in list(self.meanings.items()):
            if is_root(meaning) and meaning.base not in self._root_degrees:
                yield Relation(power(atom, meaning.exp.q), self.written(meaning.base))
            elif meaning.is_Pow and meaning.base is sp.I and self._domain.is_integer(meaning.exp):
                yield Relation(power(atom, 4), ONE)


def _wronskian(first: sp.Expr, second: sp.Expr) -> sp.Expr | None:
    """f g′ − f′ g, for two calls with the same arguments. None unless they solve one equation."""
    weights, members = [], []
    for each in (first, second):
        if each.func in _SCALED:
            own = ALIAS_OF[each.func].arguments
            weight, each = (instantiate(part, own, (0, 0), each.args) for part in _scaled(each.func))
            weights.append(weight)
        if not is_member(each.func):
            return None
        members.append(member_of(each.func))
    family = members[0].family
    if family is not members[1].family or family.wronskian is None or len(weights) == 1:
        return None
    (a, b), (c, d) = (m.solution.combination or (1 - m.position, m.position) for m in members)
    return mul(members[0].at(sp.sympify((a * d - b * c) * family.wronskian), each.args), *weights)
