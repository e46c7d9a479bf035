"""Write the routines of one formula, in the runtime's subset of Python.

at_point
    fast_path                   checks the arguments and the conditions
        direct                  the formula in plain doubles
        observe_rounding        where the estimate is high, how far the errors of a sum's terms cancel
        check_conditioning      where digits were lost, whether any method would lose them
    slow_path                   where plain doubles fail
        value_or_limit
            careful             the formula in wide numbers
            limit_on_rays       where that is 0/0
                confirm_limit
        check_wide_conditioning
"""

from collections.abc import Sequence

import sympy as sp

from ...algebra.tree import bound, contains, free, walk
from ..evaluation import Requirement, StepCondition
from ..stability import Calls, Integrated, hazards
from . import branch_cuts
from .body import Body
from .dead_lines import without_dead_lines
from .infinitesimals import Infinitesimals
from .loops import write_loop
from .names import Names
from .perturbations import generic_size

_ROUTINES = (
    "at_point", "fast_path", "direct", "check_conditioning", "slow_path", "value_or_limit", "careful",
    "limit_on_rays", "confirm_limit", "check_wide_conditioning", "observe_rounding",
)  # fmt: skip
# These take every argument, and the others only those that the formula uses.
_CHECKING = ("at_point", "fast_path")
# The decades that the arguments in one product share. Arbitrary: see `plain_doubles._FUNCTION_DECADES`.
_ARGUMENT_DECADES = 130


def _test_of(body: Body, condition: StepCondition) -> str:
    margin = body.stored(condition.margin)
    if condition.operator == "!=":
        return f"norm1({margin}) > 0"
    test = f"{margin}.real {condition.operator} 0"
    if body.calls.is_real(condition.margin):
        return test
    return f"abs({margin}.imag) <= 8 * EPSILON * norm1({margin}) and {test}"


class Writer:
    """Each public method adds the routine of its name to `sources`.

    Parameters
    ----------
    groups
        The positions of components whose error is judged together, as those of a vector are.

    Attributes
    ----------
    name
        The identifier of each routine, and of the variables that they all have.
    """

    def __init__(
        self,
        components: list[sp.Expr],
        groups: list[list[int]],
        variables: list[sp.Symbol],
        infinitesimals: Infinitesimals,
        names: Names,
        unconverged: str,
    ) -> None:
        self._components, self._groups, self._names = components, groups, names
        self._infinitesimals, self._parameters = infinitesimals, infinitesimals.parameters
        self.arguments = {variable: names.new(variable.name) for variable in variables}
        self.name = {wish: names.new(wish) for wish in (*_ROUTINES, "ray", "trial", "status")}
        self.name["unconverged"] = unconverged
        self.sources: dict[str, str] = {}
        self.is_real = all(map(Calls(components).is_real, components))
        self._has_integrals = any(contains(component, Integrated) for component in components)
        self._kind = "Real" if self.is_real else "Complex"
        self._used = [v for v in variables if any(v in free(component) for component in components)]
        self._values, self._wides = self._new("value"), self._new("at")
        # For each group that may lose digits in `direct`, by its position, the name of its error.
        self._errors: dict[int, str] = {}
        # The last argument of `careful`, if it takes a ray, for the point itself.
        self._no_ray = ["0"] * bool(infinitesimals.movable)
        # The same of `direct`, if it takes a trial.
        self._no_trial: list[str] = []

    def _new(self, stem: str) -> list[str]:
        """A variable for each component."""
        return [self._names.new(stem, numbered=True) for _ in self._components]

    def _define(
        self, routine: str, summary: str, lines: list[str], results: Sequence[str], extra: Sequence[str] = ()
    ) -> None:
        taken = self.arguments if routine in _CHECKING else self._used
        declared = [f"{self.arguments[v]}: {'Real' if v.is_real else 'Complex'}" for v in taken]
        returns = f"tuple[{', '.join(results)}]" if len(results) > 1 else results[0]
        heading = f"def {self.name[routine]}({', '.join([*declared, *extra])}) -> {returns}:"
        self.sources[self.name[routine]] = "\n    ".join(
            [heading, f'"""{summary}"""', *without_dead_lines(lines)]
        )

    def _body(self, roots: Sequence[sp.Expr], displacements: dict[sp.Expr, str] | None = None) -> Body:
        def loop(body: Body, node: sp.Expr) -> None:
            write_loop(body, node, self.name["unconverged"])

        return Body(roots, self.arguments, self._parameters, self._names, loop, displacements)

    def _each(self, kind: str, *others: str) -> list[str]:
        """The results of a routine: this type for each component, and then the others."""
        return [*[kind] * len(self._components), *others]

    def _call(self, routine: str, results: Sequence[str], *extra: str, trial: int = 0) -> str:
        """In `trial` 1 or 2 the arguments are perturbed: each by its own step, lest the steps cancel."""
        passed = []
        for position, variable in enumerate(self.arguments if routine in _CHECKING else self._used):
            name, step = self.arguments[variable], (-1) ** (trial * position) * generic_size(position)
            form = "perturbed_order({}, {})" if variable in self._parameters else "perturbed({}, {})"
            passed.append(form.format(name, step) if trial and not variable.is_integer else name)
        return f"{', '.join(results)} = {self.name[routine]}({', '.join([*passed, *extra])})"

    def _failing_if(self, test: str, status: str) -> list[str]:
        return [f"if {test}:", f"    return {'NAN, ' * len(self._components)}{status}"]

    def _summed(self, group: int, form: str, *names: Sequence[str]) -> str:
        """The sum of `form` over the components of a group, with each one's `names` in its slots."""
        return " + ".join(form.format(*(listed[j] for listed in names)) for j in self._groups[group])

    def direct(self) -> None:
        body, unconverged = self._body(self._components), self.name["unconverged"]
        has_series = any(bound(node) and node.args[1][2] is sp.oo for node in walk(*self._components))
        has_series |= self._has_integrals
        lines, body.carried.trial = body.lines, self.name["trial"]
        lines += [f"{unconverged} = False"] * has_series
        for position, group in enumerate(self._groups):
            if codes := [code for j in group if (code := body.rounding.of(self._components[j]).code)]:
                self._errors[position] = self._names.new("rounding", numbered=True)
                lines.append(f"{self._errors[position]} = {' + '.join(codes)}")
        for value, component in zip(self._values, self._components, strict=True):
            lines.append(f"{value} = {body.plain(component)}")
        failure = f"(NOT_CONVERGED if {unconverged} else NO_VALUE)" if has_series else "NO_VALUE"
        results = ", ".join([*self._values, *self._errors.values()])
        lines.append(f"return {results}, OK if is_finite({' + '.join(self._values)}) else {failure}")
        summary = "The formula in plain doubles" + ", and an estimate of its rounding" * bool(self._errors)
        self._no_trial = ["0"] * bool(body.carried.injections)
        kinds = self._each(self._kind, *["Real"] * (len(self._errors) + 1))
        self._define(
            "direct", f"{summary}.", lines, kinds, [f"{self.name['trial']}: Real"] * len(self._no_trial)
        )

    def _values_with_errors(self) -> list[str]:
        return [self._values[j] for group in self._errors for j in self._groups[group]]

    def _is_accurate(self, group: int) -> str:
        """Mostly the first component settles it, and the sizes of the others are not taken."""
        sizes = (
            f"norm1({self._values[self._groups[group][0]]})",
            self._summed(group, "norm1({})", self._values),
        )
        tests = (f"is_accurate({size}, {self._errors[group]}, TOLERANCE)" for size in dict.fromkeys(sizes))
        return f"({' or '.join(tests)})"

    def _inaccurate_near_a_cut(self, values: str, displacements: dict[sp.Expr, str] | None) -> list[str]:
        offsets = branch_cuts.doubtful_offsets(self._components, Calls(self._components))
        if not offsets:
            return []
        body = self._body(offsets, displacements)
        doubt = " or ".join([branch_cuts.may_cross_cut(body, offset) for offset in offsets])
        return [*body.lines, f"if {doubt}:", f"    return {values}, INACCURATE"]

    def fast_path(self, requirements: list[list[Requirement]], conditions: list[StepCondition]) -> None:
        lines, status = [], self.name["status"]
        outlines = [*map(self._body(self._components).carried.scaling.outline, self._components)]
        degree = hazards.degree_in(outlines, self._parameters)
        ranged = [self.arguments[v] for v in self._used if v not in self._parameters and degree > 1]
        checks = [
            code.format(name)
            for name, listed in zip(self.arguments.values(), requirements, strict=True)
            for code in ("is_finite({0})", *(requirement.code for requirement in listed))
            # The test of its range shows that too.
            if code != "is_finite({0})" or name not in ranged or conditions
        ]
        if checks:
            lines += self._failing_if(f"not ({' and '.join(checks)})", "BAD_ARGUMENT")
        if conditions:
            body = self._body([condition.margin for condition in conditions])
            tests = [_test_of(body, condition) for condition in conditions]
            lines += [*body.lines, *self._failing_if(f"not ({' and '.join(tests)})", "BAD_ARGUMENT")]
        if ranged:
            largest = f"1e{max(1, _ARGUMENT_DECADES // degree)}"
            is_moderate = " and ".join(f"is_moderate({x}, {largest})" for x in ranged)
            is_finite = " and ".join(f"is_finite({x})" for x in ranged)
            lines += self._failing_if(f"not ({is_moderate})", f"NO_VALUE if {is_finite} else BAD_ARGUMENT")
        lines.append(self._call("direct", [*self._values, *self._errors.values(), status], *self._no_trial))
        lines += self._inaccurate_near_a_cut(", ".join(self._values), None)
        if self._errors:
            found = [*self._values_with_errors(), *self._errors.values()]
            checks = [self._observe_rounding(found)] if self._no_trial else []
            checks.append(self._call("check_conditioning", [status], *found))
            is_accurate = " and ".join(map(self._is_accurate, self._errors))
            for check in checks:
                lines += [f"if {status} == OK and not ({is_accurate}):", f"    {check}"]
        lines.append(f"return {', '.join(self._values)}, {status}")
        self._define(
            "fast_path", "The value where plain doubles will do.", lines, self._each(self._kind, "Real")
        )

    def _found_parameters(self) -> list[str]:
        values = (f"{name}: {self._kind}" for name in self._values_with_errors())
        return [*values, *(f"{name}: Real" for name in self._errors.values())]

    def _observe_rounding(self, found: list[str]) -> str:
        """Add that routine, and return its call."""
        trials = {trial: self._new("injected") for trial in ("1", "-1", "2")}
        rest = {group: self._names.new("rounding", numbered=True) for group in self._errors}
        lines = [
            self._call("direct", [*names, *rest.values(), self.name["status"]], trial)
            for trial, names in trials.items()
        ]
        forms = ("norm1({0})", "norm1({1} - {0}) + norm1({3} - {0})", "norm1({1} - {0} + ({2} - {0}))")
        errors = []
        for group, error in self._errors.items():
            size, changes, noise = (
                self._summed(group, form, self._values, *trials.values()) for form in forms
            )
            errors.append(f"observed_error({size}, {error}, {changes}, {noise}, {rest[group]})")
        lines.append(f"return {', '.join(errors)}")
        summary = "The rounding, with the arguments of the carried functions moved by theirs."
        self._define("observe_rounding", summary, lines, ["Real"] * len(errors), self._found_parameters())
        return self._call("observe_rounding", [*self._errors.values()], *found)

    def check_conditioning(self) -> None:
        nearby, status = self._new("nearby"), self.name["status"]
        errors = {group: self._names.new("rounding", numbered=True) for group in self._errors}
        tests = [
            f"({self._is_accurate(group)} or is_ill_conditioned({self._errors[group]}, "
            f"{self._summed(group, 'norm1({} - {})', nearby, self._values)}, {errors[group]}) or "
            f"is_branch_point({self._summed(group, 'norm1({})', self._values)}, {self._errors[group]}, "
            f"{self._summed(group, 'norm1({})', nearby)}))"
            for group in errors
        ]
        # Wide numbers would take an integral many times over, and get it no better.
        failure = "INACCURATE" if self._has_integrals else "NO_VALUE"
        lines = [
            self._call("direct", [*nearby, *errors.values(), status], *self._no_trial, trial=1),
            f"return OK if {' and '.join([f'{status} == OK', *tests])} else {failure}",
        ]
        summary = "OK if rounding the arguments would cost as many digits as were lost."
        self._define("check_conditioning", summary, lines, ["Real"], self._found_parameters())

    def careful(self) -> None:
        trial, ray, unconverged = self.name["trial"], self.name["ray"], self.name["unconverged"]
        body = self._body(self._components, self._infinitesimals.displacements(ray))
        body.wide_numbers.trial = trial
        # C warns of a parameter that nothing reads.
        body.lines.append(f"{unconverged} = {trial} < 0")
        results = [body.named(body.wide(component)) for component in self._components]
        lines = [*body.lines, f"return {', '.join(results)}, {unconverged}"]
        extra = [f"{trial}: Real", *[f"{ray}: Real"] * len(self._no_ray)]
        self._define("careful", "The formula in wide numbers.", lines, self._each("Wide", "bool"), extra)

    def confirm_limit(self) -> None:
        if not self._infinitesimals.groups:
            return
        unconverged, ray = self.name["unconverged"], self.name["ray"]
        limits, firsts, *rays = (self._new(stem) for stem in ("limit", "first", "near", "deep", "deepest"))
        lines = [
            self._call("careful", [*names, unconverged], "0", f"{ray} + {j}") for j, names in enumerate(rays)
        ]
        rows = zip(self._wides, limits, firsts, *rays, strict=True)
        confirmed = (f"confirmed_limit({', '.join(row)})" for row in rows)
        lines.append(f"return {', '.join(confirmed)}, {unconverged}")
        extra = [f"{ray}: Real", *(f"{name}: Wide" for name in (*self._wides, *limits, *firsts))]
        summary = "The limits that stand when one divisor vanishes far faster than the rest."
        self._define("confirm_limit", summary, lines, self._each("Wide", "bool"), extra)

    def limit_on_rays(self) -> None:
        if not self._infinitesimals.movable:
            return
        unconverged, ray = self.name["unconverged"], self.name["ray"]
        body = self._body(self._infinitesimals.movable)
        limits, *rays = (self._new(stem) for stem in ("limit", "first", "second", "third"))
        lines = body.lines
        lines += [
            self._call("careful", [*names, unconverged], "0", str(j)) for j, names in enumerate(rays, start=1)
        ]
        for limit, *names in zip(limits, self._wides, *rays, strict=True):
            lines.append(f"{limit} = limit_of({', '.join(names)})")
        for number, test in self._infinitesimals.deep_rays(body):
            call = self._call("confirm_limit", [*limits, unconverged], ray, *self._wides, *limits, *rays[0])
            lines += [f"{ray} = {number}", f"if {test}:", f"    {call}"]
        lines.append(f"return {', '.join(limits)}, {unconverged}")
        extra = [f"{name}: Wide" for name in self._wides]
        summary = "The limit of each component that has no value."
        self._define("limit_on_rays", summary, lines, self._each("Wide", "bool"), extra)

    def value_or_limit(self) -> None:
        infinitesimals, results = self._infinitesimals, [*self._wides, self.name["unconverged"]]
        lines = [self._call("careful", results, "0", *self._no_ray)]
        if infinitesimals.movable:
            body = self._body([*infinitesimals.movable, *infinitesimals.unfollowed])
            zeros = " or ".join(f"{body.plain(quantity)} == 0" for quantity in infinitesimals.movable)
            finite = " and ".join(f"has_value({result})" for result in self._wides)
            call = self._call("limit_on_rays", results, *self._wides)
            test = " and ".join([f"({zeros})", f"not ({finite})", *infinitesimals.safeguards(body)])
            lines += [*body.lines, f"if {test}:", f"    {call}"]
        lines.append(f"return {', '.join(results)}")
        summary = "The value in wide numbers, or its limit where it is 0/0."
        self._define("value_or_limit", summary, lines, self._each("Wide", "bool"))

    def _is_wide_accurate(self, group: int, names: Sequence[str]) -> str:
        size, error = (self._summed(group, form, names) for form in ("size_of({})", "error_of({})"))
        return f"is_accurate({size}, {error}, TOLERANCE)"

    def check_wide_conditioning(self) -> None:
        """There are two trials, since the steps of one may cancel."""
        unconverged = self.name["unconverged"]
        observed, *injected = (self._new(stem) for stem in ("observed", "injected", "injected"))
        lines = [
            self._call("careful", [*names, unconverged], str(trial), *self._no_ray)
            for trial, names in enumerate(injected, start=1)
        ]
        lines += [
            f"{name} = with_observed_error({', '.join(row)})"
            for name, *row in zip(observed, self._wides, *injected, strict=True)
        ]
        nearby = {trial: self._new("nearby") for trial in (1, 2)}
        lines += [
            self._call("value_or_limit", [*names, unconverged], trial=trial)
            for trial, names in nearby.items()
        ]
        tests = []
        for group in range(len(self._groups)):
            reasons = [
                f"is_ill_conditioned({self._summed(group, 'error_of({})', observed)}, "
                f"{self._summed(group, 'size_of(minus({}, {}))', names, self._wides)}, "
                f"{self._summed(group, 'error_of({})', names)})"
                for names in nearby.values()
            ]
            tests.append(f"({' or '.join([self._is_wide_accurate(group, observed), *reasons])})")
        lines.append(f"return OK if {' and '.join(tests)} else INACCURATE")
        summary = "OK if rounding the arguments would cost as many digits as were lost in wide numbers."
        extra = [f"{name}: Wide" for name in self._wides]
        self._define("check_wide_conditioning", summary, lines, ["Real"], extra)

    def slow_path(self) -> None:
        unconverged, status, wides = self.name["unconverged"], self.name["status"], self._wides
        is_accurate = " and ".join(self._is_wide_accurate(group, wides) for group in range(len(self._groups)))
        values = ", ".join(f"narrow({wide}){'.real' * self.is_real}" for wide in wides)
        lines = [
            self._call("value_or_limit", [*wides, unconverged]),
            *self._inaccurate_near_a_cut(values, {}),
            f"{status} = status_of({' + '.join(f'size_of({wide})' for wide in wides)}, {unconverged})",
            f"if {status} == OK and not ({is_accurate}):",
            f"    {self._call('check_wide_conditioning', [status], *wides)}",
            f"return {values}, {status}",
        ]
        self._define(
            "slow_path", "The value where plain doubles fail.", lines, self._each(self._kind, "Real")
        )

    def at_point(self) -> None:
        results = [*self._new("found"), self.name["status"]]
        lines = [
            self._call("fast_path", results),
            f"if {results[-1]} == NO_VALUE:",
            f"    {self._call('slow_path', results)}",
            f"return {', '.join(results)}",
        ]
        self._define(
            "at_point", "The value at one point, and its status.", lines, self._each(self._kind, "Real")
        )
