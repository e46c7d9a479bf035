"""The routine that adds panel after panel, outwards from an anchor."""

from .context import Context
from .features import Feature
from .panels import SUMS, WINDOW_SUMS, write_panels
from .templates import Signature

# Each integral's value so far; its error; and the integrals of its rounding and of its modulus.
TOTALS = "{$total#, $error#, $rounding#, $size#}"
PRIORS = "{$prior_total#: $kind#, $prior_error#: Real, $prior_rounding#: Real, $prior_size#: Real}"
# The arguments that hand those on to a leg.
HANDED_ON = {f"prior_{name}_": f"${name}#" for name in ("total", "error", "rounding", "size")}
# What a window removes from each, and what the shorter one removes besides.
CUTS = "{$removed#, $mismatch#}"

# At a pole the modulus times the distance does not fall, however faint it is.
_PROBE = """
    $nearer_offset = PROBE_RATIO * $step * $direction
    $nearest_offset = PROBE_RATIO * $nearer_offset
    $value# = 0
    $doubt# = 0
    $cleared
    $nearer = NO_LOGARITHM
    $nearest = NO_LOGARITHM
    $is_probed = $first == 0 and $length > 0 and ($may_diverge)
    if $is_probed:
        $results$nearer = $at_nearer
    if $is_probed:
        $results$nearest = $at_nearest
    $left = 0 if $nearer > NO_LOGARITHM and $nearest - $nearer > PROBE_NEPERS else $left
"""
# A tail is not alive once it adds nothing. It is then only searched, up to a far multiple of `signal`.
_LEG = """
    $setup
    $is_singular = $singular_test
    $left = 0 if $is_doubtful else $budget
    $probe
    $total# = $prior_total#
    $error# = $prior_error#
    $rounding# = $prior_rounding#
    $size# = $prior_size#
    $whole# = $prior_size#
    $removed# = 0
    $mismatch# = 0
    $start = $first
    $stop = clipped_stop($first, $first + $step, $length)
    $finish = $length
    $pace = $step
    $signal = 0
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
        $excess = $excess + null_excess($null#, $own#, $noise#, $whole#, $is_rough)
        $is_quiet = {and $own# <= QUIET_SHARE * $size#}
        $excess = 0 if $purpose == SAMPLED_LEG else $excess if $is_quiet or $is_alive > 0 else $excess + 2
        $has_values = is_finite({+ $own#} + $excess)
        $excess = $excess if $has_values else NO_VALUE_EXCESS
        $is_kept = $excess <= 1
        if $is_kept:
            $total# = $total# + $heading * $part#
            $removed# = $removed# + $heading * $faded#
            $mismatch# = $mismatch# + $heading * $faded_more#
            $error# = panel_error($error#, $null#, $own#, $noise#, $kept_noise#, $is_rough)
            $rounding# = $rounding# + $kept_noise#
            $size# = $size# + $own#
        $has_died = $is_endless and $is_quiet and $start > 0 and {+ $size#} > 0
        $signal = $stop if $is_kept and not $has_died else $signal
        $is_over = $is_alive == 0 and $stop > $signal * (QUIET_RATIO if $has_values else 1000)
        $is_over = $is_over or ($is_endless and $start > EMPTY_DISTANCE and {+ $size#} == 0)
        $is_over = $is_over and ($is_kept or not $has_values)
        $is_alive = 0 if $has_died and ($is_kept or $is_alive == 0) else 1
        $is_halved = $purpose == WHOLE_LEG and not ($is_kept or $is_endless) and $finish == $length
        $finish = $length / 2 if $is_halved else $finish
        $start, $following, $streak = next_panel($start, $stop, $excess, $streak, $is_singular, $has_died)
        $following = max($following, 2 * QUIET_RATIO * $signal) if $is_kept and $has_died else $following
        $pace = $following - $start if $is_kept and $stop < $finish else $pace
        $longest = $start + ($length - $first) / 2 if $purpose == WINDOWED_LEG else $following
        $longest = $onset if $is_endless and $is_alive > 0 and $longest > $onset else $longest
        $stop = $finish if $is_halved else clipped_stop($start, min($following, $longest), $finish)
        $start = ENDLESS_LEG if $is_over else $start
        $is_wavy = $is_endless and $is_alive > 0 and $wave_test
        $is_lost = (is_stuck($start, $stop) and not $is_wavy) or $start > LAST_DISTANCE
        $is_lost = $is_lost or not ($has_values or $may_retreat)
        $left = 0 if $is_lost and $start < $finish else $left - 1
        $is_busy = $start < $finish and $left > 0 and not $is_wavy
    return $totals, $cuts, $start, $pace, $left
"""
_KINK_TEST = "1 if $stop - $start > TINY_PANEL * (norm1($anchor) + $start) else 0"
_RETREAT_TEST = "($purpose < WINDOWED_LEG and $streak > -MOST_RETREATS)"
_CHIRP_TEST = "($start >= $onset or ($onset == ENDLESS_LEG and $is_kept and $pace < WAVY_PANEL * $start))"
_PARAMETERS = (
    "$anchor: $place, $direction: $place, $heading: $place, $first: Real, $length: Real, $step: Real, "
    f"$onset: Real, $purpose: Real, $budget: Real, {PRIORS}"
)


def with_lists(template: str) -> str:
    return template.replace("$totals", TOTALS).replace("$cuts", CUTS)


def write_leg(context: Context) -> Signature:
    """It runs from the distance `first` to `length` in `direction`, and `heading` is the path's tangent.

    Besides the totals and the cuts, it gives where it stopped, the length of a next panel, and how many
    panels are left of `budget`, which is 0 if it failed. An endless leg stops where windows take over.
    """
    features, templates, panels = context.integrand.features, context.templates, write_panels(context)
    probe = templates.lines(
        _PROBE,
        cleared=[f"{templates.variable(f'guard{j + 1}')} = 0" for j in range(len(features.guards))],
        may_diverge=panels.may_diverge,
        results=panels.careful_results,
        at_nearer=templates.call(panels.careful, offset="$nearer_offset"),
        at_nearest=templates.call(panels.careful, offset="$nearest_offset"),
    )
    template = with_lists(_LEG).replace("$sums", SUMS + WINDOW_SUMS * features.has_windows)
    has_kinks = any(guard.feature not in (Feature.POLE, Feature.PEAK) for guard in features.guards)
    wave_test = _CHIRP_TEST if features.is_chirp else "$start >= $onset"
    lines = templates.lines(
        "\n".join(line for line in template.split("\n") if features.has_windows or "$faded" not in line),
        setup=panels.setup,
        singular_test=panels.is_singular,
        is_doubtful=panels.is_doubtful,
        is_branch_point=panels.is_branch_point,
        probe=probe if panels.may_diverge != "False" and not context.integrand.is_outer else [],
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
