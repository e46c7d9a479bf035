"""Write a stabilised expression as statements in the runtime's part of Python.

The same expression is written twice: in plain doubles, which is quick, and in `Wide` numbers, for the points
where doubles fail.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, reduce

import sympy as sp

from .._errors import Unsupported
from ..algebra._trees import ONE, ZERO, Switch, bound, flattened, free, mul, power, walk
from ._calls import Call, Calls
from ._collecting import is_coefficient
from ._hazards import NEAR, cancelling_divisors
from ._names import Names
from ._nodes import LegendreP, LegendreQ, NextOrder, Side

_LONGEST_LINE, _HIGHEST_POWER = 80, 8
_PARTS = {sp.re: "({}).real", sp.im: "({}).imag", sp.Abs: "abs({})", sp.conjugate: "conjugate({})"}
_WIDE_PARTS = {sp.re: "wide_real", sp.im: "wide_imag", sp.Abs: "wide_abs", sp.conjugate: "wide_conjugate"}
_STEMS = {
    LegendreP: "P",
    NextOrder: "P",
    LegendreQ: "Q",
    Side: "side",
    sp.jn: "j",
    sp.yn: "y",
    sp.hn1: "h",
    sp.hn2: "h",
}
_STEMS |= {sp.besselj: "J", sp.bessely: "Y", sp.hankel1: "H", sp.hankel2: "H", sp.besselk: "K"}


@dataclass
class Scope:
    """A function's body, or a loop's."""

    symbols: frozenset[sp.Symbol]
    lines: list[str] = field(default_factory=list)
    known: dict[tuple[sp.Expr, bool], str] = field(default_factory=dict)
    pairs: dict[str, list[str]] = field(default_factory=dict)


def _operands(node: sp.Expr) -> Sequence[sp.Expr]:
    """A small whole power is a product of squares, and half a one is a power of the root."""
    if not (node.is_Pow and node.exp.is_Rational and node.exp.q <= 2 and abs(node.exp) <= _HIGHEST_POWER):
        return ()
    base, count = node.args
    if count is sp.S.Half or (count == -1 and base.func is sp.gamma):
        return ()
    if count < 0:
        return (
            [power(power(base, -1), -count)]
            if base.func is sp.gamma and count.q == 1
            else [power(base, -count)]
        )
    part = sp.S.Half if count.q == 2 else sp.Integer(count // 2)
    return [power(base, count - part), power(base, part)]


def _is_reciprocal(node: sp.Expr) -> bool:
    return bool(
        node.is_Pow
        and _operands(node)
        and node.exp < 0
        and not (node.base.func is sp.gamma and node.exp.q == 1)
    )


class Lowering:
    """Writes one function's body. `write_sum` writes the loop of a sum or a product."""

    def __init__(
        self,
        roots: Sequence[sp.Expr],
        arguments: Mapping[sp.Symbol, str],
        parameters: frozenset[sp.Symbol],
        names: Names,
        write_sum: Callable[["Lowering", sp.Expr], None],
        moves: Mapping[sp.Expr, str] | None = None,
    ) -> None:
        """With `moves`, the body is in `Wide` numbers; each is the code that makes a zero infinitesimal."""
        self.roots, self.parameters, self.names, self.calls = roots, parameters, names, Calls(roots)
        self.is_careful, self._moves, self._write_sum = moves is not None, moves or {}, write_sum
        self.scopes = [
            Scope(frozenset(), known={(symbol, False): name for symbol, name in arguments.items()})
        ]
        self._uses = Counter(
            [*roots, *(part for node in walk(*roots) for part in (*node.args, *_operands(node)))]
        )
        self._products = {frozenset(Counter(n.args).items()): n for n in walk(*roots) if n.is_Mul}
        self._load = cache(self._count_factors)
        self._divisors = cancelling_divisors(roots, parameters, self.calls.domain)
        self._most = f"1e{max(1, 170 // max(1, *map(self._load, roots)))}"

    def value(self, node: sp.Expr) -> str:
        return self.wide(node) if self.is_careful else self.plain(node)

    def plain(self, node: sp.Expr) -> str:
        return self._shared(node, False, self._plain)

    def wide(self, node: sp.Expr) -> str:
        return self._shared(node, True, self._wide)

    def named(self, text: str, stem: str = "t") -> str:
        if text.isidentifier():
            return text
        name = self.names.new(stem, numbered=True)
        self.scopes[-1].lines.append(f"{name} = {text}")
        return name

    def _shared(self, node: sp.Expr, is_wide: bool, write: Callable[[sp.Expr], str]) -> str:
        """Each value is computed once, outside every loop whose index it lacks."""
        depth = max(
            j for j, scope in enumerate(self.scopes) if not j or not scope.symbols.isdisjoint(free(node))
        )
        known, inner = self.scopes[depth].known, self.scopes[depth + 1 :]
        if (node, is_wide) not in known:
            del self.scopes[depth + 1 :]
            text = write(node)
            is_short = not node.args and not (is_wide and node.is_Symbol)
            if not is_short and (
                self._uses[node] > 1 or inner or node.func in _STEMS or len(text) > _LONGEST_LINE
            ):
                text = self.named(text, self._stem(node))
            known[node, is_wide] = text
            self.scopes += inner
        return known[node, is_wide]

    def _stem(self, node: sp.Expr) -> str:
        if isinstance(node, sp.Function) and node.func not in _STEMS:
            symbols = [argument.name for argument in node.args if argument.is_Symbol]
            return "_".join([node.func.__name__, *symbols])
        return _STEMS.get(node.func, "t")

    def _count_factors(self, node: sp.Expr) -> int:
        """How many functions of wide range may meet in one product."""
        if node.is_Mul or _operands(node):
            return sum(map(self._load, _operands(node) or node.args))
        if node.is_Add or isinstance(node, Switch) or node.func in _PARTS or bound(node):
            return max(map(self._load, node.args[:1] if bound(node) else node.args))
        return int(self.calls.of(node).is_wide) if node.args else int(node.is_Rational and _constant(node)[1])

    def _chained(self, parts: Sequence[str], join: Callable[[str, str], str]) -> str:
        return reduce(lambda a, b: join(self.named(a) if len(a) > _LONGEST_LINE else a, b), parts)

    def _called(self, call: Call, arguments: list[str]) -> str:
        text, scope = call.template.format(*arguments), self.scopes[-1]
        if call.result is None:
            return text
        if text not in scope.pairs:
            scope.pairs[text] = [self.names.new("w", numbered=True) for _ in range(2)]
            scope.lines.append(f"{', '.join(scope.pairs[text])} = {text}")
        return scope.pairs[text][call.result]

    def _quotient(self, node: sp.Expr) -> tuple[list[sp.Expr], list[sp.Expr]]:
        factors = (
            [part for f in node.args for part in (flattened(f) if self._uses[f] == 1 else [f])]
            if node.is_Mul
            else [node]
        )
        below = [_operands(factor)[0] for factor in factors if _is_reciprocal(factor)]
        return [factor for factor in factors if not _is_reciprocal(factor)] or [ONE], below

    def _plain(self, node: sp.Expr) -> str:
        if not node.args:
            text, is_wide = _constant(node)
            return f"in_range({text}, {self._most}).real" if is_wide else text
        if bound(node):
            self._write_sum(self, node)
            return self.scopes[-1].known[node, False]
        if node.is_Add:
            terms = [self.plain(term) for term in sorted(node.args, key=lambda term: term.is_Rational)]
            is_watched = node in self._divisors
            terms = [term if term[-1].isdigit() or not is_watched else self.named(term) for term in terms]
            text = self._chained(terms, lambda a, b: f"{a} - {b[1:]}" if _is_negated(b) else f"{a} + ({b})")
            sizes = " + ".join(f"norm1({term})" for term in terms)
            return f"unless_cancelled({text}, {sizes}, {NEAR})" if is_watched else text
        if node.is_Mul or _is_reciprocal(node):
            text = self._plain_product(*self._quotient(node))
        elif _operands(node):
            text = " * ".join(self.named(self.plain(part)) for part in _operands(node))
        elif isinstance(node, Switch):
            sign = self._sign(node, self.plain(node.args[0]))
            text = f"by_sign({sign}, {', '.join(map(self.plain, node.args[1:]))})"
        elif node.func in _PARTS:
            text = _PARTS[node.func].format(self.plain(node.args[0]))
        elif node.is_Pow and node.exp is sp.S.Half:
            text = ("sqrt({})" if self.calls.is_real(node) else "sqrt(principal({}))").format(
                self.plain(node.base)
            )
        else:
            call = self.calls.of(node)
            given = [self.plain(argument) for argument in call.arguments]
            text = self._called(
                call, [f"widen({a})" if j < call.wide_arguments else a for j, a in enumerate(given)]
            )
            if isinstance(node, sp.atan | sp.atan2):
                # They would turn a division by zero into a finite number.
                text = f"({text} if is_finite({' + '.join(given)}) else NAN)"
            text = f"in_range({text}, {self._most})" if call.is_wide else text
            return f"{text}.real" if self.calls.is_real(node) else text
        is_hyperbolic = (
            self.calls.is_real(node) and node.is_Mul and not all(map(self.calls.is_real, node.args))
        )
        return f"({text}).real" if is_hyperbolic else text

    def _plain_product(self, above: list[sp.Expr], below: list[sp.Expr]) -> str:
        # Real factors first, since a complex product costs four times as much.
        above = sorted(above, key=lambda factor: (not factor.is_Rational, not self.calls.is_real(factor)))
        is_negative = above[0].is_Rational and above[0] < 0
        above[0] = -above[0] if is_negative else above[0]
        real = [factor for factor in above if self.calls.is_real(factor) and factor is not ONE]
        others = [factor for factor in above if not self.calls.is_real(factor)]
        parts = [f"* ({self.plain(factor)})" for factor in real] or ["* 1"] * bool(below or not others)
        parts += [f"/ ({self.plain(self._as_known(below))})"] if below else []
        parts += [f"* ({self.plain(factor)})" for factor in others]
        return "-" * bool(is_negative) + self._chained([parts[0][2:], *parts[1:]], "{} {}".format)

    def _as_known(self, factors: list[sp.Expr]) -> sp.Expr:
        """Their product, in the order in which the expression already has it."""
        return self._products.setdefault(frozenset(Counter(factors).items()), mul(*factors))

    def _sign(self, switch: sp.Expr, text: str) -> str:
        """A test for zero takes a complex number too. Any other has no value unless its argument is real."""
        if self.calls.is_real(switch.args[0]):
            return f"({text}).real"
        text = self.named(text)
        return (
            f"norm1({text})"
            if switch.args[1] == switch.args[3]
            else f"({text}.real if {text}.imag == 0 else NAN)"
        )

    def _is_exact(self, node: sp.Expr) -> bool:
        is_input = node.is_Symbol and node not in self._moves
        if node.is_Rational:
            return not _constant(node)[1] and sp.Rational(float(node)) == node
        return is_input or node is sp.I or is_coefficient(node, self.parameters)

    def _wide(self, node: sp.Expr) -> str:
        if node in self._moves:
            return self.named(self._moves[node].format(self._unmoved(node)))
        return self._unmoved(node)

    def _unmoved(self, node: sp.Expr) -> str:
        if node.is_Symbol or self._is_exact(node):
            return f"widen({self.plain(node)})"
        if not node.args:
            text, is_wide = _constant(node)
            return text if is_wide else f"rounded({text})"
        if bound(node):
            self._write_sum(self, node)
            return self.scopes[-1].known[node, True]
        if node.is_Add:
            return self._chained([*map(self.wide, node.args)], "plus({}, {})".format)
        if node.is_Mul or _is_reciprocal(node):
            above, below = self._quotient(node)
            top = self._chained([*map(self.wide, above)], "times({}, {})".format)
            return self._chained([top, *map(self.wide, below)], "over({}, {})".format)
        if _operands(node):
            return self._chained(
                [self.named(self.wide(part)) for part in _operands(node)], "times({}, {})".format
            )
        if isinstance(node, Switch):
            sign = self._sign(node, f"{self.named(self.wide(node.args[0]))}.mantissa")
            return f"wide_by_sign({sign}, {', '.join(map(self.wide, node.args[1:]))})"
        if node.func in _WIDE_PARTS:
            return f"{_WIDE_PARTS[node.func]}({self.wide(node.args[0])})"
        return self._wide_call(node)

    def _wide_call(self, node: sp.Expr) -> str:
        call, at, beside = self.calls.of(node), [], []
        for position, argument in enumerate(call.arguments):
            if self._is_exact(argument) and position >= call.wide_arguments:
                pair = [self.plain(argument)] * 2
            else:
                name, part = self.named(self.wide(argument)), ".real" * self.calls.is_real(argument)
                is_wide = position < call.wide_arguments
                pair = (
                    [name, f"nudged({name})"]
                    if is_wide
                    else [f"narrow({name}){part}", f"nudged_argument({name}){part}"]
                )
            at.append(pair[0])
            beside.append(pair[1])
        first, second = (
            ("{}" if call.is_wide else "widen({})").format(self._called(call, a)) for a in (at, beside)
        )
        if isinstance(node, Side):
            return first
        first = self.named(first)
        text = f"measured({first}, {first if at == beside else second})"
        return f"wide_real({text})" if call.is_wide and self.calls.is_real(node) else text


def _is_negated(text: str) -> bool:
    """It starts with a minus sign that applies to the whole of it."""
    depth = 0
    for position, character in enumerate(text):
        depth += (character == "(") - (character == ")")
        if not depth and text[position : position + 3] in (" + ", " - "):
            return False
    return text.startswith("-")


def _constant(node: sp.Expr) -> tuple[str, bool]:
    """The code of a number, and whether it had to be `Wide`."""
    if node is sp.nan:
        return "NAN", False
    if node in (sp.I, sp.pi):
        return "1j" if node is sp.I else "PI", False
    if not (node.is_Rational or node.is_NumberSymbol):
        raise Unsupported(f"the constant {node}")
    bits = 0 if node.is_NumberSymbol or node is ZERO else abs(node.p).bit_length() - node.q.bit_length()
    if abs(bits) > 300:
        return f"Wide({float(mul(node, sp.Integer(2) ** -bits))!r}, {bits}, 0)", True
    if node.is_Rational and 2 < node.q < 1000 and abs(node.p) < 1000 and 1000 % node.q:
        return f"{node.p} / {node.q}", False
    return repr(node.p / node.q if node.is_Rational else float(node)), False
