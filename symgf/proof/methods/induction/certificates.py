"""The normal form writes 1/Γ(u + 1) as 1/(u Γ(u)), and so gives a certificate poles that it does not have."""

from collections import Counter

import sympy as sp

from ....algebra.normal import factorise, tidy
from ....algebra.tree import ONE, add, call, contains, div, mul, power


def without_removable_poles(certificate: sp.Expr) -> sp.Expr:
    """With each u Γ(u), above the line or below it, as Γ(u + 1)."""
    if not contains(certificate, sp.gamma):
        return certificate
    number, factors = factorise(certificate)
    rest = Counter({factor: count for factor, count in factors if not isinstance(factor, sp.gamma)})
    gammas = []
    for factor, count in factors:
        sign = 1 if count > 0 else -1
        for u in [factor.args[0]] * abs(count) if isinstance(factor, sp.gamma) else ():
            while (match := _multiple_of(u, [f for f in rest if rest[f] * sign > 0])) is not None:
                rest[match] -= sign
                number, u = number * tidy(div(match, u)) ** sign, tidy(add(u, ONE))
            gammas.append(power(call(sp.gamma, u), sign))
    return mul(number, *gammas, *(power(factor, count) for factor, count in rest.items()))


def _multiple_of(u: sp.Expr, factors: list[sp.Expr]) -> sp.Expr | None:
    linear = (f for f in factors if f.is_Symbol or (f.is_Add and len(f.args) == len(sp.Add.make_args(u))))
    return next((factor for factor in linear if tidy(div(factor, u)).is_Rational), None)
