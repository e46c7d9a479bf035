"""Orthogonal polynomials and spherical harmonics, whose rules SymPy applies at every degree."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import sympy as sp
from sympy.core.function import ArgumentIndexError
from sympy.polys.orthopolys import gegenbauer_poly

from .rules import Correction, Method, is_off_cut, is_pole, restriction

_n, _m = sp.symbols("n m", integer=True)
_x, _nu = sp.symbols("x nu", real=True)
_w = sp.Symbol("w")
_half = sp.S.Half


def _is_count(n: sp.Expr) -> bool:
    return bool(n.is_integer and n.is_nonnegative)


def _is_fraction(n: sp.Expr) -> bool:
    return bool(n.is_Number and n.is_finite and not (n % 1).is_zero)


def _is_mirrored(n: sp.Expr, x: sp.Expr) -> bool:
    """SymPy would use f_n(−x) = (−1)ⁿ f_n(x)."""
    return bool(not n.is_Number and x.could_extract_minus_sign())


def _gegenbauer(original: Method, kind: Any, n: sp.Expr, a: sp.Expr, x: sp.Expr) -> Any:
    if n.is_Integer and n >= 0:
        return gegenbauer_poly(n, a, x) if a == -1 else original(kind, n, a, x)
    if a in (_half, 1) and not n.is_integer:
        return (sp.legendre if a == _half else sp.chebyshevu)(n, x)
    if is_pole(2 * a) and not n.is_Number:
        return None
    if n.is_integer and x == -1:
        return (-1) ** n * kind(n, a, 1)
    if not n.is_integer and (_is_fraction(n) or n.is_negative or _is_mirrored(n, x)):
        return None
    return original(kind, n, a, x)


def _jacobi_holds(n: sp.Expr, a: sp.Expr, b: sp.Expr, x: sp.Expr) -> bool:
    if a == b:
        return a == -_half or not is_pole(2 * a + 1)
    if a == -b:
        return x not in (1, -1)
    if x.is_zero and not n.is_Number and is_pole(a + 1):
        return False
    return bool(n.is_integer or not (_is_fraction(n) or _is_mirrored(n, x)))


def _slope_in_parameter(original: Method, self: sp.Function, slot: int | None = None) -> sp.Expr:
    """SymPy's finite sum needs a whole degree, and for Laguerre's it has n − α where n − k belongs."""
    slot, n = slot or len(self.args), self.args[0]
    # SymPy would take the slope of a constant from Legendre's P₋₁, which is not 0.
    is_legendre = self.args[:-1] in ((n, -1, -1), (n, -_half)) and not isinstance(self, sp.assoc_laguerre)
    if (is_legendre and n.is_zero is None) or (slot < len(self.args) and not _is_count(n)):
        raise ArgumentIndexError(self, slot)
    if slot == 2 and isinstance(self, sp.assoc_laguerre):
        k = sp.Dummy("k", integer=True)
        return sp.Sum(self.func(k, *self.args[1:]) / (n - k), (k, 0, n - 1))
    return original(self, slot)


def _conjugate_polynomial(original: Method, self: sp.Function) -> Any:
    """SymPy leaves the degree as it is, and forgets the cuts."""
    n, x = self.args[0], self.args[-1]
    if isinstance(self, sp.assoc_legendre):
        is_analytic = is_off_cut(x, -1, 1) or (n.is_integer and self.args[1].is_even)
    else:
        is_entire = n.is_integer or isinstance(self, sp.hermite | sp.laguerre | sp.assoc_laguerre)
        is_analytic = is_entire or is_off_cut(x, -1)
    return self.func(*map(sp.conjugate, self.args)) if is_analytic else None


def of_polynomials() -> Iterator[Correction]:
    for kind in (sp.legendre, sp.hermite):
        yield restriction(
            kind, "eval", kind.eval(_n, -_x), lambda n, x: _is_count(n) or not _is_mirrored(n, x)
        )
    for kind in (sp.chebyshevt, sp.chebyshevu):
        yield restriction(
            kind,
            "eval",
            kind.eval(_nu, -_x),
            lambda n, x: n.is_integer or not (_is_mirrored(n, x) or (_is_fraction(n) and n < 0)),
        )
    yield restriction(
        sp.assoc_legendre,
        "eval",
        sp.assoc_legendre.eval(_n, -_nu, _x),
        lambda n, m, x: (m.is_integer and not is_pole(n + m + 1)) or not m.could_extract_minus_sign(),
    )
    yield restriction(
        sp.assoc_laguerre,
        "eval",
        sp.assoc_laguerre.eval(_half, _nu, _x),
        lambda n, a, x: not _is_fraction(n) and (n.is_Number or not (x.is_zero and is_pole(a + 1))),
    )
    yield Correction(sp.gegenbauer, "eval", sp.gegenbauer.eval(_nu, _w, -_x), _gegenbauer)
    yield restriction(sp.jacobi, "eval", sp.jacobi.eval(_nu, _w, _x, -_x), _jacobi_holds)
    for kind, size in (
        *((kind, 2) for kind in (sp.legendre, sp.chebyshevt, sp.chebyshevu, sp.hermite, sp.laguerre)),
        *((kind, 3) for kind in (sp.assoc_legendre, sp.gegenbauer, sp.assoc_laguerre)),
        (sp.jacobi, 4),
    ):
        call = kind(_w, *(sp.Symbol("b", real=True), _nu, _x)[1 - size :], evaluate=False)
        conjugate = call._eval_conjugate()
        yield Correction(
            kind, "_eval_conjugate", conjugate and not conjugate.has(sp.conjugate), _conjugate_polynomial
        )
        if kind in (sp.gegenbauer, sp.assoc_laguerre, sp.jacobi):
            with suppress(ArgumentIndexError):
                yield Correction(kind, "fdiff", call.fdiff(2).has(sp.Sum), _slope_in_parameter)


def _is_ordinary_harmonic(n: sp.Expr, m: sp.Expr, theta: sp.Expr, phi: sp.Expr) -> bool:
    return bool(n.is_integer and m.is_integer and theta.is_real and phi.is_real)


def _harmonic_parts(original: Method, self: sp.Function, *arguments: Any, **hints: Any) -> Any:
    parts = original if _is_ordinary_harmonic(*self.args) else sp.Expr.as_real_imag
    return parts(self, *arguments, **hints)


def _harmonic_slope(original: Method, self: sp.Function, slot: int = 4) -> sp.Expr:
    n, m, theta, phi = self.args
    if slot == 3 and not (n.is_integer and m.is_integer):
        raise ArgumentIndexError(self, slot)
    if slot != 3 or getattr(theta, "stem", None) == "theta":  # the polar angle of `Spherical`
        return original(self, slot)
    # DLMF 14.10.4. SymPy raises m instead, and that term has the sign of sin θ.
    weight = sp.sqrt((2 * n + 1) * ((n + 1) ** 2 - m**2) / (2 * n + 3))
    return (weight * self.func(n + 1, m, theta, phi) - (n + 1) * sp.cos(theta) * self) / sp.sin(theta)


def of_harmonics() -> Iterator[Correction]:
    """SymPy takes whole n and m, real angles, and θ between 0 and π for granted."""
    yield restriction(
        sp.Ynm,
        "eval",
        sp.Ynm.eval(_n, -_nu, _x, _x),
        lambda n, m, *angles: (n.is_integer and m.is_integer) or not m.could_extract_minus_sign(),
    )
    call = sp.Ynm(_n, _m, _x, _w, evaluate=False)
    yield restriction(sp.Ynm, "_eval_conjugate", call._eval_conjugate() is not None, _is_ordinary_harmonic)
    yield Correction(sp.Ynm, "as_real_imag", not call.as_real_imag()[0].has(sp.re), _harmonic_parts)
    yield Correction(sp.Ynm, "fdiff", call.fdiff(3).has(sp.Ynm(_n, _m + 1, _x, _w)), _harmonic_slope)
