"""The theorems of Gauss, Stokes and Green on boxes of coordinates: a divergence integrates to its flux.

The integral over each box is moved to its faces, from the highest dimension down. A face that closes after
a full turn cancels its opposite. One that has shrunk to the axis or the origin is written in Cartesian
components, where it is seen to vanish. Every flux is proved: by the normal form, and the laws' certificate.
"""

from collections.abc import Iterator, Mapping

import sympy as sp

from ..._errors import Unsupported
from ...algebra.fields import Coordinate, component_of
from ...algebra.functions import differentiate, is_unknown, shown
from ...algebra.normal import Domain, factorise
from ...algebra.tree import (
    BINDERS,
    ZERO,
    add,
    call,
    contains,
    div,
    free,
    jet,
    mul,
    ordered,
    rewrite,
    split_jet,
    sub,
    substitute,
    walk,
)
from ..asymptotics import Singularity, singularities
from ..prover import Prover
from .boxes import (
    Axis,
    Box,
    Edge,
    Integrands,
    as_integrals,
    axis_along,
    axis_of,
    collected,
    edges_of,
    inside,
    integrands_of,
    longest_calls,
)
from .conjugates import with_zeros
from .divisors import is_nonzero
from .fluxes import Flux, FluxFinder
from .ranking import has_unknowns, jets_in
from .reduction import Reducer
from .smoothness import at_end, curved_chart, in_cartesian_form


class Stokes:
    """Rewrites expressions into equal ones with fewer integrals.

    If it `encloses`, it starts from the box inside the stated faces: a flux through a closed surface may
    vanish by laws that hold in a volume which is not written.
    """

    def __init__(self, reducer: Reducer, domain: Domain, encloses: bool) -> None:
        self._reducer, self._domain, self._encloses = reducer, domain, encloses
        self._prover = reducer.laws.tabulator.setting.prover
        self.is_used = False
        # The user's variable along each axis.
        self._names: Mapping[sp.Symbol, sp.Symbol] = {}

    def on_the_faces(self, expr: sp.Expr) -> sp.Expr:
        """Raises `Unsupported` if its integrals are not over boxes."""
        stated = integrands_of(expr, self._domain)
        self._names = {
            axis_along(node): node.args[1][0] for node in walk(expr) if isinstance(node, sp.Integral)
        }
        for node in walk(expr, enter=lambda node: not isinstance(node, sp.Integral)):
            if isinstance(node, sp.Integral) and has_unknowns(node):
                self._require_convergence(node)
        enclosed = _enclosed_box(stated, self._domain) if self._encloses else None
        if self._encloses and enclosed is None and has_unknowns(expr):
            raise Unsupported("the faces enclose no box")
        rest = self._descended(stated if enclosed is None else {enclosed: ZERO, **stated})
        if any(curved_chart(split_jet(node)[0].func) for node in jets_in(*rest.values())):
            rest = self._descended(
                {box: self._normal(box, in_cartesian_form(part)) for box, part in rest.items()}
            )
        # To change the order of integration is worth while too.
        self.is_used |= max(map(len, stated)) > 1 and not rest
        return as_integrals(dict(self._with_azimuth(*item) for item in rest.items()))

    def _with_azimuth(self, box: Box, part: sp.Expr) -> tuple[Box, sp.Expr]:
        """Only under its own name is δ(φ − φ′) known to recur after a turn."""
        names = {
            axis: name
            for axis, name in self._names.items()
            if isinstance(name, Coordinate) and name.stem == "phi" and name not in free(part)
        }
        if not contains(part, sp.DiracDelta):
            return box, part
        edges = (edge._replace(variable=names.get(edge.variable, edge.variable)) for edge in box)
        return frozenset(edges), substitute(part, names)

    def _require_convergence(self, integral: sp.Integral) -> None:
        """It is taken to converge, which some choice of its unknowns must allow, and in any order."""
        for box, part in integrands_of(integral, self._domain).items():
            variables = frozenset(edge.variable for edge in box)
            within, closed = inside(box, self._domain), inside(box, self._domain, is_closed=True)
            is_finite, known = all(edge.is_finite for edge in box), with_zeros(part)
            if not is_finite and len(box) > 1:
                raise Unsupported("an infinite range is not exchanged with another")
            for place in _singular_factors(part, variables, closed):
                if not place.is_step and not _is_at_an_end(place, variables, within):
                    self._reducer.lacking[self._no_singularity("an integrand", place)] = None
                    raise Unsupported("an integrand is singular")
            is_bounded = all(
                place.is_step or place.is_continuous_there
                for place in singularities(known, variables, closed)
            )
            if not ((is_finite and is_bounded) or self._vanishes(known, self._domain)):
                raise Unsupported("an integral may diverge")

    def _is_radial(self, axis: Axis) -> bool:
        """The claim or a law declares its variable positive, as r and θ are."""
        signatures = self._reducer.laws.ranking.signatures.values()
        own = (variable for each in signatures for slot, variable in enumerate(each) if slot == axis.slot)
        return any(variable.is_positive for variable in (self._names.get(axis, axis), *own))

    def _no_singularity(self, subject: str, place: Singularity) -> str:
        return f"{subject} is not singular where {shown(substitute(place.offset, self._names))} vanishes"

    def _normal(self, box: Box, part: sp.Expr) -> sp.Expr:
        return part if contains(part, sp.DiracDelta, *BINDERS) else self._finder(box).normal(part)

    def _finder(self, box: Box) -> FluxFinder:
        return FluxFinder((edge.variable for edge in box), inside(box, self._domain), self._reducer)

    def _descended(self, stated: Integrands) -> Integrands:
        """What is left when each box has passed to its faces all that it can."""
        pending, rest = dict(stated), Integrands()
        while pending:
            box = max(pending, key=len)
            domain = inside(box, self._domain)
            integrand = domain.without_settled_steps(pending.pop(box))
            if box and not contains(integrand, sp.DiracDelta, *BINDERS):
                integrand, faces = self._without_divergence(box, integrand, pending)
                pending = collected([*pending.items(), *faces])
            if not self._vanishes(integrand, domain):
                integrand = self._reducer.reduced(integrand, domain)
                rest |= {} if self._vanishes(integrand, domain) else {box: self._normal(box, integrand)}
        return rest

    def _vanishes(self, expr: sp.Expr, domain: Domain) -> bool:
        return not contains(expr, sp.DiracDelta) and self._prover.vanishes(expr, domain)

    def _without_divergence(
        self, box: Box, integrand: sp.Expr, others: Integrands
    ) -> tuple[sp.Expr, list[tuple[Box, sp.Expr]]]:
        """The stated fluxes come off first. They tell which of the many fluxes of a law is meant."""
        finder, edges = self._finder(box), [edge for edge in edges_of(box) if edge.is_finite]
        every = [edge.variable for edge in edges]

        def lifts(by_area: bool) -> Flux:
            guesses = (
                (e.variable, _lifted(others.get(box - {e}, ZERO), e, self._domain, by_area)) for e in edges
            )
            return {variable: finder.normal(guess) for variable, guess in guesses if guess is not None}

        first, second = lifts(by_area=False), lifts(by_area=True)
        attempts = [
            (each, [v for v in every if v not in each]) for each in ([first, second][: 1 + (first != second)])
        ]
        for stated, directions in [*attempts, *([(first, every)] if first else [])]:
            if (found := finder.flux(sub(integrand, _divergence(stated)), directions)) is not None:
                parts = {v: finder.normal(add(stated.get(v, ZERO), found.get(v, ZERO))) for v in every}
                flux = {variable: part for variable, part in parts.items() if part is not ZERO}
                if (lack := self._lack(box, flux)) is not None:
                    self._reducer.lacking[lack] = None
                    continue
                self.is_used |= bool(flux)
                return sub(integrand, _divergence(flux)), [*_faces(box, flux)]
        return integrand, []

    def _lack(self, box: Box, flux: Flux) -> str | None:
        """Why the flux may not be smooth in the box, or may not reach its faces continuously."""
        variables = frozenset(edge.variable for edge in box)
        within, closed = inside(box, self._domain), inside(box, self._domain, is_closed=True)
        for edge in (edge for edge in box if edge.variable in flux):
            part, face = flux[edge.variable], inside(box - {edge}, self._domain)
            constants = (f for f, count in factorise(part)[1] if count < 0 and variables.isdisjoint(free(f)))
            if (divisor := next((f for f in constants if not is_nonzero(f, self._domain)), None)) is not None:
                return f"{shown(divisor)} is not zero"
            for place in _singular_factors(part, variables, closed):
                ends = (place._replace(offset=substitute(place.offset, {edge.variable: e})) for e in edge[1:])
                is_reached = place.is_continuous_there or all(end.is_avoided(face) for end in ends)
                if not (is_reached and _is_at_an_end(place, variables, within)):
                    return self._no_singularity("the flux", place)
            for place in _singular_factors(_charts_of_derivatives(part), variables, closed):
                return self._no_singularity("the position map", place)
            if (
                self._is_radial(edge.variable)
                and (function := _unbounded_at_an_end(part, edge, face)) is not None
            ):
                return f"{function} is regular at the origin and on the axis, as a field made by `unknown` is"
        return None


def _singular_factors(
    expr: sp.Expr, variables: frozenset[sp.Symbol], domain: Domain
) -> Iterator[Singularity]:
    for place in singularities(expr, variables, domain):
        is_product = not (place.is_step or place.offset is ZERO) and (
            not place.has_cut or domain.is_real(place.offset)
        )
        factors = [factor for factor, _ in factorise(place.offset)[1]] if is_product else [place.offset]
        yield from (each for f in factors if not (each := place._replace(offset=f)).is_avoided(domain))


def _is_at_an_end(place: Singularity, variables: frozenset[sp.Symbol], within: Domain) -> bool:
    """It is a whole face of the box, so that an integral up to it is an improper one in one variable."""
    return len(free(place.offset) & variables) == 1 and place.is_avoided(within)


def _charts_of_derivatives(flux: sp.Expr) -> sp.Expr:
    """A field's derivatives along its coordinates are bounded only where this has no singularity."""
    parts = []
    for function_call, orders in map(split_jet, jets_in(flux)):
        if (chart := curved_chart(function_call.func)) is not None and not chart.is_builtin and any(orders):
            place = dict(zip(chart.coords, function_call.args, strict=False))
            parts += [substitute(part, place) for part in (*chart.position, *chart.rotation)]
    return call(sp.Tuple, *parts)


def _divergence(flux: Flux) -> sp.Expr:
    return add(*(differentiate(part, variable) for variable, part in flux.items()))


def _faces(box: Box, flux: Flux) -> Iterator[tuple[Box, sp.Expr]]:
    for edge in edges_of(box):
        if (part := flux.get(edge.variable)) is not None:
            above = at_end(part, edge.variable, edge.stop, edge.start)
            yield box - {edge}, sub(above, substitute(part, {edge.variable: edge.start}))


def _unbounded_at_an_end(flux: sp.Expr, edge: Edge, face: Domain) -> sp.FunctionClass | None:
    """A plain function of r or θ may have a pole where the area of a face vanishes, as 1/r² has."""
    plain = (split_jet(node)[0] for node in jets_in(flux))
    function = next((c.func for c in plain if component_of(c.func) is None and edge.variable in c.args), None)
    ends = (end for end in edge[1:] if end in (ZERO, sp.pi))
    vanishes = (Prover().vanishes(substitute(flux, {edge.variable: end}), face) for end in ends)
    return function if function is not None and any(vanishes) else None


def _lifted(face: sp.Expr, edge: Edge, domain: Domain, by_area: bool) -> sp.Expr | None:
    """A guess at the flux inside a box whose value on one face cancels what is stated there.

    The symbol of that face's end becomes the variable, or else the flux varies as the face's area does.
    """
    axis, calls = edge.variable, longest_calls(face)

    def is_at(function_call: sp.Expr, end: sp.Expr) -> bool:
        if axis.slot is None:
            return end.is_Symbol and end in free(function_call)
        return function_call.args[axis.slot : axis.slot + 1] == (end,)

    for end, sign in ((edge.stop, sp.S.NegativeOne), (edge.start, sp.S.One)):
        if not (own := [each for each in calls if is_at(each, end)]) or contains(
            face, sp.DiracDelta, *BINDERS
        ):
            continue

        def moved(node: sp.Basic, end: sp.Expr = end, own: list[sp.Expr] = own) -> sp.Basic | None:
            if not is_unknown(node):
                return None
            function_call, orders = split_jet(node)
            if function_call in calls and function_call not in own:
                return ZERO
            is_moved = axis.slot is not None and is_at(function_call, end)
            arguments = (axis if is_moved and j == axis.slot else a for j, a in enumerate(function_call.args))
            return jet(call(function_call.func, *arguments), orders)

        part = mul(sign, rewrite(face, moved))
        if end.is_Symbol and not (by_area and axis.slot is not None):
            return substitute(part, {end: axis})
        area = _area(own[0], axis)
        if domain.is_nonzero(substitute(area, {axis: end})):
            return mul(part, div(area, substitute(area, {axis: end})))
    return None


def _area(function_call: sp.Expr, axis: sp.Symbol) -> sp.Expr:
    """The factors of a face's element of area that vary along the axis."""
    chart = curved_chart(function_call.func)
    if chart is None or axis.slot is None or axis.slot > 2:
        return sp.S.One
    coordinate = chart.coords[axis.slot]
    area = sp.Mul(*(scale for j, scale in enumerate(chart.scale) if j != axis.slot))
    place = {**dict(zip(chart.coords, function_call.args, strict=False)), coordinate: axis}
    return substitute(area.as_independent(coordinate, as_Add=False)[1], place)


def _enclosed_box(stated: Integrands, domain: Domain) -> Box | None:
    """The box of which the highest ones are faces: between two values of an argument, or inside a radius."""
    top = max(map(len, stated))
    faces = [box for box in stated if len(box) == top]
    whole = frozenset().union(*faces)
    if len(faces) > 1:
        return whole if len({edge.variable for edge in whole}) == len(whole) == top + 1 else None
    calls, variables = longest_calls(stated[whole]), {edge.variable for edge in whole}
    for slot in range(len(calls[0].args) if calls else 0):
        values = [*dict.fromkeys(each.args[slot] for each in calls)]
        if all(variables.isdisjoint(free(value)) and domain.is_real(value) for value in values):
            chart = curved_chart(calls[0].func)
            if len(values) == 2:
                ordered_values = values if domain.is_forward(*values) else values[::-1]
                return whole | {Edge(axis_of(slot), *ordered_values)}
            if len(values) == 1 and slot == 0 and top and chart is not None and chart.is_builtin:
                return whole | {Edge(axis_of(slot), ZERO, values[0])}
    moving = (
        argument for each in calls for argument in each.args if not variables.isdisjoint(free(argument))
    )
    radii = ordered(frozenset().union(*map(free, moving)) - variables)
    if len(radii) in (1, 2) and all(map(domain.is_positive, radii)):
        return whole | {Edge(axis_of("radius"), *[ZERO, *radii][-2:])}
    return None
