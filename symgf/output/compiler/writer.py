"""Write the routines of one formula, in the runtime's part of Python."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence

import sympy as sp

from ...algebra.tree import bound, free, walk
from ..evaluation import Condition, Requirement
from ..stability import Calls, hazards
from . import branch_cuts
from .infinitesimals import Infinitesimals
from .loops import Loops
from .lowering import Lowering
from .names import Names

_ROLES = (
    "direct",
    "quick",
    "explained",
    "careful",
    "deeper",
    "limits",
    "settled",
    "reconsidered",
    "thorough",
)


def _without_dead_lines(lines: list[str]) -> list[str]:
    """Compilers warn of a variable that nothing reads."""
    words = [re.findall(r"[A-Za-z_]\w*", line) for line in lines]
    targets = [(found := re.match(r" *(\w+) = ", line)) and found[1] for line in lines]
    assigning: dict[str, list[int]] = defaultdict(list)
    for position, target in enumerate(targets):
        assigning[target or ""].append(position)
    live, pending = set[int](), assigning.pop("", [])
    while pending:
        live.add(position := pending.pop())
        pending += [other for word in words[position] for other in assigning.pop(word, [])]
    return [line for position, line in enumerate(lines) if position in live]


def _test_of(out: Lowering, condition: Condition) -> str:
    margin = out.held(condition.margin)
    if condition.operator == "!=":
        return f"norm1({margin}) > 0"
    test = f"{margin}.real {condition.operator} 0"
    if out.calls.is_real(condition.margin):
        return test
    return f"abs({margin}.imag) <= 8 * EPSILON * norm1({margin}) and {test}"


class Writer:
    def __init__(
        self,
        components: list[sp.Expr],
        groups: list[list[int]],
        variables: list[sp.Symbol],
        small: Infinitesimals,
        names: Names,
        most_terms: int,
        tolerance: float,
    ) -> None:
        self.components, self.groups, self.parameters, self.names = (
            components,
            groups,
            small.parameters,
            names,
        )
        self.arguments = {variable: names.new(variable.name) for variable in variables}
        roles = (*_ROLES, "stalled", "ray", "way", "status")
        self.name = {role: names.new(role) for role in roles} | {"whole": names.new("at_point")}
        self.loops, self.tolerance = Loops(most_terms, self.name["stalled"]), tolerance
        self.is_real = all(map(Calls(components).is_real, components))
        self.kind = "Real" if self.is_real else "Complex"
        self.small, self.movable = small, small.movable
        self.used = [v for v in variables if any(v in free(component) for component in components)]
        self.has_series = any(bound(node) and node.args[1][2] is sp.oo for node in walk(*components))
        self.values, self.wides = self._new("value"), self._new("at")
        # For each group that may lose digits in `direct`, by its position, the name of its error.
        self.errors: dict[int, str] = {}

    def _new(self, stem: str) -> list[str]:
        return [self.names.new(stem, numbered=True) for _ in self.components]

    def _function(
        self, role: str, summary: str, body: list[str], results: Sequence[str], extra: Sequence[str] = ()
    ) -> list[str]:
        taken = self.arguments if role in ("quick", "whole") else self.used
        declared = [f"{self.arguments[v]}: {'Real' if v.is_real else 'Complex'}" for v in taken]
        returns = f"tuple[{', '.join(results)}]" if len(results) > 1 else results[0]
        heading = f"def {self.name[role]}({', '.join([*declared, *extra])}) -> {returns}:"
        return [heading, *(f"    {line}" for line in (repr(summary), *_without_dead_lines(body)))]

    def _lowering(self, roots: Sequence[sp.Expr], moves: dict[sp.Expr, str] | None = None) -> Lowering:
        return Lowering(roots, self.arguments, self.parameters, self.names, self.loops, moves)

    def _each(self, kind: str, *others: str) -> list[str]:
        return [*[kind] * len(self.components), *others]

    def _call(self, role: str, results: Sequence[str], *extra: str, way: int = 0) -> str:
        """With `way` 1 or 2, the arguments are jostled: each by its own step, lest the steps cancel."""
        passed = []
        for position, variable in enumerate(self.arguments if role == "quick" else self.used):
            name, step = self.arguments[variable], round(1 + math.modf(0.618 * position)[0], 3)
            routine = "jostled_order" if variable in self.parameters else "jostled"
            is_jostled = way and not variable.is_integer
            passed.append(f"{routine}({name}, {(-1) ** (way * position) * step})" if is_jostled else name)
        return f"{', '.join(results)} = {self.name[role]}({', '.join([*passed, *extra])})"

    def _failure(self, status: str) -> str:
        return f"    return {'NAN, ' * len(self.components)}{status}"

    def _over(self, group: int, form: str, *names: Sequence[str]) -> str:
        return " + ".join(form.format(*(listed[j] for listed in names)) for j in self.groups[group])

    def direct(self) -> list[str]:
        out = self._lowering(self.components)
        lines, stalled = out.scopes[0].lines, self.name["stalled"]
        lines += [f"{stalled} = False"] * self.has_series
        for position, group in enumerate(self.groups):
            if codes := [code for j in group if (code := out.rounding.of(self.components[j]).code)]:
                self.errors[position] = self.names.new("rounding", numbered=True)
                lines.append(f"{self.errors[position]} = {' + '.join(codes)}")
        for value, component in zip(self.values, self.components, strict=True):
            lines.append(f"{value} = {out.plain(component)}")
        failure = f"(NOT_CONVERGED if {stalled} else NO_VALUE)" if self.has_series else "NO_VALUE"
        results = ", ".join([*self.values, *self.errors.values()])
        lines.append(f"return {results}, OK if is_finite({' + '.join(self.values)}) else {failure}")
        summary = "The formula in plain doubles" + ", and an estimate of its rounding" * bool(self.errors)
        return self._function(
            "direct", f"{summary}.", lines, self._each(self.kind, *["Real"] * (len(self.errors) + 1))
        )

    def _doubtful(self) -> list[str]:
        return [self.values[j] for group in self.errors for j in self.groups[group]]

    def _is_accurate(self, group: int) -> str:
        size = self._over(group, "norm1({})", self.values)
        return f"is_accurate({size}, {self.errors[group]}, {self.tolerance})"

    def _unless_beside_a_cut(self, values: str, moves: dict[sp.Expr, str] | None) -> list[str]:
        offsets = branch_cuts.doubtful_offsets(self.components, Calls(self.components))
        if not offsets:
            return []
        out = self._lowering(offsets, moves)
        doubt = " or ".join([branch_cuts.is_in_doubt(out, offset) for offset in offsets])
        return [*out.scopes[0].lines, f"if {doubt}:", f"    return {values}, INACCURATE"]

    def quick(self, requirements: list[list[Requirement]], conditions: list[Condition]) -> list[str]:
        lines, status = [], self.name["status"]
        checks = [
            code.format(name)
            for name, listed in zip(self.arguments.values(), requirements, strict=True)
            for code in ("is_finite({0})", *(requirement.code for requirement in listed))
        ]
        if checks:
            lines += [f"if not ({' and '.join(checks)}):", self._failure("BAD_ARGUMENT")]
        if conditions:
            out = self._lowering([condition.margin for condition in conditions])
            tests = [_test_of(out, condition) for condition in conditions]
            lines += [*out.scopes[0].lines, f"if not ({' and '.join(tests)}):", self._failure("BAD_ARGUMENT")]
        continuous = [self.arguments[v] for v in self.used if v not in self.parameters]
        if continuous and (degree := hazards.degree_in(self.components, self.parameters)) > 1:
            extreme = " or ".join(f"is_extreme({name}, 1e{max(1, 130 // degree)})" for name in continuous)
            lines += [f"if {extreme}:", self._failure("NO_VALUE")]
        found = [*self.values, *self.errors.values()]
        lines.append(self._call("direct", [*found, status]))
        lines += self._unless_beside_a_cut(", ".join(self.values), None)
        if self.errors:
            fine = " and ".join(map(self._is_accurate, self.errors))
            lines += [
                f"if {status} == OK and not ({fine}):",
                f"    {self._call('explained', [status], *self._doubtful(), *self.errors.values())}",
            ]
        lines.append(f"return {', '.join(self.values)}, {status}")
        return self._function(
            "quick", "The value where plain doubles will do.", lines, self._each(self.kind, "Real")
        )

    def explained(self) -> list[str]:
        values, status = self._new("beside"), self.name["status"]
        errors = {group: self.names.new("rounding", numbered=True) for group in self.errors}
        tests = [
            f"({self._is_accurate(group)} or is_explained({self.errors[group]}, "
            f"{self._over(group, 'norm1({} - {})', values, self.values)}, {errors[group]}) or "
            f"is_branch_point({self._over(group, 'norm1({})', self.values)}, {self.errors[group]}, "
            f"{self._over(group, 'norm1({})', values)}))"
            for group in errors
        ]
        lines = [
            self._call("direct", [*values, *errors.values(), status], way=1),
            f"return OK if {' and '.join([f'{status} == OK', *tests])} else NO_VALUE",
        ]
        extra = [
            *(f"{name}: {self.kind}" for name in self._doubtful()),
            *(f"{name}: Real" for name in self.errors.values()),
        ]
        summary = "OK if rounding the arguments would cost as many digits as were lost."
        return self._function("explained", summary, lines, ["Real"], extra)

    def careful(self) -> list[str]:
        out = self._lowering(self.components, self.small.moves(self.name["ray"]))
        lines, stalled = out.scopes[0].lines, self.name["stalled"]
        # C warns of a parameter that nothing reads.
        lines.append(f"{stalled} = {self.name['way']} < 0")
        out.way = self.name["way"]
        results = [out.named(out.wide(component)) for component in self.components]
        lines.append(f"return {', '.join(results)}, {stalled}")
        return self._function(
            "careful",
            "The formula in wide numbers.",
            lines,
            self._each("Wide", "bool"),
            [f"{self.name[role]}: Real" for role in ("way", *["ray"] * bool(self.movable))],
        )

    def deeper(self) -> list[str]:
        if not self.small.groups:
            return []
        stalled, ray = self.name["stalled"], self.name["ray"]
        limits, firsts, *rays = (self._new(stem) for stem in ("limit", "first", "near", "deep", "deepest"))
        lines = [
            self._call("careful", [*names, stalled], "0", f"{ray} + {j}") for j, names in enumerate(rays)
        ]
        rows = zip(self.wides, limits, firsts, *rays, strict=True)
        lines.append(f"return {', '.join(map('confirmed({})'.format, map(', '.join, rows)))}, {stalled}")
        extra = [f"{ray}: Real", *(f"{name}: Wide" for name in (*self.wides, *limits, *firsts))]
        summary = "The limits that stand when one divisor vanishes far faster than the rest."
        return self._function("deeper", summary, lines, self._each("Wide", "bool"), extra)

    def limits(self) -> list[str]:
        if not self.movable:
            return []
        stalled, ray, out = self.name["stalled"], self.name["ray"], self._lowering(self.movable)
        limits, *rays = (self._new(stem) for stem in ("limit", "first", "second", "third"))
        lines = out.scopes[0].lines
        lines += [
            self._call("careful", [*names, stalled], "0", str(j)) for j, names in enumerate(rays, start=1)
        ]
        for limit, *names in zip(limits, self.wides, *rays, strict=True):
            lines.append(f"{limit} = limit_of({', '.join(names)})")
        for number, test in self.small.deep_rays(out):
            call = self._call("deeper", [*limits, stalled], ray, *self.wides, *limits, *rays[0])
            lines += [f"{ray} = {number}", f"if {test}:", f"    {call}"]
        lines.append(f"return {', '.join(limits)}, {stalled}")
        extra = [f"{name}: Wide" for name in self.wides]
        summary = "The limit of each component that has no value."
        return self._function("limits", summary, lines, self._each("Wide", "bool"), extra)

    def settled(self) -> list[str]:
        stalled, results = self.name["stalled"], self.wides
        lines = [self._call("careful", [*results, stalled], "0", *["0"] * bool(self.movable))]
        if self.movable:
            out = self._lowering([*self.movable, *self.small.doubtful])
            zeros = " or ".join(f"{out.plain(quantity)} == 0" for quantity in self.movable)
            finite = " and ".join(f"has_value({result})" for result in results)
            call = self._call("limits", [*results, stalled], *results)
            test = " and ".join([f"({zeros})", f"not ({finite})", *self.small.safeguards(out)])
            lines += [*out.scopes[0].lines, f"if {test}:", f"    {call}"]
        lines.append(f"return {', '.join(results)}, {stalled}")
        summary = "The value in wide numbers, or its limit where it is 0/0."
        return self._function("settled", summary, lines, self._each("Wide", "bool"))

    def _is_wide_accurate(self, group: int, names: Sequence[str] = ()) -> str:
        size, error = (
            self._over(group, f"{part}({{}})", names or self.wides) for part in ("size_of", "error_of")
        )
        return f"is_accurate({size}, {error}, {self.tolerance})"

    def reconsidered(self) -> list[str]:
        """Two ways are tried, since the steps of one may cancel."""
        sharp, *shaken = (self._new(stem) for stem in ("sharp", "shaken", "shaken"))
        lines = [
            self._call("careful", [*names, self.name["stalled"]], str(way), *["0"] * bool(self.movable))
            for way, names in enumerate(shaken, start=1)
        ]
        lines += [
            f"{name} = sharpened({', '.join(row)})"
            for name, *row in zip(sharp, self.wides, *shaken, strict=True)
        ]
        sides = {way: self._new("beside") for way in (1, 2)}
        lines += [
            self._call("settled", [*names, self.name["stalled"]], way=way) for way, names in sides.items()
        ]
        tests = []
        for group in range(len(self.groups)):
            reasons = [
                f"is_explained({self._over(group, 'error_of({})', sharp)}, "
                f"{self._over(group, 'size_of(minus({}, {}))', names, self.wides)}, "
                f"{self._over(group, 'error_of({})', names)})"
                for names in sides.values()
            ]
            tests.append(f"({' or '.join([self._is_wide_accurate(group, sharp), *reasons])})")
        lines.append(f"return OK if {' and '.join(tests)} else INACCURATE")
        summary = "OK if rounding the arguments would cost as many digits as were lost in wide numbers."
        return self._function(
            "reconsidered", summary, lines, ["Real"], [f"{name}: Wide" for name in self.wides]
        )

    def thorough(self) -> list[str]:
        stalled, status, results = self.name["stalled"], self.name["status"], self.wides
        fine = " and ".join(map(self._is_wide_accurate, range(len(self.groups))))
        values = ", ".join(f"narrow({result}){'.real' * self.is_real}" for result in results)
        lines = [
            self._call("settled", [*results, stalled]),
            *self._unless_beside_a_cut(values, {}),
            f"{status} = status_of({' + '.join(f'size_of({result})' for result in results)}, {stalled})",
            f"if {status} == OK and not ({fine}):",
            f"    {self._call('reconsidered', [status], *results)}",
            f"return {values}, {status}",
        ]
        return self._function(
            "thorough", "The value where plain doubles fail.", lines, self._each(self.kind, "Real")
        )

    def whole(self) -> list[str]:
        results = [*self._new("found"), self.name["status"]]
        lines = [
            self._call("quick", results),
            f"if {results[-1]} == NO_VALUE:",
            f"    {self._call('thorough', results)}",
            f"return {', '.join(results)}",
        ]
        return self._function(
            "whole", "The value at one point, and its status.", lines, self._each(self.kind, "Real")
        )
