"""Print function calls, and the derivatives that can be written with primes."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import sympy as sp
from sympy.core.function import AppliedUndef

from ..functions import ALIAS_OF, is_derivative_of_member, is_member, member_of, wigner_3j
from ..theory import function_in
from ..typesetting import (
    Box,
    Level,
    Name,
    at_least,
    bracketed,
    fenced,
    indices,
    listed,
    parse_name,
    parse_template,
    row,
)
from .arithmetic import TRIGONOMETRIC

if TYPE_CHECKING:
    from .printer import Printer

_TEX_OPERATORS = "sin cos tan cot sec csc sinh cosh tanh coth arg"
OPERATORS = {getattr(sp, name): "\\" + name for name in _TEX_OPERATORS.split()} | {
    sp.log: r"\ln",
    sp.asin: r"\arcsin",
    sp.acos: r"\arccos",
    sp.atan: r"\arctan",
    sp.Max: r"\max",
    sp.Min: r"\min",
    sp.gamma: r"\Gamma",
    sp.re: r"\operatorname{Re}",
    sp.im: r"\operatorname{Im}",
    sp.sign: r"\operatorname{sgn}",
    sp.Mod: r"\operatorname{mod}",
    **{f: rf"\operatorname{{{f.__name__}}}" for f in (sp.sech, sp.csch, sp.sinc, sp.atan2)},
}
_FENCES = {
    sp.Abs: (r"\lvert", r"\rvert"),
    sp.floor: (r"\lfloor", r"\rfloor"),
    sp.ceiling: (r"\lceil", r"\rceil"),
}


def _template(function: sp.FunctionClass) -> str | None:
    is_tabulated = is_member(function) or is_derivative_of_member(function)
    entry = member_of(function).solution if is_tabulated else ALIAS_OF.get(function)
    return entry.latex if entry else None


def head(printer: "Printer", call: sp.Expr) -> tuple[Name, list[int]] | None:
    """The name of a function that can take primes, and which arguments follow it in brackets."""
    slots = list(range(len(call.args)))
    if not isinstance(call, sp.Function):
        return None
    function = function_in(printer.theory, call.func)
    if template := _template(function):
        name = parse_template(template, [printer.script(argument) for argument in call.args[:-1]])
        assert name is not None
        name = replace(name, primes=int(is_derivative_of_member(function)))
        return name, [slot for slot in slots if f"#{slot + 1}" not in template]
    if isinstance(call, AppliedUndef):
        return printer.notation.name(call.func), slots
    is_known = (call.func.__module__ or "").startswith("sympy.") or hasattr(call, "_latex")
    return None if is_known else (parse_name(call.func.__name__), slots)


def applied(printer: "Printer", name: Name | Box, arguments: Sequence[sp.Expr]) -> Box:
    if isinstance(name, Name):
        name = Box((name.tex,)) if name.is_word else bracketed(Box((name.tex,)))
    return row(name, fenced(listed(map(printer.box, arguments)), "(", ")"), level=Level.CALL)


def jet(printer: "Printer", call: sp.Expr, orders: Sequence[int]) -> Box | None:
    """A function that is differentiated so many times in each slot, if there is a notation for it."""
    found = head(printer, call)
    if found is None:
        return None
    name, slots = found
    arguments = [call.args[slot] for slot in slots]
    has_variable = len(slots) == 1 or is_member(function_in(printer.theory, call.func))
    if not any(orders[:-1]) and (has_variable or not any(orders)):
        primes = name.primes + sum(orders)
        # A bracketed order could pass for the kind of a Hankel function, or for a part of a name.
        return applied(printer, replace(name, primes=primes), arguments) if primes <= 4 else None
    if len(slots) < len(call.args):
        return None
    partials = [rf"\partial_{{{j + 1}}}" + f"^{{{n}}}" * (n > 1) for j, n in enumerate(orders) if n]
    return applied(printer, fenced(Box((" ".join([*partials, name.tex]),)), "(", ")"), arguments)


def trigonometric(printer: "Printer", expr: sp.Expr) -> Box:
    """sin θ or sin²θ, and with brackets about anything but a symbol."""
    call, exponent = expr.args if expr.is_Pow else (expr, 1)
    name = OPERATORS.get(call.func, rf"\operatorname{{{call.func.__name__}}}")
    name += f"^{{{exponent}}}" * (exponent != 1)
    argument = printer.box(call.args[0])
    if call.args[0].is_Symbol and argument.level == Level.ATOM:
        return row(name, argument, level=Level.PRODUCT)
    return row(name, bracketed(argument), level=Level.CALL)


def function(printer: "Printer", call: sp.Expr) -> Box | None:
    """A function call. None if SymPy's printer is to print it."""
    if (box := jet(printer, call, [0] * len(call.args))) is not None:
        return box
    if isinstance(call, TRIGONOMETRIC):
        return trigonometric(printer, call)
    if call.func is sp.log and len(call.args) == 2:
        return applied(printer, Name(r"\log", (printer.script(call.args[1]),)), call.args[:1])
    if call.func in OPERATORS:
        return applied(printer, Name(OPERATORS[call.func]), call.args)
    if call.func in _FENCES:
        inner = printer.box(call.args[0])
        # In |a|b|c| nothing shows which bars belong together.
        return fenced(bracketed(inner) if r"\lvert" in inner.tex else inner, *_FENCES[call.func])
    rule = _RULES.get(call.func)
    return rule(printer, *call.args) if rule else None


def _exponential(printer: "Printer", exponent: sp.Expr) -> Box:
    small = Box((printer.script(exponent),))
    if (
        small.width < min(9, printer.room)
        and not small.is_tall
        and not re.search(r"\\sqrt|\^\{.*\^", small.tex)
    ):
        return Box((rf"\mathrm{{e}}^{{{small.tex}}}",), Level.POWER)
    return row(r"\exp", bracketed(printer.box(exponent)), level=Level.CALL)


def _postfix(mark: str) -> Callable[..., Box]:
    def rule(printer: "Printer", operand: sp.Expr) -> Box:
        return row(at_least(Level.ATOM, printer.box(operand)), mark, level=Level.POWER)

    return rule


def _delta(printer: "Printer", argument: sp.Expr, order: sp.Expr = sp.S.Zero) -> Box:
    few = order.is_Integer and order < 4
    name = Name(r"\delta", primes=int(order)) if few else Name(r"\delta", (), f"({printer.script(order)})")
    return applied(printer, name, [argument])


def _step(printer: "Printer", argument: sp.Expr, at_zero: sp.Expr = sp.S.Half) -> Box:
    return applied(printer, Name(r"\mathrm{H}"), [argument] + [at_zero] * (at_zero != sp.S.Half))


def _kronecker(printer: "Printer", first: sp.Expr, second: sp.Expr, *_: sp.Basic) -> Box:
    ordered = sorted((first, second), key=lambda index: bool(index.is_number))
    return Box((rf"\delta_{{{indices([printer.script(index) for index in ordered])}}}",), Level.POWER)


def _three_j(printer: "Printer", *arguments: sp.Expr) -> Box:
    top, bottom = (" & ".join(printer.box(a).tex for a in part) for part in (arguments[:3], arguments[3:]))
    return Box((rf"\begin{{pmatrix}} {top} \\ {bottom} \end{{pmatrix}}",))


def _pochhammer(printer: "Printer", start: sp.Expr, count: sp.Expr) -> Box:
    return row(fenced(printer.box(start), "(", ")"), f"_{{{printer.script(count)}}}", level=Level.POWER)


def _falling(printer: "Printer", start: sp.Expr, count: sp.Expr) -> Box:
    """SymPy writes (a)ₙ for it, which in this field is the rising one."""
    script = rf"^{{\underline{{{printer.script(count)}}}}}"
    return row(at_least(Level.ATOM, printer.box(start)), script, level=Level.POWER)


def _airy(name: str, primes: int) -> Callable[..., Box]:
    return lambda printer, z: applied(printer, Name(rf"\operatorname{{{name}}}", primes=primes), [z])


_RULES: dict[sp.FunctionClass, Callable[..., Box]] = {
    sp.rf: _pochhammer,
    sp.ff: _falling,
    sp.airyai: _airy("Ai", 0),
    sp.airybi: _airy("Bi", 0),
    sp.airyaiprime: _airy("Ai", 1),
    sp.airybiprime: _airy("Bi", 1),
    sp.exp: _exponential,
    sp.factorial: _postfix("!"),
    sp.factorial2: _postfix("!!"),
    sp.conjugate: _postfix(r"^{\ast}"),
    sp.DiracDelta: _delta,
    sp.Heaviside: _step,
    sp.KroneckerDelta: _kronecker,
    wigner_3j: _three_j,
}
