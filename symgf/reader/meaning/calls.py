"""What a letter begins: the call of a function, a defined name, or a symbol."""

from collections.abc import Callable, Sequence

import sympy as sp

from ...algebra.functions import ferrers_p, ferrers_q, prime, spherical_i, spherical_k
from ...algebra.tree import free
from ..syntax import Item, Items, Kind, Unreadable, tex_of
from . import aliases, atoms, definitions, literals, special, symbols, tables, terms, vectors, words
from .context import Context
from .names import (
    arguments_of,
    has_sum,
    is_bracket,
    is_index_letter,
    is_letter,
    is_word,
    joined_prefix,
    spells_a_word,
)
from .notation import Match

# Arbitrary: SymPy writes out a polynomial or a factorial of a whole argument, and cannot be interrupted.
_LARGEST_WHOLE = 500
_WRITTEN_OUT = (sp.factorial, sp.factorial2, sp.gamma, sp.rf, sp.binomial, sp.zeta, sp.polygamma, sp.harmonic)
_WITH_PHASE = (ferrers_p, ferrers_q, sp.assoc_legendre, sp.Ynm)
_KINDS = {"H": (sp.hankel1, sp.hankel2), "h": (sp.hn1, sp.hn2)}


def built(function: Callable[..., sp.Expr], arguments: Sequence[sp.Expr]) -> sp.Expr:
    sizes = arguments if function in _WRITTEN_OUT else arguments[:-1]
    if any(size.is_Rational and abs(size) > _LARGEST_WHOLE for size in sizes):
        raise Unreadable(f"an order or a factorial beyond {_LARGEST_WHOLE} is not read")
    return function(*arguments)


def called(context: Context, items: Items, at: int) -> tuple[sp.Expr, int] | None:
    """None if the item is no letter."""
    if (found := tables.hypergeometric(context, items, at)) is not None:
        return atoms.with_scripts(context, found[0], items[found[1] - 1]), found[1]
    if items[at].kind is not Kind.LETTER:
        return None
    if found := literals.given_object(context, items, at) or tables.unit_entry(context, items, at):
        return found
    if joined := joined_prefix(items, at):
        items, at = (*items[: at + 1], joined, *items[at + 2 :]), at + 1
    ways = [symbols.bound_letter, definitions.defined, words.word]
    # A declared letter is none of the usual functions, but it may be declared a step.
    ways += [special.step] if context.view.roles(items[at]) else [family, *special.WAYS, *aliases.WAYS]
    return next(filter(None, (way(context, items, at) for way in ways)), None) or symbols.named_thing(
        context, items, at
    )


def takes_bracket(context: Context, items: Items, at: int) -> bool:
    return is_bracket(items, at + 1) and (
        is_word(items[at])
        or any(context.scope.notation.matches(items, at))
        or symbols.is_call(context, items, at)
    )


def is_order(context: Context, script: Items) -> bool:
    """J_n is Bessel's function, and J_z a current."""
    script = script[1:] if len(script) == 2 and is_letter(script[0], "i", "j") else script
    if all(item.kind is Kind.LETTER and context.key(item) not in context.bound for item in script):
        is_known = (script[0].bare,) in context.scope.known or context.view.roles(script[0])
        if context.scope.is_literal:
            return bool(is_known) or not spells_a_word(script)
        return len(script) == 1 and (is_index_letter(script[0]) or bool(is_known))
    return True


def is_family(context: Context, match: Match, bracket: Item) -> bool:
    form, is_literal = match.form, context.scope.is_literal
    # k₀(z − z′) is a product.
    is_product = (
        has_sum(bracket.content) or bracket.sup or any(i[0].kind is Kind.NUMBER for i in match.indices)
    )
    if not is_literal and (
        form.is_only_literal or (form.function in (spherical_k, spherical_i) and is_product)
    ):
        return False
    has_point = any(vectors.is_point(context, each) for each in match.arguments)
    return not has_point and all(is_order(context, script) for script in match.indices)


def family(context: Context, items: Items, at: int) -> tuple[sp.Expr, int] | None:
    name, found = items[at], context.scope.notation.matches(items, at)
    usable = [(match, end) for match, end in found if is_family(context, match, items[end])]
    if not usable:
        return _without_kind(context, items, at)
    usable.sort(key=lambda pair: pair[0].form.function not in context.scope.preferred)
    shown, may_be_square = tex_of((name,)), tex_of(name.sup or ()) == "2" and len(usable) > 1
    match, end = usable[-1 if may_be_square and context.fork(f"`{shown}` is a square") else 0]
    function = match.form.function
    context.learn("family", function)
    if match.form.is_doubtful:
        context.doubt(f"`{shown}` is read as {function.__name__}", f"{shown}(x) = …", is_firm=True)
    arguments = [terms.scalar(context, each) for each in match.arguments]
    context.indices.update(*(free(terms.scalar(context, each)) for each in match.indices))
    value = call(context, function, arguments, match.primes, match.sup)
    if function in _WITH_PHASE and not arguments[1].is_even:
        has_phase = context.scope.has_phase
        other = f"Legendre's functions {'lack' if has_phase else 'have'} the Condon–Shortley phase"
        if has_phase == context.fork(other, f"phase: {'none' if has_phase else 'usual'}", is_accepted=True):
            value *= sp.S.NegativeOne ** arguments[1]
    if items[end].primes:
        return atoms.atom(context, items[end]._replace(parts=((literals.held(context, value),),))), end + 1
    return atoms.with_scripts(context, value, items[end]), end + 1


def call(
    context: Context,
    function: Callable[..., sp.Expr],
    arguments: list[sp.Expr],
    primes: int,
    sup: Items | None,
) -> sp.Expr:
    if sup and sup[0].kind is Kind.FENCE:
        raise Unreadable(f"the superscript `{tex_of(sup)}` of {function.__name__} is not known")
    if sup and any(item.kind is Kind.LETTER for item in sup) and len(arguments) > 1:
        context.doubt(f"the superscript `{tex_of(sup)}` is read as a power", is_firm=True)
    value = derivative_of(lambda last: built(function, [*arguments[:-1], last]), arguments[-1], primes)
    return atoms.with_scripts(context, value, Item(Kind.GROUP, sup=sup))


def slot_for(argument: sp.Expr) -> sp.Dummy:
    return sp.Dummy("xi", real=argument.is_real or None, positive=argument.is_positive or None)


def derivative_of(function: Callable[[sp.Expr], sp.Expr], argument: sp.Expr, order: int | sp.Expr) -> sp.Expr:
    """The derivative in the whole argument, as a prime means it."""
    if order == 0:
        return function(argument)
    slot = slot_for(argument)
    general = function(slot)
    if argument.is_Symbol and argument not in free(general):
        return sp.Derivative(function(argument), (argument, order))
    if order == 1 and isinstance(general, sp.Function) and general.args[-1] == slot:
        return prime(general).subs(slot, argument)
    return sp.Subs(sp.Derivative(general, (slot, order)), slot, argument)


def _without_kind(context: Context, items: Items, at: int) -> tuple[sp.Expr, int] | None:
    """Hₙ(x) and hₙ(x) are the outgoing Hankel functions."""
    name = items[at]
    if not (is_letter(name, *_KINDS) and name.sub and is_bracket(items, at + 1)):
        return None
    arguments = arguments_of(items[at + 1])
    if len(arguments) > 1 or vectors.is_point(context, arguments[0]) or not is_order(context, name.sub):
        return None
    shown, kind = f"{name.text}_n(x)", int(context.scope.convention == "engineering")
    kind ^= context.fork(f"`{shown}` is of the other kind", f"{shown} = {name.text}_n^{{({2 - kind})}}(x)")
    function = _KINDS[name.text][kind]
    context.guess(f"{name.text} with no kind is Hankel's function of the {('first', 'second')[kind]} kind")
    if name.text == "H" and context.fork(f"`{shown}` is Hermite's polynomial", is_accepted=True):
        function = sp.hermite
        context.guesses.popitem()
    context.doubt(f"`{tex_of((name,))}` has no kind", f"{shown} = {name.text}_n^{{({kind + 1})}}(x)")
    values = [terms.scalar(context, each) for each in (name.sub, *arguments)]
    context.indices |= free(values[0])
    value = call(context, function, values, name.primes, name.sup)
    return atoms.with_scripts(context, value, items[at + 1]), at + 2
