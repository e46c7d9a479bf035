"""Every correction to SymPy. Importing this module makes them, each only if its probe shows the fault.

SymPy rewrites an expression as it is typed, so a wrong rule acts before symgf sees anything, and SymPy's own
classes must be corrected. Most corrections only keep a rule from firing where it is false.
"""

import gc
import warnings
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import Any

import sympy as sp
from sympy.concrete import expr_with_limits
from sympy.core.cache import USE_CACHE, clear_cache
from sympy.core.function import Application, ArgumentIndexError
from sympy.polys.orthopolys import gegenbauer_poly

from ._errors import InputError

Method = Callable[..., Any]

_n, _m = sp.symbols("n m", integer=True)
_count = sp.Symbol("N", integer=True, nonnegative=True)
_x, _nu = sp.symbols("x nu", real=True)
_w = sp.Symbol("w")
_half = sp.S.Half

# Each is a class or a module, one of its attributes, and what makes the right one from SymPy's.
_needed: list[tuple[Any, str, Callable[[Method], Method]]] = []
# The calls in what SymPy rewrote wrongly before this module was imported, by identity, and what was typed.
_tainted: dict[int, tuple[sp.Basic, str]] = {}


def _correct(owner: Any, name: str, is_wrong: Any, method: Method) -> None:
    """`method` takes SymPy's own method, and then its arguments."""

    def corrected(original: Method) -> Method:
        return wraps(original)(lambda *arguments, **options: method(original, *arguments, **options))

    if is_wrong:
        _needed.append((owner, name, corrected))


def _restrict(owner: Any, name: str, is_wrong: Any, holds: Callable[..., Any]) -> None:
    """Let one of SymPy's rules act only where `holds` is true of the function's arguments."""

    def method(original: Method, first: Any, *rest: Any) -> Any:
        return original(first, *rest) if holds(*(rest if name == "eval" else first.args)) else None

    _correct(owner, name, is_wrong, method)


def _is_count(n: sp.Expr) -> bool:
    return bool(n.is_integer and n.is_nonnegative)


def _is_fraction(n: sp.Expr) -> bool:
    return bool(n.is_Number and n.is_finite and not (n % 1).is_zero)


def _is_pole(a: sp.Expr) -> bool:
    """Of Γ(a)."""
    return bool(a.is_integer and a.is_nonpositive)


def _is_mirrored(n: sp.Expr, x: sp.Expr) -> bool:
    """SymPy would use f_n(−x) = (−1)ⁿ f_n(x)."""
    return bool(not n.is_Number and x.could_extract_minus_sign())


def _is_off_cut(x: sp.Expr, *branch_points: int) -> bool:
    """x is not on the real axis left of the first branch point, nor right of the second."""
    is_within_one = isinstance(x, sp.cos | sp.sin | sp.tanh) and x.args[0].is_real
    if x.is_extended_real is False or (is_within_one and 0 not in branch_points):
        return True
    return all((side * (x - end)).is_nonnegative for side, end in zip((1, -1), branch_points, strict=False))


def _gegenbauer(original: Method, kind: Any, n: sp.Expr, a: sp.Expr, x: sp.Expr) -> Any:
    if n.is_Integer and n >= 0:
        return gegenbauer_poly(n, a, x) if a == -1 else original(kind, n, a, x)
    if a in (_half, 1) and not n.is_integer:
        return (sp.legendre if a == _half else sp.chebyshevu)(n, x)
    if _is_pole(2 * a) and not n.is_Number:
        return None
    if n.is_integer and x == -1:
        return (-1) ** n * kind(n, a, 1)
    if not n.is_integer and (_is_fraction(n) or n.is_negative or _is_mirrored(n, x)):
        return None
    return original(kind, n, a, x)


def _jacobi_holds(n: sp.Expr, a: sp.Expr, b: sp.Expr, x: sp.Expr) -> bool:
    if a == b:
        return a == -_half or not _is_pole(2 * a + 1)
    if a == -b:
        return x not in (1, -1)
    if x.is_zero and not n.is_Number and _is_pole(a + 1):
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
        is_analytic = _is_off_cut(x, -1, 1) or (n.is_integer and self.args[1].is_even)
    else:
        is_entire = n.is_integer or isinstance(self, sp.hermite | sp.laguerre | sp.assoc_laguerre)
        is_analytic = is_entire or _is_off_cut(x, -1)
    return self.func(*map(sp.conjugate, self.args)) if is_analytic else None


def _probe_polynomials() -> None:
    """SymPy uses the rules of orthogonal polynomials at every degree."""
    for kind in (sp.legendre, sp.hermite):
        _restrict(kind, "eval", kind.eval(_n, -_x), lambda n, x: _is_count(n) or not _is_mirrored(n, x))
    for kind in (sp.chebyshevt, sp.chebyshevu):
        _restrict(
            kind,
            "eval",
            kind.eval(_nu, -_x),
            lambda n, x: n.is_integer or not (_is_mirrored(n, x) or (_is_fraction(n) and n < 0)),
        )
    _restrict(
        sp.assoc_legendre,
        "eval",
        sp.assoc_legendre.eval(_n, -_nu, _x),
        lambda n, m, x: (m.is_integer and not _is_pole(n + m + 1)) or not m.could_extract_minus_sign(),
    )
    _restrict(
        sp.assoc_laguerre,
        "eval",
        sp.assoc_laguerre.eval(_half, _nu, _x),
        lambda n, a, x: not _is_fraction(n) and (n.is_Number or not (x.is_zero and _is_pole(a + 1))),
    )
    _correct(sp.gegenbauer, "eval", sp.gegenbauer.eval(_nu, _w, -_x), _gegenbauer)
    _restrict(sp.jacobi, "eval", sp.jacobi.eval(_nu, _w, _x, -_x), _jacobi_holds)
    for kind, size in (
        *((kind, 2) for kind in (sp.legendre, sp.chebyshevt, sp.chebyshevu, sp.hermite, sp.laguerre)),
        *((kind, 3) for kind in (sp.assoc_legendre, sp.gegenbauer, sp.assoc_laguerre)),
        (sp.jacobi, 4),
    ):
        call = kind(_w, *(sp.Symbol("b", real=True), _nu, _x)[1 - size :], evaluate=False)
        conjugate = call._eval_conjugate()
        _correct(
            kind, "_eval_conjugate", conjugate and not conjugate.has(sp.conjugate), _conjugate_polynomial
        )
        if kind in (sp.gegenbauer, sp.assoc_laguerre, sp.jacobi):
            with suppress(ArgumentIndexError):
                _correct(kind, "fdiff", call.fdiff(2).has(sp.Sum), _slope_in_parameter)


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


def _probe_harmonics() -> None:
    """SymPy takes whole n and m, real angles, and θ between 0 and π for granted."""
    _restrict(
        sp.Ynm,
        "eval",
        sp.Ynm.eval(_n, -_nu, _x, _x),
        lambda n, m, *angles: (n.is_integer and m.is_integer) or not m.could_extract_minus_sign(),
    )
    call = sp.Ynm(_n, _m, _x, _w, evaluate=False)
    _restrict(sp.Ynm, "_eval_conjugate", call._eval_conjugate() is not None, _is_ordinary_harmonic)
    _correct(sp.Ynm, "as_real_imag", not call.as_real_imag()[0].has(sp.re), _harmonic_parts)
    _correct(sp.Ynm, "fdiff", call.fdiff(3).has(sp.Ynm(_n, _m + 1, _x, _w)), _harmonic_slope)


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


def _probe_bessel() -> None:
    for kind in (sp.hn1, sp.hn2):
        call = kind(_count, sp.S.One)
        _correct(kind, "_eval_conjugate", call._eval_conjugate() == call, _conjugate_hankel)
    for kind in (sp.jn, sp.yn, sp.hn1, sp.hn2):
        # Each has a positive real part at order 0 and argument −1.
        _correct(kind, "_eval_evalf", complex(kind(0, -1)).real < 0, _spherical_value)
    _restrict(sp.jn, "eval", sp.jn(_count, 0) is sp.zoo, lambda n, z: not z.is_zero or sp.sign(n).is_Number)
    for kind in (sp.besselj, sp.besseli):
        _restrict(kind, "eval", kind(-sp.exp(_x), 0) is sp.zoo, _bessel_holds)


def _remainder(original: Method, kind: Any, p: sp.Expr, q: sp.Expr) -> Any:
    """SymPy rounds a constant quotient towards zero, and mistreats a remainder that is a factor of p."""
    if q.is_zero or (p.is_number and q.is_number):
        return original(kind, p, q)
    if (p / q).is_comparable:
        return p - sp.floor(p / q) * q
    return None if p.is_Mul and any(isinstance(f, sp.Mod) for f in p.args) else original(kind, p, q)


def _probe_others() -> None:
    """Conjugates on a cut, and rules that fail at some points."""
    for call in (sp.loggamma(_x), sp.li(_x), sp.uppergamma(_nu, _x), sp.lowergamma(_nu, _x)):
        _restrict(call.func, "_eval_conjugate", call._eval_conjugate(), lambda *a: _is_off_cut(a[-1], 0))
    for kind in (sp.elliptic_e, sp.elliptic_f):
        _restrict(kind, "_eval_conjugate", kind(_w, -1)._eval_conjugate(), lambda z, *m: not m or z.is_real)
    _restrict(
        sp.lowergamma,
        "eval",
        sp.lowergamma.eval(-_half, sp.S.Zero) == 0,
        lambda a, x: not x.is_zero or sp.re(a).is_positive,
    )
    _restrict(
        sp.binomial,
        "eval",
        sp.binomial.eval(-1, _x) is sp.zoo,
        lambda n, k: k.is_integer is not None or k.is_number or not _is_pole(n + 1),
    )
    _restrict(
        sp.acot, "eval", sp.acot.eval(-_x), lambda x: x.is_zero is False or not x.could_extract_minus_sign()
    )
    for kind in (sp.cosh, sp.sinh):
        _restrict(
            kind,
            "eval",
            kind.eval(sp.acoth(_x)),
            lambda x: not isinstance(x, sp.acoth) or _is_off_cut(x.args[0], 0),
        )
    _correct(
        sp.asech,
        "fdiff",
        sp.im(sp.asech(_x).fdiff().subs(_x, -2)) < 0,
        lambda _, self, slot=1: -1 / ((z := self.args[0]) ** 2 * sp.sqrt(1 / z - 1) * sp.sqrt(1 / z + 1)),
    )
    _correct(
        sp.Mod,
        "eval",
        sp.Mod(sp.pi * _x, -_x).subs(_x, 1) > 0 or sp.Mod(2 * sp.Mod(_n, 3), 3).subs(_n, 2) != 1,
        _remainder,
    )


def _probe_denials() -> None:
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
        _correct(call.func, name, getattr(call, name)() is False, lambda original, f: original(f) or None)


def _fold_pointwise(original: Method, body: sp.Expr) -> sp.Expr:
    """Moved outside a derivative, a Piecewise loses its δ; outside a sum or an integral, its variable."""

    def is_pointwise(node: sp.Basic) -> bool:
        if isinstance(node, sp.Piecewise):
            return all(is_pointwise(value) for value, _ in node.args)
        if isinstance(node, sp.Add | sp.Mul | sp.Pow | Application):
            return all(map(is_pointwise, node.args))
        return not node.has(sp.Piecewise)

    return original(body) if not body.has(sp.Piecewise) or is_pointwise(body) else body


def _subs_are_equal(prints_alike: Method, self: sp.Subs, other: Any) -> bool:
    """SymPy compares the points as printed, so a real k is a complex one, and its cache swaps them."""
    if self is other or not prints_alike(self, other):
        return self is other
    if set(self.point) != set(other.point):
        return False
    if len(self.point) == 1 or self.args == other.args:
        return True
    marks: dict[sp.Basic, sp.Dummy] = defaultdict(sp.Dummy)
    first, second = (
        node.expr.xreplace(
            {name: marks[point] for name, point in zip(node.variables, node.point, strict=True)}
        )
        for node in (self, other)
    )
    return bool(first == second or first.as_dummy() == second.as_dummy())


def _probe_binders() -> None:
    call = sp.Derivative(sp.Piecewise((_x, _x > 0), (0, True), evaluate=False), _x)
    _correct(expr_with_limits, "piecewise_fold", sp.Integral(call, _x).function != call, _fold_pointwise)
    # A radius is positive, and yet an integral from 0 must see that δ(r) stands on its limit.
    radius = sp.Symbol("r", positive=True)
    _restrict(
        sp.DiracDelta,
        "eval",
        sp.DiracDelta.eval(radius) == 0,
        lambda u, *_: not (u.is_Symbol and u.is_positive and not u.is_integer),
    )
    _correct(sp.Subs, "__eq__", sp.Subs(_w, _w, _x) == sp.Subs(_w, _w, sp.Symbol("x")), _subs_are_equal)


def _cached_calls() -> list[tuple[Any, ...]]:
    """The function and the arguments of each recent call: the first half of a key of SymPy's cache."""
    if USE_CACHE != "yes":
        return []
    parts = gc.get_referents(Application.__new__.cache_info.__self__)
    keys = [key for part in parts if isinstance(part, dict) for key in part if isinstance(key, tuple)]
    return [key[: len(key) // 2] for key in keys if not any(isinstance(item, str) for item in key)]


def _install() -> None:
    earlier = [(call, Application.__new__(*call)) for call in _cached_calls()]
    _probe_polynomials()
    _probe_harmonics()
    _probe_bessel()
    _probe_others()
    _probe_denials()
    _probe_binders()
    for owner, name, corrected in _needed:
        method = corrected(getattr(owner, name).__func__ if name == "eval" else getattr(owner, name))
        setattr(owner, name, classmethod(method) if name == "eval" else method)
        if name.startswith("_eval_is_"):
            owner._prop_handler[name.removeprefix("_eval_is_")] = method
    clear_cache()

    owners, typed = {owner for owner, _, _ in _needed}, []
    for (function, *arguments), result in earlier:
        is_affected = function in owners or function in (sp.conjugate, sp.re, sp.im, sp.Abs)
        if is_affected and Application.__new__(function, *arguments) != result:
            typed.append(f"{function.__name__}({', '.join(map(str, arguments))})")
            nodes = (node for node in sp.preorder_traversal(result) if node.func in owners)
            _tainted.update({id(node): (node, typed[-1]) for node in nodes})
    clear_cache()
    if typed:
        warnings.warn(_too_early(typed[-1]), stacklevel=1)


def _too_early(typed: str) -> str:
    return (
        f"{typed} was built before symgf was imported, and SymPy rewrote it by a rule that can be false. "
        "Import symgf first, or build the expression again."
    )


def require_corrected(expr: sp.Basic) -> None:
    """Refuse what is left of an expression that SymPy rewrote before it was corrected."""
    for node in sp.preorder_traversal(expr) if _tainted else ():
        if id(node) in _tainted:
            clear_cache()  # or it would hand out this node when the expression is built again
            raise InputError(_too_early(_tainted[id(node)][1]))


with sp.evaluate(True):
    _install()
