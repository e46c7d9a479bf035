"""Read a claim as the user stated it: check it, and take it apart into components and conditions."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from ..._errors import InputError
from ..._sympy import has_double_precision
from ...algebra.fields import (
    Chart,
    ComponentExpander,
    Coordinate,
    Declaration,
    Nabla,
    Tensor,
    aligned,
    as_expression,
    charts_of,
    exact_decimal,
    rank_of,
    require_distinct_names,
    require_same_rank,
    spatial_symbols,
)
from ...algebra.normal import NEGATIVE, NIL, NONZERO, POSITIVE, Domain, Fact, tidy
from ...algebra.theory import Theory, applied
from ...algebra.tree import (
    BINDERS,
    ONE,
    ZERO,
    At,
    add,
    call,
    contains,
    free,
    is_infinite,
    mul,
    ordered,
    require_depth,
    rewrite,
    sub,
    walk,
)

# Whatever a user passed for a side or for `given`. It is validated here.
UserInput = Any

_SIGNS = {
    "==": NIL,
    "!=": NONZERO,
    "<": NEGATIVE,
    "<=": NEGATIVE | NIL,
    ">": POSITIVE,
    ">=": POSITIVE | NIL,
}


# Inside these, a denominator need not be nonzero at every point of the claim.
_CONDITIONAL_NODES = (*BINDERS, sp.Product, sp.Piecewise, sp.Subs, At, sp.Limit, sp.Order)
# Stands for ∞ where a limit is claimed to be infinite, or is found to be.
INFINITY = sp.Dummy("oo", positive=True)


class Component(NamedTuple):
    """One scalar equation of a claim. `label` names the component, and is None for a scalar claim."""

    label: str | None
    left: sp.Expr
    right: sp.Expr


@dataclass
class Claim:
    """A claim as scalar equations in one coordinate system, with its conditions."""

    components: list[Component]
    # Each condition is an expression and the signs that it may have.
    conditions: list[Fact]
    # As written: one may have dropped out of the components, as under a derivative.
    denominators: list[sp.Expr]
    charts: list[Chart]
    spatial: frozenset[sp.Symbol]
    # The user's symbol for each one that had to be read as real.
    originals: dict[sp.Symbol, sp.Symbol]
    notes: list[str]
    theory: Theory
    model: Tensor | None = None  # for a claim about vectors or dyadics: their frames
    # The two sides and the conditions, as the user wrote them.
    stated: tuple[sp.Basic, ...] = ()
    # The ranges of the sums and integrals whose terms SymPy has made zero, perhaps wrongly.
    zeroed_ranges: tuple[sp.Expr, ...] = ()
    # Scalars that vanish throughout the region, and the equations that the user wrote for them.
    laws: list[sp.Expr] = field(default_factory=list)
    stated_laws: tuple[sp.Eq, ...] = ()
    # Laws of a part of the region, with steps at its edges. They only tell where an unknown may jump.
    partial_laws: tuple[sp.Expr, ...] = ()
    # Its laws and its equations in undefined functions have been used already.
    is_reduced: bool = False

    @property
    def sides(self) -> list[sp.Expr]:
        """Both sides of every component."""
        return [side for component in self.components for side in (component.left, component.right)]


def sides_of(lhs: UserInput, rhs: UserInput) -> tuple[sp.Basic, sp.Basic]:
    """Both sides as SymPy. An equation, or a matrix, will do too."""
    require_depth(lhs, "the left side")
    require_depth(rhs, "the right side")
    if isinstance(lhs, sp.Eq) and isinstance(rhs, int) and rhs == 0:
        lhs, rhs = lhs.args
    if isinstance(lhs, bool | sp.logic.boolalg.Boolean) and not isinstance(lhs, sp.Expr):
        raise InputError(
            f"the left side is the truth value or relation {lhs}. Give the two sides of an identity apart: "
            "verify(lhs, rhs), not verify(lhs == rhs)."
        )
    left, right = (
        sp.ImmutableMatrix(side)
        if isinstance(side, sp.MatrixBase)
        else as_expression(side, f"the {name} side")
        for name, side in (("left", lhs), ("right", rhs))
    )
    shapes = [side.shape if side.is_Matrix else None for side in (left, right) if side is not ZERO]
    if len(set(shapes)) > 1:
        described = [
            f"a {shape[0]}×{shape[1]} matrix" if shape else "one that is no matrix" for shape in shapes
        ]
        raise InputError(f"{described[0]} cannot be compared with {described[1]}")
    if not any(shapes):
        require_same_rank(
            [rank_of(side) for side in (left, right) if side is not ZERO] or [0], "compared with"
        )
    return left, right


def conditions_of(given: UserInput) -> list[Relational]:
    """The argument `given` as a list of SymPy relations."""
    items = [given] if isinstance(given, sp.Basic | bool | str) else given
    if not isinstance(items, Iterable):
        raise InputError(f"given must be a list of relations, not {given!r}")
    found = []
    for item in items:
        require_depth(item, "a condition in given")
        if item is True or item is False:
            raise InputError(
                f"given holds Python's {item}. Write sp.Eq(a, b) or sp.Ne(a, b): == and != compare at once."
            )
        if item is sp.false:
            raise InputError("given holds a condition that the symbols' own assumptions make false")
        for part in sp.And.make_args(item) if isinstance(item, sp.And) else [item]:
            if isinstance(part, Relational):
                found.append(part)
            elif part is not sp.true:
                raise InputError(
                    f"given takes equations and inequalities, such as sp.Eq(wall, 0) or m <= n, not {part!r}"
                )
    return found


def laws_of(laws: UserInput) -> list[sp.Eq]:
    """The argument `laws` as a list of equations. Lists inside it are joined."""
    items = [laws] if isinstance(laws, sp.Basic | bool | str) else laws
    if not isinstance(items, Iterable) or isinstance(items, dict):
        raise InputError(f"laws must be a list of equations, not {laws!r}")
    found = []
    for item in items:
        if isinstance(item, list | tuple | sp.And):
            found += laws_of(item.args if isinstance(item, sp.And) else item)
        elif item is True or item is False:
            raise InputError(f"laws holds Python's {item}. Write sp.Eq(a, b): == compares at once.")
        elif item is sp.false:
            raise InputError("laws holds an equation that is false as it stands, and that proves nothing")
        elif isinstance(item, sp.Eq):
            require_depth(item, "a law")
            found.append(item)
        elif item is not sp.true:
            advice = (
                "An inequality belongs in `given`" if isinstance(item, Relational) else "Write sp.Eq(that, 0)"
            )
            raise InputError(f"laws takes equations, such as sp.Eq(X.div(B), 0), not {item!r}. {advice}.")
    return found


def read(
    lhs: UserInput,
    rhs: UserInput,
    given: UserInput,
    theory: Theory,
    fixed_frames: Sequence[sp.Symbol] = (),
    laws: UserInput = (),
) -> Claim:
    """Validate a claim, and expand it into components. Raises `InputError` if it is ill-formed.

    The unit vectors of its components do not turn with the symbols in `fixed_frames`.
    """
    left, right = sides_of(lhs, rhs)
    if isinstance(left, sp.Limit) or isinstance(right, sp.Limit):
        left, right = (_infinity_named(side) for side in (left, right))
    relations, equations = conditions_of(given), laws_of(laws)
    nodes = list(walk(left, right, *relations, *equations))
    charts = charts_of(left, right, *relations)
    require_distinct_names([*nodes, *(s for chart in charts if not chart.is_builtin for s in chart.symbols)])
    for name, side in (("left side", left), ("right side", right), ("condition", sp.Tuple(*relations))):
        _require_finite(side, name)
    _require_finite(sp.Tuple(*equations), "law")
    expander = ComponentExpander(charts, exact=True)
    model, components = _components(expander, left, right, [*fixed_frames, *_order_variables(nodes)])
    conditions = [
        (gap, _SIGNS[relation.rel_op]) for relation in relations for gap in _gaps(expander, relation)
    ]
    unconditional = walk(left, right, enter=lambda node: not isinstance(node, _CONDITIONAL_NODES))
    denominators = [
        expander.scalar(n.base) for n in unconditional if n.is_Pow and n.exp.is_Number and n.exp < 0
    ]
    conditions = [(_in_real_parts(expr), signs) for expr, signs in conditions]
    claim = Claim(
        components, conditions, denominators, charts, frozenset(), {}, _float_notes(nodes), theory, model
    )
    claim.laws, claim.stated_laws = [gap for law in equations for gap in _law_components(law)], (*equations,)
    charts += [] if charts else charts_of(*equations)
    _read_as_real(claim)
    claim.originals[INFINITY] = sp.oo
    claim.stated = left, right, *relations
    binders = (node for node in nodes if isinstance(node, sp.Sum | sp.Integral) and node.args[0] is ZERO)
    claim.zeroed_ranges = tuple(expander.scalar(call(node.func, ONE, *node.args[1:])) for node in binders)
    trees = [*claim.sides, *claim.laws, *(expr for expr, _ in claim.conditions)]
    inner = list(walk(*trees))
    if any(isinstance(node, Declaration) for node in nodes):
        require_distinct_names(node for node in inner if isinstance(node, AppliedUndef))
    ranges = [r for node in inner if isinstance(node, Coordinate) for r in node.range]
    symbols = frozenset().union(*map(free, trees))
    ranges += [
        r for c in charts for r in (*c.ranges, *c.twin.ranges) if not symbols.isdisjoint(r.free_symbols)
    ]
    claim.conditions[:0] = [(expander.scalar(sub(*r.args)), _SIGNS[r.rel_op]) for r in ranges]
    differentiated = {node.variables[0] for node in inner if isinstance(node, sp.Derivative)}
    claim.spatial = spatial_symbols(charts) | differentiated
    _apply_theory(claim)
    return claim


def _infinity_named(side: sp.Expr) -> sp.Expr:
    units = (unit for unit in (1, -1, sp.I, -sp.I) if side == unit * sp.oo)
    return next((unit * INFINITY for unit in units), side)


def _order_variables(nodes: list[sp.Basic]) -> list[sp.Symbol]:
    return [limit[0] for node in nodes if isinstance(node, sp.Order) for limit in node.args[1:]]


def _apply_theory(claim: Claim) -> None:
    apply = partial(applied, claim.theory)
    claim.components = [Component(c.label, apply(c.left), apply(c.right)) for c in claim.components]
    claim.conditions = [(apply(expr), signs) for expr, signs in claim.conditions]
    claim.denominators = [*map(apply, claim.denominators)]
    claim.laws = [*map(apply, claim.laws)]
    claim.zeroed_ranges = tuple(map(apply, claim.zeroed_ranges))


def _components(
    expander: ComponentExpander, left: sp.Expr, right: sp.Expr, fixed: Sequence[sp.Symbol]
) -> tuple[Tensor | None, list[Component]]:
    if left.is_Matrix or right.is_Matrix:
        rows, columns = (left if left.is_Matrix else right).shape
        return None, [
            Component(
                f"({i}, {j})", *(expander.scalar(s[i, j]) if s.is_Matrix else ZERO for s in (left, right))
            )
            for i in range(rows)
            for j in range(columns)
        ]
    tensors = [expander.tensor(side).in_fixed_frames(fixed) for side in (left, right)]
    model = max(tensors, key=lambda tensor: tensor.rank)
    a, b = aligned([tensor if tensor.rank == model.rank else Tensor(model.frames, {}) for tensor in tensors])
    components = []
    for index in a.indices:
        label = ", ".join(frame.labels[i] for frame, i in zip(a.frames, index, strict=True))
        components.append(Component(label or None, a[index], b[index]))
    return a, components


def _law_components(law: sp.Eq) -> list[sp.Expr]:
    """In the coordinates of its own unknowns, whichever system's ∇ it is written with."""
    systems = {node.chart for node in walk(law) if isinstance(node, Declaration)}
    own = systems.pop() if len(systems) == 1 else None

    def in_own_system(node: sp.Basic) -> sp.Basic | None:
        if own is None or not isinstance(node, Nabla) or node.args[0].at(False) == own:
            return None
        return node.func(own.at(node.args[0].is_primed), rewrite(node.args[1], in_own_system))

    sides = [side if side.is_Matrix else rewrite(side, in_own_system) for side in law.args]
    return _gaps(ComponentExpander(charts_of(*sides), own, exact=True), sp.Eq(*sides, evaluate=False))


def _gaps(expander: ComponentExpander, relation: Relational) -> list[sp.Expr]:
    """The difference of its sides. An equation of vectors, dyadics or matrices has one for each component."""
    left, right = relation.args
    if not (left.is_Matrix or right.is_Matrix or rank_of(left) or rank_of(right)):
        return [expander.scalar(sub(left, right))]
    if not isinstance(relation, sp.Eq):
        raise InputError(
            f"given compares vectors and dyadics only by sp.Eq; state {relation} by its components"
        )
    _, components = _components(expander, *sides_of(left, right), ())
    return [gap for component in components if (gap := sub(component.left, component.right)) is not ZERO]


def _in_real_parts(condition: sp.Expr) -> sp.Expr:
    """Split each conjugated symbol into re z + i im z, so that z z* < 1 compares real numbers."""
    conjugated = {n.args[0] for n in walk(condition) if isinstance(n, sp.conjugate) and n.args[0].is_Symbol}
    parts: dict[sp.Expr, sp.Expr] = {}
    for z in conjugated:
        real, imaginary = call(sp.re, z), mul(sp.I, call(sp.im, z))
        parts |= {
            z: add(real, imaginary),
            sp.conjugate(z): sub(real, imaginary),
            real: real,
            sp.im(z): sp.im(z),
        }
    return tidy(rewrite(condition, parts.get)) if parts else condition


def _require_finite(side: sp.Basic, name: str) -> None:
    for node in walk(side):
        if node is sp.nan or node is sp.zoo:
            what = "NaN" if node is sp.nan else "a division by zero"
            raise InputError(
                f"the {name} holds {what}, so it has no value. Look for a 0/0, a pole or an ∞ − ∞."
            )
        if (node is side and is_infinite(node)) or (
            (node.is_Add or node.is_Mul) and any(map(is_infinite, node.args))
        ):
            raise InputError(f"the {name} is infinite, so it has no value")
        if node.is_Symbol and not node.is_commutative:
            raise InputError(f"the symbol {node} is not commutative; use vectors and dyadics for operators")


def _float_notes(nodes: list[sp.Basic]) -> list[str]:
    floats = [node for node in nodes if node.is_Float]
    readings = {f"{_as_typed(node)} as {exact_decimal(node)}": None for node in floats}
    return [f"Floats were read as exact numbers: {', '.join(readings)}."] if floats else []


def _as_typed(number: sp.Float) -> str:
    return repr(float(number)) if has_double_precision(number) else str(number)


def _read_as_real(claim: Claim) -> None:
    """Replace by real symbols those that stand in a step, a δ, an inequality or a real limit."""

    def ordered_quantities() -> Iterator[sp.Basic]:
        yield from (expr for expr, signs in claim.conditions if signs not in (NIL, NONZERO))
        for node in walk(*claim.sides, *claim.laws):
            if isinstance(node, sp.Heaviside | sp.DiracDelta):
                yield node.args[0]
            elif isinstance(node, sp.Max | sp.Min | sp.Lt | sp.Le | sp.Gt | sp.Ge):
                yield from node.args
            elif isinstance(node, sp.Integral) and node.args[1][0].is_real:
                yield from (end for end in node.args[1][1:] if sp.I not in walk(end))

    domain = Domain()
    symbols = {
        node
        for quantity in ordered_quantities()
        for node in walk(quantity, enter=lambda node: node.func not in (sp.re, sp.im, sp.Abs, sp.arg))
        if node.is_Symbol and not domain.is_real(node) and not contains(quantity, sp.conjugate)
    }
    if not symbols:
        return
    integrals = (n for n in walk(*claim.sides) if isinstance(n, sp.Integral))
    radii = symbols.intersection(
        end for n in integrals if n.args[1][0].is_nonnegative for end in n.args[1][1:]
    )
    real_symbols = {
        s: (sp.Dummy if s.is_Dummy else sp.Symbol)(s.name, **{"nonnegative" if s in radii else "real": True})
        for s in ordered(symbols)
    }

    def renamed(expr: sp.Expr) -> sp.Expr:
        def rule(node: sp.Basic) -> sp.Basic | None:
            is_set = isinstance(node, sp.logic.boolalg.BooleanFunction | sp.Max | sp.Min)
            return node.func(*map(renamed, node.args), evaluate=False) if is_set else real_symbols.get(node)

        return rewrite(expr, rule)

    claim.components = [Component(c.label, renamed(c.left), renamed(c.right)) for c in claim.components]
    claim.conditions = [(renamed(expr), signs) for expr, signs in claim.conditions]
    claim.denominators = [renamed(expr) for expr in claim.denominators]
    claim.laws = [*map(renamed, claim.laws)]
    claim.originals = {real: symbol for symbol, real in real_symbols.items()}
    names = ", ".join(map(str, real_symbols))
    if radii:
        claim.notes.append(
            f"Taken as not negative, for bounding a positive variable: {', '.join(map(str, ordered(radii)))}."
        )
    claim.notes.append(f"Taken as real, for standing in a step, a δ, an inequality or a limit: {names}.")
