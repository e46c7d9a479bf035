"""A running estimate of the rounding, written beside a formula in plain doubles.

Products, sums of one sign and most functions of exact arguments lose a known few units in the last place, and
need no code. Only what may cancel, or magnify an error, is estimated at each point.
"""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import sympy as sp

from ...algebra.tree import Switch, bound, contains
from ..stability import BESSEL, LEGENDRE, Call, Side, hazards
from .arithmetic import operands_of

if TYPE_CHECKING:
    from .lowering import Lowering

# The units that a library's function is taken to lose. Arbitrary.
_FUNCTION_UNITS = 2.0
_AIRY = (sp.airyai, sp.airyaiprime, sp.airybi, sp.airybiprime)
# The sign of z² in the slope, 1/√(1 ∓ z²) or its square.
_INVERSES = {sp.asin: "", sp.acos: "", sp.acosh: "", sp.atanh: "", sp.asinh: "-", sp.atan: "-"}


class Error(NamedTuple):
    """So many units in the last place of the value, and the code of an absolute error besides."""

    units: float = 0.0
    code: str | None = None


EXACT = Error()


def _total(parts: Sequence[str | None]) -> str | None:
    return " + ".join(filter(None, parts)) or None


class Rounding:
    """Ask for a node's error before its value, so that the parts that both need are computed once."""

    def __init__(self, out: "Lowering") -> None:
        self._out = out

    def of(self, node: sp.Expr) -> Error:
        with self._out.hoisted(node) as scope:
            if node not in scope.errors:
                units, code = self._error(node)
                scope.errors[node] = Error(units, code and self._out.named(code, "error"))
            return Error(*scope.errors[node])

    def size(self, node: sp.Expr) -> str:
        out = self._out
        if node.is_Rational and node < 0:
            return self.size(-node)
        with out.hoisted(node) as scope:
            if node not in scope.sizes:
                is_plain = out.calls.is_real(node) and out.calls.domain.is_nonnegative(node)
                value = "1" if node is sp.I or isinstance(node, Side) else out.held(node)
                scope.sizes[node] = (
                    value if is_plain or value == "1" else out.named(f"norm1({value})", "size")
                )
            return scope.sizes[node]

    def absolute(self, node: sp.Expr, error: Error | None = None) -> str:
        units, code = self.of(node) if error is None else error
        return _total([code, f"{units:.2g} * EPSILON * {self.size(node)}" if units else None]) or "0"

    def _relative(self, node: sp.Expr, error: Error) -> str:
        dynamic = error.code and f"relative({error.code}, {self.size(node)})"
        return _total([dynamic, f"{error.units:.2g} * EPSILON" if error.units else None]) or "0"

    def _error(self, node: sp.Expr) -> Error:
        out = self._out
        if out.is_exact(node) or hazards.is_exact_multiple(node) or isinstance(node, Side):
            return EXACT
        if not node.args or out.as_ratio(node):
            return Error(1)
        if bound(node):
            out.plain(node)
            return Error(*out.scopes[-1].errors[node])
        is_whole = (node.is_Add or node.is_Mul) and out.is_short_whole(node)
        if is_whole and all(self.of(part) == EXACT for part in node.args):
            return EXACT
        if node.is_Add:
            return self._sum(node)
        if node.is_Mul or operands_of(node):
            return self._product(node)
        if isinstance(node, Switch):
            return self._cases(node)
        if node.func in (sp.Abs, sp.conjugate):
            return self.of(node.args[0])
        if node.func in (sp.re, sp.im):
            return self._part(node, node.args[0])
        if node.is_Pow and node.exp is sp.S.Half:
            units, code = self.of(node.base)
            root = code and f"{code} / sqrt({self.size(node.base)} + {code} + UNDERFLOW)"
            return Error(math.hypot(units / 2, 1), root)
        return self._function(node)

    def _sum(self, node: sp.Expr) -> Error:
        out, errors = self._out, [*map(self.of, node.args)]
        if out.is_whole_sum(node):
            return Error(0, f"error_of({out.wide(node)})")
        units, codes = math.hypot(max(e.units for e in errors), 1), [e.code for e in errors]
        is_one_sign = all(out.calls.is_real(t) and out.calls.domain.is_nonnegative(t) for t in node.args)
        if is_one_sign or errors == [EXACT, EXACT]:
            return Error(units, _total(codes))
        sizes = out.chained([*map(self.size, node.args)], "{} + {}".format)
        return Error(
            0, out.chained([f"{units:.2g} * EPSILON * ({sizes})", *filter(None, codes)], "{} + {}".format)
        )

    def _product(self, node: sp.Expr) -> Error:
        out = self._out
        above, below = out.quotient(node)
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
                code = out.named(f"{code} * ({own} + {other}) + {size} * {other}", "error")
                size = out.named(f"{size} * {own}", "size")
            scale = [f"* {self.size(factor)}" for factor in above if factor not in doubtful]
            scale += [f"/ {self.size(factor)}" for factor in below]
            parts.append(" ".join([str(code), *(part for part in scale if part[2:] != "1")]))
        shares = [f"relative({errors[f].code}, {self.size(f)})" for f in below if errors[f].code]
        parts += [f"({' + '.join(shares)}) * {self.size(node)}"] if shares else []
        return Error(units, _total(parts))

    def _cases(self, node: sp.Expr) -> Error:
        out, (u, *branches) = self._out, node.args
        errors = [*map(self.of, branches)]
        is_doubtful = out.is_doubtful(node) and self.of(u).code
        units = max(error.units for error in errors)
        if not (is_doubtful or any(error.code for error in errors)):
            return Error(units)
        sign, codes = out.named(out.sign(node, out.held(u))), [error.code or "0" for error in errors]
        parts = [f"by_sign({sign}, {', '.join(codes)})"] if any(error.code for error in errors) else []
        if is_doubtful:
            other = branches[1] if branches[0] == branches[2] else branches[0]
            gap = f"norm1({out.held(other)} - {out.held(branches[2])})"
            parts.append(f"step_error({sign}, {self.absolute(u)}, {gap} + {codes[0]} + {codes[2]})")
        return Error(units, _total(parts))

    def _part(self, node: sp.Expr, whole: sp.Expr) -> Error:
        error = self.of(whole)
        if error == EXACT or self._out.calls.is_real(whole):
            return error if node.func is sp.re else EXACT
        code = self.absolute(whole)
        if hazards.is_product_of_calls(whole):
            # On an axis such a product is exactly real, or exactly imaginary.
            is_exact = f"{self._out.held(node)} == 0 and {self._out.is_on_axes(whole)}"
            code = f"({error.code or 0} if {is_exact} else {code})"
        return Error(0, code)

    def _argument(self, node: sp.Expr) -> Error:
        out = self._out
        if not out.is_exact(node) and node.args and hazards.is_arithmetic(node, out.parameters):
            with out.hoisted(node):
                return Error(0, out.named(f"error_of({out.wide(node)})", "error"))
        error = self.of(node)
        return error._replace(units=0) if node in out.harmless else error

    def _function(self, node: sp.Expr) -> Error:
        out, call = self._out, self._out.calls.of(node)
        errors = [*map(self._argument, call.arguments)]
        if node.func is sp.floor:
            is_doubtful = errors[0] != EXACT and hazards.may_cancel(node.args[0], out.parameters)
            x = node.args[0]
            return Error(
                0, f"floor_error({out.held(x)}, {self.absolute(x, errors[0])})" if is_doubtful else None
            )
        for argument, error in zip(call.arguments, errors, strict=True):
            if error != EXACT or contains(node, *BESSEL, *LEGENDRE):
                out.held(argument)
        own = None
        if call.is_wide and node.func not in (sp.exp, sp.sin, sp.cos):
            own = out.named(f"error_of({out.result(node)})", "error")
        units = 0 if call.template.startswith("alternating") else _FUNCTION_UNITS
        if all(error == EXACT for error in errors):
            return Error(units, own)
        return Error(units, _total([own, *self._carried(node, call, errors, own)]))

    def _carried(self, node: sp.Expr, call: Call, errors: list[Error], own: str | None) -> Iterator[str]:
        """What the errors of the arguments do to the value. NaN where the first order is not enough."""
        out, function = self._out, node.func
        pairs = [(a, e) for a, e in zip(call.arguments, errors, strict=True) if e != EXACT]
        if function in (*BESSEL, *LEGENDRE):
            yield self._carried_by_wave(node, errors, own)
            return
        for argument, error in pairs:
            z, moved = out.held(argument), f"({self.absolute(argument, error)})"
            if not call.is_wide and (function in (sp.exp, sp.sin, sp.cos) or node.is_Pow):
                yield f"PI * {moved}" if "_pi" in call.template else moved
            elif function in (sp.sin, sp.cos):
                yield f"{moved} * (1 + {self.size(node)})"
            elif function is sp.log:
                yield self._relative(argument, error)
            elif function is sp.loggamma:
                yield f"gamma_error({z}, {moved})"
            elif function in _INVERSES:
                square = f"{_INVERSES[function]}{z} * {z}"
                doubt = f"{moved} * (1 + {moved})"
                is_squared = function in (sp.atan, sp.atanh)
                yield (
                    f"relative({doubt}, norm1(1 - ({square})))"
                    if is_squared
                    else f"inverse_error({square}, {doubt})"
                )
            elif function is sp.atan2:
                other = call.arguments[1 - call.arguments.index(argument)]
                length = out.named(f"{self.size(argument)} + {self.size(other)}", "size")
                yield f"2 * relative({moved}, {length}) * ({self.size(other)} / {length})"
            elif function in (sp.erf, sp.erfc):
                yield f"{moved} * (erf_slope({z}) + {moved})"
            elif function in (sp.Si, sp.Ci):
                yield f"{moved} * exp(abs({z}.imag)) / ({self.size(argument)} + {int(function is sp.Si)})"
            elif function in _AIRY:
                yield f"relative({moved}, 1) * airy_slope({z}, {self.size(node)})"
            elif function is sp.polygamma:
                scale = f"{self.size(node)} + {own} / EPSILON"
                yield f"({self.size(node.args[0])} + 1) * gamma_error({z}, {moved}) * ({scale})"
            else:
                yield f"relative({self._growth(node, call, argument, error)}, 1) * {self.size(node)}"

    def _growth(self, node: sp.Expr, call: Call, argument: sp.Expr, error: Error) -> str:
        """The relative error that one argument brings to an exponential, a power or a Γ."""
        out, moved = self._out, self.absolute(argument, error)
        if node.func is sp.exp:
            return moved
        if node.func is sp.rf:
            start, count = map(out.held, node.args)
            at_end = f"gamma_error({start} + {count}, {moved})"
            return f"{at_end} + gamma_error({start}, {moved})" if argument == node.args[0] else at_end
        if "gamma" in call.template:
            return f"gamma_error({out.held(argument)}, {moved})"
        base, exponent = node.args
        parts = [f"{self.size(exponent)} * ({self._relative(base, error)})"] if argument == base else []
        if argument == exponent:
            parts.append(f"({moved}) * norm1(wide_log(widen({out.held(base)} + UNDERFLOW)))")
        return " + ".join(parts)

    def _carried_by_wave(self, node: sp.Expr, errors: list[Error], own: str | None) -> str:
        """The routine's own error is a few units of the amplitude, which a slope near a zero is made of."""
        out, count = self._out, 2 if node.func in LEGENDRE else 1
        pairs = [(j, a, e) for j, (a, e) in enumerate(zip(node.args, errors, strict=True)) if e != EXACT]
        # In units of the amplitude, |z f′| is about |z| + |order|, or |degree| + |order|.
        rate = " + ".join(["1", *map(self.size, node.args[:2])])
        shares = [
            f"{'degree' if count > 1 else 'order'}_error({out.held(a)}, {self.absolute(a, e)})"
            for j, a, e in pairs
            if j < count
        ]
        if inner := [self._relative(a, e) for j, a, e in pairs if j >= count]:
            shares.append(f"({rate}) * ({' + '.join(inner)})")
        return f"relative({' + '.join(shares)}, 1) * ({self.size(node)} + {own} / (4 * EPSILON))"
