"""The routines that evaluate an integrand and its guards at a node, and add up the nodes of a panel.

A point is an anchor and an offset. Each polynomial is expanded about the anchor, so that a distance from its
root loses no digits, however small it is.
"""

from collections.abc import Callable
from typing import NamedTuple

import sympy as sp

from ....algebra.tree import bound, free, substitute, walk
from ...stability import factors_of, hazards
from .. import branch_cuts
from ..body import Body, Scope
from ..dead_lines import without_dead_lines
from ..perturbations import generic_size
from ..rounding import Error
from .context import Context
from .features import MOST_DEGREE, Feature, Guard, coefficients_at, degree_of, is_transcendental
from .limits import LOSS_SHARE, at_limit
from .templates import Signature, assigned_in

# The decades that the factors of one product share. Arbitrary, as in `writer`. In nested fractions the degree
# overstates them, so that each factor is given enough for SI units.
_PRODUCT_DECADES, _LEAST_DECADES = 130, 24
_ZEROS = (Feature.POLE, Feature.BRANCH, Feature.KINK)
_PLAIN_GUARDS = dict.fromkeys(_ZEROS, "zero_guard({})")
_PLAIN_GUARDS |= {Feature.CUT: "cut_guard({})", Feature.PEAK: "peak_guard({})", Feature.TERMS: "({}).real"}
_PLAIN_GUARDS[Feature.PRODUCT] = _PLAIN_GUARDS[Feature.PEAK]
_WIDE_GUARDS = dict.fromkeys(_ZEROS, "wide_zero_guard({})")
_WIDE_GUARDS |= {Feature.CUT: "cut_guard({}.mantissa)", Feature.PEAK: "wide_peak_guard({})"}
_WIDE_GUARDS |= {Feature.TERMS: "narrowed_guard({})", Feature.PRODUCT: "wide_peak_guard({})"}

_CAREFUL = """
    $polynomials
    $statements
    $height = NO_LOGARITHM
    $height = max($height, trusted_height($wide#))
    return {$narrowed#, narrowed_error($wide#)}, $guards$height
"""
_NODE = """
    $distance, $slope = panel_point($node, $start, $stop, $grading, $is_squared)
    $offset = $direction * $distance
    $polynomials
    $statements
    $value# = $plain#
    $doubt# = $estimate#
    $guards
    $modulus = {+ norm1($value#)}
    $height = 0
    if $is_risky or not (is_finite($modulus$guard_sum) and $modulus + $known > FAINT_VALUE):
        {$value#, $doubt#}, $guard_names$height = $careful
    $share = $weight * $slope
    $odd = $null * $slope
    $even = $odd * (4 * $node - 2)
    $losses
    $doubt# = $share * node_error($value#, $doubt#)
    $strict = $strict_sum
    $lenient = $at_anchor * ($lenient_sum)
    $rest = $null * ($strict - $lenient)
    return {$summands#}, $rest, $rest * (4 * $node - 2), $null * $lenient * (4 * $node - 2 + LOG_NULL_SHARE)
"""
_SUMMANDS = "$share * $value#, $odd * $value#, $even * $value#, $share * norm1($value#), $doubt#"
_WINDOW_SUMMANDS = ", $cut * $value#, $further_cut * $value#, $loss * $doubt#"
_LOSSES = """
    $loss, $short_loss = window_losses($distance, $first, $length, $purpose == WINDOWED_LEG)
    $cut = $share * $loss
    $further_cut = $share * ($short_loss - $loss)
"""
_PANEL = """
    $cleared
    $position = 0
    while $is_busy and $position < GAUSS_NODES:
        $node, $weight, $null = gauss_node($position)
        $terms = $call
        $added
        $position = $position + 1
    return $sums
"""
# What a leg tells the nodes of a panel.
_STATE = (
    "$start: Real, $stop: Real, $grading: Real, $is_squared: bool, $at_anchor: Real, $seeks_kinks: Real, "
    "$is_alive: Real, $known: Real, $purpose: Real, $first: Real, $length: Real, "
    "$anchor: $place, $direction: $place"
)
SUMS, WINDOW_SUMS = "$part#, $odd#, $even#, $own#, $noise#", ", $faded#, $faded_more#, $faded_noise#"


class Panels(NamedTuple):
    """`setup` is what a leg computes once, and `careful` the integrand and its `guards` in wide numbers.

    The others are tests on the anchor: that some guard vanishes there, that the integrand may have a branch
    point there, or a pole; and that rounding may have put a constant on the wrong side of a cut.
    """

    setup: list[str]
    panel: Signature
    careful: Signature
    guards: list[str]
    is_singular: str
    is_branch_point: str
    may_diverge: str
    is_doubtful: str


def write_panels(context: Context) -> Panels:
    return _PanelWriter(context).write()


class _PanelWriter:
    def __init__(self, context: Context) -> None:
        self._context, self._templates, integrand = context, context.templates, context.integrand
        self._x, self._bodies, self._guards = integrand.variable, integrand.bodies, integrand.features.guards
        self._roots = [*self._bodies, *(guard.expr for guard in self._guards)]
        self._guard_names = [self._templates.variable(f"guard{j + 1}") for j in range(len(self._guards))]
        self._anchor = sp.Dummy("anchor", **self._x.assumptions0)
        self._body = context.body(self._roots)
        self._body.scopes[0].known[self._anchor, False] = self._templates.variable("anchor")
        self._body.scopes[0].errors[self._anchor] = Error(1)
        # The lines that compute the variable and each polynomial in it; and the name and error of each.
        self._polynomials: list[str] = []
        self._expanded: dict[sp.Expr, tuple[str, Error]] = {}
        # The same of each polynomial at the anchor.
        self._constants: dict[sp.Expr, tuple[str, str]] = {}
        # What rounding may put on the wrong side of a cut, and the tests for that.
        offsets = branch_cuts.doubtful_offsets(self._bodies, self._body.calls)
        self._doubtful = [z for z in offsets if self._x not in free(z) or LOSS_SHARE not in free(z)]
        self._doubts: list[str] = []

    def write(self) -> Panels:
        context, body, templates = self._context, self._body, self._templates
        self._expand_polynomials()
        flags = [body.named(self._vanishes(guard), "vanishes") for guard in self._guards]
        self._doubts += [branch_cuts.may_cross_cut(body, z) for z in self._doubtful if self._x not in free(z)]
        degree = hazards.degree_in(self._bodies, context.parameters)
        extreme = f"is_extreme({{}}, 1e{max(_LEAST_DECADES, _PRODUCT_DECADES // max(degree, 1))})"
        continuous = [name for symbol, name in context.arguments.items() if symbol not in context.parameters]
        is_extreme = body.named(" or ".join(map(extreme.format, continuous)) or "False", "is_extreme")
        is_risky = f"{is_extreme} or {extreme.format(self._expanded[self._x][0])}" if degree > 1 else "False"

        careful = self._careful(assigned_in(body.lines))
        lines = self._node(careful, flags, is_risky)
        state = templates.declared(_STATE, place=context.place) | dict.fromkeys(assigned_in(body.lines), "")
        kinds = [f"{kind}, {kind}, {kind}, Real, Real" for kind in context.kinds]
        if context.integrand.features.has_windows:
            kinds = [
                f"{listed}, {kind}, {kind}, Real" for listed, kind in zip(kinds, context.kinds, strict=True)
            ]
        results = ", ".join([*kinds, "Real, Real, Real"])
        rule = templates.declared("$node: Real, $weight: Real, $null: Real")
        node = context.define(
            "node", "What one node adds to each sum of a panel.", rule | state, lines, results
        )

        def any_of(is_meant: Callable[[Guard], bool]) -> str:
            pairs = zip(self._guards, flags, strict=True)
            return " or ".join(f"{flag} > 0" for guard, flag in pairs if is_meant(guard)) or "False"

        return Panels(
            body.lines,
            self._panel(node, state, results),
            careful,
            self._guard_names,
            any_of(lambda _: True),
            any_of(lambda guard: guard.is_branch_point and guard.feature is not Feature.CUT),
            any_of(_may_diverge),
            " or ".join(self._doubts) or "False",
        )

    def _at_the_anchor(self, expr: sp.Expr) -> tuple[str, str]:
        """The names of its value and of its error. At a limit, what cancels does so exactly."""
        body, integrand = self._body, self._context.integrand
        there = substitute(expr, {self._x: self._anchor})
        error, value = body.rounding.absolute(there), body.plain(there)
        for end in (end for end in (integrand.start, integrand.stop) if end is not sp.oo):
            if (exact := at_limit(expr, self._x, end)) is not None:
                test = f"{body.plain(self._anchor)} == {body.stored(end)}"
                error = f"({body.rounding.absolute(exact)}) if {test} else ({error})"
                value = f"({body.plain(exact)}) if {test} else ({value})"
        return body.named(value), body.named(error, "error")

    def _expand_polynomials(self) -> None:
        x, body, templates = self._x, self._body, self._templates
        anchor, offset, point = map(templates.variable, ("anchor", "offset", "point"))
        self._polynomials.append(f"{point} = {anchor} + {offset}")
        # A leg goes half way at most, so that nothing cancels in the sum unless the range holds 0.
        may_cancel = not body.calls.domain.is_nonnegative(self._context.integrand.start) and not x.is_positive
        self._expanded[x] = point, Error(2)
        if may_cancel or (not x.is_real and self._context.integrand.stop is not sp.oo):
            self._expanded[x] = (
                point,
                Error(0, self._named(f"2 * EPSILON * (norm1({anchor}) + norm1({offset}))")),
            )
        inner = {index for node in walk(*self._roots) for index in bound(node)}
        sums = [node for node in walk(*self._roots) if node.is_Add and inner.isdisjoint(free(node))]
        for node in sorted(sums, key=lambda node: sum(1 for _ in walk(node))):
            if 0 < degree_of(node, x) <= MOST_DEGREE:
                self._expand(node, anchor, offset)

    def _named(self, code: str, stem: str = "error") -> str:
        name = self._context.names.new(stem, numbered=True)
        self._polynomials.append(f"{name} = {code}")
        return name

    def _expand(self, polynomial: sp.Expr, anchor: str, offset: str) -> None:
        body, scope = self._body, self._body.scopes[0]
        constant, *others = coefficients_at(polynomial, self._x, self._anchor)
        value, doubt = self._at_the_anchor(polynomial)
        errors = [body.named(body.rounding.absolute(part), "error") for part in others]
        sizes, values = [*map(body.rounding.size, others)], [*map(body.stored, others)]
        root, error = (self._context.names.new(stem, numbered=True) for stem in ("constant", "error"))
        terms = _horner(["0", *sizes], f"norm1({anchor})")
        is_level = body.named(" and ".join(f"{slope}.imag == 0" for slope in values), "is_level")
        body.lines.append(f"{root}, {error} = snapped_root({value}, {doubt}, {terms}, {is_level})")
        if polynomial in self._doubtful:
            self._doubts.append(f"({is_level} and 0 < abs({value}.imag) <= 4 * {doubt})")
        scope.known[constant, False], scope.errors[constant] = root, Error(0, error)
        scope.sizes.pop(constant, None)
        self._constants[polynomial] = root, error
        slopes = (f"{e} + 3 * EPSILON * {size}" for e, size in zip(errors, sizes, strict=True))
        bounds = [error, *(body.named(code, "error") for code in slopes)]
        self._expanded[polynomial] = (
            self._named(_horner([root, *values], offset), "t"),
            Error(1, self._named(_horner(bounds, f"norm1({offset})"))),
        )

    def _vanishes(self, guard: Guard) -> str:
        """The code of 1 if the guard is singular at the anchor, and else of 0."""
        if guard.feature is Feature.PRODUCT:
            sizes = [
                node.args[0] for node in walk(guard.expr) if node.func is sp.log and self._x in free(node)
            ]
            tests = ["is_vanishing({}, {})".format(*self._at_the_anchor(size)) for size in sizes]
            return f"1 if {' or '.join(tests) or False} else 0"
        if guard.feature in (Feature.PEAK, Feature.TERMS):
            return (
                f"0 if is_finite({self._body.plain(substitute(guard.expr, {self._x: self._anchor}))}) else 1"
            )
        test = "is_on_cut" if guard.feature is Feature.CUT else "is_vanishing"
        # A marked root on the anchor ends or pinches the path, and the loss must not keep that finite.
        is_polynomial = degree_of(guard.expr, self._x) <= MOST_DEGREE
        expr = substitute(guard.expr, {LOSS_SHARE: sp.S.Zero}) if is_polynomial else guard.expr
        value, error = self._constants.get(expr) or self._at_the_anchor(expr)
        return f"1 if {test}({value}, {error}) else 0"

    def _seed(self, body: Body) -> None:
        """Make the variable and its polynomials known in the innermost scope."""
        scope = body.scopes[-1]
        for node, (name, error) in self._expanded.items():
            scope.known[node, False], scope.errors[node] = name, error
            if body.is_wide:
                scope.known[node, True] = body.named(
                    f"wide_polynomial({name}, {body.rounding.absolute(node)})"
                )
        units, code = self._expanded[self._x][1]
        for node in walk(*self._roots):
            if self._x in free(node) and hazards.is_exact_multiple(node):
                scope.errors[node] = Error(units, code and f"({float(abs(factors_of(node)[0]))} * {code})")

    def _careful(self, constants: list[str]) -> Signature:
        context, templates = self._context, self._templates
        body = context.body(self._roots, is_wide=True)
        self._seed(body)
        values = [body.named(body.wide(integrand)) for integrand in self._bodies]
        guards = [_WIDE_GUARDS[g.feature].format(body.named(body.wide(g.expr))) for g in self._guards]
        pairs = list(zip(values, context.kinds, strict=True))
        lines = templates.lines(
            _CAREFUL,
            polynomials=self._polynomials,
            statements=body.lines,
            wide=values,
            narrowed=[f"narrow({value}){'.real' * (kind == 'Real')}" for value, kind in pairs],
            guards="".join(f"{guard}, " for guard in guards),
        )
        parameters = templates.declared("$anchor: $place, $offset: $place", place=context.place)
        results = templates.text("{$kind#, Real}, ", kind=context.kinds) + "Real, " * len(guards) + "Real"
        summary = "The integrand and its guards in wide numbers, and the logarithm of its modulus."
        return context.define("careful", summary, parameters | dict.fromkeys(constants, ""), lines, results)

    def _node(self, careful: Signature, flags: list[str], is_risky: str) -> list[str]:
        body, templates, guards = self._body, self._templates, self._guard_names
        body.scopes.append(Scope(self._x))
        self._seed(body)
        estimates = [body.rounding.absolute(integrand) for integrand in self._bodies]
        values = [body.plain(integrand) for integrand in self._bodies]
        codes = [_PLAIN_GUARDS[guard.feature].format(body.plain(guard.expr)) for guard in self._guards]
        # With unlike weights, the zero of one guard does not cancel the pole of another.
        terms = [
            f"{generic_size(j)} * {name}"
            + " * $seeks_kinks" * (feature not in (Feature.POLE, Feature.PEAK))
            + " * $is_alive" * (feature is not Feature.PEAK and is_transcendental(expr, self._x))
            for j, ((feature, expr, _), name) in enumerate(zip(self._guards, guards, strict=True))
        ]
        summands = _SUMMANDS + _WINDOW_SUMMANDS * self._context.integrand.features.has_windows
        lines = templates.lines(
            _NODE.replace("$summands#", summands),
            polynomials=self._polynomials,
            statements=body.scopes.pop().lines,
            plain=values,
            estimate=estimates,
            guards=[f"{name} = {code}" for name, code in zip(guards, codes, strict=True)],
            guard_sum="".join(f" + {name}" for name in guards),
            guard_names="".join(f"{name}, " for name in guards),
            is_risky=is_risky,
            careful=templates.call(careful),
            losses=templates.lines(_LOSSES) if self._context.integrand.features.has_windows else [],
            strict_sum=" + ".join(terms) or "0",
            lenient_sum=" + ".join(f"{flag} * {term}" for flag, term in zip(flags, terms, strict=True))
            or "0",
        )
        return without_dead_lines(lines)

    def _panel(self, node: Signature, state: dict[str, str], results: str) -> Signature:
        """`program.node_sum_in` knows this form, so that the array languages take all the nodes at once."""
        templates, count = self._templates, results.count(",") + 1
        sums, terms = (
            [templates.variable(f"{stem}{j + 1}") for j in range(count)] for stem in ("sum", "summand")
        )
        lines = templates.lines(
            _PANEL,
            cleared=[f"{name} = 0" for name in sums],
            terms=", ".join(terms),
            call=templates.call(node),
            added=[f"{name} = {name} + {term}" for name, term in zip(sums, terms, strict=True)],
            sums=", ".join(sums),
        )
        parameters = templates.declared("$is_busy: bool") | state
        return self._context.define("panel", "Gauss's rule and its null rules.", parameters, lines, results)


def _may_diverge(guard: Guard) -> bool:
    return guard.feature is Feature.POLE or (
        guard.feature is Feature.BRANCH and LOSS_SHARE in free(guard.expr)
    )


def _horner(coefficients: list[str], variable: str) -> str:
    first, *others = coefficients
    return f"{first} + {variable} * ({_horner(others, variable)})" if others else first
