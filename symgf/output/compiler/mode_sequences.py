"""Bessel and Legendre functions whose order or degree follows a loop's index.

`runtime/recurrences.py` has the steps.
"""

import sympy as sp

from ...algebra.normal import tidy
from ...algebra.tree import ONE, ZERO, Switch, add, call, free, mul, neg, sub, walk
from ..stability import LEGENDRE, Calls, LegendreP, NextOrder, RootSign, is_whole
from .rounding import Error
from .sequences import Carried, LoopState, Recurrence, whole_slope

_SPHERICAL = (sp.jn, sp.yn, sp.hn1, sp.hn2)
_CYLINDRICAL = (sp.besselj, sp.bessely, sp.hankel1, sp.hankel2)
_MODIFIED = (sp.besseli, sp.besselk)
_MINIMAL = (sp.jn, sp.besselj, sp.besseli)
# So many successive orders share a window. Derived: the next window keeps only two values of the last.
_MOST_SHARING = 3


def _gap(first: sp.Expr, second: sp.Expr) -> int | None:
    """Their difference, if that is a whole number."""
    difference = ZERO if first == second else tidy(sub(first, second))
    return int(difference) if difference.is_Integer else None


class BesselWindow(Recurrence):
    """Up to three successive orders of one function at one argument. `key` has the lowest."""

    def __init__(self, members: dict[sp.Expr, int], index: sp.Symbol, calls: Calls) -> None:
        super().__init__(min(members, key=members.__getitem__), index)
        self._members, self._span = members, max(members.values())
        order = self.key.args[0]
        self._is_whole = is_whole(order, calls.domain)
        # At a negative whole order these are the same functions but for their sign (DLMF 10.4.1, 10.27.1).
        self._is_mirrored = (
            self._is_whole and self.key.func not in _SPHERICAL and not calls.domain.is_nonnegative(order)
        )
        self._sense = -1 if whole_slope(order, index) < 0 and not self._is_mirrored else 1

    @classmethod
    def find(cls, node: sp.Expr, index: sp.Symbol, calls: Calls, peers: list[sp.Expr]) -> Recurrence | None:
        if node.func not in (*_SPHERICAL, *_CYLINDRICAL, *_MODIFIED) or index in free(node.args[1]):
            return None
        order, z = node.args
        is_stepped = is_whole(order, calls.domain) and any(
            isinstance(n, Switch | RootSign) for n in walk(order)
        )
        if not (whole_slope(order, index) or is_stepped):
            return None
        gaps = {
            peer: _gap(peer.args[0], order) for peer in peers if peer.func is node.func and peer.args[1] == z
        }
        places = {peer: gap for peer, gap in gaps.items() if gap is not None}
        lowest = min(places.values())
        while lowest + _MOST_SHARING <= 0:
            lowest = min(gap for gap in places.values() if gap >= lowest + _MOST_SHARING)
        members = {peer: gap - lowest for peer, gap in places.items() if 0 <= gap - lowest < _MOST_SHARING}
        return cls(members, index, calls)

    def _levels(self, loop: LoopState) -> tuple[sp.Expr, sp.Expr]:
        """The lowest level that a term needs, as a whole place and an offset that is the same in each."""
        order, span = self.key.args[0], sp.Integer(self._span)
        if self._is_mirrored:
            below = tidy(neg(add(order, span)))
            return Switch(order, Switch(below, ZERO, ZERO, below), ZERO, order), ZERO
        level = order if self._sense > 0 else tidy(neg(add(order, span)))
        if self._is_whole:
            return level, ZERO
        place = mul(sp.Integer(whole_slope(level, self.index)), self.index)
        return place, tidy(sub(level, place))

    def _single(self, level: sp.Expr, step: int) -> sp.Expr:
        """The function so many levels up."""
        order = add(level, sp.Integer(step))
        order = order if self._is_mirrored else tidy(order if self._sense > 0 else neg(order))
        known = (peer for peer in self._members if not self._is_mirrored and _gap(peer.args[0], order) == 0)
        return next(known, call(self.key.func, order, self.key.args[1]))

    def write(self, loop: LoopState) -> dict[sp.Expr, Carried]:
        body, function, span, sense = loop.body, self.key.func, self._span, self._sense
        lowest, fraction = self._levels(loop)
        z, place = loop.argument(self.key.args[1]), body.stored(lowest)
        offset = loop.invariant(f"{loop.argument(fraction).value} + {sense * 0.5 * (function in _SPHERICAL)}")
        parity = -1 if function in _MODIFIED else 1
        # Down the orders, I and K obey the same recurrence as up them, and J that of -z.
        sign = sense if parity > 0 else -1 if function is sp.besseli else 1
        signed, is_minimal = f"{sign} * {z.value}", function in _MINIMAL and sense > 0
        base, exponent, units, swing, peak = loop.variables("base exponent units swing peak")
        (top,), values = loop.variables("top", "NAN"), loop.variables("v " * 10)

        def at(position: str) -> str:
            return f"picked({position} - {base}, {', '.join(values)})"

        with loop.branch(f"{place} + {span} > {top}"):
            ends = [body.named(at(f"{top} - {back}"), "v") for back in (1, 0)]
            state = [offset, signed, str(parity), str(is_minimal), top, exponent, units, peak, *ends]
            loop.assign(
                [base, top, exponent, units, swing, peak, *values], f"next_window({', '.join(state)})"
            )
        is_lost = body.named(f"not ({base} <= {place} and {place} + {span} <= {top})", "lost")
        with loop.branch(is_lost):
            level = add(lowest, fraction)
            seeds = [loop.seed(self._single(level, step), is_lost, 1) for step in range(max(span, 1) + 1)]
            for member in self._members if body.is_wide else ():
                loop.seed(member, is_lost, 1)
            found = [body.names.new("w", numbered=True) for _ in range(3)]
            listed = ", ".join([*seeds, seeds[0]][:3])
            loop.assign(
                [exponent, units, swing, peak, *found],
                f"seeded_window({place} + {offset}, {z.value}, {listed})",
            )
            for value, name in zip(values, found, strict=False):
                loop.assign(value, name + ".real" * body.calls.is_real(self.key))
            loop.assign(base, place)
            loop.assign(top, f"{place} + {max(span, 1)}")
        # In units of the amplitude, |z f′| is about |z| + |order|.
        shift = loop.invariant(f"relative({z.error}, norm1({z.value}))")
        reach = loop.invariant(f"{1 + span} + norm1({z.value}) + abs({offset})")
        share = body.named(f"relative(EPSILON * {units} + ({reach} + abs({place})) * {shift}, 1)", "share")
        carried = {}
        for member, step in self._members.items():
            order = member.args[0]
            if self._is_mirrored:
                code = at(f"abs({body.stored(order)})")
                if parity > 0:
                    code += f" * alternating(lesser({body.stored(order)}, 0))"
            else:
                code = at(f"{place} + {step if sense > 0 else span - step}")
            value = body.named(code, "f")
            carried[member] = Carried(value, exponent, Error(0, f"{share} * (norm1({value}) + {swing})"))
        return carried


class DegreePair(Recurrence):
    """A Ferrers function and that of the next order, as their degree rises."""

    def __init__(self, key: sp.Expr, index: sp.Symbol, calls: Calls, upper: sp.Expr) -> None:
        super().__init__(key, index)
        self._upper, self.is_stable = upper, self._is_polynomial(key, calls)

    @staticmethod
    def _is_polynomial(node: sp.Expr, calls: Calls) -> bool:
        return node.func in (LegendreP, NextOrder) and all(is_whole(a, calls.domain) for a in node.args[:2])

    @classmethod
    def find(cls, node: sp.Expr, index: sp.Symbol, calls: Calls, peers: list[sp.Expr]) -> Recurrence | None:
        if node.func not in LEGENDRE or whole_slope(node.args[0], index) <= 0:
            return None
        degree, order, *rest = node.args
        if any(index in free(part) for part in (order, *rest)):
            return None
        is_polynomial = cls._is_polynomial(node, calls)
        function = LegendreP if is_polynomial else node.func

        def of_order(other: sp.Expr) -> sp.Expr:
            return call(function, degree, other, *rest)

        if order.is_Integer and order >= 0 and node.func is function:
            below = 0
            while below < order and of_order(order - below - 1) in peers:
                below += 1
            order -= below % 2
        upper = call(NextOrder, degree, order, *rest) if is_polynomial else of_order(add(order, ONE))
        return cls(of_order(order), index, calls, upper)

    def write(self, loop: LoopState) -> dict[sp.Expr, Carried]:
        body, (degree, order, *rest) = loop.body, self.key.args
        x, square, sine = map(loop.argument, rest)
        counter, n, slope = (
            body.plain(self.index),
            loop.argument(degree).value,
            whole_slope(degree, self.index),
        )
        given = loop.argument(order).value
        m = loop.invariant(f"abs({given})") if self.is_stable else given
        here, above, exponent, seeded = loop.variables("P P exponent share")
        (held,) = loop.variables("held", "NAN")
        for back in range(slope, 0, -1):
            loop.assign(
                [here, above], f"next_degree({n} - {back}, {m}, {x.value}, {square.value}, {here}, {above})"
            )
            if self.is_stable and not body.calls.domain.is_nonnegative(order):
                # At a negative order both have the factor (n − m)!/(n + m)! (DLMF 14.9.3).
                ratio = body.named(
                    f"({n} - {back - 1} + lesser({given}, 0)) / ({n} - {back - 1} - lesser({given}, 0))"
                )
                loop.assign(here, f"{ratio} * {here}")
                loop.assign(above, f"{ratio} * {above}")
        root = loop.invariant(f"sqrt(norm1({square.value}))")
        tests = [f"{held} + 1 == {counter}", f"{n} - {slope} >= abs({m})", f"is_finite({here} + {above})"]
        if not self.is_stable:
            # Elsewhere it may be the solution that falls.
            tests += [
                f"{x.value}.imag == 0",
                f"{square.value}.real > 0",
                f"({n} - {slope}) * {root} >= abs({m})",
            ]
        is_lost = body.named(f"not ({' and '.join(tests)})", "lost")
        with loop.branch(is_lost):
            first, second = (loop.seed(node, is_lost, 2) for node in (self.key, self._upper))
            found = [body.names.new("w", numbered=True) for _ in range(2)]
            loop.assign(
                [exponent, seeded, *found], f"seeded_pair({n}, {m}, {root}, {sine.value}, {first}, {second})"
            )
            for value, name in zip((here, above), found, strict=True):
                loop.assign(value, name + ".real" * body.calls.is_real(self.key))
        with loop.branch(f"is_off_scale(norm1({here}) + norm1({above}))"):
            bits = body.named(f"bits_in(norm1({here}) + norm1({above}))", "bits")
            loop.assign(here, f"shifted({here}, -{bits})")
            loop.assign(above, f"shifted({above}, -{bits})")
            loop.assign(exponent, f"{exponent} + {bits}")
        loop.assign(held, counter)
        # Each has the factor sine**m.
        drift = loop.invariant(f"(abs({m}) + 1) * relative({sine.error}, norm1({sine.value}))")
        errors = [body.names.new("error", numbered=True) for _ in range(2)]
        sizes = f"norm1({x.value}), {root}, norm1({here}), norm1({above})"
        loop.assign(
            errors, f"degree_errors(abs({n}), {m}, {sizes}, {seeded} + {drift}, {x.error}, {square.error})"
        )
        upper = Carried(f"({sine.value}) * {above}", exponent, Error(1, f"norm1({sine.value}) * {errors[1]}"))
        carried = {self.key: Carried(here, exponent, Error(1, errors[0])), self._upper: upper}
        if order.is_Integer and order >= 0:
            twin = call(self.key.func, degree, order + 1, *rest)
            carried[twin] = upper
            loop.seeds.update({twin: loop.seeds[self._upper]} if loop.seeds else {})
        return carried
