"""Wigner's 3j symbol: its selection rules, its symmetries and Racah's sum (DLMF §34.2, §34.3)."""

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations
from math import factorial, prod
from typing import Any

import sympy as sp
from flint import fmpq

from ..._errors import InputError
from ..tree import MINUS_ONE, ONE, ZERO, Switch, add, call, mul, power, sub

# Arbitrary: a symbol with a larger j₁ + j₂ + j₃ is given no value, since its sum is taken exactly.
MAX_PERIMETER = 6000


class wigner_3j(sp.Function):
    """Wigner's 3j symbol, ``wigner_3j(j1, j2, j3, m1, m2, m3)`` (DLMF §34.2).

    Each argument is a whole number or half of one. It is zero outside the selection rules.
    """

    nargs = 6

    @classmethod
    def eval(cls, *arguments: sp.Expr) -> sp.Expr | None:
        doubled = [sp.Rational(2 * a) if a.is_Float else 2 * a for a in arguments]
        if any(a.is_number and not a.is_integer for a in doubled):
            raise InputError(f"a 3j symbol takes whole numbers and their halves, not {arguments}")
        if not all(a.is_Integer for a in doubled) or sum(doubled[:3]) > 2 * MAX_PERIMETER:
            return None
        square = signed_square([fmpq(int(a), 2) for a in doubled])
        value = sp.Rational(int(square.p), int(square.q))
        return sp.sign(value) * sp.sqrt(abs(value))

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        top, bottom = (" & ".join(map(printer.doprint, row)) for row in (self.args[:3], self.args[3:]))
        return rf"\begin{{pmatrix}} {top} \\ {bottom} \end{{pmatrix}}" + (f"^{{{exp}}}" if exp else "")


def margins(arguments: Sequence[Any]) -> list[Any]:
    """The selection rules ask that these are whole and not negative: three of a triangle, and each j ± m."""
    j1, j2, j3, m1, m2, m3 = arguments
    return [j1 + j2 - j3, j1 - j2 + j3, j2 + j3 - j1, j1 + m1, j1 - m1, j2 + m2, j2 - m2, j3 + m3, j3 - m3]


def _racah_counts(arguments: Sequence[Any]) -> tuple[list[Any], list[Any]]:
    """Racah's term is (−1)ˢ over the factorials of s plus each of the first, and of each second less s."""
    j1, j2, j3, m1, m2, _ = arguments
    return [0, j3 - j2 + m1, j3 - j1 - m2], [j1 + j2 - j3, j1 - m1, j2 + m2]


def signed_square(arguments: Sequence[fmpq]) -> fmpq:
    """The symbol times its modulus, which is rational."""
    j1, j2, j3, m1, m2, m3 = arguments
    if m1 + m2 + m3 != 0 or any(margin < 0 or margin.q != 1 for margin in margins(arguments)):
        return fmpq(0)
    rising, falling = ([*map(int, counts)] for counts in _racah_counts(arguments))
    first, total = -min(rising), fmpq(0)
    term = fmpq(1, prod(map(factorial, [*(c + first for c in rising), *(c - first for c in falling)])))
    for s in range(first, min(falling) + 1):
        total += term
        term *= fmpq(-prod(c - s for c in falling), prod(c + s + 1 for c in rising))
    norm = fmpq(
        prod(factorial(int(margin)) for margin in margins(arguments)), factorial(int(j1 + j2 + j3) + 1)
    )
    return (-1 if (int(j1 - j2 - m3) + first) % 2 else 1) * norm * total * abs(total)


def _factorial(count: sp.Expr, exponent: sp.Expr = ONE) -> sp.Expr:
    return power(call(sp.factorial, count), exponent)


def _norm(counts: Sequence[sp.Expr], perimeter: sp.Expr) -> sp.Expr:
    roots = (_factorial(count, sp.S.Half) for count in counts)
    return mul(*roots, _factorial(add(perimeter, ONE), -sp.S.Half))


def racah_sum(*arguments: sp.Expr) -> sp.Expr:
    """Its value inside the selection rules. The terms that do not belong vanish, as 1/Γ does at a pole."""
    j1, j2, j3, _, _, m3 = arguments
    s, (rising, falling) = sp.Dummy("s", integer=True), _racah_counts(arguments)
    counts = [*(c + s for c in rising), *(c - s for c in falling)]
    term = mul(power(MINUS_ONE, s), *(_factorial(count, MINUS_ONE) for count in counts))
    # Any of nine ranges holds all the terms, and one may have a known length.
    ranges = [(-sp.sympify(low), high) for low in rising for high in falling]
    ends = min(ranges, key=lambda ends: length if (length := ends[1] - ends[0]).is_Integer else sp.oo)
    series = call(sp.Sum, term, sp.Tuple(s, *ends))
    return mul(power(MINUS_ONE, j1 - j2 - m3), _norm(margins(arguments), j1 + j2 + j3), series)


def for_any_numbers(*arguments: sp.Expr) -> sp.Expr:
    """Racah's sum, for arguments that meet the inequalities of the rules but may not be whole."""
    result = racah_sum(*arguments)
    tests = [(margin, ZERO) for margin in margins(arguments)] + [(2 * a, sp.nan) for a in arguments]
    for count, otherwise in dict.fromkeys(test for test in tests if not test[0].is_integer):
        result = Switch(call(sp.frac, count), otherwise, result, otherwise)
    return result


def at_zero_orders(j1: sp.Expr, j2: sp.Expr, j3: sp.Expr) -> sp.Expr:
    """Its value for m₁ = m₂ = m₃ = 0, in a triangle of even perimeter."""
    half = (j1 + j2 + j3) / 2
    quotient = mul(_factorial(half), *(_factorial(half - j, MINUS_ONE) for j in (j1, j2, j3)))
    return mul(power(MINUS_ONE, half), _norm(margins((j1, j2, j3, 0, 0, 0))[:3], 2 * half), quotient)


def symmetric_forms(arguments: Sequence[sp.Expr]) -> Iterator[tuple[tuple[sp.Expr, ...], bool]]:
    """Each order of its columns and sign of its m's, and whether that costs (−1)^(j₁ + j₂ + j₃)."""
    for order in permutations(range(3)):
        is_odd = sum(a > b for a, b in combinations(order, 2)) % 2 == 1
        for sign in (1, -1):
            moved = (*(arguments[i] for i in order), *(sign * arguments[3 + i] for i in order))
            yield moved, is_odd != (sign < 0)


def with_selection_rules(arguments: Sequence[sp.Expr], value: sp.Expr) -> sp.Expr:
    """`value` where the m's add up to zero and no margin is negative, and zero elsewhere."""
    for margin in dict.fromkeys(margins(arguments)[::-1]):
        value = value if margin.is_Rational and margin >= 0 else Switch(margin, ZERO, value, value)
    total = sp.Add(*arguments[3:])
    return value if total is ZERO else Switch(total, ZERO, value, ZERO)


def from_sympy(expr: sp.Basic) -> sp.Expr | None:
    """SymPy's `Wigner3j` or `CG`, in terms of ours. They are told by name, since their import is slow."""
    kind = type(expr)
    if kind.__module__ != "sympy.physics.quantum.cg" or kind.__name__ not in ("Wigner3j", "CG"):
        return None
    j1, m1, j2, m2, j3, m3 = expr.args
    if kind.__name__ == "Wigner3j":
        return wigner_3j(j1, j2, j3, m1, m2, m3)
    scale = mul(power(MINUS_ONE, add(sub(j1, j2), m3)), power(2 * j3 + 1, sp.S.Half))
    return mul(scale, wigner_3j(j1, j2, j3, m1, m2, -m3))
