"""The routine that ends an oscillating tail with windows, once it has shown that the tail converges."""

from .context import Context
from .legs import HANDED_ON, PRIORS, with_lists
from .templates import Signature

# The levels of Aitken's process. Derived: no more fit in the panels that an integral may take.
_LEVELS = 4
_TAIL = """
    $reach = $scan
    $totals, $cuts, $start, $pace, $left = $to_the_reach
    if $start == ENDLESS_LEG or not $left > 0:
        return $totals, $left
    $nearer_point = FADING_RATIO * (abs($origin) + $start)
    $further_point = FADING_RATIO * $nearer_point
    {$value#, $doubt#, $noise#, $nearer#}, $cuts, $stop, $span, $spare = $at_nearer
    {$value#, $doubt#, $further_noise#, $further#}, $cuts, $stop, $span, $spare = $at_further
    $phase, {$damping#} = $waves_nearer
    $further_phase, {$damping#} = $waves_further
    $growth = $growth_of_phase
    $is_fading# = is_fading($nearer#, $noise#, $far_amplitude# / $growth, $damping# > 0)
    $left = $left if $spare > 0 and {and $is_fading#} else 0
    $radian = $length_of_radian
    $span = WINDOW_RADIANS * $radian
    $estimate# = 0
    $gap# = 0
    $levels
    $is_open = $left > 0
    while $is_open:
        $is_doubling = $span == $origin + $start
        $stop = $start + $span if $is_open else $start
        $totals, $cuts, $start, $pace, $left = $window
        $estimate# = $total# - $removed#
        $gap# = window_error(norm1($mismatch#), $error#, abs($origin) + $start, $span)
        $limit# = $estimate# if $is_doubling else NAN
        $extrapolations
        $is_open = $left > 0 and not ({and $gap# <= WINDOW_SHARE * ($size# + 10 * norm1($estimate#))})
        $span = $origin + $start if $span < $origin + $start < 4 * $span else 2 * $span
    return {$estimate#, $error# + $gap#, $rounding#, $size#}, $left
"""


def write_tail(context: Context, leg: Signature, waves: Signature, scan: Signature | None) -> Signature:
    templates, is_chirp = context.templates, context.integrand.features.is_chirp

    def onwards(**given: str) -> str:
        return templates.call(leg, anchor="$origin", direction="1", heading="1", **given)

    def sample(point: str, budget: str) -> str:
        given = {"first": point, "length": f"2 * {point}", "step": point, "budget": budget}
        return onwards(purpose="SAMPLED_LEG", **given, **dict.fromkeys(HANDED_ON, "0"))

    levels, extrapolations = list[str](), list[str]()
    for level in range(1, _LEVELS + 1):
        levels += templates.lines(f"$last{level}_# = NAN\n$change{level}_# = NAN")
        state = f"$limit#, $last{level}_#, $change{level}_#, $estimate#, $gap#"
        extrapolations += templates.lines(f"{state} = aitken_step({state})")
    window = {"first": "$start", "length": "$stop", "step": "min($span / 2, PANEL_RADIANS * $radian)"}
    # What has cancelled may be as large as its rounding. That of a chirp is only its phase's.
    far_amplitude = "$further#" if is_chirp else "($further# + $further_noise#)"
    lines = templates.lines(
        with_lists(_TAIL).replace("$far_amplitude#", far_amplitude),
        scan=templates.call(scan, last="QUIET_RATIO * $first") if scan else "$first",
        to_the_reach=onwards(length="ENDLESS_LEG", onset="$reach", purpose="PLAIN_LEG"),
        at_nearer=sample("$nearer_point", "3"),
        at_further=sample("$further_point", "$spare"),
        waves_nearer=templates.call(waves, point="$nearer_point"),
        waves_further=templates.call(waves, point="$further_point"),
        growth_of_phase="$further_phase / $phase" if is_chirp else "FADING_RATIO",
        length_of_radian="$pace / PANEL_RADIANS" if is_chirp else "$onset / ONSET_RADIANS",
        levels=levels,
        extrapolations=extrapolations,
        window=onwards(purpose="WINDOWED_LEG", budget="$left", **window, **HANDED_ON),
    )
    parameters = templates.declared(
        f"$origin: Real, $onset: Real, $horizon: Real, $first: Real, $step: Real, $budget: Real, {PRIORS}",
        kind=context.kinds,
    )
    results = templates.text("{$kind#, Real, Real, Real}, Real", kind=context.kinds)
    return context.define("tail", "Add a tail that oscillates.", parameters, lines, results)
