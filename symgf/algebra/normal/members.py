"""Functions from the table of families as generators: f and f′ at one base value of each parameter."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import sympy as sp

from ..functions import PAIR_OF, Member, instantiate, is_member, member_of, step
from ..tree import ZERO, add, call, jet, mul, split_jet, substitute, walk
from .gammas import is_generically_pole_free
from .knowledge import DomainKnowledge
from .ring import RationalFunction, Undefined, tidy

if TYPE_CHECKING:
    from .normal_form import NormalForm

# Arbitrary: the longest shift of a parameter by a recurrence.
_MAX_STEPS = 300


def convert(form: "NormalForm", expr: sp.Expr) -> RationalFunction | None:
    """`expr` has canonical arguments, and at most one derivative in its variable."""
    function_call, orders = split_jet(expr)
    member, arguments = member_of(function_call.func), function_call.args
    family = member.family

    def apply(template: sp.Expr, relation: str, is_pointwise: bool = False) -> RationalFunction | None:
        counts = [0] * len(orders) if is_pointwise else orders
        return form.rewritten(instantiate(template, family.arguments, counts, arguments), relation)

    if member.solution.combination is not None:
        pair = [member_of(solution.function).template for solution in family.solutions[:2]]
        combination = add(*map(mul, map(sp.sympify, member.solution.combination), pair))
        return apply(combination, f"definition of {function_call.func}")
    if member.rules and not any(orders[:-1]):
        know = form.knowledge.of(family, arguments)
        for rule in member.rules:
            value = (rule.slopes if rule.pointwise and orders[-1] else rule.values)[member.position]
            if value is not None:
                applies, used_an_integer = know.answer(rule.when)
                form.used_an_integer |= applies and used_an_integer
                result = apply(value, f"{family.name}: {rule.name}", rule.pointwise) if applies else None
                if result is not None:
                    return result
    if any(orders[:-1]) and (value := _differentiated_value(form, member, arguments, orders)) is not None:
        return form.rewritten(value, f"{family.name}: special value")

    if _is_singular_point(form, member, arguments):
        return None
    for parameter in member.solution.recurrences:
        slot = list(family.arguments).index(parameter)
        steps = int(form.ring.split_constant(form.convert(arguments[slot]))[0].floor())
        if 0 < abs(steps) <= _MAX_STEPS:
            direction = 1 if steps > 0 else -1
            if abs(steps) > 8 and not any(orders):
                # From the base upwards, so that the recursion stays shallow.
                for back in range(steps - 4 * direction, 0, -4 * direction):
                    _precompute(form, function_call, slot, back)
            result = apply(step(function_call.func, parameter, direction), f"{family.name}: recurrence")
            if result is not None:
                return result
    is_new, generator = expr not in form.ring.known, form.ring.generator(expr)
    if is_new and family.wronskian is not None and not any(orders[:-1]):
        _add_wronskian(form, member, arguments)
    return generator


def _differentiated_value(
    form: "NormalForm", member: Member, arguments: tuple[sp.Expr, ...], orders: Sequence[int]
) -> sp.Expr | None:
    """A special value that holds for all parameters may be differentiated by them, off the poles of Γ."""
    symbols = member.family.arguments
    know = DomainKnowledge(form.domain, symbols, (*(sp.Dummy() for _ in arguments[:-1]), arguments[-1]))
    for rule in (rule for rule in member.rules if rule.pointwise):
        template = (rule.slopes if orders[-1] else rule.values)[member.position]
        if template is not None and rule.when(know):
            value = instantiate(template, symbols, [*orders[:-1], 0], arguments)
            gammas = (node.args[0] for node in walk(value) if isinstance(node, sp.gamma))
            return value if all(is_generically_pole_free(form.domain, tidy(u)) for u in gammas) else None
    return None


def convert_entire(form: "NormalForm", function: type, arguments: list[sp.Expr]) -> RationalFunction | None:
    """One of an `EntirePair`. Once all four are in play, the product f g′ is rewritten."""
    pair, ring = PAIR_OF[function], form.ring
    values = dict(zip(pair.parameters, arguments, strict=False))
    if arguments[-1] is ZERO:
        value = pair.at_origin[pair.functions.index(function)]
        return form.rewritten(substitute(value, values), f"{pair.name}: value at the origin")
    generator = ring.generator(call(function, *arguments))
    f, f_slope, g, g_slope = calls = [call(each, *arguments) for each in pair.functions]
    if all(each in ring.known for each in calls):
        product = ring.known[f].numerator * ring.known[g_slope].numerator
        form.wronskians.append((product, f"{pair.name}: Wronskian"))
        ring.add_rule(product, form.convert(add(substitute(pair.wronskian, values), mul(f_slope, g))))
    return generator


def _precompute(form: "NormalForm", function_call: sp.Expr, slot: int, back: int) -> None:
    """Convert the function at a lower order, so that the result is cached."""
    arguments = list(function_call.args)
    arguments[slot] = form.argument(add(arguments[slot], sp.Integer(-back)))
    form.convert(call(function_call.func, *arguments))


def _is_singular_point(form: "NormalForm", member: Member, arguments: tuple[sp.Expr, ...]) -> bool:
    """There f′ may be infinite, and no recurrence can be trusted."""
    try:
        return bool(form.reduced(member.at(member.ode[0], arguments)).numerator.is_zero())
    except Undefined:
        return True


def _in_other_family(form: "NormalForm", function_call: sp.Expr) -> sp.Expr | None:
    """The same function by another name, as Legendre's P of order zero is Ferrers's."""
    member = member_of(function_call.func)
    for rule in member.rules:
        value = rule.values[member.position]
        is_renaming = value is not None and is_member(value.func) and value.func is not function_call.func
        if is_renaming and form.knowledge.of(member.family, function_call.args).answer(rule.when)[0]:
            return member.at(value, function_call.args)
    return None


def _add_wronskian(form: "NormalForm", member: Member, arguments: tuple[sp.Expr, ...]) -> None:
    """Once both solutions are in play, rewrite the product of the generators f₁ and f₂′."""
    ring, family = form.ring, member.family
    first, second = (call(solution.function, *arguments) for solution in family.solutions[:2])
    orders = [0] * (len(arguments) - 1) + [1]
    if (renamed := _in_other_family(form, first)) is not None:
        first = renamed
    elif not all(f in ring.known or jet(f, orders) in ring.known for f in (first, second)):
        return
    factors = [form.convert(first), form.convert(jet(second, orders))]
    product = factors[0].numerator * factors[1].numerator
    is_new = all(product != known for known, _ in form.wronskians)
    if is_new and first in ring.known and jet(second, orders) in ring.known:
        form.wronskians.append((product, f"{family.name}: Wronskian"))
        value = add(member.at(sp.sympify(family.wronskian), arguments), mul(jet(first, orders), second))
        converted = form.rewritten(value, None)
        if converted is not None:
            ring.add_rule(product, converted)
