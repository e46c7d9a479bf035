"""The routines that follow the guards alone: out along the axis, and round the path that leaves it."""

import math
from collections.abc import Callable, Sequence

import sympy as sp

from ....algebra.tree import call
from ..body import Scope
from .context import Context
from .features import Feature, is_plain, peak_divisor
from .templates import Signature

# What a guard is the logarithm of, where that is not its expression.
_SCANNED: dict[Feature, Callable[[sp.Expr], sp.Expr]] = {
    Feature.PEAK: peak_divisor,
    Feature.TERMS: lambda expr: call(sp.exp, expr),
}
_SCAN = """
    $setup
    $cleared
    $distance = $first
    $reach = $first
    $count = 0
    while $distance < $last:
        $point = $origin + $distance
        $statements
        $compared
        $reach = SCAN_RATIO * $distance if $count > 1 and ($is_rough) else $reach
        $distance = SCAN_RATIO * $distance
        $count = $count + 1
    return $reach
"""
_WALK = """
    $setup
    $cleared
    $position = $lower
    $step = 0
    $angle = 0
    $count = 0
    while $position < $reach and is_finite($angle):
        $following = min($position + $step, $reach)
        $point = detour_point($following, $lower, $reach, $depth)
        $statements
        $change = 0
        $compared
        $is_kept = $count == 0 or not $change > 1
        $angle = $angle + $turn if $is_kept else $angle
        $updated
        $position = $following if $is_kept else $position
        $step = ($reach - $lower) / 1024 if $count == 0 else walking_pace($step, $change)
        $count = $count + 1
        $angle = $angle if $count < 8 * MOST_TERMS and $step > 8 * EPSILON * abs($position) else NAN
    return $angle
"""
# A guard that vanishes at the lower limit has no argument there, so both walks start just past it.
_DETOUR = """
    $start = $lower + 1e-12 * ($reach - $lower)
    $on_axis = $along_axis
    $phase, {$damping#} = $waves
    $trial = min(($reach - $lower) / 4.5, DETOUR_NEPERS * $far_point / $phase)
    $found = 0
    $count = 0
    while $found == 0 and $count < MOST_DETOURS and is_finite($on_axis):
        $angle = $along_detour
        $found = $trial if abs($angle - $on_axis) < 1e-6 else 0
        $trial = -$trial if $trial > 0 else -$trial / 4
        $count = $count + 1
    return DETOUR_MARGIN * $found
"""


def _in_a_loop(context: Context, roots: Sequence[sp.Expr]) -> tuple[list[str], list[str], list[str]]:
    """The lines before a loop over `$point`, those in it, and the name of each root's value."""
    body, x = context.body(roots, "TRIAL_LOSS"), context.integrand.variable
    body.scopes.append(Scope(x, known={(x, False): context.templates.variable("point")}))
    values = [body.stored(root) for root in roots]
    inside = body.scopes.pop().lines
    return body.lines, inside, values


def write_scan(context: Context) -> Signature | None:
    """None if the roots of polynomials tell all."""
    integrand, templates = context.integrand, context.templates
    roots = [
        _SCANNED.get(feature, lambda expr: expr)(expr)
        for feature, expr, _ in integrand.features.guards
        if feature is not Feature.PRODUCT and not is_plain(expr, integrand.variable)
    ]
    if not (roots := list(dict.fromkeys([*roots, *integrand.features.turns]))):
        return None
    setup, inside, values = _in_a_loop(context, roots)
    cleared, compared, flags = [], [], []
    for j, value in enumerate(values, start=1):
        old, ratio, is_rough = (templates.variable(f"{stem}{j}") for stem in ("old", "ratio", "is_rough"))
        cleared += [f"{old} = 1", f"{ratio} = 1"]
        compared += [f"{ratio}, {is_rough} = scanned_ratio({value}, {old}, {ratio})", f"{old} = {value}"]
        flags.append(is_rough)
    lines = templates.lines(
        _SCAN, setup=setup, cleared=cleared, statements=inside, compared=compared, is_rough=" or ".join(flags)
    )
    parameters = templates.declared("$origin: Real, $first: Real, $last: Real")
    return context.define(
        "scan", "The distance past which no guard vanishes near the axis.", parameters, lines, "Real"
    )


def write_waves(context: Context) -> Signature:
    features, templates = context.integrand.features, context.templates
    dampings = features.dampings or [sp.S.Zero] * templates.count
    setup, inside, values = _in_a_loop(context, [*features.phases, *dampings])
    phase = " + ".join(["UNDERFLOW", *(f"abs({value}.real)" for value in values[: len(features.phases)])])
    lines = [*setup, *inside, f"return {phase}, {', '.join(values[len(features.phases) :])}"]
    summary = "The phases of the waves, added up; and for each integral, whether it may be taken as a limit."
    parameters = templates.declared("$point: $place", place=context.place)
    return context.define("waves", summary, parameters, lines, templates.text("Real, {Real}"))


def write_detour(context: Context, waves: Signature) -> Signature:
    """By the argument principle, no guard vanishes between two paths along which each turns alike."""
    guards, templates = context.integrand.features.guards, context.templates
    cuts = {expr for feature, expr, _ in guards if feature is Feature.CUT}
    roots = list(dict.fromkeys(g.expr for g in guards if g.feature not in (Feature.PEAK, Feature.PRODUCT)))
    setup, inside, values = _in_a_loop(context, roots)
    olds = [templates.variable(f"old{j + 1}") for j in range(len(roots))]
    rows = list(zip(roots, values, olds, strict=True))
    # No whole numbers of turns cancel with these weights.
    turns = [
        f"{math.exp(j / len(rows))} * phase_step({value}, {old}, {'$count > 0' if root in cuts else 'False'})"
        for j, (root, value, old) in enumerate(rows)
    ]
    change, is_kept = map(templates.variable, ("change", "is_kept"))
    lines = templates.lines(
        _WALK,
        setup=setup,
        cleared=[f"{old} = 0" for old in olds],
        statements=inside,
        compared=[f"{change} = max({change}, relative_change({value}, {old}))" for _, value, old in rows],
        turn=" + ".join(turns) or "0",
        updated=[f"{old} = {value} if {is_kept} else {old}" for _, value, old in rows],
    )
    ends = templates.declared("$lower: Real, $reach: Real")
    summary = "How far the guards turn along a path, each with a weight of its own. It is NaN across a cut."
    walk = context.define("walk", summary, ends | templates.declared("$depth: Real"), lines, "Real")
    far_point = "(abs($lower) + 2 * abs($reach))"
    lines = templates.lines(
        _DETOUR,
        along_axis=templates.call(walk, lower="$start", depth="0"),
        along_detour=templates.call(walk, lower="$start", depth="$trial"),
        waves=templates.call(waves, point=far_point),
        far_point=far_point,
    )
    summary = "The depth of a path that crosses no pole and no cut on its way from the axis, or else 0."
    return context.define("detour", summary, ends, lines, "Real")
