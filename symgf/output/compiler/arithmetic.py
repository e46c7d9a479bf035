"""How powers, sums and constants are spelt in generated code."""

from collections.abc import Sequence

import sympy as sp

from ..._errors import Unsupported
from ...algebra.tree import ZERO, mul, power
from ..stability import Side, factors_of

_HIGHEST_POWER = 8


def operands_of(node: sp.Expr) -> Sequence[sp.Expr]:
    """A small whole power is a product of squares, and half a one is a power of the root."""
    if not (node.is_Pow and node.exp.is_Rational and node.exp.q <= 2 and abs(node.exp) <= _HIGHEST_POWER):
        return ()
    base, count = node.args
    if count is sp.S.Half or (count == -1 and base.func is sp.gamma):
        return ()
    if count < 0:
        return (
            [power(power(base, -1), -count)]
            if base.func is sp.gamma and count.q == 1
            else [power(base, -count)]
        )
    part = sp.S.Half if count.q == 2 else sp.Integer(count // 2)
    return [power(base, count - part), power(base, part)]


def is_reciprocal(node: sp.Expr) -> bool:
    return bool(
        node.is_Pow
        and operands_of(node)
        and node.exp < 0
        and not (node.base.func is sp.gamma and node.exp.q == 1)
    )


def is_long(node: sp.Expr) -> bool:
    """A sum whose terms may be too large to be exact."""
    return node.is_Add and any(
        sum(count for base, count in factors_of(term)[1].items() if not isinstance(base, Side)) > 1
        for term in node.args
    )


def is_negated(text: str) -> bool:
    """It starts with a minus sign that applies to the whole of it."""
    depth = 0
    for position, character in enumerate(text):
        depth += (character == "(") - (character == ")")
        if not depth and text[position : position + 3] in (" + ", " - "):
            return False
    return text.startswith("-")


def constant_code(node: sp.Expr) -> tuple[str, bool]:
    """The code of a number, and whether it had to be `Wide`."""
    if node is sp.nan:
        return "NAN", False
    if node in (sp.I, sp.pi):
        return "1j" if node is sp.I else "PI", False
    if not (node.is_Rational or node.is_NumberSymbol):
        raise Unsupported(f"the constant {node}")
    bits = 0 if node.is_NumberSymbol or node is ZERO else abs(node.p).bit_length() - node.q.bit_length()
    if abs(bits) > 300:
        return f"Wide({float(mul(node, sp.Integer(2) ** -bits))!r}, {bits}, 0)", True
    if node.is_Rational and 2 < node.q < 1000 and abs(node.p) < 1000 and 1000 % node.q:
        return f"{node.p} / {node.q}", False
    return repr(node.p / node.q if node.is_Rational else float(node)), False
