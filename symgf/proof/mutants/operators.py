"""Mutation operators: the slips that a writer could make at one node of a claim."""

from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from functools import lru_cache
from itertools import product
from operator import is_
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from ...algebra.fields import (
    Combination,
    Curl,
    Dot,
    Explicit,
    Laplacian,
    Named,
    Node,
    Outer,
    Transpose,
    rank_of,
)
from ...algebra.functions import ALIAS_OF, is_member, member_of
from ...algebra.functions import special_functions as own
from ...algebra.tree import (
    ONE,
    ZERO,
    At,
    Binder,
    add,
    bound,
    call,
    free,
    is_infinite,
    mul,
    power,
    rebuild,
    walk,
)

KINDS = ("sign", "factor", "index", "function")
# The positions among `args` that lead from a node to one inside it.
Path = tuple[int, ...]


class Role(Enum):
    """What a node is to its parent. A factor's sign is its term's, so no slip is made twice."""

    SIDE = auto()  # its sign and size matter
    TERM = auto()
    ARGUMENT = auto()
    EVEN_ARGUMENT = auto()  # its size matters, and its sign cannot
    INDEX = auto()
    FACTOR = auto()  # or anything else in which its parent is homogeneous


class NodeMutation(NamedTuple):
    """One node after a slip, with the kind of slip and its description."""

    kind: str
    result: sp.Basic
    # With {old} and {new} for the node before and after, and {0}, {1} for the details.
    wording: str
    details: tuple[object, ...] = ()


_PAIRS = (
    (sp.sin, sp.cos), (sp.tan, sp.cot), (sp.sec, sp.csc), (sp.sinh, sp.cosh), (sp.tanh, sp.coth),
    (sp.sech, sp.csch), (sp.asin, sp.acos), (sp.atan, sp.acot), (sp.asinh, sp.acosh), (sp.re, sp.im),
    (sp.erf, sp.erfc), (sp.Si, sp.Ci), (sp.fresnels, sp.fresnelc), (sp.floor, sp.ceiling), (sp.Max, sp.Min),
    (sp.besselj, sp.bessely), (sp.hankel1, sp.hankel2), (sp.besseli, sp.besselk), (sp.jn, sp.yn),
    (sp.hn1, sp.hn2), (own.spherical_i, own.spherical_k), (own.riccati_j, own.riccati_y),
    (own.riccati_h1, own.riccati_h2), (own.riccati_i, own.riccati_k), (own.ferrers_p, own.ferrers_q),
    (sp.airyai, sp.airybi), (sp.airyaiprime, sp.airybiprime), (sp.chebyshevt, sp.chebyshevu),
    (sp.uppergamma, sp.lowergamma), (sp.rf, sp.ff),
)  # fmt: skip
_OTHER_KIND = {**dict(_PAIRS), **{b: a for a, b in _PAIRS}, sp.assoc_legendre: own.ferrers_q}
_ALL_INDICES = (sp.factorial, sp.factorial2, sp.gamma, sp.binomial, sp.rf, sp.ff, sp.LeviCivita)
_INDICES_FIRST = (sp.functions.special.polynomials.OrthogonalPolynomial, sp.expint, sp.polygamma, sp.polylog)
_EVEN = (sp.cos, sp.sec, sp.cosh, sp.sech, sp.sinc, sp.Abs, sp.DiracDelta)


def with_arguments(node: sp.Basic, arguments: Sequence[sp.Basic]) -> sp.Basic:
    """The node as it would be stated with these arguments. Nothing is evaluated."""
    if all(map(is_, arguments, node.args)):
        return node
    if isinstance(node, sp.Subs):
        return At(*arguments)
    if isinstance(node, sp.Max | sp.Min | sp.logic.boolalg.BooleanFunction):
        return node.func(*arguments, evaluate=False)
    if isinstance(node, sp.MatrixBase | sp.Indexed):
        return node.func(*arguments)
    return rebuild(node, arguments)


def replaced(node: sp.Basic, changes: dict[sp.Basic, sp.Basic]) -> sp.Basic:
    """Replace each of these nodes wherever it stands, with nothing evaluated."""
    memo = dict(changes)

    def visit(part: sp.Basic) -> sp.Basic:
        if part not in memo:
            memo[part] = with_arguments(part, [*map(visit, part.args)])
        return memo[part]

    return visit(node)


def with_functions(node: sp.Basic, function_of: Callable[[sp.FunctionClass], sp.FunctionClass]) -> sp.Basic:
    """Replace a user's functions by their registered classes, so that orders and kinds can be mutated."""
    calls = [part for part in walk(node) if function_of(part.func) is not part.func]
    return (
        replaced(
            node,
            {c: call(function_of(c.func), *(with_functions(a, function_of) for a in c.args)) for c in calls},
        )
        if calls
        else node
    )


def parts(node: sp.Basic) -> Iterator[tuple[Path, Role]]:
    """The paths to a node's operands, with their roles.

    Labels, frames and bound variables are no operands.
    """
    count = len(node.args)
    if node.is_Add or node.is_Mul:
        yield from (((i,), Role.TERM if node.is_Add else Role.FACTOR) for i in range(count))
    elif node.is_Pow:
        yield (0,), Role.FACTOR if node.exp.is_Integer else Role.ARGUMENT
        yield from [] if node.exp.is_Number else [((1,), Role.ARGUMENT)]
    elif isinstance(node, sp.MatrixBase | Explicit):
        filled = [i for i, value in enumerate(node.args[-1]) if value is not ZERO]
        yield from (((count - 1, i), Role.ARGUMENT if len(filled) > 1 else Role.FACTOR) for i in filled)
    elif isinstance(node, Named):
        yield (1,), Role.FACTOR
    elif isinstance(node, Combination | Binder | sp.Derivative | sp.Limit | sp.UnevaluatedExpr):
        yield (0,), Role.FACTOR
    elif isinstance(node, sp.Sum | sp.Integral | sp.Product):
        yield (0,), Role.ARGUMENT if isinstance(node, sp.Product) else Role.FACTOR
        ends = ((i, j) for i in range(1, count) for j in range(1, len(node.args[i])))
        yield from (((i, j), Role.INDEX) for i, j in ends if not is_infinite(node.args[i][j]))
    elif isinstance(node, sp.Subs):
        yield (0,), Role.FACTOR
        yield from (((2, i), Role.ARGUMENT) for i, name in enumerate(node.variables) if node.expr.has(name))
    elif isinstance(node, sp.Piecewise):
        yield from (((i, 0), Role.ARGUMENT) for i in range(count))
    elif isinstance(node, sp.Indexed):
        yield from (((i,), Role.INDEX) for i in range(1, count))
    elif isinstance(node, Node | sp.conjugate | sp.re | sp.im):
        yield from (((i,), Role.FACTOR) for i in range(count) if isinstance(node.args[i], sp.Expr))
    elif isinstance(node, sp.Function | sp.Max | sp.Min):
        yield from _arguments(node)


def _arguments(node: sp.Basic) -> Iterator[tuple[Path, Role]]:
    is_special = is_member(node.func) or node.func in ALIAS_OF or isinstance(node, _INDICES_FIRST)
    indices = 2 if isinstance(node, sp.Ynm) else len(node.args) - 1 if is_special else 0
    for i, argument in enumerate(node.args):
        if isinstance(argument, sp.Tuple):
            yield from (((i, j), Role.INDEX) for j, item in enumerate(argument) if isinstance(item, sp.Expr))
        elif isinstance(node, sp.DiracDelta | sp.Heaviside | sp.KroneckerDelta) and i:
            continue
        elif i < indices or isinstance(node, (*_ALL_INDICES, sp.KroneckerDelta)):
            yield (i,), Role.INDEX
        elif not (isinstance(node, AppliedUndef) and argument.is_Symbol and not argument.is_integer):
            yield (i,), Role.EVEN_ARGUMENT if isinstance(node, _EVEN) else Role.ARGUMENT


@lru_cache(maxsize=2**14)
def mutations_of(node: sp.Basic, role: Role) -> tuple[NodeMutation, ...]:
    """Every mutation of this node itself. Those of its operands are not included."""
    found = (*_mutations_by_role(node, role), *mutations_by_type(node), *_global_mutations(node))
    return tuple(mutation for mutation in found if mutation.result != node)


def _mutations_by_role(node: sp.Basic, role: Role) -> Iterator[NodeMutation]:
    is_count = node.is_Symbol and node.is_integer
    if role is Role.INDEX or (is_count and role is not Role.TERM):
        yield NodeMutation("index", add(node, ONE), "{old} becomes {new}")
    elif role is Role.FACTOR and node.is_Symbol:
        yield NodeMutation("factor", power(node, 2), "{old} is squared")
    # The terms of a sum are changed one by one.
    if role is Role.SIDE or (role not in (Role.INDEX, Role.FACTOR) and not node.is_Add):
        if role is not Role.EVEN_ARGUMENT:
            yield NodeMutation("sign", times(-1, node), "{old} changes sign")
        yield NodeMutation("factor", times(2, node), "{old} is doubled")


def times(factor: sp.Expr | int, node: sp.Basic) -> sp.Basic:
    if isinstance(node, sp.MatrixBase):
        return node.func(*node.shape, [times(factor, entry) for entry in node])
    return mul(sp.sympify(factor), node)


def mutations_by_type(node: sp.Basic) -> Iterator[NodeMutation]:
    becomes = "{old} becomes {new}"
    if node.is_Pow and node.exp.is_Number:
        yield NodeMutation("factor", power(node.base, node.exp + (1 if node.exp > 0 else -1)), becomes)
    elif isinstance(node, sp.Derivative):
        *earlier, (variable, count) = node.variable_count
        again = call(sp.Derivative, node.expr, *earlier, sp.Tuple(variable, count + 1))
        yield NodeMutation("index", again, "{old} is differentiated once more by {0}", (variable,))
    elif isinstance(node, sp.DiracDelta):
        yield NodeMutation("index", call(sp.DiracDelta, node.args[0], (*node.args, ZERO)[1] + 1), becomes)
    elif isinstance(node, Explicit):
        yield from _rotated_components(node)
    elif isinstance(node, Transpose):
        yield NodeMutation("index", node.args[0], "{old} loses its transpose")
    elif isinstance(node, Outer) or (isinstance(node, Dot) and node.rank):
        yield NodeMutation(
            "index", call(node.func, *reversed(node.args)), "the operands of {old} change places"
        )
    elif isinstance(node, Curl | Laplacian) and rank_of(node):
        yield NodeMutation(
            "function", call(Laplacian if isinstance(node, Curl) else Curl, *node.args), becomes
        )
    elif isinstance(node, sp.conjugate | sp.Abs):
        yield NodeMutation("function", node.args[0], becomes)
    elif (other := of_another_kind(node)) is not None:
        yield NodeMutation("function", other, becomes)


def _rotated_components(field: Explicit) -> Iterator[NodeMutation]:
    """For each index, every component moved on to the next direction."""
    frames, values = field.args
    places = list(product(range(3), repeat=len(frames)))
    for axis, frame in enumerate(frames):
        sources = ((*place[:axis], (place[axis] - 1) % 3, *place[axis + 1 :]) for place in places)
        moved = sp.Tuple(*(values[places.index(source)] for source in sources))
        which = f" in index {axis + 1}" * (len(frames) > 1)
        cycle = " → ".join([*frame.labels, frame.labels[0]])
        yield NodeMutation(
            "index",
            call(Explicit, frames, moved),
            "{old} has its directions moved on{0}: {1}",
            (which, cycle),
        )


def of_another_kind(node: sp.Basic) -> sp.Basic | None:
    if isinstance(node, sp.legendre):
        return call(own.ferrers_q, node.args[0], ZERO, node.args[1])
    other = _OTHER_KIND.get(node.func)
    if other is None and is_member(node.func):
        family, _, position, _ = member_of(node.func)
        other = family.solutions[(position + 1) % len(family.solutions)].function
    if other in (sp.Max, sp.Min):
        return other(*node.args, evaluate=False)
    return None if other is None else call(other, *node.args)


def _global_mutations(node: sp.Basic) -> Iterator[NodeMutation]:
    """A wave that was called with the wrong kind, parity or index is wrong in all its components at once."""
    if not isinstance(node, Named) or not node.indices:
        return
    inside = list(walk(node.field))
    held = {symbol for part in inside for symbol in variables(part)}
    for index in dict.fromkeys(node.indices):
        if index.is_Symbol and index in free(node.field) and index not in held:
            raised = replaced(node, {index: add(index, ONE)})
            yield NodeMutation("index", raised, "{0} becomes {0} + 1 throughout {old}", (index,))
    indices = frozenset().union(*map(free, node.indices))
    calls = [part for part in inside if isinstance(part, sp.Function) and not indices.isdisjoint(free(part))]
    for function in dict.fromkeys(part.func for part in calls):
        others = {part: of_another_kind(part) for part in calls if part.func is function}
        if None not in others.values():
            names = function.__name__, next(iter(others.values())).func.__name__  # type: ignore[union-attr]
            yield NodeMutation("function", replaced(node, others), "{0} becomes {1} throughout {old}", names)


def variables(node: sp.Basic) -> Sequence[sp.Basic]:
    if isinstance(node, sp.Derivative):
        return [variable for variable, _ in node.variable_count]
    return node.variables if isinstance(node, sp.Subs) else bound(node)
