"""What papers leave to be understood: a function's argument, its other names, r_< and the angle γ."""

from collections.abc import Callable

import sympy as sp

from ...algebra.fields import named
from ...algebra.functions import riccati_h1, riccati_h2, riccati_j, riccati_y
from ..syntax import Item, Items, Kind, Unreadable, is_sign, parsed, split, tex_of
from . import atoms, calls, terms
from .context import Context
from .names import AXES, arguments_of, indices_in, is_bracket, is_letter, letters_in
from .notation import tokens_in

Function = Callable[[sp.Expr, sp.Expr], sp.Expr]
_DEGREES = ("n", "l", "m", r"\ell", r"\nu")
# Beside these, the letters are Neumann's functions.
_NEUMANN = {"N": sp.besselj, "n": sp.jn}


def _any_solution(first: Function, second: Function) -> Function:
    return lambda order, x: sp.Symbol("c_J") * first(order, x) + sp.Symbol("c_Y") * second(order, x)


# Each is taken only if the equation then holds, since the letters have other uses.
_OTHER_NAMES: dict[str, tuple[str, Function]] = {
    r"\psi": ("ψₙ(x) is x jₙ(x)", riccati_j),
    r"\chi": ("χₙ(x) is −x yₙ(x)", lambda order, x: -riccati_y(order, x)),
    r"\xi": ("ξₙ(x) is x hₙ⁽¹⁾(x)", riccati_h1),
    r"\zeta": ("ζₙ(x) is x hₙ⁽²⁾(x)", riccati_h2),
    "z": ("zₙ is any spherical Bessel function", _any_solution(sp.jn, sp.yn)),
    "Z": ("Zₙ is any cylinder function", _any_solution(sp.besselj, sp.bessely)),
    "N": ("Nₙ is Yₙ", sp.bessely),
    "n": ("nₗ is yₗ", sp.yn),
}
_USUAL_NAMES = "ψₙ, χₙ, ξₙ, ζₙ, zₙ, Zₙ and Nₙ are the Bessel functions that they usually name"


def _items(tex: str) -> Items:
    return parsed(tokens_in(tex))


def _by_another_name(context: Context, items: Items, at: int) -> tuple[sp.Expr, int] | None:
    name = items[at]
    if not (is_letter(name, *_OTHER_NAMES) and name.sub and is_bracket(items, at + 1, ("(",))):
        return None
    argument, *more = arguments_of(items[at + 1])
    is_plain = not name.sup or tex_of(name.sup) in ("2", "*")
    if more or context.scope.is_literal or not (is_plain and calls.is_order(context, name.sub)):
        return None
    if any(context.scope.stem(letter).rank for letter in letters_in(argument)):
        return None
    words, function = _OTHER_NAMES[name.text]
    if name.text in _NEUMANN and context.knows("family", _NEUMANN[name.text]):
        context.doubt(f"{words} only by custom", f"{name.text}_n(x) = …")
    elif not context.fork(_USUAL_NAMES, is_accepted=True):
        return None
    context.guess(words)
    values = [terms.scalar(context, each) for each in (name.sub, argument)]
    context.indices |= values[0].free_symbols
    value = calls.call(context, function, values, name.primes, name.sup)
    return atoms.with_scripts(context, value, items[at + 1]), at + 2


def _implied(context: Context, name: Item) -> Items | None:
    """The argument that the document gives that letter elsewhere, if only one suits this equation."""
    assert name.sub is not None
    letters = context.view.letters
    if name.text == "Y" and (len(indices_in(name.sub)) == 2 or (name.sup and tex_of(name.sup) != "2")):
        return _items(r"\theta, " + (r"\varphi" if r"\varphi" in letters else r"\phi"))
    if name.text == "P" and r"\theta" in letters:
        return _items(r"\cos\theta")
    fitting = [
        content
        for content in context.scope.arguments.get(name.text, ())
        if (own := {item.text for item in letters_in(content)}) and own <= letters
    ]
    return fitting[0] if len(fitting) == 1 else None


def _with_implied_argument(context: Context, items: Items, at: int) -> tuple[sp.Expr, int] | None:
    name = items[at]
    if not (is_letter(name, *"JYjyhHP") and name.sub and name.sub[0].text in _DEGREES):
        return None
    if context.scope.is_literal or (name.text == "H" and not name.sup):
        return None
    content, bracket = None, Item(Kind.FENCE, "(")
    if is_bracket(items, at + 1, ("(",)):
        # Y(r̂) and Y(Ω) have the angles of that direction.
        bracket = items[at + 1]
        point = bracket.content[0] if len(bracket.content) == 1 else bracket
        is_direction = point.text == r"\Omega" or (point.text == "r" and "hat" in point.styles)
        if name.text == "Y" and is_direction and point.sub is None and point.primes < 2:
            content = _items(r"\theta{0}, \phi{0}".format("'" * point.primes))
            context.enter_space()
    elif content := _implied(context, name):
        shown = tex_of((name._replace(primes=0),))
        cause = f"`{shown}` has no argument"
        context.doubt(cause, f"{shown} = {shown}({tex_of(content)})", is_firm=True)
        values = (terms.scalar(context, each) for each in split(content, ",")[0])
        context.guess(f"{name.text} with no argument is at {', '.join(map(str, values))}")
    found = content and calls.family(context, (name, bracket._replace(parts=(content,))), 0)
    return (found[0], at + 1 + bool(bracket.parts)) if found else None


def _wronskian(context: Context, items: Items, at: int) -> tuple[sp.Expr, int] | None:
    """W{f(x), g(x)}, in the argument that both have."""
    if not (items[at].text == "W" and items[at].is_bare and is_bracket(items, at + 1)):
        return None
    texts = arguments_of(items[at + 1])
    if len(texts) != 2 or not all(text and is_bracket(text, len(text) - 1) for text in texts):
        return None
    if texts[0][-1] != texts[1][-1] or len(texts[0][-1].content) != 1:
        raise Unreadable("a Wronskian is read only if both functions have one letter as their argument")
    f, g, x = (terms.scalar(context, text) for text in (*texts, texts[0][-1].content))
    context.guess("W is the Wronskian f g′ − f′ g")
    value = f * sp.Derivative(g, x) - sp.Derivative(f, x) * g
    return atoms.with_scripts(context, value, items[at + 1]), at + 2


def usual_value(context: Context, name: Item) -> sp.Expr | None:
    """r_<, r_>, Neumann's factor εₙ, and the angle γ between the field point and the source point."""
    if name.styles or name.primes or name.sup or context.view.roles(name):
        return None
    if name.text in AXES and name.sub and len(name.sub) == 1 and is_sign(name.sub[0], "<", ">"):
        own, source = (terms.scalar(context, (name.bare._replace(primes=count),)) for count in (0, 1))
        context.guess(f"{own}_< and {own}_> are the lesser and the greater of {own} and {source}")
        context.doubt(f"`{tex_of((name,))}` may compare other lengths", f"{tex_of((name,))} = …")
        context.orderings[own, source] = None
        return (sp.Min if name.sub[0].text == "<" else sp.Max)(own, source)
    is_factor = name.text in (r"\epsilon", r"\varepsilon") and tex_of(name.sub or ()) in ("n", "m")
    if is_factor and context.fork("εₙ is Neumann's factor, 1 for n = 0 and otherwise 2", is_accepted=True):
        return 2 - sp.KroneckerDelta(terms.scalar(context, name.sub or ()), 0)
    is_angle = name.text in (r"\gamma", r"\Theta") and name.is_bare and "cos" in context.view.letters
    is_usual = is_angle and "P" in context.view.letters and context.is_spatial
    other = "γ is any angle" if is_usual else "γ is the angle between the two points"
    if is_angle and is_usual != context.fork(other, is_accepted=True):
        context.guess("γ is the angle between the two points")
        context.enter_space()
        cosine = _items(r"\cos\theta\cos\theta' + \sin\theta\sin\theta'\cos(\phi - \phi')")
        return named(name.text[1:], sp.acos(terms.scalar(context, cosine)))
    return None


WAYS = (_by_another_name, _with_implied_argument, _wronskian)
