"""A goal in the plane of one complex symbol: its regions of analyticity, their edges, and the origin."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import product

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import is_member, member_of
from ...algebra.normal import NEGATIVE, NIL, NONZERO, POSITIVE, Domain, Fact, Undefined, sectors, tidy, within
from ...algebra.tree import (
    ONE,
    ZERO,
    call,
    free,
    is_infinite,
    mul,
    neg,
    rewrite,
    split_jet,
    sub,
    substitute,
    walk,
)
from ..prover import Prover
from ..series import NeedsCases
from . import integrals, sums
from .analyticity import Cut, cuts_in, without_even_roots
from .goals import Goals, Lacks, Violates
from .ranges import Ranged

# Angles are in units of π. The axes, in the order in which a line is sought.
_AXES = tuple(map(Fraction, ("0", "1", "1/2", "-1/2", "-1")))
# The side of a ray on which a wedge lies.
_CLOCKWISE, _ANTICLOCKWISE = 1, -1
_INFINITE_AT_ZERO = (sp.log, sp.bessely, sp.besselk, sp.hankel1, sp.hankel2)


class Plane:
    def __init__(self, goals: Goals, expr: sp.Expr, z: sp.Symbol, domain: Domain) -> None:
        """Raises `Unsupported` if the goal is not analytic in z."""
        self.goals, self.z, self.domain, self.outside = goals, z, domain, domain.bind(z, "complex")
        self.has_reached_a_line = False
        self._rings: Sequence[Fact] = ()
        self._on_rays: dict[tuple[Fraction, int | None], bool] = {}
        self._read(expr)

    def _read(self, expr: sp.Expr) -> None:
        z, self.expr = self.z, expr
        self.cuts = list(dict.fromkeys(cuts_in(expr, z, self.outside)))
        outermost = walk(expr, enter=lambda node: not isinstance(node, sp.Sum | sp.Integral))
        binders = [node for node in outermost if isinstance(node, sp.Sum | sp.Integral) and z in free(node)]
        self.ranges = [Ranged(node.func, node.args[0], *node.args[1]) for node in binders]
        if any(cut.node.is_Pow and not cut.ranges for cut in self.cuts):
            stand_ins = {node: sp.Dummy() for node in binders}
            closed = without_even_roots(self.goals, rewrite(expr, stand_ins.get), z, self.outside)
            self.cuts = [*(cut for cut in self.cuts if cut.ranges), *cuts_in(closed, z, self.outside)]

    def holds_about_real_axis(self, facts: Sequence[Fact], is_rightward: bool) -> bool:
        """With each point, this region holds the segment from it to the real axis.

        If it `is_rightward`, it is a half-plane that holds every large real number.
        """
        region, x = _assuming(self.outside, facts), self._real_symbol(is_rightward)
        if region is None or not all(self._avoids(cut, cut.offset, region) for cut in self.cuts):
            return False
        on_axis = {call(sp.re, self.z): x, call(sp.im, self.z): ZERO, self.z: x}
        line = _assuming(self.outside, [(rewrite(e, on_axis.get), signs & ~NIL) for e, signs in facts])
        return line is not None and self._is_analytic(region) and self._on_line(x, line)

    def holds_in_sector(self, rings: Sequence[Fact], sector: int) -> bool:
        """`rings` are conditions on |z|, so that a wedge holds the arc from each point to any of its rays."""
        self._rings = rings
        if not self.cuts and sector == sectors.PLANE:
            region = _assuming(self.outside, rings)
            if region is not None and self._is_analytic(region, quietly=True):
                return self._on_ray(Fraction(0))
        if sectors.signs_along(sector, 0) & POSITIVE == 0 and sector & sectors.CUT:
            self._read(substitute(self.expr, {self.z: neg(self.z)}))
            sector, self.domain = sectors.product(sector, sectors.CUT), self._mirrored_domain()
        wedges, rays = _parts_of(sector)
        return (
            all(self._in_wedge(*wedge) for wedge in wedges)
            and all(self._on_edge(angle, wedges) for angle in rays)
            and (self.domain.is_nonzero(self.z) or self._at_origin(sector))
        )

    def _mirrored_domain(self) -> Domain:
        facts = [(substitute(expr, {self.z: neg(self.z)}), signs) for expr, signs in self.domain.facts]
        return _assuming(self.outside, facts) or self.outside

    def _in_wedge(self, low: Fraction, high: Fraction) -> bool:
        """In the open wedge. One that a cut may cross is divided."""
        angle = call(sp.arg, self.z)
        sides = [(sub(angle, _times_pi(low)), POSITIVE), (sub(_times_pi(high), angle), POSITIVE)]
        wedge = _assuming(self.outside, [(self.z, NONZERO), *sides, *self._rings])
        if wedge is None:
            return False
        for cut in self.cuts:
            # An analytic offset that has a zero in an open set is negative nearby.
            if not cut.inside(wedge).is_off_cut(cut.offset):
                inside = (each for each in self._angles_of(cut) if low < each < high)
                if (middle := next(inside, None)) is None:
                    return False
                halves = [(low, middle), (middle, high)]
                return all(self._in_wedge(*half) for half in halves) and self._on_edge(middle, halves)
        return self._is_analytic(wedge) and self._on_a_line_of(low, high)

    def _angles_of(self, cut: Cut) -> Iterator[Fraction]:
        """The rays on which it lies, or else those on which most cuts do."""
        if (found := cut.as_power(self.z, self.outside)) is None:
            yield from _AXES
            return
        exponent, turn = found
        reach = int(abs(exponent) + abs(turn)) + 1
        angles = ((odd - turn) / exponent for odd in range(-reach, reach + 1) if odd % 2)
        yield from (angle for angle in angles if sectors.angle_of(sectors.ray(angle)) is not None)

    def _on_a_line_of(self, low: Fraction, high: Fraction) -> bool:
        """An axis if possible. An edge will do where the goal is continuous, by Schwarz's reflection."""
        for axis in (axis for axis in _AXES if low < axis < high):
            if not axis or not self._has_cuts_on_axes:
                return self._on_ray(axis)
        edges = sorted(((low, _ANTICLOCKWISE), (high, _CLOCKWISE)), key=lambda item: abs(item[0]))
        # Cuts that start at ±1 or ±i leave a part of an axis free.
        pieces = (POSITIVE, NEGATIVE) if self._has_cuts_on_axes and not self._rings else ()
        for (edge, side), piece in product(edges, (None, *pieces)):
            if edge in _AXES and self._extends_to(edge, side, piece):
                return self._on_ray(edge, piece)
        return self._on_ray((low + high) / 2)

    @property
    def _has_cuts_on_axes(self) -> bool:
        return any(cut.as_power(self.z, self.outside) is None for cut in self.cuts)

    def _on_edge(self, angle: Fraction, wedges: Sequence[tuple[Fraction, Fraction]]) -> bool:
        """By continuity from a wedge in which the goal holds, or else as a goal of its own."""
        sides = [_CLOCKWISE for _, high in wedges if high == angle]
        sides += [_ANTICLOCKWISE for low, _ in wedges if (low - angle) % 2 == 0]
        return any(self._extends_to(angle, side) for side in sides) or self._on_ray(angle)

    def _extends_to(self, angle: Fraction, side: int, piece: int | None = None) -> bool:
        """The goal is continuous up to this ray from that side."""
        x, value, line = self._ray(angle, piece)
        if line is None:
            return False
        principal = angle if angle > -1 else -angle
        for cut in self.cuts:
            if (found := cut.as_power(self.z, self.outside)) is None:
                if not self._avoids(cut, substitute(cut.offset, {self.z: value}), line):
                    return False
            elif (found[0] * principal + found[1]) % 2 == 1 and not (
                found[0] * side > 0 and cut.is_continuous_from_above
            ):
                return False
        return self._is_analytic(line, x, value, quietly=True)

    def _avoids(self, cut: Cut, offset: sp.Expr, domain: Domain) -> bool:
        inside, offset = cut.inside(domain), tidy(offset)
        return inside.is_off_cut(offset) and inside.is_nonzero(offset)

    def _is_analytic(
        self, part: Domain, x: sp.Symbol | None = None, value: sp.Expr | None = None, quietly: bool = False
    ) -> bool:
        """Its sums and integrals are. On a line z is `value`, a multiple of x."""
        x, value = x or self.z, value or self.z

        def require() -> bool:
            for each in self.ranges:
                moved = each._replace(term=substitute(each.term, {self.z: value}))
                (sums if each.is_sum else integrals).require_analytic(self.goals, moved, x, part)
            return True

        before = len(self.goals.lacking)
        try:
            return self._blaming(require, part, value)
        except NeedsCases as needed:
            # Parts of the region would each need a line of their own.
            if x not in free(needed.split.argument):
                raise
            return False
        except Unsupported:
            return False
        finally:
            if quietly:
                del self.goals.lacking[before:]

    def _real_symbol(self, is_positive: bool) -> sp.Dummy:
        return sp.Dummy(self.z.name, **{"positive" if is_positive else "real": True})

    def _ray(self, angle: Fraction, piece: int | None) -> tuple[sp.Dummy, sp.Expr, Domain | None]:
        """`piece` is the sign of |z| − 1, if only that part is meant."""
        x = self._real_symbol(is_positive=True)
        size = {call(sp.Abs, self.z): x}
        line = _assuming(self.outside, [(rewrite(expr, size.get), signs) for expr, signs in self._rings])
        line = line and line.assume(sub(x, ONE), piece) if piece else line
        return x, mul(sp.exp(sp.I * _times_pi(angle)), x), line

    def _on_ray(self, angle: Fraction, piece: int | None = None) -> bool:
        key = angle % 2, piece
        if key not in self._on_rays:
            _, value, line = self._ray(angle, piece)
            self._on_rays[key] = line is not None and self._on_line(value, line)
        return self._on_rays[key]

    def _on_line(self, value: sp.Expr, line: Domain) -> bool:
        self.has_reached_a_line = True
        goal = substitute(self.expr, {self.z: value})
        return self._blaming(lambda: self.goals.proves(goal, line), line, value)

    def _blaming(self, work: Callable[[], bool], part: Domain, value: sp.Expr) -> bool:
        """A condition that fails in this part is the claim's fault only if the claim covers the part."""
        lacking = self.goals.lacking
        before, holds = len(lacking), False
        try:
            holds = work()
        except Lacks as condition:
            lacking.append(condition)
        if any(isinstance(each, Violates) for each in lacking[before:]):
            moved = ((substitute(expr, {self.z: value}), signs) for expr, signs in self.domain.facts)
            if not all(within(part.sign(expr), signs) for expr, signs in moved):
                lacking[before:] = [Lacks(*each.args) for each in lacking[before:]]
        return holds

    def _at_origin(self, sector: int) -> bool:
        """By continuity, or since the goal has no value there, or as a goal of its own."""
        if any(self._is_infinite_at_origin(cut) for cut in self.cuts):
            return True
        try:
            if self._is_continuous_at_origin(sector):
                return True
        except Undefined:
            pass
        goal = substitute(self.expr, {self.z: ZERO})
        try:
            Prover().unproved_cases(goal, self.outside, stop_early=True)
        except Undefined:
            return True
        return self.goals.proves(goal, self.outside)

    def _is_infinite_at_origin(self, cut: Cut) -> bool:
        lengths = (
            ONE if is_infinite(r.start) or is_infinite(r.stop) else sub(r.stop, r.start) for r in cut.ranges
        )
        if any(each.is_sum for each in cut.ranges) or not all(map(self.outside.is_positive, lengths)):
            return False
        return cut.node.func in _INFINITE_AT_ZERO and cut.as_power(self.z, self.outside) is not None

    def _is_continuous_at_origin(self, sector: int) -> bool:
        """A power or a Bessel function is continuous at its branch point if it has a value there."""
        for cut in self.cuts:
            is_from_origin = cut.is_continuous_from_above and cut.as_power(self.z, self.outside)
            if not is_from_origin and not self._avoids(
                cut, substitute(cut.offset, {self.z: ZERO}), self.outside
            ):
                return False
        # Terms of the form zᵃ g(z), with one a, converge at the centre of a circle on which they converge.
        return not self.ranges or (
            sector == sectors.PLANE
            and all(self._is_common_power(cut) for cut in self.cuts if cut.ranges)
            and self._extends_to(Fraction(1), _CLOCKWISE)
        )

    def _is_common_power(self, cut: Cut) -> bool:
        """It is a factor of its term, and z to a power that changes only by integers along the range."""
        (each, *inner), node = cut.ranges, split_jet(cut.node)[0]
        is_regular = is_member(node.func) and member_of(node.func).is_regular_at_origin
        if inner or cut.as_power(self.z, self.outside) != (1, 0) or not (node.is_Pow or is_regular):
            return False
        order = node.exp if node.is_Pow else node.args[0]
        change = tidy(sub(order, substitute(order, {each.variable: ZERO})))
        in_sums = (part for part in walk(each.term) if part.is_Add or (part.is_Function and part != node))
        return (
            not any(split_jet(cut.node)[1][:-1])
            and self.z not in free(order)
            and each.inside(self.outside).is_integer(change)
            and cut.node not in walk(*in_sums)
        )


def _assuming(domain: Domain, facts: Sequence[Fact]) -> Domain | None:
    part: Domain | None = domain
    for fact in facts:
        part = part and part.assume(*fact)
    return part


def _times_pi(angle: Fraction) -> sp.Expr:
    return sp.Rational(angle.numerator, angle.denominator) * sp.pi


def _parts_of(sector: int) -> tuple[list[tuple[Fraction, Fraction]], list[Fraction]]:
    """Open wedges that do not hold the negative axis, and the rays that they leave."""
    wedges, rays = [], [Fraction(1)] if sector & sectors.CUT else []
    for arc in sectors.arcs(sector & ~sectors.CUT):
        low, high, with_low, with_high = sectors.extent(arc)
        wedges += [(low, high)] if low < high else []
        rays += dict.fromkeys([low] * with_low + [high] * with_high)
    return wedges, rays
