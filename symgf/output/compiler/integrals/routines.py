"""The routines that take an integral along its path.

integral        splits the range at the roots of polynomials, and takes each segment from both its ends
    scan        how far out a guard vanishes near the axis
    detour      how deep the path may go, if the integrand holds k + i0
    leg         panel after panel, outwards from an anchor
        panel
            node
                careful
    tail        windows, if the last leg oscillates
"""

from collections.abc import Mapping, Sequence

import sympy as sp

from ....algebra.tree import ZERO
from ..body import Body
from ..names import Names
from .context import Context, Integrand
from .features import Feature, coefficients_at, slopes_of_exponents, with_roots_to_split_at
from .legs import HANDED_ON, with_lists, write_leg
from .searches import write_detour, write_scan, write_waves
from .tails import write_tail
from .templates import Signature, Templates

# The most panels of an integral, and of one that is nested, so that all of them together end soon. Arbitrary.
_MOST_PANELS, _MOST_NESTED_PANELS = "2 * MOST_TERMS", "200"

_INTEGRAL = """
    if $gate$unread == 0:
        return {widen(0)}, False
    $setup
    $lower = min($first_end, $last_end)
    $upper = max($first_end, $last_end)
    $sense = -1 if $last_end < $first_end else 1
    $left = $most_panels if is_finite($first_end + $last_end) else 0
    $path
    $onset_of_waves
    $horizon = 0
    $horizons
    $total# = 0
    $error# = 0
    $rounding# = 0
    $size# = 0
    $position = $lower
    $origin = $lower
    $start = ENDLESS_LEG
    $pace = 0
    while $position < $upper and $left > 0:
        $following = $upper
        $breaks
        $segment
        $step = $span if $span < ENDLESS_LEG else min(8 if $position == 0 else 2 * abs($position), $onset)
        $totals, $cuts, $start, $pace, $left = $forwards
        $rest = $span - $start if $span < ENDLESS_LEG else 0
        if $rest > 0:
            $totals, $cuts, $stop, $step, $left = $backwards
        $origin = $position
        $position = $following
    $tail
    $error# = $error# + $doubt_of_ends * $size#
    return {finished_integral($total#, $error#, $rounding#, $size#, $left > 0)}, not $left > 0
"""
_ALONG_THE_AXIS = """
    $here = $position
    $there = $following
    $span = $following - $position if $following < ENDLESS_LEG else ENDLESS_LEG
    $tangent = 1
"""
_ALONG_THE_DETOUR = """
    $following = detour_corner($position, $following, $lower, $reach, $depth)
    $here = detour_point($position, $lower, $reach, $depth)
    $there = detour_point($following, $lower, $reach, $depth)
    $span = abs($there - $here) if $following < ENDLESS_LEG else ENDLESS_LEG
    $tangent = ($there - $here) / $span if $following < ENDLESS_LEG else 1
"""
_ONSET = """
    $phase, {$damping#} = $waves
    $onset = ONSET_RADIANS * FAR_POINT / $phase
"""
_TAIL = """
    if $start < ENDLESS_LEG and $left > 0:
        $totals, $left = $call
"""


def write_routines(
    integrands: Sequence[Integrand],
    arguments: Mapping[sp.Symbol, str],
    parameters: frozenset[sp.Symbol],
    names: Names,
    unconverged: str,
) -> dict[str, str]:
    templates, known = Templates(names), dict(arguments)
    for integrand in integrands:
        # The indices of sums, and the variables of outer integrals.
        known |= {symbol: names.new(symbol.name) for symbol in integrand.symbols if symbol not in known}
        templates.count = len(integrand.bodies)
        own = {symbol: known[symbol] for symbol in integrand.symbols}
        _write_integral(Context(integrand, templates, own, parameters, names, unconverged))
    return templates.sources


def _write_integral(context: Context) -> None:
    integrand, templates, features = context.integrand, context.templates, context.integrand.features
    is_endless, may_detour = integrand.stop is sp.oo, integrand.may_detour
    ends = [integrand.start, *[integrand.stop] * (not is_endless)]
    body, roots = _with_roots(context, ends)
    # A part of a tail may be faint and yet far wider than the rest. A high power moves it further out.
    hump = "PAST_SCALE" if any(guard.feature is Feature.PRODUCT for guard in features.guards) else "1"
    slopes = slopes_of_exponents(features.guards, integrand.variable)
    scales = (
        [*roots, *(f"linear_root({hump}, {body.stored(slope)})" for slope in slopes)] if is_endless else []
    )
    first_end, last_end = [*map(body.stored, ends), "ENDLESS_LEG"][:2]

    leg, path, tail = write_leg(context), list[str](), list[str]()
    onset = templates.lines("$onset = ENDLESS_LEG")
    if features.has_windows or may_detour:
        scan, waves = write_scan(context) if is_endless else None, write_waves(context)
    if may_detour:
        path = _reach_of_detour(context, roots, scan) if is_endless else templates.lines("$reach = $upper")
        path += templates.lines("$depth = $detour", detour=templates.call(write_detour(context, waves)))
    if features.has_windows:
        routine = write_tail(context, leg, waves, None if may_detour else scan)
        call = templates.call(routine, first="$start", step="$pace", budget="$left", **HANDED_ON)
        tail = templates.lines(with_lists(_TAIL), call=call)
        if not features.is_chirp:
            onset = templates.lines(_ONSET, waves=templates.call(waves, point="FAR_POINT"))

    def half(anchor: str, direction: str, length: str, **given: str) -> str:
        given |= {"heading": "$sense * $tangent", "first": "0", "budget": "$left", **HANDED_ON}
        return templates.call(leg, anchor=anchor, direction=direction, length=length, **given)

    is_rounded = not is_endless and not all(map(body.exactness.is_exact, ends))
    following, position, gate = map(templates.variable, ("following", "position", "gate"))
    lines = templates.lines(
        with_lists(_INTEGRAL),
        # The formula passes every symbol, and C warns of a parameter that nothing reads.
        unread="".join(f" + 0 * norm1({name})" for name in context.declared if name not in leg.parameters),
        setup=body.lines,
        first_end=first_end,
        last_end=last_end,
        most_panels=_MOST_NESTED_PANELS if integrand.is_inner or integrand.is_outer else _MOST_PANELS,
        path=path,
        onset_of_waves=onset,
        horizons=[
            templates.text("$horizon = widest_scale($horizon, $scale)", scale=scale) for scale in scales
        ],
        breaks=[f"{following} = nearer_break({position}, {following}, {root})" for root in roots],
        segment=templates.lines(_ALONG_THE_DETOUR if may_detour else _ALONG_THE_AXIS),
        forwards=half("$here", "$tangent", "$span", purpose="WHOLE_LEG"),
        backwards=half("$there", "-$tangent", "$rest", step="$rest", purpose="PLAIN_LEG"),
        tail=tail,
        doubt_of_ends="doubt_of_length($lower, $upper)" if is_rounded else "0",
    )
    summary = "The integrals over one range, and whether they missed their tolerance."
    parameters = {**context.declared, gate: "Real"}
    templates.define(integrand.name, summary, parameters, lines, templates.text("{Wide}, bool"))


def _with_roots(context: Context, ends: list[sp.Expr]) -> tuple[Body, list[str]]:
    """A body that has computed the roots at which the range may be split, and their names."""
    guards, x = context.integrand.features.guards, context.integrand.variable
    polynomials = [coefficients_at(polynomial, x, ZERO) for polynomial in with_roots_to_split_at(guards, x)]
    body, roots = context.body([*ends, *(c for listed in polynomials for c in listed)]), list[str]()
    for coefficients in polynomials:
        codes = [*map(body.stored, coefficients)]
        if len(codes) == 2:
            roots.append(body.named(f"linear_root({', '.join(codes)})", "root"))
        else:
            roots += [context.names.new("root", numbered=True) for _ in range(2)]
            body.lines.append(f"{roots[-2]}, {roots[-1]} = quadratic_roots({', '.join(codes)})")
    return body, roots


def _reach_of_detour(context: Context, roots: list[str], scan: Signature | None) -> list[str]:
    """The lines that find how far out the path must keep off the axis."""
    templates = context.templates
    scale, reach = map(templates.variable, ("scale", "reach"))
    first = "$scale / 16 if $scale > 0 else 1 / QUIET_RATIO"
    last = "QUIET_RATIO * ($scale if $scale > 0 else 1)"
    return [
        f"{scale} = 0",
        *(f"{scale} = least_scale({scale}, {root})" for root in roots),
        *templates.lines(
            "$reach = $lower + $found",
            found=templates.call(scan, origin="$lower", first=first, last=last) if scan else f"({first})",
        ),
        *(f"{reach} = past_root({reach}, {root})" for root in roots),
    ]
