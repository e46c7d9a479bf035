"""Bessel, gamma and elementary functions: conjugates, values on cuts, and assumptions."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from .rules import Correction, Method, is_off_cut, is_pole, restriction

_n, _count = sp.Symbol("n", integer=True), sp.Symbol("N", integer=True, nonnegative=True)
_x, _nu = sp.symbols("x nu", real=True)
_w = sp.Symbol("w")
_half = sp.S.Half


def _conjugate_hankel(original: Method, self: sp.Function) -> Any:
    same_kind = original(self)
    return same_kind and (sp.hn2 if isinstance(self, sp.hn1) else sp.hn1)(*same_kind.args)


def _spherical_value(original: Method, self: sp.Function, precision: int) -> Any:
    """SymPy takes √(π/2z) for √(π/2)/√z, which has the other sign on the negative axis."""
    value = original(self, precision)
    return -value if value is not None and self.args[1].is_negative else value


def _bessel_holds(nu: sp.Expr, z: sp.Expr) -> bool:
    """At the origin a negative order gives ∞, unless it is whole."""
    return not (z.is_zero and nu.is_negative and nu.is_integer is None and not nu.is_number)


def of_bessel() -> Iterator[Correction]:
    for kind in (sp.hn1, sp.hn2):
        call = kind(_count, sp.S.One)
        yield Correction(kind, "_eval_conjugate", call._eval_conjugate() == call, _conjugate_hankel)
    for kind in (sp.jn, sp.yn, sp.hn1, sp.hn2):
        # Each has a positive real part at order 0 and argument −1.
        yield Correction(kind, "_eval_evalf", complex(kind(0, -1)).real < 0, _spherical_value)
    yield restriction(
        sp.jn, "eval", sp.jn(_count, 0) is sp.zoo, lambda n, z: not z.is_zero or sp.sign(n).is_Number
    )
    for kind in (sp.besselj, sp.besseli):
        yield restriction(kind, "eval", kind(-sp.exp(_x), 0) is sp.zoo, _bessel_holds)


def _remainder(original: Method, kind: Any, p: sp.Expr, q: sp.Expr) -> Any:
    """SymPy rounds a constant quotient towards zero, and mistreats a remainder that is a factor of p."""
    if q.is_zero or (p.is_number and q.is_number):
        return original(kind, p, q)
    if (p / q).is_comparable:
        return p - sp.floor(p / q) * q
    return None if p.is_Mul and any(isinstance(f, sp.Mod) for f in p.args) else original(kind, p, q)


def of_other_functions() -> Iterator[Correction]:
    """Conjugates on a cut, and rules that fail at some points."""
    for call in (sp.loggamma(_x), sp.li(_x), sp.uppergamma(_nu, _x), sp.lowergamma(_nu, _x)):
        yield restriction(
            call.func, "_eval_conjugate", call._eval_conjugate(), lambda *a: is_off_cut(a[-1], 0)
        )
    # The odd solution holds the root of its first parameter.
    for kind in (sp.mathieus, sp.mathieusprime):
        yield restriction(
            kind, "_eval_conjugate", kind(_x, _nu, _x)._eval_conjugate(), lambda a, q, z: is_off_cut(a, 0)
        )
    for kind in (sp.elliptic_e, sp.elliptic_f):
        yield restriction(
            kind, "_eval_conjugate", kind(_w, -1)._eval_conjugate(), lambda z, *m: not m or z.is_real
        )
    yield restriction(
        sp.lowergamma,
        "eval",
        sp.lowergamma.eval(-_half, sp.S.Zero) == 0,
        lambda a, x: not x.is_zero or sp.re(a).is_positive,
    )
    yield restriction(
        sp.binomial,
        "eval",
        sp.binomial.eval(-1, _x) is sp.zoo,
        lambda n, k: k.is_integer is not None or k.is_number or not is_pole(n + 1),
    )
    yield restriction(
        sp.acot, "eval", sp.acot.eval(-_x), lambda x: x.is_zero is False or not x.could_extract_minus_sign()
    )
    for kind in (sp.cosh, sp.sinh):
        yield restriction(
            kind,
            "eval",
            kind.eval(sp.acoth(_x)),
            lambda x: not isinstance(x, sp.acoth) or is_off_cut(x.args[0], 0),
        )
    yield Correction(
        sp.asech,
        "fdiff",
        sp.im(sp.asech(_x).fdiff().subs(_x, -2)) < 0,
        lambda _, self, slot=1: -1 / ((z := self.args[0]) ** 2 * sp.sqrt(1 / z - 1) * sp.sqrt(1 / z + 1)),
    )
    yield Correction(
        sp.Mod,
        "eval",
        sp.Mod(sp.pi * _x, -_x).subs(_x, 1) > 0 or sp.Mod(2 * sp.Mod(_n, 3), 3).subs(_n, 2) != 1,
        _remainder,
    )


def of_assumptions() -> Iterator[Correction]:
    """SymPy denies these facts for want of a reason to affirm them. |C(n, 3)| would be −C(n, 3)."""
    for call, fact in (
        (sp.binomial(_n, 3), "nonnegative"),
        (sp.binomial(_x, _half, evaluate=False), "integer"),
        (sp.rf(_half, _n), "integer"),
        (sp.ff(_half, _n), "integer"),
        (sp.factorial2(4 * _n + 1), "positive"),
        (sp.gamma(2 * _n + 3 * _half), "positive"),
        (sp.beta(_x, sp.I), "real"),
        *((kind(_n), "rational") for kind in (sp.asin, sp.acos, sp.atan)),
        *((kind(_x + sp.I), "real") for kind in (sp.sinh, sp.cosh, sp.tanh)),
        *((kind(_x + sp.I), "finite") for kind in (sp.fresnels, sp.fresnelc)),
        *(
            (kind(_x + sp.I), "extended_real")
            for kind in (
                sp.fresnels,
                sp.fresnelc,
                sp.erfi,
                sp.airyai,
                sp.airybi,
                sp.airyaiprime,
                sp.airybiprime,
            )
        ),
    ):
        name = f"_eval_is_{fact}"
        yield Correction(
            call.func, name, getattr(call, name)() is False, lambda original, f: original(f) or None
        )
