"""Names that nothing defines: constants, symbols, coordinates, and unknown functions and fields."""

import sympy as sp

from ..syntax import Item, Items, Kind, Unreadable, is_sign, sign, split, tex_of
from . import aliases, atoms, terms, unknowns, vectors
from .context import GENERAL, Context
from .names import (
    AXES,
    WHOLE,
    Stem,
    arguments_of,
    has_sum,
    is_bracket,
    is_label,
    is_letter,
    is_word,
    label_of,
)
from .scope import ROLES

_POSITIVE = ("k", "r", "a", r"\omega", r"\rho", r"\varrho")
_REAL = ("x", "y", "t", r"\theta", r"\vartheta", r"\phi", r"\varphi")
_CALLED = (*"fgFGU", r"\psi", r"\Psi", r"\Phi")


def bound_letter(context: Context, items: Items, at: int) -> tuple[sp.Expr, int] | None:
    name = items[at]
    value = context.bound.get(context.key(name._replace(sup=None)))
    if value is None or (is_bracket(items, at + 1) and vectors.is_point(context, items[at + 1].content)):
        return None
    return atoms.with_scripts(context, value, Item(Kind.GROUP, sup=name.sup)), at + 1


def parted(context: Context, name: Item) -> tuple[Item, Items | None]:
    """The name with the superscript that belongs to it, and the superscript that acts on it."""
    sup, rank = name.sup, context.scope.stem(name).rank
    if context.scope.is_labelled(name):
        return name, None
    if not sup or (rank and atoms.is_transpose(sup)):
        return name._replace(sup=None), sup
    own, rest = (sup[:-1], sup[-1:]) if is_sign(sup[-1], "*") else (sup, None)
    if own and own[0].kind is Kind.FENCE and own[1:] and own[1].kind is Kind.NUMBER:
        own, rest = own[:1], sup[1:]
    is_power = len(own) == 1 and own[0].kind is Kind.LETTER and context.key(own[0]) in context.bound
    is_power &= not (name.sub and is_letter(sup[0], "i", "j"))
    if (
        own
        and (is_label(name, own) or (rank and own[-1].kind is Kind.LETTER))
        and not (is_power and not rank)
    ):
        return name._replace(sup=own), rest
    return name._replace(sup=None), sup


def is_call(context: Context, items: Items, at: int) -> bool:
    """Whether the bracket after a name holds its arguments, and not a factor."""
    if not is_bracket(items, at + 1, ("(",)):
        return False
    name, bracket = items[at], items[at + 1]
    content, roles, stem = bracket.content, context.view.roles(name), context.scope.stem(name)
    if roles and not stem.rank:
        return not {"function", "step", "vector", "dyadic", "scalar"}.isdisjoint(roles)
    if len(arguments_of(bracket)) > 1 or is_word(name) or any(is_sign(item, "=") for item in content):
        return True
    if not content or any(
        is_sign(item, r"\nabla", r"\cdot", r"\times") or item.kind is Kind.TABLE for item in content
    ):
        return False
    is_lone = len(content) == 1 and content[0].kind in (Kind.LETTER, Kind.NUMBER) and not content[0].sup
    if (
        is_letter(name, r"\pi", "i", "j", *WHOLE)
        and name.sub is None
        and not (is_lone and vectors.is_point(context, content))
    ):
        return False
    if any(item.bare == name.bare and item.sub == name.sub for item in content):
        return False
    if is_lone and not bracket.sub and not (bracket.sup and content[0].kind is Kind.NUMBER):
        return True
    if stem.letter in _CALLED or (stem, name.sub) in context.scope.called or stem.rank:
        return (
            not (stem.rank and stem.marks)
            and not (stem.letter == "I" and stem.rank)
            and not vectors.is_position(context, stem)
        )
    is_simple = not has_sum(content) and all(item.kind in (Kind.LETTER, Kind.NUMBER) for item in content)
    return (
        is_simple
        and bracket.is_bare
        and not (at + 2 < len(items) and is_sign(items[at + 2], "!"))
        and (name.sub is not None or stem.letter.isupper())
    )


def _with_numbers(context: Context, name: Item) -> Item:
    """In a definition that is used at j = 1, kⱼ is k₁."""
    if not name.sub or any(is_sign(item, "+", "-") for item in name.sub):
        return name
    values = (context.bound.get(context.key(item)) if item.kind is Kind.LETTER else None for item in name.sub)
    script = (
        Item(Kind.NUMBER, str(value)) if value is not None and value.is_Integer and 0 <= value < 10 else item
        for item, value in zip(name.sub, values, strict=True)
    )
    return name._replace(sub=tuple(script))


def named_thing(context: Context, items: Items, at: int) -> tuple[sp.Expr, int]:
    item = _with_numbers(context, items[at])
    if is_letter(item, "e") and item.sub is None and not item.primes and not context.view.roles(item):
        return sp.exp(terms.exponent(context, item.sup)) if item.sup else sp.E, at + 1
    name, power = parted(context, item)
    if power and is_sign(power[-1], "*"):
        atoms.may_be_complex(context, (name,))
    value = vectors.standard(context, name)
    if value is None and is_call(context, items, at):
        bracket = items[at + 1]
        arguments = [split(each, "=")[0] for each in arguments_of(bracket)]
        if any(len(sides) > 1 for sides in arguments):
            # As g(r = r′) stands for a value at a singular point.
            context.doubt(f"`{tex_of(items[at : at + 2])}` is read as a name of its own", is_firm=True)
            name = name._replace(sup=(*(name.sup or ()), sign("=")))
        if (
            any(
                each.head.name.sub == name.sub and each not in context.active
                for each in context.view.definitions(context.scope.stem(name))
            )
            and GENERAL not in context.taken
        ):
            context.doubt(f"no definition fits `{tex_of(items[at : at + 2])}`", is_firm=True)
        value = unknowns.unknown(context, name, [terms.value_of(context, sides[-1]) for sides in arguments])
        value = atoms.with_scripts(context, value, Item(Kind.GROUP, sup=power))
        return atoms.with_scripts(context, value, bracket._replace(parts=())), at + 2
    if value is None and is_bracket(items, at + 1) and name.text.isupper() and not context.scope.is_literal:
        context.doubt(f"`{tex_of(items[at : at + 2])}` is read as a product", f"{tex_of((name,))}: function")
    value = _alone(context, name) if value is None else value
    return atoms.with_scripts(context, value, Item(Kind.GROUP, sup=power)), at + 1


def _alone(context: Context, name: Item) -> sp.Expr:
    stem, key, roles = context.scope.stem(name), context.key(name), context.view.roles(name)
    if name.is_bare and not stem.marks and not stem.rank and not roles:
        if stem.letter == r"\pi":
            return sp.pi
        if stem.letter == r"\gamma" and not context.knows("varying", key):
            is_usual = context.knows("logarithm")
            other = "γ is a variable" if is_usual else "γ is Euler's constant"
            if is_usual != context.fork(other, r"\gamma: complex" * is_usual, is_accepted=not is_usual):
                context.guess("γ is Euler's constant")
                return sp.EulerGamma
        if stem.letter in "ij" and (name.styles or not context.knows("integer", key)):
            return sp.I
    if (value := aliases.usual_value(context, name)) is not None:
        return value
    if stem.marks == ("bar",) and context.scope.bar == "conjugate":
        return atoms.conjugated(context, (name._replace(styles=()),))
    if stem.marks in (("dot",), ("ddot",)):
        time = variable(context, Item(Kind.LETTER, "t"))
        plain = name._replace(styles=tuple(style for style in name.styles if style not in stem.marks))
        return sp.Derivative(unknowns.varying(context, (plain,), [time]), time, len(stem.marks[0]) - 2)
    if (whole := unknowns.whole_field(context, name)) is not None:
        context.guess(f"{label_of(name, stem)} is a component")
        return vectors.selected(context, terms.value_of(context, (whole,)), name.sub or ())
    if (length := unknowns.length_of_vector(context, name)) is not None:
        return length
    if (
        unknowns.rank_of_name(context, name)
        or unknowns.is_varying(context, name)
        or unknowns.is_sequence(context, name)
    ):
        if stem == Stem("R", 0, ()) and name.is_bare and context.is_spatial and not roles:
            is_radius = Stem("R", 1, ()) in context.scope.fields and context.scope.position == "R"
            context.guess("R is " + ("the distance from the origin" if is_radius else "|r − r′|"))
            return vectors.coordinate(context, "r", False) if is_radius else context.system().distance
        if name.is_bare and not name.styles and name.text in AXES:
            _offer_space(context, AXES[name.text])
        return unknowns.unknown(context, name, None)
    if is_word(name) and name.text.lower() in ("const", "constant", "cc", "hc"):
        raise Unreadable(f"`{name.text}` has no value")
    return variable(context, name)


def variable(context: Context, name: Item) -> sp.Symbol:
    """A symbol, with what is declared or usual for its letter."""
    stem, key, roles = context.scope.stem(name), context.key(name), context.view.roles(name)
    if isinstance(own := context.scope.known.get((name,)), sp.Symbol):
        return own
    if stem.rank:
        raise Unreadable(f"`{tex_of((name,))}` must be a scalar there")
    axis = (
        AXES.get(stem.letter)
        if name.sub is None and name.sup is None and not stem.marks and name.primes < 2
        else None
    )
    if axis and "constant" not in roles:
        if context.is_spatial:
            return vectors.coordinate(context, axis, bool(name.primes))
        _offer_space(context, axis)
    facts = {fact: True for role in roles for fact in ROLES[role]}
    facts |= {
        fact: True for fact in ("integer", "real") if context.knows(fact, key) and "complex" not in roles
    }
    usual = {} if roles or context.knows("complex", key) else _usual(stem, name)
    if context.knows("unsigned", key):
        usual = {"integer" if "integer" in usual else "real": True} if usual else {}
        facts = {fact: True for fact in facts if fact in ("integer", "real")} or {"real": True}
    if "integer" in facts and "positive" in usual:
        usual = {}
    symbol = sp.Symbol(label_of(name, stem), **usual | facts)
    words = " and ".join(fact for fact in usual if fact not in facts).replace(
        "integer and nonnegative", "an integer ≥ 0"
    )
    context.guessed[symbol] = tex_of((name,)), "an integer" if words == "integer" else words
    if roles or context.knows("complex", key):
        context.settled.add(symbol)
    return symbol


def _offer_space(context: Context, axis: str) -> None:
    """In exp(ikz) = Σ … jₙ(kr) Pₙ(cos θ), z is r cos θ."""
    has = context.axes
    has.add(axis)
    is_mixed = (has & {"r", "theta"} and has & {"x", "y", "z", "rho"}) or (
        has & {"rho", "phi"} and has & {"x", "y"}
    )
    if is_mixed and context.fork("its letters are the coordinates of one point", is_accepted=True):
        context.enter_space()


def _usual(stem: Stem, name: Item) -> dict[str, bool]:
    if stem.marks:
        return {}
    if stem.letter in WHOLE and (name.sub is None or stem.letter != "n"):
        return {"integer": True} | ({} if stem.letter == "m" else {"nonnegative": True})
    if stem.letter == "k" and name.sub and vectors.axes_of(name.sub[-1:]):
        return {"real": True} if name.sub[-1].text in "xy" else {}
    if stem.letter in _POSITIVE and (
        name.sub is None or stem.letter in ("k", r"\omega", r"\rho") or name.sub[0].text == "0"
    ):
        return {"positive": True}
    return {"real": True} if stem.letter in _REAL else {}


def declared_range(context: Context, index: Item) -> tuple[sp.Expr, sp.Expr]:
    """For a sum that shows none."""
    for condition in reversed(context.view.conditions()):
        sides, signs = split(condition, (r"\le", r"\ge", "<"))
        if signs == [r"\ge"] and sides[0] == (index,):
            return terms.scalar(context, sides[1]), sp.oo
        if len(signs) == 2 and r"\ge" not in signs and sides[1] == (index,):
            low, high = terms.scalar(context, sides[0]), terms.scalar(context, sides[2])
            return low + int(signs[0] == "<"), high - int(signs[1] == "<")
    shown = tex_of((index,))
    if index.text in AXES or context.scope.stem(index).rank:
        raise Unreadable(f"the sum over {shown} has no range")
    is_signed = (index.text == "m") != context.fork(
        f"the sum over {shown} has another range", rf"{shown} \ge 0"
    )
    context.guess(f"{shown.lstrip(chr(92))} runs over {'all integers' if is_signed else '0, 1, 2, …'}")
    context.doubt(f"the sum over {shown} has no range", rf"0 \le {shown} < \infty", is_firm=True)
    return -sp.oo if is_signed else sp.S.Zero, sp.oo
