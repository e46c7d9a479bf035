"""The operations into which an expression is divided in generated code, and the code of a constant."""

from collections.abc import Sequence
from enum import Enum, auto

import sympy as sp

from ..._errors import Unsupported
from ...algebra.tree import ZERO, Switch, bound, mul, power, walk
from ..stability import EXPONENTS, Mantissa, Moderate, is_complex_number

# Higher powers are left to `wide_power`. Arbitrary.
_HIGHEST_POWER = 8
# A constant with a larger binary exponent is a `Wide`. Arbitrary: three such factors still fit a double.
_MOST_PLAIN_BITS = 300


class Operation(Enum):
    """Each pass over a stabilised expression has a table with one entry for each of these."""

    ATOM = auto()
    # A sum or a product over an index.
    LOOP = auto()
    # A quotient of two exact whole numbers. Only `Exactness.operation_of` tells it from its parts.
    WHOLE_RATIO = auto()
    ADDITION = auto()
    # It includes the reciprocal of a small power.
    MULTIPLICATION = auto()
    SMALL_POWER = auto()
    SQUARE_ROOT = auto()
    CASES = auto()
    # The real or imaginary part, the modulus or the conjugate.
    PART = auto()
    # A function that a routine of the runtime computes.
    CALL = auto()
    # A mantissa, an exponent or a power of two, which only plain doubles have.
    SCALING = auto()


_BY_TYPE = {
    sp.Add: Operation.ADDITION,
    sp.Mul: Operation.MULTIPLICATION,
    Switch: Operation.CASES,
    **dict.fromkeys((sp.re, sp.im, sp.Abs, sp.conjugate), Operation.PART),
    **dict.fromkeys((Mantissa, Moderate, *EXPONENTS), Operation.SCALING),
}


def operation_of(node: sp.Expr) -> Operation:
    if not node.args or _is_plain_complex(node):
        return Operation.ATOM
    if bound(node):
        return Operation.LOOP
    if operands_of(node):
        return Operation.MULTIPLICATION if is_reciprocal(node) else Operation.SMALL_POWER
    if node.is_Pow and node.exp is sp.S.Half:
        return Operation.SQUARE_ROOT
    return _BY_TYPE.get(node.func, Operation.CALL)


def _is_plain_complex(node: sp.Expr) -> bool:
    return is_complex_number(node) and not any(
        constant_code(part)[1] for part in walk(node) if part.is_Rational
    )


def operands_of(node: sp.Expr) -> Sequence[sp.Expr]:
    """Of a small power: a whole one is a product of squares, and half a one is a power of the root."""
    if not (node.is_Pow and node.exp.is_Rational and node.exp.q <= 2):
        return ()
    base, count = node.args
    is_high = abs(count.p) > _HIGHEST_POWER * count.q
    if is_high or count is sp.S.Half or (count is sp.S.NegativeOne and base.func is sp.gamma):
        return ()
    if count.p < 0:
        # 1/Γ has a routine of its own, which is finite at the poles.
        return [power(power(base, -1) if base.func is sp.gamma and count.q == 1 else base, -count)]
    part = sp.S.Half if count.q == 2 else sp.Integer(count.p // 2)
    return [power(base, count - part), power(base, part)]


def is_reciprocal(node: sp.Expr) -> bool:
    return bool(operands_of(node) and node.exp.p < 0 and not (node.base.func is sp.gamma and node.exp.q == 1))


def constant_code(node: sp.Expr) -> tuple[str, bool]:
    """The code of a number, and whether it had to be `Wide`."""
    if node is sp.nan:
        return "NAN", False
    if node.is_Add:
        real, imaginary = (part.p / part.q for part in (node.args[0], node.args[1].as_coeff_Mul()[0]))
        return f"({real!r} + {imaginary!r}j)".replace("+ -", "- "), False
    if node in (sp.I, sp.pi):
        return "1j" if node is sp.I else "PI", False
    if not (node.is_Rational or node.is_NumberSymbol):
        raise Unsupported(f"the constant {node}")
    bits = 0 if node.is_NumberSymbol or node is ZERO else abs(node.p).bit_length() - node.q.bit_length()
    if abs(bits) > _MOST_PLAIN_BITS:
        return f"Wide({float(mul(node, sp.Integer(2) ** -bits))!r}, {bits}, 0)", True
    # A short fraction reads better than its recurring decimal.
    if node.is_Rational and 2 < node.q < 1000 and abs(node.p) < 1000 and 1000 % node.q:
        return f"{node.p} / {node.q}", False
    return repr(node.p / node.q if node.is_Rational else float(node)), False
