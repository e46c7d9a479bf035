"""Which definition covers a named quantity. That of M_mn(k) covers M′_12(K), if substitution gives it."""

from collections.abc import Iterable, Iterator
from functools import lru_cache

import sympy as sp

from ..fields import BUILTIN, Chart, Combination, Explicit, Frame, Modes, Named, position_of
from ..functions import ALIAS_OF, BUILTIN_MEMBERS, riccati_h1, riccati_h2, riccati_j, riccati_y
from ..tree import walk
from ..typesetting import parse_name

_SLOT = sp.Dummy("xi")
_UNIT = sp.Tuple(*sp.eye(3))


def standard_name(node: Named, position: str = r"\mathbf{R}") -> str | None:
    """R, R′ and I need no definition, and are the same in every coordinate system."""
    field = node.field
    if not isinstance(field, Explicit):
        return None
    frames, values = field.args
    if node.label == "Id" and values == _UNIT and frames[0] == frames[1]:
        return r"\bar{\mathbf{I}}"
    if node.label in ("R", "R'") and field == position_of(frames[0].chart.at(node.label == "R'")):
        return position + node.label[1:]
    return None


def printed_nodes(*roots: sp.Basic) -> Iterator[sp.Basic]:
    """The nodes that show in print: those inside a named quantity do not, but for its indices."""
    for node in walk(*roots, enter=lambda node: not isinstance(node, Named)):
        yield node
        if isinstance(node, Named):
            yield from printed_nodes(*node.parameters)


def needs_definition(node: sp.Basic) -> bool:
    return isinstance(node, Modes) or (isinstance(node, Named) and standard_name(node) is None)


@lru_cache(maxsize=2**10)
def body_of(node: Named | Modes) -> tuple[sp.Basic, ...]:
    """What a name stands for, or the conditions on a set of modes."""
    if isinstance(node, Named):
        return (_with_primes(node.field),)
    bounds = (
        (sp.Gt if is_strict else sp.Ge)(expr, 0, evaluate=False) for expr, is_strict in node.inequalities
    )
    return (*bounds, *(sp.Eq(_with_primes(expr), 0, evaluate=False) for expr in node.equations))


def _could_be_differentiated(node: sp.Basic) -> list[sp.Expr]:
    """The functions whose derivatives SymPy writes with this call, as it does j′_{n+1} with j_n."""
    if node.func not in BUILTIN_MEMBERS:
        return []
    if len(node.args) > 2:
        return [node.func(*node.args[:-1], _SLOT)]
    aliases = [a.function for a in ALIAS_OF.values() if len(a.arguments) == 2 and a.definition.has(node.func)]
    return [function(node.args[0] + 1, _SLOT) for function in (node.func, *aliases)]


def _derivative_forms(node: sp.Basic) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """Functions, each with a form of its derivative that holds this call."""
    for general in _could_be_differentiated(node):
        yield general, general.diff(_SLOT)
    if node.func in (riccati_j, riccati_y, riccati_h1, riccati_h2):
        degree = node.args[0]
        general = node.func(degree, _SLOT)
        yield general, node.func(degree - 1, _SLOT) - degree * general / _SLOT


def _with_primes(expr: sp.Expr) -> sp.Expr:
    """SymPy writes P′ out by its recurrence. A claim may be about just that, but a definition is not."""
    parts = set(walk(expr, enter=lambda node: not isinstance(node, Named)))
    changes = {}
    for node in parts:
        for general, form in _derivative_forms(node):
            slope = form.xreplace({_SLOT: node.args[-1]})
            for sign in (1, -1):
                if slope.is_Add and sign * slope in parts:
                    changes[sign * slope] = sign * sp.Subs(
                        sp.Derivative(general, _SLOT), _SLOT, node.args[-1]
                    )
    return expr.xreplace(changes)


def family_of(node: Named) -> tuple[object, ...]:
    """What is the same in all the names that one definition may cover."""
    name = parse_name(node.label)
    return name.base, name.subscripts, name.superscript, node.rank, len(node.indices), len(node.parameters)


def _primes(node: Named) -> int:
    return parse_name(node.label).primes


def similarity(first: Named, second: Named) -> int:
    same = (a == b for a, b in zip(first.parameters, second.parameters, strict=True))
    return 2 * sum(same) + (_primes(first) == _primes(second))


def by_generality(nodes: Iterable[Named]) -> list[Named]:
    return sorted(nodes, key=lambda node: (_primes(node), sum(not p.is_Symbol for p in node.parameters)))


@lru_cache(maxsize=2**14)
def _value(node: sp.Basic, changes: frozenset[tuple[sp.Basic, sp.Basic]] = frozenset()) -> sp.Basic:
    """Without its names, and with these symbols and ∇'s replaced."""
    if isinstance(node, Named):
        return _value(node.field, changes)
    if isinstance(node, Combination):
        return _value(node.args[0], changes)
    if not node.args:
        return dict(changes).get(node, node)
    if isinstance(node, Frame):
        return Frame(node.chart, _value(node.args[1], changes))
    return node.func(*(_value(argument, changes) for argument in node.args))


@lru_cache(maxsize=2**14)
def covers(general: Named, special: Named) -> bool:
    """Putting the second's indices, arguments and prime into the first's definition gives the second."""
    changes: dict[sp.Basic, sp.Basic] = {}
    for old, new in zip(general.parameters, special.parameters, strict=True):
        if changes.setdefault(old, _value(new)) != _value(new) or (old != new and not old.is_Symbol):
            return False
    if (_primes(general), _primes(special)) == (0, 1):
        nodes = set(walk(general.field))
        for chart in {*BUILTIN, *(node.at(False) for node in nodes if isinstance(node, Chart))}:
            if not nodes.isdisjoint(chart.twin.coords):
                return False
            changes = {
                chart: chart.twin,
                **dict(zip(chart.coords, chart.twin.coords, strict=True)),
                **changes,
            }
    elif _primes(general) != _primes(special):
        return False
    try:
        return bool(_value(general, frozenset(changes.items())) == _value(special))
    except (ValueError, TypeError):  # such as a number in the place of a derivative's variable
        return False
