"""The code of each operation in `Wide` numbers, which cannot overflow and which carry their own error."""

import itertools
from collections.abc import Mapping
from typing import TYPE_CHECKING

import sympy as sp

from ...algebra.tree import contains, free, mul, ordered, substitute
from ..stability import Call, RootSign, hazards
from .operations import Operation, constant_code, operands_of
from .perturbations import generic_size

if TYPE_CHECKING:
    from .body import Body

# Derived: the runtime's CONDITIONING_MARGIN, in units of the last place.
_FEW_UNITS = sp.Rational(1, 2**47)
# The direction in which a complex value is moved by its error. Arbitrary, but off both axes.
_OBLIQUE = 0.8 + 0.6j
_PARTS = {sp.re: "wide_real", sp.im: "wide_imag", sp.Abs: "wide_abs", sp.conjugate: "wide_conjugate"}


class WideNumbers:
    """`displacements` are as for `Body`.

    Attributes
    ----------
    trial
        If set, the name of a parameter. Where that is 1 or 2, each value that is used twice is moved by its
        own error, so that the caller sees how far such errors cancel.
    """

    def __init__(self, body: "Body", displacements: Mapping[sp.Expr, str]) -> None:
        self._body, self._displacements = body, displacements
        self.trial, self._injections = "", itertools.count(1)
        self._rules = {
            Operation.ATOM: self._constant,
            Operation.LOOP: lambda node: body.loop(node, is_wide=True),
            Operation.WHOLE_RATIO: self._whole_ratio,
            Operation.ADDITION: self._sum,
            Operation.MULTIPLICATION: self._product,
            Operation.SMALL_POWER: self._small_power,
            Operation.SQUARE_ROOT: self.single_value,
            Operation.CASES: self._cases,
            Operation.PART: self._part,
            Operation.CALL: lambda node: self._floor(node) if node.func is sp.floor else self._function(node),
        }

    def code(self, node: sp.Expr) -> str:
        body, exactness = self._body, self._body.exactness
        if node.is_Symbol or exactness.is_exact(node):
            text = f"widen({body.plain(node)})"
        else:
            text = self._rules[exactness.operation_of(node)](node)
        if node in self._displacements:
            text = body.named(self._displacements[node].format(text, body.plain(node)))
        is_shared = self.trial and len(body.scopes) == 1 and body.uses[node] > 1
        if is_shared and contains(node, sp.Add, sp.Function) and not exactness.is_exact(node):
            text = f"with_error_injected({body.named(text)}, {self.trial}, {self._injection_steps(node)})"
        return text

    def _injection_steps(self, node: sp.Expr) -> str:
        """Two steps of opposite sense, unlike any other part's, lest their effects cancel."""
        count, turn = next(self._injections), 1 if self._body.calls.is_real(node) else _OBLIQUE
        first, second = (generic_size(count, sequence, least=0.5) * (-1) ** count for sequence in (0, 2))
        return f"{first} * {turn}, {-second} * {turn}"

    def _constant(self, node: sp.Expr) -> str:
        text, is_wide = constant_code(node)
        return text if is_wide else f"rounded({text})"

    def _whole_ratio(self, node: sp.Expr) -> str:
        parts = self._body.exactness.whole_ratio(node) or ()
        return "whole_quotient({}, {})".format(*map(self._body.plain, parts))

    def _sum(self, node: sp.Expr) -> str:
        body = self._body
        if body.exactness.is_whole_sum(node):
            sizes = " + ".join(map(body.rounding.size, node.args))
            return f"whole_sum({body.plain(node)}, {sizes})"
        is_often_exact = hazards.is_arithmetic(node, body.parameters) or body.exactness.is_small_whole(node)
        form = "plus_exactly({}, {})" if is_often_exact else "plus({}, {})"
        return body.chained([*map(body.wide, node.args)], form.format)

    def _product(self, node: sp.Expr) -> str:
        body = self._body
        above, below = body.fraction(node)
        top = body.chained([*map(body.wide, above)], "times({}, {})".format)
        return body.chained([top, *map(body.wide, below)], "over({}, {})".format)

    def _small_power(self, node: sp.Expr) -> str:
        body = self._body
        return body.chained(
            [body.named(body.wide(part)) for part in operands_of(node)], "times({}, {})".format
        )

    def _part(self, node: sp.Expr) -> str:
        body, (z,), routine = self._body, node.args, _PARTS[node.func]
        if node.func in (sp.re, sp.im) and hazards.is_product_of_calls(z):
            whole = body.named(body.wide(z))
            return f"part_of_product({routine}({whole}), {whole}, {body.is_on_axes(z)})"
        return f"{routine}({body.wide(z)})"

    def _cases(self, node: sp.Expr) -> str:
        body = self._body
        u, below, on, above = (body.named(body.wide(part)) for part in node.args)
        text = f"wide_by_sign({body.selector(node, f'{u}.mantissa')}, {below}, {on}, {above})"
        if not body.exactness.may_select_wrongly(node):
            return text
        nearby = self._nearby(node.args[0])
        for other in (on if node.args[1] == node.args[3] else below, above):
            text = f"with_step_error({u}, {nearby}, {text}, {other})"
        return text

    def _floor(self, node: sp.Expr) -> str:
        body, (u,) = self._body, self._body.calls.of(node).arguments
        if hazards.may_cancel(u, body.parameters):
            return f"wide_floor({body.wide(u)}, {self._nearby(u)})"
        return f"widen(floor(narrow({body.wide(u)}).real))"

    def _nearby(self, u: sp.Expr) -> str:
        """With the arguments a few units away. If that settles its sign, they were on the step itself."""
        symbols = [symbol for symbol in ordered(free(u)) if not symbol.is_integer]
        values = {s: mul(1 + (-1) ** j * (j + 2) * _FEW_UNITS, s) for j, s in enumerate(symbols)}
        return self._body.named(self._body.wide(substitute(u, values)))

    def _function(self, node: sp.Expr) -> str:
        body = self._body
        return (body.is_wide and body.carried.in_wide_numbers(node)) or self.single_value(node)

    def single_value(self, node: sp.Expr) -> str:
        """The routine is called again with its arguments moved by their errors, which gives its own."""
        body, call = self._body, self._body.calls.of(node)
        if node.func is sp.atan2:
            call = call._replace(template="wide_angle({}, {})", wide_arguments=2)
        pairs = [self._argument(node, call, position) for position in range(len(call.arguments))]
        given, moved = ([*column] for column in zip(*pairs, strict=True))
        first, second = (
            ("{}" if call.is_wide else "widen({})").format(body.called(call, a)) for a in (given, moved)
        )
        if isinstance(node, RootSign):
            return first
        first = body.named(first)
        text = f"with_propagated_error({first}, {first if given == moved else second})"
        return f"wide_real({text})" if call.is_wide and body.calls.is_real(node) else text

    def _argument(self, node: sp.Expr, call: Call, position: int) -> tuple[str, str]:
        """As it is, and moved by its error."""
        body, argument, is_wide = self._body, call.arguments[position], position < call.wide_arguments
        if body.exactness.is_exact(argument) and not is_wide:
            return body.plain(argument), body.plain(argument)
        name = body.named(
            ("as_if_exact({})" if argument in body.harmless else "{}").format(body.wide(argument))
        )
        if is_wide:
            may_divide = node.is_Pow and not body.calls.domain.is_nonnegative(node.exp)
            return name, f"base_moved_by_error({name})" if may_divide else f"moved_by_error({name})"
        part = ".real" * body.calls.is_real(argument)
        return f"narrow({name}){part}", f"argument_moved_by_error({name}){part}"
