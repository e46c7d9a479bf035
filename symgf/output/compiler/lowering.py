"""Write a stabilised expression as statements in the runtime's part of Python.

The same expression is written twice: in plain doubles, which is quick, and in `Wide` numbers, for the points
where doubles fail.
"""

import itertools
import math
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache, reduce

import sympy as sp

from ...algebra.functions import evaluated
from ...algebra.tree import ONE, Switch, bound, contains, flattened, free, mul, ordered, substitute, walk
from ..stability import Call, Calls, LegendreP, LegendreQ, NextOrder, Side, hazards, is_coefficient, is_whole
from .arithmetic import constant_code, is_long, is_negated, is_reciprocal, operands_of
from .names import Names
from .rounding import Rounding

_LONGEST_LINE = 80
# About `EXPLAINED` units in the last place.
_FEW_UNITS = sp.Rational(1, 2**47)
_PARTS = {sp.re: "({}).real", sp.im: "({}).imag", sp.Abs: "abs({})", sp.conjugate: "conjugate({})"}
_WIDE_PARTS = {sp.re: "wide_real", sp.im: "wide_imag", sp.Abs: "wide_abs", sp.conjugate: "wide_conjugate"}
_BOUNDED = (sp.atan, sp.atan2, sp.asinh, sp.erf, sp.erfc, sp.Si, sp.exp, sp.Pow, Side)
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
    # The names of a call's results, by its code.
    results: dict[str, list[str]] = field(default_factory=dict)
    errors: dict[sp.Expr, tuple[float, str | None]] = field(default_factory=dict)
    sizes: dict[sp.Expr, str] = field(default_factory=dict)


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
            [*roots, *(part for node in walk(*roots) for part in (*node.args, *operands_of(node)))]
        )
        self._products = {frozenset(Counter(n.args).items()): n for n in walk(*roots) if n.is_Mul}
        self._load = cache(self._count_factors)
        self.as_ratio, self.is_exact = cache(self._as_ratio), cache(self._is_exact)
        self.harmless = hazards.harmless_arguments(roots, parameters, self.calls)
        self.rounding = Rounding(self)
        # The name of the parameter that says how shared parts are shaken, if they are.
        self.way, self._shaken = "", itertools.count(1)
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

    def held(self, node: sp.Expr) -> str:
        """Its plain value, as a name or a number."""
        with self.hoisted(node) as scope:
            text = self.plain(node)
            if re.fullmatch(r"-?[\d.]+", text):
                return f"({text})"
            scope.known[node, False] = self.named(text)
            return scope.known[node, False]

    @contextmanager
    def hoisted(self, node: sp.Expr) -> Iterator[Scope]:
        """Write outside every loop whose index the node lacks."""
        depth = max(
            j for j, scope in enumerate(self.scopes) if not j or not scope.symbols.isdisjoint(free(node))
        )
        inner = self.scopes[depth + 1 :]
        del self.scopes[depth + 1 :]
        yield self.scopes[depth]
        self.scopes += inner

    def _shared(self, node: sp.Expr, is_wide: bool, write: Callable[[sp.Expr], str]) -> str:
        """Each value is computed once."""
        innermost = self.scopes[-1]
        with self.hoisted(node) as scope:
            if (node, is_wide) not in scope.known:
                text = write(node)
                if is_wide and self.way and scope is self.scopes[0] and self._may_be_shaken(node):
                    text = f"shaken({self.named(text)}, {self.way}, {self._shakes(node)})"
                is_short = not node.args and not (is_wide and node.is_Symbol)
                is_reused = self._uses[node] > 1 or scope is not innermost
                if not is_short and (is_reused or node.func in _STEMS or len(text) > _LONGEST_LINE):
                    text = self.named(text, self._stem(node))
                scope.known[node, is_wide] = text
            return scope.known[node, is_wide]

    def _may_be_shaken(self, node: sp.Expr) -> bool:
        return self._uses[node] > 1 and contains(node, sp.Add, sp.Function) and not self.is_exact(node)

    def _shakes(self, node: sp.Expr) -> str:
        """Two steps of opposite sense, unlike any other part's, lest their effects cancel."""
        count, turn = next(self._shaken), 1 if self.calls.is_real(node) else 0.8 + 0.6j
        first, second = (
            round(0.5 + math.modf(count * step)[0], 3) * (-1) ** count for step in (0.618, 0.414)
        )
        return f"{first} * {turn}, {-second} * {turn}"

    def _stem(self, node: sp.Expr) -> str:
        if isinstance(node, sp.Function) and node.func not in _STEMS:
            symbols = [argument.name for argument in node.args if argument.is_Symbol]
            return "_".join([node.func.__name__, *symbols])
        return _STEMS.get(node.func, "t")

    def _count_factors(self, node: sp.Expr) -> int:
        """How many functions of wide range may meet in one product."""
        if node.is_Mul or operands_of(node):
            return sum(map(self._load, operands_of(node) or node.args))
        if node.is_Add or isinstance(node, Switch) or node.func in _PARTS or bound(node):
            return max(map(self._load, node.args[:1] if bound(node) else node.args))
        return (
            int(self.calls.of(node).is_wide)
            if node.args
            else int(node.is_Rational and constant_code(node)[1])
        )

    def chained(self, parts: Sequence[str], join: Callable[[str, str], str]) -> str:
        return reduce(lambda a, b: join(self.named(a) if len(a) > _LONGEST_LINE else a, b), parts)

    def _called(self, call: Call, arguments: list[str]) -> str:
        text, scope = call.template.format(*arguments), self.scopes[-1]
        if call.result is None and (self.is_careful or not call.is_wide):
            return text
        if text not in scope.results:
            count = 1 if call.result is None else 2
            scope.results[text] = [self.names.new("w", numbered=True) for _ in range(count)]
            scope.lines.append(f"{', '.join(scope.results[text])} = {text}")
        return scope.results[text][call.result or 0]

    def result(self, node: sp.Expr) -> str:
        """What the function's routine returns for plain arguments."""
        call = self.calls.of(node)
        given = map(self.held if call.is_wide else self.plain, call.arguments)
        return self._called(
            call, [f"widen({a})" if j < call.wide_arguments else a for j, a in enumerate(given)]
        )

    def quotient(self, node: sp.Expr) -> tuple[list[sp.Expr], list[sp.Expr]]:
        factors = (
            [part for f in node.args for part in (flattened(f) if self._uses[f] == 1 else [f])]
            if node.is_Mul
            else [node]
        )
        below = [operands_of(factor)[0] for factor in factors if is_reciprocal(factor)]
        return [factor for factor in factors if not is_reciprocal(factor)] or [ONE], below

    def _plain(self, node: sp.Expr) -> str:
        if not node.args:
            text, is_wide = constant_code(node)
            return f"in_range({text}, {self._most}).real" if is_wide else text
        if bound(node):
            self._write_sum(self, node)
            return self.scopes[-1].known[node, False]
        if ratio := self.as_ratio(node):
            return "({}) / ({})".format(*map(self.plain, ratio))
        if node.is_Add:
            terms = [self.plain(term) for term in sorted(node.args, key=lambda term: term.is_Rational)]
            return self.chained(terms, lambda a, b: f"{a} - {b[1:]}" if is_negated(b) else f"{a} + ({b})")
        if node.is_Mul or is_reciprocal(node):
            text = self._plain_product(*self.quotient(node))
        elif operands_of(node):
            text = " * ".join(self.named(self.plain(part)) for part in operands_of(node))
        elif isinstance(node, Switch):
            sign = self.sign(node, self.plain(node.args[0]))
            text = f"by_sign({sign}, {', '.join(map(self.plain, node.args[1:]))})"
        elif node.func in _PARTS:
            text = _PARTS[node.func].format(self.plain(node.args[0]))
        elif node.is_Pow and node.exp is sp.S.Half:
            text = ("sqrt({})" if self.calls.is_real(node) else "sqrt(principal({}))").format(
                self.plain(node.base)
            )
        else:
            call = self.calls.of(node)
            # A division by zero must not turn into a finite number, as it would in atan(1/x).
            poles = [self.held(a) for a in call.arguments if node.func in _BOUNDED and hazards.has_pole(a)]
            text = self.result(node)
            text = f"in_range({text}, {self._most})" if call.is_wide else text
            text = f"({text} if is_finite({' + '.join(poles)}) else NAN)" if poles else text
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
        return "-" * bool(is_negative) + self.chained([parts[0][2:], *parts[1:]], "{} {}".format)

    def _as_known(self, factors: list[sp.Expr]) -> sp.Expr:
        """Their product, in the order in which the expression already has it."""
        return self._products.setdefault(frozenset(Counter(factors).items()), mul(*factors))

    def sign(self, switch: sp.Expr, text: str) -> str:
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
        if node.is_Rational:
            return not constant_code(node)[1] and sp.Rational(float(node)) == node
        if node.is_Symbol or node is sp.I:
            return node not in self._moves
        if not is_coefficient(node, self.parameters):
            return False
        parts = list(walk(node, enter=lambda part: not isinstance(part, Side)))
        return hazards.is_exact_multiple(node) or all(
            part.is_integer
            if part.is_Symbol
            else self.is_exact(part)
            if part.is_Rational
            else not is_long(part)
            for part in parts
        )

    def is_on_axes(self, node: sp.Expr) -> str:
        """The test that each of its symbols is real or imaginary."""
        names = [self.plain(symbol) for symbol in ordered(free(node)) if not symbol.is_real]
        return " and ".join(f"({name}.real == 0 or {name}.imag == 0)" for name in names) or "True"

    def is_short_whole(self, node: sp.Expr) -> bool:
        return is_whole(node, self.calls.domain) and not is_long(node)

    def is_whole_sum(self, node: sp.Expr) -> bool:
        """Such as n² − m², which is exact while its terms are."""
        return node.is_Add and is_whole(node, self.calls.domain) and all(map(self.is_exact, node.args))

    def _as_ratio(self, node: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
        """Two exact whole numbers. Divided last, n/49 is exactly 1 at 49."""
        is_whole_in = free(node) and all(symbol.is_integer for symbol in free(node))
        if not (is_whole_in and hazards.is_arithmetic(node, self.parameters)) or self.is_exact(node):
            return None
        top, bottom = sp.fraction(sp.together(evaluated(node)))
        return (top, bottom) if bottom != 1 and self.is_exact(top) and self.is_exact(bottom) else None

    def _wide(self, node: sp.Expr) -> str:
        if node in self._moves:
            return self.named(self._moves[node].format(self._unmoved(node), self.plain(node)))
        return self._unmoved(node)

    def _unmoved(self, node: sp.Expr) -> str:
        if node.is_Symbol or self.is_exact(node):
            return f"widen({self.plain(node)})"
        if not node.args:
            text, is_wide = constant_code(node)
            return text if is_wide else f"rounded({text})"
        if bound(node):
            self._write_sum(self, node)
            return self.scopes[-1].known[node, True]
        if ratio := self.as_ratio(node):
            return "whole_quotient({}, {})".format(*map(self.plain, ratio))
        if self.is_whole_sum(node):
            sizes = " + ".join(map(self.rounding.size, node.args))
            return f"whole_sum({self.plain(node)}, {sizes})"
        if node.is_Add:
            is_often_exact = hazards.is_arithmetic(node, self.parameters) or self.is_short_whole(node)
            routine = "plus_exactly" if is_often_exact else "plus"
            return self.chained([*map(self.wide, node.args)], f"{routine}({{}}, {{}})".format)
        if node.is_Mul or is_reciprocal(node):
            above, below = self.quotient(node)
            top = self.chained([*map(self.wide, above)], "times({}, {})".format)
            return self.chained([top, *map(self.wide, below)], "over({}, {})".format)
        if operands_of(node):
            return self.chained(
                [self.named(self.wide(part)) for part in operands_of(node)], "times({}, {})".format
            )
        if isinstance(node, Switch):
            return self._wide_cases(node)
        if node.func is sp.floor:
            (u,) = self.calls.of(node).arguments
            is_doubtful = hazards.may_cancel(u, self.parameters)
            return (
                f"wide_floor({self.wide(u)}, {self._beside(u)})"
                if is_doubtful
                else f"widen(floor(narrow({self.wide(u)}).real))"
            )
        if node.func in (sp.re, sp.im) and hazards.is_product_of_calls(node.args[0]):
            whole = self.named(self.wide(node.args[0]))
            part = f"{_WIDE_PARTS[node.func]}({whole})"
            return f"part_of_product({part}, {whole}, {self.is_on_axes(node.args[0])})"
        if node.func in _WIDE_PARTS:
            return f"{_WIDE_PARTS[node.func]}({self.wide(node.args[0])})"
        return self._wide_call(node)

    def _wide_cases(self, node: sp.Expr) -> str:
        u, below, on, above = (self.named(self.wide(part)) for part in node.args)
        text = f"wide_by_sign({self.sign(node, f'{u}.mantissa')}, {below}, {on}, {above})"
        if not self.is_doubtful(node):
            return text
        beside = self._beside(node.args[0])
        below = on if node.args[1] == node.args[3] else below
        return f"in_doubt({u}, {beside}, in_doubt({u}, {beside}, {text}, {below}), {above})"

    def is_doubtful(self, switch: sp.Expr) -> bool:
        """Rounding may select the wrong case. A test for zero of whole numbers is exact."""
        u, below, on, above = switch.args
        is_step = below != above or (on != above and not is_whole(u, self.calls.domain))
        return is_step and hazards.may_cancel(u, self.parameters)

    def _beside(self, u: sp.Expr) -> str:
        """With the arguments a few units away. If that settles its sign, they were on the step itself."""
        symbols = [symbol for symbol in ordered(free(u)) if not symbol.is_integer]
        values = {s: mul(1 + (-1) ** j * (j + 2) * _FEW_UNITS, s) for j, s in enumerate(symbols)}
        return self.named(self.wide(substitute(u, values)))

    def _wide_call(self, node: sp.Expr) -> str:
        call, at, beside = self.calls.of(node), [], []
        if node.func is sp.atan2:
            call = call._replace(template="wide_angle({}, {})", wide_arguments=2)
        for position, argument in enumerate(call.arguments):
            if self.is_exact(argument) and position >= call.wide_arguments:
                pair = [self.plain(argument)] * 2
            else:
                form = "as_if_exact({})" if argument in self.harmless else "{}"
                name, part = (
                    self.named(form.format(self.wide(argument))),
                    ".real" * self.calls.is_real(argument),
                )
                is_wide = position < call.wide_arguments
                may_divide = node.is_Pow and not self.calls.domain.is_nonnegative(node.exp)
                pair = (
                    [name, f"nudged{'_base' * may_divide}({name})"]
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
