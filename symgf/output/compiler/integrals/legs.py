"""The routine that adds panel after panel, outwards from an anchor."""

import sympy as sp

from .context import Context
from .features import Feature
from .panels import SUMS, WINDOW_SUMS, Panels, write_panels
from .templates import Signature, assigned_in

# Each integral's value so far; its error; and the integrals of its rounding and of its modulus.
TOTALS = "{$total#, $error#, $rounding#, $size#}"
PRIORS = "{$prior_total#: $kind#, $prior_error#: Real, $prior_rounding#: Real, $prior_size#: Real}"
# The arguments that hand those on to a leg.
HANDED_ON = {f"prior_{name}_": f"${name}#" for name in ("total", "error", "rounding", "size")}
# What a window removes from each, and what the shorter one removes besides.
CUTS = "{$removed#, $mismatch#}"

_POWER_LAW = """
    $offset = $direction * $distance
    {$first_sample#, $first_doubt#}, $guards$nearer = $careful
    $offset = $offset * $ratio
    {$second_sample#, $doubt#}, $guards$nearest = $careful
    $offset = $offset * $ratio**SECOND_RATIO
    {$third_sample#, $doubt#}, $guards$height = $careful
    $remainder#, $doubt#, $fall# = power_remainder($samples, $first_doubt#, $distance, $ratio, $side)
    $is_power = {and $fall# > 0} and ($side < 0 or {or $fall# < SLOW_POWER})
    return {$remainder#, $doubt#}, $is_power, is_divergent($nearer, $nearest, $ratio, $side)
""".replace("$samples", "$first_sample#, $second_sample#, $third_sample#")
_BEYOND = """
    $remainder# = 0
    $doubt# = 0
    $is_power = False
    $is_pole = False
    if $is_sampled:
        {$remainder#, $doubt#}, $is_power, $is_pole = $power_law
    $total# = $total# + $heading * $remainder# if $is_power else $total#
    $error# = $error# + $doubt# if $is_power else $error#
    $size# = $size# + norm1($remainder#) if $is_power else $size#
"""
_AT_THE_END = """
    $distance = END_RATIO * $step
    $ratio = END_RATIO
    $side = 1
    $is_sampled = $first == 0 and $length > 0 and ($may_diverge)
    $beyond
    $left = 0 if $is_pole else $left
    $start = $distance if $is_power else $start
    $stop = 1e-9 * $step if $is_power else $stop
"""
# What is left of a tail that has ended is negligible, unless it diverges.
_AT_INFINITY = """
    $has_ended = $start == ENDLESS_LEG
    $distance = POWER_DISTANCE * $signal if $has_ended else $start
    $ratio = TAIL_RATIO
    $side = -1
    $is_sampled = $is_endless and ($faintest > 0 if $has_ended else $start > POWER_DISTANCE and not $left > 0)
    $beyond
    $left = 0 if $is_pole else $left if $has_ended or not $is_power else 1
    $start = ENDLESS_LEG if $is_power else $start
"""
# A tail is not alive once it adds nothing. It is then only searched, up to a far multiple of `signal`
# and of `horizon`, which is its widest scale.
_LEG = """
    $setup
    $is_singular = $singular_test
    $left = 0 if $is_doubtful else $budget
    $total# = $prior_total#
    $error# = $prior_error#
    $rounding# = $prior_rounding#
    $size# = $prior_size#
    $whole# = $prior_size#
    $removed# = 0
    $mismatch# = 0
    $start = $first
    $stop = clipped_stop($first, $first + $step, $length)
    $at_the_end
    $finish = $length
    $pace = $step
    $signal = 0
    $obstacle = 0
    $faintest = 0
    $streak = 0
    $is_alive = 1
    $is_endless = $length >= ENDLESS_LEG
    $is_busy = $start < $finish and $left > 0 and not ($is_endless and $start >= $onset)
    while $is_busy:
        $grading = panel_grading($start, $stop)
        $at_anchor = 1 if $is_singular and $start == 0 else 0
        $is_squared = $start == 0 and ($is_branch_point)
        $seeks_kinks = $kink_test
        $is_rough = $at_anchor > 0 or $seeks_kinks == 0
        $known = 1 if $purpose == SAMPLED_LEG else {+ $whole#}
        {$sums}, $strict_odd, $strict_even, $lenient = $panel
        $kept_noise# = $noise#
        $kept_noise# = abs($noise# - $faded_noise#)
        $null# = norm1($odd#) + norm1($even#)
        $whole# = $size# + $own# if $whole# < $size# + $own# < ENDLESS_LEG else $whole#
        $excess = guard_excess($strict_odd, $strict_even, $lenient, $streak)
        $is_blocked = $start > 0 and $grading == 0 and ($excess > BLOCKING_EXCESS or $seeks_kinks == 0)
        $is_strict = $seeks_kinks > 0 or not is_finest($start, $stop)
        $excess = $excess + (null_excess($null#, $own#, $noise#, $whole#, $is_rough) if $is_strict else 0)
        $quiet_share = QUIET_SHARE * (1 - $start / $stop)
        $is_quiet = {and $own# <= $quiet_share * $size#}
        $excess = 0 if $purpose == SAMPLED_LEG else $excess if $is_quiet or $is_alive > 0 else $excess + 2
        $has_values = is_finite({+ $own#} + $excess)
        $excess = $excess if $has_values else NO_VALUE_EXCESS
        $is_kept = $excess <= 1
        $obstacle = $stop if $is_blocked and not $is_kept else $obstacle
        if $is_kept:
            $total# = $total# + $heading * $part#
            $removed# = $removed# + $heading * $faded#
            $mismatch# = $mismatch# + $heading * $faded_more#
            $error# = panel_error($error#, $null#, $own#, $noise#, $kept_noise#, $is_rough)
            $rounding# = $rounding# + $kept_noise#
            $size# = $size# + $own#
        $faintest = {+ $own#} if $is_kept else $faintest
        $has_died = $is_endless and $is_quiet and $start > 0 and {+ $size#} > 0
        $signal = $stop if $is_kept and not $has_died else $signal
        $is_over = $is_alive == 0 and is_searched($start, $stop, $signal, $horizon, $has_values)
        $is_empty = $is_endless and {+ $size#} == 0
        $is_over = $is_over or ($is_empty and $start > PAST_SCALE * $horizon + EMPTY_DISTANCE)
        $is_over = $is_over and ($is_kept or not $has_values)
        $is_dead = $has_died and ($is_kept or $is_alive == 0)
        $is_alive = (0 if $is_dead else 1) if $has_values else $is_alive
        $is_halved = $purpose == WHOLE_LEG and not ($is_kept or $is_endless) and $finish == $length
        $finish = $length / 2 if $is_halved else $finish
        $start, $following, $streak = next_panel($start, $stop, $excess, $streak, $is_singular, $has_died)
        $following = max($following, 2 * QUIET_RATIO * $signal) if $is_kept and $has_died else $following
        $pace = $following - $start if $is_kept and $stop < $finish else $pace
        $longest = $start + ($length - $first) / 2 if $purpose == WINDOWED_LEG else $following
        $longest = $onset if $is_endless and $is_alive > 0 and $longest > $onset else $longest
        $following = bracketed_stop($start, min($following, $longest), $obstacle, $streak)
        $stop = $finish if $is_halved and $start == 0 else clipped_stop($start, $following, $finish)
        $start = ENDLESS_LEG if $is_over else $start
        $is_wavy = $is_endless and $is_alive > 0 and $wave_test
        $is_lost = (is_stuck($start, $stop) and not $is_wavy) or $start > LAST_DISTANCE
        $is_lost = $is_lost or not ($has_values or $may_retreat)
        $left = 0 if $is_lost and not $is_over and ($is_endless or $start < $finish) else $left - 1
        $is_busy = $start < $finish and $left > 0 and not $is_wavy
    $at_infinity
    return $totals, $cuts, $start, $pace, $left
"""
_KINK_TEST = "1 if $stop - $start > TINY_PANEL * (norm1($anchor) + $start) else 0"
_RETREAT_TEST = "($purpose < WINDOWED_LEG and $streak > -MOST_RETREATS)"
_CHIRP_TEST = "($start >= $onset or ($onset == ENDLESS_LEG and $is_kept and $pace < WAVY_PANEL * $start))"
_PARAMETERS = (
    "$anchor: $place, $direction: $place, $heading: $place, $first: Real, $length: Real, $step: Real, "
    f"$onset: Real, $horizon: Real, $purpose: Real, $budget: Real, {PRIORS}"
)


def with_lists(template: str) -> str:
    return template.replace("$totals", TOTALS).replace("$cuts", CUTS)


def write_leg(context: Context) -> Signature:
    """It runs from the distance `first` to `length` in `direction`, and `heading` is the path's tangent.

    Besides the totals and the cuts, it gives where it stopped, the length of a next panel, and how many
    panels are left of `budget`, which is 0 if it failed. An endless leg stops where windows take over.
    """
    features, templates, panels = context.integrand.features, context.templates, write_panels(context)
    may_diverge, is_endless = panels.may_diverge != "False", context.integrand.stop is sp.oo
    at_the_end, at_infinity = list[str](), list[str]()
    # Samples so far out would fail an inner integral.
    if (may_diverge or is_endless) and not context.integrand.is_outer:
        beyond = templates.lines(_BEYOND, power_law=templates.call(_write_power_law(context, panels)))
        at_the_end = templates.lines(_AT_THE_END, beyond=beyond, may_diverge=panels.may_diverge) * may_diverge
        at_infinity = templates.lines(_AT_INFINITY, beyond=beyond) * is_endless
    template = with_lists(_LEG).replace("$sums", SUMS + WINDOW_SUMS * features.has_windows)
    has_kinks = any(guard.feature not in (Feature.POLE, Feature.PEAK) for guard in features.guards)
    wave_test = _CHIRP_TEST if features.is_chirp else "$start >= $onset"
    lines = templates.lines(
        "\n".join(line for line in template.split("\n") if features.has_windows or "$faded" not in line),
        setup=panels.setup,
        singular_test=panels.is_singular,
        is_doubtful=panels.is_doubtful,
        is_branch_point=panels.is_branch_point,
        at_the_end=at_the_end,
        at_infinity=at_infinity,
        kink_test=_KINK_TEST if has_kinks else "1",
        # An inner integral that has failed has used up all its panels.
        may_retreat="False" if context.integrand.is_outer else _RETREAT_TEST,
        wave_test=wave_test if features.has_windows else "False",
        panel=templates.call(panels.panel),
    )
    parameters = templates.declared(_PARAMETERS, place=context.place, kind=context.kinds)
    results = templates.text(
        "{$kind#, Real, Real, Real}, {$kind#, $kind#}, Real, Real, Real", kind=context.kinds
    )
    return context.define("leg", "Add a straight stretch of the path.", parameters, lines, results)


def _write_power_law(context: Context, panels: Panels) -> Signature:
    templates = context.templates
    guards = "".join(f"{name}, " for name in panels.guards)
    lines = templates.lines(_POWER_LAW, guards=guards, careful=templates.call(panels.careful))
    parameters = templates.declared(
        "$anchor: $place, $direction: $place, $distance: Real, $ratio: Real, $side: Real", place=context.place
    )
    summary = "What lies beyond a distance under a power law, whether that holds, and whether it diverges."
    results = templates.text("{$kind#, Real}, bool, bool", kind=context.kinds)
    constants = dict.fromkeys(assigned_in(panels.setup), "")
    return context.define("power_law", summary, parameters | constants, lines, results)
