"""Turn a formula into the routines that every back end and every language runs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from .._errors import Unsupported
from ..algebra._trees import bound, contains, free, substitute, walk
from . import _hazards
from ._arguments import Requirement, Type, requirements_of, typed
from ._calls import Calls
from ._formula import Formula, with_steps_outside
from ._loops import Loops, gated, with_plain_ranges
from ._lowering import Lowering
from ._names import Names
from ._program import Program
from ._removable import with_values_at_zero
from ._stable import stabilised


@dataclass(frozen=True)
class Compiled:
    """`whole` tries `direct`, in plain doubles, and where that fails `thorough`, which calls `careful`."""

    program: Program
    arguments: tuple[str, ...]
    requirements: list[list[Requirement]]
    types: tuple[Type, ...]
    is_real: bool
    has_sums: bool
    direct: str
    careful: str
    thorough: str
    whole: str


def compiled(
    formula: Formula, types: Sequence[Type], names: Names, most_terms: int, tolerance: float
) -> Compiled:
    """Raises `Unsupported` with the name of what the runtime lacks."""
    variables = [typed(variable, kind) for variable, kind in zip(formula.variables, types, strict=True)]
    renamed = dict(zip(formula.variables, variables, strict=True))
    components = with_plain_ranges([substitute(component, renamed) for component in formula.components])
    if any(contains(component, sp.Integral) for component in components):
        raise Unsupported("an integral")
    nodes = list(walk(*components))
    parameters = frozenset(s for s in nodes if s.is_Symbol and s.is_integer)
    parameters |= {symbol for symbol in _hazards.orders_in(components) if symbol.is_real}
    components = [with_values_at_zero(component, parameters) for component in components]
    components = [gated(with_steps_outside(component)) for component in stabilised(components, parameters)]
    pairs = zip(formula.variables, variables, strict=True)
    requirements = [[*requirements_of(new if new.is_integer else old)] for old, new in pairs]
    writer = _Writer(components, variables, parameters, names, most_terms)
    source = "\n".join(
        [
            *writer.direct(requirements),
            *writer.careful(),
            *writer.limits(),
            *writer.thorough(tolerance),
            *writer.whole(),
        ]
    )
    return Compiled(
        Program(source),
        tuple(writer.arguments.values()),
        requirements,
        tuple(types),
        writer.is_real,
        any(map(bound, nodes)),
        *(writer.name[role] for role in ("direct", "careful", "thorough", "whole")),
    )


class _Writer:
    def __init__(
        self,
        components: list[sp.Expr],
        variables: list[sp.Symbol],
        parameters: frozenset[sp.Symbol],
        names: Names,
        most_terms: int,
    ) -> None:
        self.components, self.parameters, self.names = components, parameters, names
        self.arguments = {variable: names.new(variable.name) for variable in variables}
        roles = ("direct", "careful", "limits", "thorough", "stalled", "ray", "status")
        self.name = {role: names.new(role) for role in roles} | {"whole": names.new("at_point")}
        self.loops = Loops(most_terms, self.name["stalled"])
        self.is_real = all(map(Calls(components).is_real, components))
        self.movable = _hazards.movable(components, parameters)
        self.used = [v for v in variables if any(v in free(component) for component in components)]
        self.has_series = any(bound(node) and node.args[1][2] is sp.oo for node in walk(*components))
        self.values, self.wides = self._new("value"), self._new("at")

    def _new(self, stem: str) -> list[str]:
        return [self.names.new(stem, numbered=True) for _ in self.components]

    def _function(self, role: str, summary: str, body: list[str], extra: Sequence[str] = ()) -> list[str]:
        taken, is_wide = (
            self.arguments if role in ("direct", "whole") else self.used,
            role in ("careful", "limits"),
        )
        declared = [f"{self.arguments[v]}: {'Real' if v.is_real else 'Complex'}" for v in taken]
        declared += extra
        results = ["Wide" if is_wide else "Real" if self.is_real else "Complex"] * len(self.components)
        returns = f"tuple[{', '.join(results)}, {'bool' if is_wide else 'Real'}]"
        heading = f"def {self.name[role]}({', '.join(declared)}) -> {returns}:"
        return [heading, *(f"    {line}" for line in (repr(summary), *body))]

    def _call(self, role: str, results: Sequence[str], *extra: str) -> str:
        taken = self.arguments if role == "direct" else self.used
        passed = [*(self.arguments[variable] for variable in taken), *extra]
        return f"{', '.join(results)} = {self.name[role]}({', '.join(passed)})"

    def _failure(self, status: str) -> str:
        return f"    return {'NAN, ' * len(self.components)}{status}"

    def direct(self, requirements: list[list[Requirement]]) -> list[str]:
        perilous = _hazards.perilous(self.components, self.parameters)
        out = Lowering([*self.components, *perilous], self.arguments, self.parameters, self.names, self.loops)
        lines, stalled = out.scopes[0].lines, self.name["stalled"]
        checks = [
            code.format(name)
            for name, listed in zip(self.arguments.values(), requirements, strict=True)
            for code in ("is_finite({0})", *(requirement.code for requirement in listed))
        ]
        if checks:
            lines += [f"if not ({' and '.join(checks)}):", self._failure("BAD_ARGUMENT")]
        lines += [f"{stalled} = False"] * self.has_series
        continuous = [self.arguments[v] for v in self.used if v not in self.parameters]
        if continuous and (degree := _hazards.degree_in(self.components, self.parameters)) > 1:
            extreme = " or ".join(f"is_extreme({name}, 1e{max(1, 130 // degree)})" for name in continuous)
            lines += [f"if {extreme}:", self._failure("NO_VALUE")]
        if perilous:
            nearness = " or ".join(f"norm1({out.plain(quantity)}) < {_hazards.NEAR}" for quantity in perilous)
            lines += [
                "# So near a pole, the rounding must be measured.",
                f"if {nearness}:",
                self._failure("NO_VALUE"),
            ]
        for value, component in zip(self.values, self.components, strict=True):
            lines.append(f"{value} = {out.plain(component)}")
        failure = f"(NOT_CONVERGED if {stalled} else NO_VALUE)" if self.has_series else "NO_VALUE"
        lines.append(
            f"return {', '.join(self.values)}, OK if is_finite({' + '.join(self.values)}) else {failure}"
        )
        return self._function("direct", "The formula in plain doubles.", lines)

    def _directions(self, quantity: sp.Expr, position: int) -> list[complex]:
        """No two are alike. The second is from the other side, as is the third for every other quantity."""
        sign = -1 if quantity.is_Symbol and quantity.is_nonpositive else 1
        turn: complex = 1 if _hazards.is_one_sided(quantity, self.components) else -1
        is_real = all(symbol.is_real for symbol in free(quantity))
        turns = (1, turn, turn**position if is_real or turn == 1 else 1j)
        sizes = (round(1 + math.modf((position + 1) * step)[0], 3) for step in (0.618, 0.271, 0.414))
        return [sign * turn * size for turn, size in zip(turns, sizes, strict=True)]

    def careful(self) -> list[str]:
        moves = {}
        for position, quantity in enumerate(self.movable):
            moves[quantity] = (
                f"moved({{}}, {self.name['ray']}, {str(self._directions(quantity, position))[1:-1]})"
            )
        out = Lowering(self.components, self.arguments, self.parameters, self.names, self.loops, moves)
        lines, stalled = out.scopes[0].lines, self.name["stalled"]
        lines.append(f"{stalled} = False")
        results = [out.named(out.wide(component)) for component in self.components]
        lines.append(f"return {', '.join(results)}, {stalled}")
        return self._function(
            "careful",
            "The formula in wide numbers.",
            lines,
            [f"{self.name['ray']}: Real"] * bool(self.movable),
        )

    def limits(self) -> list[str]:
        if not self.movable:
            return []
        stalled, rays = self.name["stalled"], [self._new(stem) for stem in ("first", "second", "third")]
        lines = [
            self._call("careful", [*names, stalled], str(ray)) for ray, names in enumerate(rays, start=1)
        ]
        values = (f"limit_of({', '.join(names)})" for names in zip(self.wides, *rays, strict=True))
        lines.append(f"return {', '.join(values)}, {stalled}")
        extra = [f"{name}: Wide" for name in self.wides]
        return self._function("limits", "The limit of each component that has no value.", lines, extra)

    def thorough(self, tolerance: float) -> list[str]:
        stalled, results = self.name["stalled"], self.wides
        lines = [self._call("careful", [*results, stalled], *["0"] * bool(self.movable))]
        if self.movable:
            out = Lowering(self.movable, self.arguments, self.parameters, self.names, self.loops)
            zeros = " or ".join(f"{out.plain(quantity)} == 0" for quantity in self.movable)
            finite = " and ".join(f"has_value({result})" for result in results)
            call = self._call("limits", [*results, stalled], *results)
            lines += [*out.scopes[0].lines, f"if ({zeros}) and not ({finite}):", f"    {call}"]
        magnitude, error = (
            " + ".join(f"{part}({result})" for result in results) for part in ("size_of", "error_of")
        )
        values = ", ".join(f"narrow({result}){'.real' * self.is_real}" for result in results)
        lines.append(f"return {values}, status_of({magnitude}, {error}, {stalled}, {tolerance})")
        return self._function("thorough", "The value in wide numbers, or its limit where it is 0/0.", lines)

    def whole(self) -> list[str]:
        results = [*self._new("found"), self.name["status"]]
        lines = [
            self._call("direct", results),
            f"if {results[-1]} == NO_VALUE:",
            f"    {self._call('thorough', results)}",
        ]
        return self._function(
            "whole", "The value at one point, and its status.", [*lines, f"return {', '.join(results)}"]
        )
