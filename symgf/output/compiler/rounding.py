"""A running estimate of the rounding, written beside a formula in plain doubles.

It is a running error analysis to first order (Wilkinson 1963), with independent errors added in quadrature.
Products, sums of one sign and most functions of exact arguments lose a known few units in the last place, and
need no code. Only what may cancel, or magnify an error, is estimated at each point.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import sympy as sp

from ...algebra.tree import contains
from ..stability import (
    BESSEL,
    LEGENDRE,
    SPECIAL_FUNCTIONS,
    Call,
    Integrated,
    RootSign,
    hazards,
)
from .operations import Operation, operands_of

if TYPE_CHECKING:
    from .body import Body

# The units that a library's function is taken to lose. Arbitrary.
_FUNCTION_UNITS = 2.0


class Error(NamedTuple):
    """So many units in the last place of the value, and the code of an absolute error besides."""

    units: float = 0.0
    code: str | None = None


EXACT = Error()


def _total(parts: Sequence[str | None]) -> str | None:
    return " + ".join(filter(None, parts)) or None


class Rounding:
    """Ask for a node's error before its value, so that the parts that both need are computed once."""

    def __init__(self, body: "Body") -> None:
        self._body = body
        self._rules: dict[Operation, Callable[[sp.Expr], Error]] = {
            Operation.ATOM: lambda _: Error(1),
            Operation.LOOP: self._loop,
            Operation.WHOLE_RATIO: lambda _: Error(1),
            Operation.ADDITION: self._sum,
            Operation.MULTIPLICATION: self._product,
            Operation.SMALL_POWER: self._product,
            Operation.SQUARE_ROOT: self._square_root,
            Operation.CASES: self._cases,
            Operation.PART: self._part,
            Operation.CALL: self._function,
            Operation.SCALING: lambda node: body.carried.error(node),
        }

    def of(self, node: sp.Expr) -> Error:
        with self._body.hoisted(node) as scope:
            if node not in scope.errors:
                exactness = self._body.exactness
                is_exact = (
                    exactness.is_exact(node) or hazards.is_exact_multiple(node) or isinstance(node, RootSign)
                )
                units, code = EXACT if is_exact else self._rules[exactness.operation_of(node)](node)
                scope.errors[node] = Error(units, code and self._body.named(code, "error"))
            return scope.errors[node]

    def size(self, node: sp.Expr) -> str:
        """The code of |Re| + |Im|."""
        body = self._body
        if node.is_Rational and node < 0:
            return self.size(-node)
        with body.hoisted(node) as scope:
            if node not in scope.sizes:
                value = "1" if node is sp.I or isinstance(node, RootSign) else body.stored(node)
                is_own_size = value == "1" or self._is_nonnegative(node)
                scope.sizes[node] = value if is_own_size else body.named(f"norm1({value})", "size")
            return scope.sizes[node]

    def absolute(self, node: sp.Expr, error: Error | None = None) -> str:
        units, code = self.of(node) if error is None else error
        return _total([code, f"{units:.2g} * EPSILON * {self.size(node)}" if units else None]) or "0"

    def relative(self, node: sp.Expr, error: Error) -> str:
        dynamic = error.code and f"relative({error.code}, {self.size(node)})"
        return _total([dynamic, f"{error.units:.2g} * EPSILON" if error.units else None]) or "0"

    def _is_nonnegative(self, node: sp.Expr) -> bool:
        return self._body.calls.is_real(node) and self._body.calls.domain.is_nonnegative(node)

    def _is_exact_whole(self, node: sp.Expr) -> bool:
        return self._body.exactness.is_small_whole(node) and all(self.of(part) == EXACT for part in node.args)

    def _loop(self, node: sp.Expr) -> Error:
        self._body.plain(node)
        return self._body.scopes[-1].errors[node]

    def _sum(self, node: sp.Expr) -> Error:
        if self._is_exact_whole(node):
            return EXACT
        body, errors = self._body, [*map(self.of, node.args)]
        if body.exactness.is_whole_sum(node):
            return Error(0, f"error_of({body.wide(node)})")
        units, codes = math.hypot(max(e.units for e in errors), 1), [e.code for e in errors]
        if all(map(self._is_nonnegative, node.args)) or errors == [EXACT, EXACT]:
            return Error(units, _total(codes))
        sizes = body.chained([*map(self.size, node.args)], "{} + {}".format)
        parts = [f"{units:.2g} * EPSILON * ({sizes})", *filter(None, codes)]
        return Error(0, body.chained(parts, "{} + {}".format))

    def _product(self, node: sp.Expr) -> Error:
        if node.is_Mul and self._is_exact_whole(node):
            return EXACT
        body = self._body
        above, below = body.fraction(node)
        if not (node.is_Mul or below):
            above = list(operands_of(node))
        errors = {factor: self.of(factor) for factor in (*above, *below)}
        each = [errors[factor].units for factor in (*above, *below)]
        # The two halves of a power err together.
        units = math.hypot(*(each if node.is_Mul else [sum(each)]), math.sqrt(len(each) - 1))
        doubtful = [factor for factor in above if errors[factor].code]
        parts = []
        if doubtful:
            size, code = self.size(doubtful[0]), errors[doubtful[0]].code
            for factor in doubtful[1:]:
                own, other = self.size(factor), errors[factor].code
                code = body.named(f"{code} * ({own} + {other}) + {size} * {other}", "error")
                size = body.named(f"{size} * {own}", "size")
            scale = [f"* {self.size(factor)}" for factor in above if factor not in doubtful]
            scale += [f"/ {self.size(factor)}" for factor in below]
            parts.append(" ".join([str(code), *(part for part in scale if part[2:] != "1")]))
        shares = [f"relative({errors[f].code}, {self.size(f)})" for f in below if errors[f].code]
        parts += [f"({' + '.join(shares)}) * {self.size(node)}"] if shares else []
        return Error(units, _total(parts))

    def _square_root(self, node: sp.Expr) -> Error:
        units, code = self.of(node.base)
        root = code and f"{code} / sqrt({self.size(node.base)} + {code} + UNDERFLOW)"
        return Error(math.hypot(units / 2, 1), root)

    def _cases(self, node: sp.Expr) -> Error:
        body, (u, *branches) = self._body, node.args
        errors = [*map(self.of, branches)]
        is_doubtful = body.exactness.may_select_wrongly(node) and self.of(u).code
        units = max(error.units for error in errors)
        if not (is_doubtful or any(error.code for error in errors)):
            return Error(units)
        sign, codes = body.stored_selector(node), [error.code or "0" for error in errors]
        parts = [f"by_sign({sign}, {', '.join(codes)})"] if any(error.code for error in errors) else []
        if is_doubtful:
            other = branches[1] if branches[0] == branches[2] else branches[0]
            gap = f"norm1({body.stored(other)} - {body.stored(branches[2])})"
            parts.append(f"step_error({sign}, {self.absolute(u)}, {gap} + {codes[0]} + {codes[2]})")
        return Error(units, _total(parts))

    def _part(self, node: sp.Expr) -> Error:
        body, (whole,) = self._body, node.args
        error = self.of(whole)
        if node.func in (sp.Abs, sp.conjugate):
            return error
        if error == EXACT or body.calls.is_real(whole):
            return error if node.func is sp.re else EXACT
        code = self.absolute(whole)
        if hazards.is_product_of_calls(whole):
            # On an axis such a product is exactly real, or exactly imaginary.
            is_exact = f"{body.stored(node)} == 0 and {body.is_on_axes(whole)}"
            code = f"({error.code or 0} if {is_exact} else {code})"
        return Error(0, code)

    def _argument(self, node: sp.Expr) -> Error:
        body = self._body
        if not body.exactness.is_exact(node) and node.args and hazards.is_arithmetic(node, body.parameters):
            with body.hoisted(node):
                return Error(0, body.named(f"error_of({body.wide(node)})", "error"))
        error = self.of(node)
        return error._replace(units=0) if node in body.harmless else error

    def _function(self, node: sp.Expr) -> Error:
        body, call = self._body, self._body.calls.of(node)
        if isinstance(node, Integrated):
            return Error(0, f"error_of({body.call_result(node)})")
        errors = [*map(self._argument, call.arguments)]
        if node.func is sp.floor:
            (x,), (error,) = node.args, errors
            is_doubtful = error != EXACT and hazards.may_cancel(x, body.parameters)
            return Error(
                0, f"floor_error({body.stored(x)}, {self.absolute(x, error)})" if is_doubtful else None
            )
        for argument, error in zip(call.arguments, errors, strict=True):
            if error != EXACT or contains(node, *BESSEL, *LEGENDRE):
                body.stored(argument)
        own = None
        if call.is_wide and node.func not in (sp.exp, sp.sin, sp.cos):
            own = body.named(f"error_of({body.call_result(node)})", "error")
        units = 0 if call.template.startswith("alternating") else _FUNCTION_UNITS
        if all(error == EXACT for error in errors):
            return Error(units, own)
        if node.func in (*BESSEL, *LEGENDRE):
            return Error(units, _total([own, self._through_oscillating(node, errors, own)]))
        if isinstance(node, SPECIAL_FUNCTIONS):
            return Error(units, _total([own, self._by_second_call(node, call, errors)]))
        propagated = [
            _SENSITIVITIES.get(node.func, _power_or_gamma)(
                _Inexact(body, node, call, own, a, e, body.stored(a), f"({self.absolute(a, e)})")
            )
            for a, e in zip(call.arguments, errors, strict=True)
            if e != EXACT
        ]
        return Error(units, _total([own, *propagated]))

    def _by_second_call(self, node: sp.Expr, call: Call, errors: list[Error]) -> str:
        """Each argument is moved by its own multiple of its error, lest the effects cancel."""
        body, moved = self._body, [*map(self._body.stored, call.arguments)]
        for j, (argument, error) in enumerate(zip(call.arguments, errors, strict=True)):
            if error != EXACT:
                step = (-1) ** j * (len(errors) - j + 1)
                moved[j] = f"moved_by({moved[j]}, {step} * ({self.absolute(argument, error)}))"
        return f"change_between({body.call_result(node)}, {body.called(call, moved)})"

    def _through_oscillating(self, node: sp.Expr, errors: list[Error], own: str | None) -> str:
        """What the errors of its arguments do to a Bessel or a Legendre function.

        The routine's own error is a few units of the amplitude, and so gives the slope near a zero.
        """
        count, form = (2, "degree_error({}, {})") if node.func in LEGENDRE else (1, "order_error({}, {})")
        pairs = [(j, a, e) for j, (a, e) in enumerate(zip(node.args, errors, strict=True)) if e != EXACT]
        # In units of the amplitude, |z f′| is about |z| + |order|, or |degree| + |order|.
        rate = " + ".join(["1", *map(self.size, node.args[:2])])
        shares = [form.format(self._body.stored(a), self.absolute(a, e)) for j, a, e in pairs if j < count]
        if inner := [self.relative(a, e) for j, a, e in pairs if j >= count]:
            shares.append(f"({rate}) * ({' + '.join(inner)})")
        amplitude = f"{own} / (4 * EPSILON)"
        if node.func in BESSEL:
            # A long recurrence or a library errs by more, and where there are zeros this bounds it.
            amplitude = f"min({amplitude}, 2 / sqrt({self.size(node.args[1])} + EPSILON))"
        return f"relative({' + '.join(shares)}, 1) * ({self.size(node)} + {amplitude})"


class _Inexact(NamedTuple):
    """One rounded argument of the function `node`. `z` is its code, and `dz` that of its absolute error."""

    body: "Body"
    node: sp.Expr
    call: Call
    # The code of the routine's own error, if it gives one.
    own: str | None
    argument: sp.Expr
    error: Error
    z: str
    dz: str

    def size(self, node: sp.Expr) -> str:
        return self.body.rounding.size(node)


def _on_unit_circle(x: _Inexact) -> str:
    """A sine, a cosine or a phase of a real angle, which may be in units of π."""
    return f"PI * {x.dz}" if "_pi" in x.call.template else x.dz


def _sine_or_cosine(x: _Inexact) -> str:
    return f"{x.dz} * (1 + {x.size(x.node)})" if x.call.is_wide else _on_unit_circle(x)


def _inverse_sine(sign: str, x: _Inexact) -> str:
    """The slope is 1/√(1 − z²), or with `sign` "-" 1/√(1 + z²)."""
    return f"inverse_error({sign}{x.z} * {x.z}, {x.dz} * (1 + {x.dz}))"


def _inverse_tangent(sign: str, x: _Inexact) -> str:
    return f"relative({x.dz} * (1 + {x.dz}), norm1(1 - ({sign}{x.z} * {x.z})))"


def _angle(x: _Inexact) -> str:
    other = x.call.arguments[1 - x.call.arguments.index(x.argument)]
    length = x.body.named(f"{x.size(x.argument)} + {x.size(other)}", "size")
    return f"2 * relative({x.dz}, {length}) * ({x.size(other)} / {length})"


def _trigonometric_integral(x: _Inexact) -> str:
    return f"{x.dz} * exp(abs({x.z}.imag)) / ({x.size(x.argument)} + {int(x.node.func is sp.Si)})"


def _polygamma(x: _Inexact) -> str:
    scale = f"{x.size(x.node)} + {x.own} / EPSILON"
    return f"({x.size(x.node.args[0])} + 1) * gamma_error({x.z}, {x.dz}) * ({scale})"


def _power_or_gamma(x: _Inexact) -> str:
    """An exponential, a power or a Γ, whose error is in proportion to its value."""
    if not x.call.is_wide:
        return _on_unit_circle(x)
    if x.node.func is sp.exp and x.body.may_underflow:
        return f"faint_exponential_error({x.z}.real, {x.dz}, {x.size(x.node)})"
    return f"relative({_logarithmic_error(x)}, 1) * {x.size(x.node)}"


def _logarithmic_error(x: _Inexact) -> str:
    body, node, dz = x.body, x.node, x.body.rounding.absolute(x.argument, x.error)
    if node.func is sp.exp:
        return dz
    if node.func is sp.rf:
        start, count = map(body.stored, node.args)
        at_end = f"gamma_error({start} + {count}, {dz})"
        return f"{at_end} + gamma_error({start}, {dz})" if x.argument == node.args[0] else at_end
    if "gamma" in x.call.template:
        return f"gamma_error({x.z}, {dz})"
    base, exponent = node.args
    parts = [f"{x.size(exponent)} * ({body.rounding.relative(base, x.error)})"] if x.argument == base else []
    if x.argument == exponent:
        parts.append(f"({dz}) * norm1(wide_log(widen({body.stored(base)} + UNDERFLOW)))")
    return " + ".join(parts)


# The code of the error that one argument brings to a function. It is NaN where the first order is not enough.
_SENSITIVITIES: dict[type, Callable[[_Inexact], str]] = {
    **dict.fromkeys((sp.sin, sp.cos), _sine_or_cosine),
    sp.log: lambda x: x.body.rounding.relative(x.argument, x.error),
    **dict.fromkeys((sp.asin, sp.acos, sp.acosh), partial(_inverse_sine, "")),
    sp.asinh: partial(_inverse_sine, "-"),
    sp.atanh: partial(_inverse_tangent, ""),
    sp.atan: partial(_inverse_tangent, "-"),
    sp.atan2: _angle,
    sp.loggamma: lambda x: f"gamma_error({x.z}, {x.dz})",
    sp.polygamma: _polygamma,
    **dict.fromkeys((sp.erf, sp.erfc), lambda x: f"{x.dz} * erf_slope({x.z}, {x.dz})"),
    **dict.fromkeys((sp.Si, sp.Ci), _trigonometric_integral),
    **dict.fromkeys(
        (sp.airyai, sp.airyaiprime, sp.airybi, sp.airybiprime),
        lambda x: f"relative({x.dz}, 1) * airy_slope({x.z}, {x.size(x.node)})",
    ),
}
