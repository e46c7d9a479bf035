"""The mutation operators in reverse: what a writer may have meant at one node of a false claim.

A mutation test needs one slip of each kind, but to undo one takes both directions and all near relatives.
Signs and constant factors are not listed, since they are solved for.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import sympy as sp

from ...algebra.fields import (
    Combination,
    Cross,
    Curl,
    Divergence,
    Dot,
    Explicit,
    Gradient,
    Laplacian,
    Nabla,
    Named,
    Node,
    Outer,
    Transpose,
    Unknown,
    frame_of,
    rank_of,
)
from ...algebra.functions import ALIAS_OF, is_member, prime
from ...algebra.functions import special_functions as own
from ...algebra.tree import MINUS_ONE, ONE, ZERO, add, call, contains, free, is_infinite, mul, neg, power
from .operators import Role, mutations_by_type, of_another_kind, replaced, with_arguments

_HALF = sp.S.Half
# Functions that are taken for one another, beyond the pairs that mutation tests use.
_RELATIVES = (
    (sp.besselj, sp.hankel1, sp.hankel2, sp.bessely, sp.besseli, sp.besselk),
    (sp.jn, sp.hn1, sp.hn2, sp.yn, own.spherical_i, own.spherical_k),
    (own.riccati_j, own.riccati_h1, own.riccati_h2, own.riccati_y),
    (sp.besselj, sp.jn), (sp.bessely, sp.yn), (sp.hankel1, sp.hn1), (sp.hankel2, sp.hn2),
    (sp.besseli, own.spherical_i), (sp.besselk, own.spherical_k),
    (own.ferrers_p, own.legendre_p), (own.ferrers_q, own.legendre_q), (own.legendre_p, own.legendre_q),
    (sp.sin, sp.sinh), (sp.cos, sp.cosh), (sp.tan, sp.tanh), (sp.cot, sp.coth), (sp.sin, sp.tan),
    (sp.atan, sp.asin, sp.acos), (sp.atan, sp.atanh), (sp.asin, sp.asinh),
    (sp.factorial, sp.factorial2, sp.gamma), (sp.Heaviside, sp.sign), (sp.mathieuc, sp.mathieus),
)  # fmt: skip


class Mend(NamedTuple):
    """What may have been meant in place of a node. `rarity` is 0 for the commonest slip of its kind."""

    kind: str
    result: sp.Basic
    rarity: int = 0
    # For an exchange, the two weights.
    detail: sp.Basic | None = None


@lru_cache(maxsize=2**12)
def mends_of(node: sp.Basic, role: Role) -> tuple[Mend, ...]:
    """Those of this node itself, each once. Those of its operands are not included."""
    forward = [] if isinstance(node, sp.Function) and of_another_kind(node) else mutations_by_type(node)
    found = (
        *(Mend("power" if node.is_Pow else "form", mutation.result) for mutation in forward),
        *(_of_index(node) if role is Role.INDEX else _of_value(node, role)),
        *_of_derivative(node),
        *_of_range(node),
        *(_of_field(node) if isinstance(node, Node) else ()),
    )
    distinct: dict[sp.Basic, Mend] = {}
    for mend in found:
        distinct.setdefault(mend.result, mend)
    return tuple(mend for mend in distinct.values() if mend.result != node)


def other_kinds(node: sp.Basic) -> Iterator[Mend]:
    """The call of another function, with the same arguments."""
    if (usual := of_another_kind(node)) is not None:
        yield Mend("function", usual)
    for relatives in (group for group in _RELATIVES if node.func in group):
        for rank, function in enumerate(relatives):
            if function not in (node.func, type(usual)):
                is_step = sp.Heaviside in relatives
                other = function(node.args[0]) if is_step else call(function, *node.args)
                yield Mend("function", other, 1 if rank < 2 else 2)


def weights(variable: sp.Symbol) -> Iterator[tuple[sp.Expr, int]]:
    """Factors that get lost under a sum, an integral or a derivative in this variable, with their rarity."""
    yield from ((power(variable, exponent), abs(exponent) - 1) for exponent in (1, -1, 2))
    if variable.is_integer:
        neumann = 2 - sp.KroneckerDelta(variable, 0)
        yield from ((MINUS_ONE**variable, 0), (2 * variable + 1, 0), (neumann, 0), (sp.I**variable, 1))
        yield -(MINUS_ONE**variable), 1
        yield from ((1 / factor, 1) for factor in (2 * variable + 1, sp.factorial(variable), neumann))
        yield from ((factor, 2) for factor in ((-sp.I) ** variable, neumann / 2, variable + 1))
    else:
        yield sp.sin(variable), 0


def _of_index(node: sp.Basic) -> Iterator[Mend]:
    steps = ((1, 0), (-1, 0), (2, 2), (-2, 2), (_HALF, 2), (-_HALF, 2))
    yield from (Mend("index", add(node, sp.sympify(step)), rarity) for step, rarity in steps)
    yield from (Mend("index", mul(sp.sympify(factor), node), 1) for factor in (-1, 2, _HALF))
    if node.is_Symbol and not node.is_nonnegative and node.is_real:
        yield Mend("index", call(sp.Abs, node), 2)


def _of_value(node: sp.Basic, role: Role) -> Iterator[Mend]:
    if node.is_Symbol and node.is_integer and role is not Role.TERM:
        yield from (Mend("index", add(node, step)) for step in (ONE, MINUS_ONE))
    if node is sp.I or node is MINUS_ONE:
        yield Mend("form", MINUS_ONE if node is sp.I else sp.I, 2)
    if node.is_Pow and node.exp.is_Number:
        base, exponent = node.args
        yield Mend("power", power(base, exponent - (1 if exponent > 0 else -1)))
        yield from (Mend("power", power(base, exponent * factor), 1) for factor in (-1, 2, _HALF))
    elif role is Role.FACTOR and not node.is_Number and isinstance(node, sp.Expr) and not rank_of(node):
        yield from (Mend("power", power(node, sp.sympify(e)), r) for e, r in ((2, 0), (-1, 1), (_HALF, 2)))
    if node.is_Mul:
        for i, factor in enumerate(node.args):
            if not (factor.is_Number or rank_of(factor) or _is_essential(factor)):
                yield Mend("factor", mul(*node.args[:i], *node.args[i + 1 :]), int(len(free(factor)) > 1))
    if node.is_Add:
        yield from _exchanged_coefficients(node)
    if isinstance(node, sp.Function) or (node.is_Symbol and not node.is_real):
        yield Mend("conjugate", call(sp.conjugate, node), 0 if isinstance(node, sp.Ynm) else 2)
    if role in (Role.ARGUMENT, Role.FACTOR) and (node.is_Add or node.is_Symbol) and _may_be_negative(node):
        yield Mend("form", call(sp.Abs, node), 1)
    if isinstance(node, sp.Order) and node.args[0].is_Pow and node.args[0].exp.is_Integer:
        base, exponent = node.args[0].args
        for step in (1, 2):
            larger = power(base, exponent - (step if exponent > 0 else -step))
            yield Mend("order", call(sp.Order, larger, *node.args[1:]), step - 1)


def _is_essential(factor: sp.Basic) -> bool:
    return contains(factor, Node, sp.Sum, sp.Integral, sp.Limit, sp.Derivative)


def _may_be_negative(node: sp.Basic) -> bool:
    terms = sp.Add.make_args(node)
    return all(len(term.args) <= 2 and free(term) and term.is_real for term in terms) and not node.is_positive


def _exchanged_coefficients(total: sp.Basic) -> Iterator[Mend]:
    """Two terms have each other's weight, or one has the weight of the other."""

    def splits(term: sp.Basic) -> list[tuple[sp.Basic, sp.Basic]]:
        factors = sp.Mul.make_args(term)
        plain = (i for i, f in enumerate(factors) if f.is_Symbol or (f.is_Pow and f.base.is_Symbol))
        return [(ONE, term), *((factors[i], mul(*factors[:i], *factors[i + 1 :])) for i in plain)]

    # In a longer sum the pairs are many, and this slip is rare.
    for i, j in combinations(range(len(total.args)), 2) if len(total.args) <= 3 else ():
        for (first, a), (second, b) in ((p, q) for p in splits(total.args[i]) for q in splits(total.args[j])):
            if first != second and not (a.is_Number and b.is_Number):
                terms = list(total.args)
                terms[i], terms[j] = mul(second, a), mul(first, b)
                yield Mend("exchange", add(*terms), int(ONE in (first, second)), sp.Tuple(first, second))


def _is_special(node: sp.Basic) -> bool:
    return is_member(node.func) or node.func in ALIAS_OF


def _of_derivative(node: sp.Basic) -> Iterator[Mend]:
    if _is_special(node):
        yield Mend("prime", prime(node))
    elif isinstance(node, sp.Subs) and isinstance(node.expr, sp.Derivative) and len(node.variables) == 1:
        yield Mend("prime", replaced(_once_less(node.expr), {node.variables[0]: node.point[0]}))
    elif isinstance(node, sp.Derivative):
        yield Mend("prime", _once_less(node), 1)
    elif isinstance(node, sp.DiracDelta) and len(node.args) > 1 and node.args[1] != 0:
        yield Mend("prime", call(sp.DiracDelta, node.args[0], node.args[1] - 1))
    elif node.is_Add and len(node.args) == 2:
        yield from (Mend("prime", function) for function in _differentiated_to(node))


def _once_less(node: sp.Derivative) -> sp.Basic:
    *earlier, (variable, count) = node.variable_count
    counts = [*earlier, *([sp.Tuple(variable, count - 1)] if count != 1 else [])]
    return call(sp.Derivative, node.expr, *counts) if counts else node.expr


def _differentiated_to(total: sp.Basic) -> Iterator[sp.Basic]:
    """SymPy writes Jₙ′ as (Jₙ₋₁ − Jₙ₊₁)/2, and the like, as soon as it is typed."""
    calls = [factor for term in total.args for factor in sp.Mul.make_args(term) if _is_special(factor)]
    if len(calls) == 2 and calls[0].func is calls[1].func and len(calls[0].args) == 2:
        for order in dict.fromkeys(each.args[0] + 1 for each in calls):
            function = calls[0].func(order, calls[0].args[1])
            if _is_special(function) and function.fdiff(2) == total:
                yield function


def _of_range(node: sp.Basic) -> Iterator[Mend]:
    """Other limits than those that a change of an index gives."""
    if isinstance(node, sp.Limit):
        body, variable, point, side = node.args
        if is_infinite(point) or point is ZERO:
            other = sp.oo if point is ZERO else ZERO
            yield Mend("range", call(sp.Limit, body, variable, other, sp.Symbol("+")), 2)
        if not is_infinite(point) and str(side) != "+-":
            opposite = sp.Symbol("-" if str(side) == "+" else "+")
            yield Mend("range", call(sp.Limit, body, variable, point, opposite), 1)
    if not isinstance(node, sp.Sum | sp.Integral):
        return
    for i, limits in enumerate(node.args[1:], start=1):
        if len(limits) == 3:
            variable, start, stop = limits
            ranges = [(-stop, stop, 0), (ZERO, stop, 0), (ONE, stop, 2), (start, sp.oo, 2)]
            for low, high, rarity in (r for r in ranges if r[0] != r[1]):
                arguments = [*node.args[:i], sp.Tuple(variable, low, high), *node.args[i + 1 :]]
                yield Mend("range", with_arguments(node, arguments), rarity)


def _of_field(node: Node) -> Iterator[Mend]:
    if isinstance(node, Nabla):
        chart, operand = node.args
        yield Mend("form", call(node.func, chart.twin, operand), 1)
        if isinstance(node, Laplacian) and rank_of(operand):
            grad_div = Gradient(chart, Divergence(chart, operand))
            yield from (Mend("form", grad_div, 1), Mend("form", neg(grad_div), 2))
    if isinstance(node, Explicit):
        for once in mutations_by_type(node):
            yield from (Mend("form", twice.result, 1) for twice in mutations_by_type(once.result))
        frames, values = node.args
        for axis, frame in enumerate(frames):
            if len(frame.args[1]):
                twin = frame_of(frame.chart.at(not frame.is_primed))
                yield Mend(
                    "form", call(Explicit, sp.Tuple(*frames[:axis], twin, *frames[axis + 1 :]), values), 1
                )
    if isinstance(node, Unknown) and node.rank:
        yield Mend("form", Curl(node.declaration.chart, node), 1)
    if isinstance(node, Curl):
        yield Mend("form", node.args[1], 1)
    if isinstance(node, Cross) and node.rank == 2:
        yield Mend("form", call(Cross, *reversed(node.args)), 1)
    if node.rank == 2 and not isinstance(node, Transpose | Outer | Combination):
        yield Mend("form", call(Transpose, node), 1 + isinstance(node, Named))
    if not isinstance(node, Combination | Dot | Cross | Outer | Nabla):
        yield Mend("conjugate", call(sp.conjugate, node), 1)
