"""The code of each operation in plain doubles. It is fast, and gives NaN where a product might overflow."""

from collections import Counter
from typing import TYPE_CHECKING

import sympy as sp

from ...algebra.tree import ONE, bound, free, mul, walk
from ..stability import SPECIAL_FUNCTIONS, Mantissa, RootSign, hazards, singularities
from .operations import Operation, constant_code, operands_of
from .scaling import SUM_FACTORS

if TYPE_CHECKING:
    from .body import Body

# The decades that the special functions in one product share. Arbitrary: with `writer._ARGUMENT_DECADES` it
# stays below the 308 of a double.
_FUNCTION_DECADES = 170
_PARTS = {sp.re: "({}).real", sp.im: "({}).imag", sp.Abs: "abs({})", sp.conjugate: "conjugate({})"}
# These may be finite at an infinite argument.
_BOUNDED = (sp.atan, sp.atan2, sp.asinh, sp.erf, sp.erfc, sp.Si, sp.exp, sp.Pow, RootSign, *SPECIAL_FUNCTIONS)


class PlainDoubles:
    def __init__(self, body: "Body") -> None:
        self._body, self._is_real = body, body.calls.is_real
        self._products = {frozenset(Counter(n.args).items()): n for n in walk(*body.roots) if n.is_Mul}
        scaling = body.carried.scaling
        outlines = [*map(scaling.outline, body.roots)]
        nodes = [*walk(*outlines)]
        indices = {index for node in nodes for index in bound(node)}
        # A product that is given a new exponent, and a scaled sum, count as few functions outside them.
        hidden = [node.args[0] for node in nodes if node.func is Mantissa or hazards.is_scaled_sum(node)]
        outside = [*outlines, *(part for part in hidden if free(part).isdisjoint(indices))]
        self._decades = [
            max(1, _FUNCTION_DECADES // max(1, *map(scaling.wide_factors, products)))
            for products in (outside, outside + hidden)
        ]
        self.largest_sum = f"1e{min(SUM_FACTORS * self._decades[0], _FUNCTION_DECADES)}"
        self._rules = {
            Operation.ATOM: self._constant,
            Operation.LOOP: lambda node: body.loop(node, is_wide=False),
            Operation.WHOLE_RATIO: self._whole_ratio,
            Operation.ADDITION: self._sum,
            Operation.MULTIPLICATION: self._product,
            Operation.SMALL_POWER: self._small_power,
            Operation.SQUARE_ROOT: self._square_root,
            Operation.CASES: self._cases,
            Operation.PART: lambda node: _PARTS[node.func].format(body.plain(node.args[0])),
            Operation.CALL: self._call,
            Operation.SCALING: body.carried.code,
        }

    def code(self, node: sp.Expr) -> str:
        return self._rules[self._body.exactness.operation_of(node)](node)

    @property
    def _largest(self) -> str:
        """The size that a function may have, outside every loop or inside one."""
        return f"1e{self._decades[len(self._body.scopes) > 1]}"

    def _constant(self, node: sp.Expr) -> str:
        text, is_wide = constant_code(node)
        return f"in_range({text}, {self._largest}).real" if is_wide else text

    def _whole_ratio(self, node: sp.Expr) -> str:
        return "({}) / ({})".format(*map(self._body.plain, self._body.exactness.whole_ratio(node) or ()))

    def _sum(self, node: sp.Expr) -> str:
        terms = [self._body.plain(term) for term in sorted(node.args, key=lambda term: term.is_Rational)]
        return self._body.chained(terms, lambda a, b: f"{a} - {b[1:]}" if _is_negated(b) else f"{a} + ({b})")

    def _product(self, node: sp.Expr) -> str:
        body, is_real = self._body, self._is_real
        above, below = body.fraction(node)
        # Real factors first, since a complex product costs four times as much.
        above = sorted(above, key=lambda factor: (not factor.is_Rational, not is_real(factor)))
        is_negative = above[0].is_Rational and above[0] < 0
        above[0] = -above[0] if is_negative else above[0]
        real = [factor for factor in above if is_real(factor) and factor is not ONE]
        others = [factor for factor in above if not is_real(factor)]
        parts = [f"* ({body.plain(factor)})" for factor in real] or ["* 1"] * bool(below or not others)
        parts += [f"/ ({body.plain(self._known_product(below))})"] if below else []
        parts += [f"* ({body.plain(factor)})" for factor in others]
        text = "-" * bool(is_negative) + body.chained([parts[0][2:], *parts[1:]], "{} {}".format)
        # As −i sin(ix) is.
        is_hyperbolic = node.is_Mul and is_real(node) and not all(map(is_real, node.args))
        return f"({text}).real" if is_hyperbolic else text

    def _known_product(self, factors: list[sp.Expr]) -> sp.Expr:
        """Their product, in the order in which the expression already has it."""
        return self._products.setdefault(frozenset(Counter(factors).items()), mul(*factors))

    def _small_power(self, node: sp.Expr) -> str:
        return " * ".join(self._body.named(self._body.plain(part)) for part in operands_of(node))

    def _square_root(self, node: sp.Expr) -> str:
        return ("sqrt({})" if self._is_real(node) else "sqrt(principal({}))").format(
            self._body.plain(node.base)
        )

    def _cases(self, node: sp.Expr) -> str:
        body = self._body
        selector = body.selector(node, body.plain(node.args[0]))
        return f"by_sign({selector}, {', '.join(map(body.plain, node.args[1:]))})"

    def _call(self, node: sp.Expr) -> str:
        body, call = self._body, self._body.calls.of(node)
        # A division by zero must not turn into a finite number, as it would in atan(1/x).
        poles = [
            body.stored(a) for a in call.arguments if isinstance(node, _BOUNDED) and singularities.has_pole(a)
        ]
        if body.may_underflow and node.func is sp.exp and call.is_wide:
            call, text = call._replace(is_wide=False), f"faint_exp({body.plain(node.args[0])})"
        else:
            text = body.call_result(node)
        if call.is_wide:
            text = (
                f"in_range_or_faint({text})" if body.may_underflow else f"in_range({text}, {self._largest})"
            )
        text = f"({text} if is_finite({' + '.join(poles)}) else NAN)" if poles else text
        return f"{text}.real" if self._is_real(node) else text


def _is_negated(text: str) -> bool:
    """It starts with a minus sign that applies to the whole of it."""
    if not text.startswith("-"):
        return False
    depth = 0
    for position, character in enumerate(text):
        depth += (character == "(") - (character == ")")
        if not depth and text[position : position + 3] in (" + ", " - "):
            return False
    return True
