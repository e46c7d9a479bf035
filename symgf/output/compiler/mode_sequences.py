"""Bessel and Legendre functions whose order or degree follows a loop's index.

`runtime/recurrences.py` has the steps.
"""

import sympy as sp

from ...algebra.normal import tidy
from ...algebra.tree import ONE, ZERO, Switch, add, call, free, mul, neg, sub, walk
from ..stability import LEGENDRE, Calls, LegendreP, NextOrder, RootSign, is_whole
from .rounding import Error
from .sequences import Argument, Carried, LoopState, Recurrence, whole_slope

SPHERICAL = (sp.jn, sp.yn, sp.hn1, sp.hn2)
_CYLINDRICAL = (sp.besselj, sp.bessely, sp.hankel1, sp.hankel2)
_MODIFIED = (sp.besseli, sp.besselk)
REGULAR = (sp.besselj, sp.besseli, sp.jn)
# Each goes as exp(weight z) for a large z, and grows with its order where Re(weight z) ≤ 0.
OUTGOING = {sp.hankel1: "1j", sp.hn1: "1j", sp.hankel2: "-1j", sp.hn2: "-1j", sp.besselk: "-1"}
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
            self._is_whole and self.key.func not in SPHERICAL and not calls.domain.is_nonnegative(order)
        )
        self.outwards = int(self._is_mirrored or not whole_slope(order, index))
        self._sense = -1 if whole_slope(order, index) < 0 and not self._is_mirrored else 1

    @classmethod
    def find(cls, node: sp.Expr, index: sp.Symbol, calls: Calls, peers: list[sp.Expr]) -> Recurrence | None:
        if node.func not in (*SPHERICAL, *_CYLINDRICAL, *_MODIFIED) or index in free(node.args[1]):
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
        z, place = loop.injected(loop.argument(self.key.args[1])), body.stored(lowest)
        # The recurrence rounds 2/z, alike at every step.
        stepped = loop.injected(Argument(z.value, "0"), f"EPSILON * norm1({z.value})")
        offset = loop.invariant(f"{loop.argument(fraction).value} + {sense * 0.5 * (function in SPHERICAL)}")
        parity = -1 if function in _MODIFIED else 1
        # Down the orders, I and K obey the same recurrence as up them, and J that of -z.
        sign = sense if parity > 0 else -1 if function is sp.besseli else 1
        signed, is_minimal = f"{sign} * {stepped.value}", function in REGULAR and sense > 0
        base, exponent, units, swing, peak = loop.variables("base exponent units swing peak")
        (top,), values = loop.variables("top", "NAN"), loop.variables("v " * 10)

        def at(position: str) -> str:
            return f"picked({position} - {base}, {', '.join(values)})"

        with loop.branch(f"{place} + {span} > {top}"):
            ends = [body.named(at(f"{top} - {back}"), "v") for back in (1, 0)]
            state = [
                offset,
                signed,
                str(parity),
                str(is_minimal),
                loop.unseen(),
                top,
                exponent,
                units,
                peak,
                *ends,
            ]
            loop.assign(
                [base, top, exponent, units, swing, peak, *values], f"next_window({', '.join(state)})"
            )
        is_lost = body.named(f"not ({base} <= {place} and {place} + {span} <= {top})", "lost")
        with loop.branch(is_lost):
            level = add(lowest, fraction)
            seeds = [
                loop.seed(self._single(level, step), is_lost, 1, [z]) for step in range(max(span, 1) + 1)
            ]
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
            loop.assign(top, f"{place} + {max(span, 1)} if is_finite({' + '.join(found)}) else NAN")
        # In units of the amplitude, |z f′| is about |z| + |order|.
        shift = loop.invariant(f"relative({z.error}, norm1({z.value}))")
        least = loop.invariant(f"relative(({1 + span} + norm1({z.value}) + abs({offset})) * {shift}, 1)")
        each = loop.invariant(f"{shift} + relative({stepped.error}, norm1({z.value}))")
        share = body.named(f"{least} + EPSILON * {units} + abs({place}) * {each}", "share")
        if function in OUTGOING:
            # On its own side it has no zeros, so its error is in proportion to it.
            has_zeros = loop.invariant(
                f"0 if ({OUTGOING[function]} * {z.value}).real <= 0 and {z.value}.real >= 0 else 1"
            )
            swing = body.named(f"{has_zeros} * {swing}", "swing")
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


class _FerrersPair(Recurrence):
    """A Ferrers function, which is `key`, and that of the next order. A subclass supplies `_step`."""

    def __init__(self, node: sp.Expr, index: sp.Symbol, calls: Calls, peers: list[sp.Expr]) -> None:
        (degree, order, *rest), self.is_stable = node.args, self.is_polynomial(node, calls)
        function = LegendreP if self.is_stable else node.func

        def of_order(other: sp.Expr) -> sp.Expr:
            return call(function, degree, other, *rest)

        if order.is_Integer and order >= 0 and node.func is function:
            below = 0
            while below < order and of_order(order - below - 1) in peers:
                below += 1
            order -= below % 2
        super().__init__(of_order(order), index)
        self._upper = call(NextOrder, degree, order, *rest) if self.is_stable else of_order(add(order, ONE))

    @staticmethod
    def is_polynomial(node: sp.Expr, calls: Calls) -> bool:
        return node.func in (LegendreP, NextOrder) and all(is_whole(a, calls.domain) for a in node.args[:2])

    def _step(self, loop: LoopState, pair: list[str], given: list[str], root: str) -> str:
        """Write it, and return the test that it was sound. `given` is the code of each argument."""
        raise NotImplementedError

    def write(self, loop: LoopState) -> dict[sp.Expr, Carried]:
        body, (degree, order, *rest) = loop.body, self.key.args
        x, square, sine = map(loop.argument, rest)
        # Near the axis, a step rounds as if x had changed.
        bias = f"EPSILON * norm1({x.value})"
        if self.is_stable:
            x, square = loop.injected(x, bias), loop.injected(square)
        else:
            x = x._replace(error=f"({x.error} + {bias})")
        n, m = loop.argument(degree).value, loop.argument(order).value
        here, above, exponent, seeded = loop.variables("P P exponent share")
        root = loop.invariant(f"sqrt(norm1({square.value}))")
        is_sound = self._step(loop, [here, above], [n, m, x.value, square.value, sine.value], root)
        size = body.named(f"norm1({here}) + norm1({above})", "size")
        is_lost = body.named(f"not ({is_sound} and {size} < 1e200)", "lost")
        with loop.branch(is_lost):
            first, second = (loop.seed(f, is_lost, 2, [x, square, sine]) for f in (self.key, self._upper))
            found = [body.names.new("w", numbered=True) for _ in range(2)]
            call_of_seeds = f"seeded_pair({n}, {m}, {root}, {sine.value}, {first}, {second})"
            loop.assign([exponent, seeded, *found], call_of_seeds)
            for value, name in zip((here, above), found, strict=True):
                loop.assign(value, name + ".real" * body.calls.is_real(self.key))
        with loop.branch(f"not {is_lost} and is_off_scale({size})"):
            bits = body.named(f"bits_in({size})", "bits")
            loop.assign(here, f"shifted({here}, -{bits})")
            loop.assign(above, f"shifted({above}, -{bits})")
            loop.assign(exponent, f"{exponent} + {bits}")
        # Each has the factor sine**m.
        drift = loop.invariant(f"relative({sine.error}, norm1({sine.value}))")
        errors = [body.names.new("error", numbered=True) for _ in range(2)]
        sizes = f"abs({n}), abs({m}), norm1({x.value}), {root}, norm1({here}), norm1({above})"
        shares = f"{seeded} + (abs({m}) + 1) * {drift}, {loop.unseen() if self.is_stable else 1}"
        loop.assign(errors, f"pair_errors({sizes}, {shares}, {x.error}, {square.error})")
        upper = Carried(f"({sine.value}) * {above}", exponent, Error(1, f"norm1({sine.value}) * {errors[1]}"))
        carried = {self.key: Carried(here, exponent, Error(1, errors[0])), self._upper: upper}
        if order.is_Integer and order >= 0:
            twin = call(self.key.func, degree, order + 1, *rest)
            carried[twin] = upper
            loop.seeds.update({twin: loop.seeds[self._upper]} if loop.seeds else {})
        return carried


class DegreePair(_FerrersPair):
    """As the degree rises."""

    @classmethod
    def find(cls, node: sp.Expr, index: sp.Symbol, calls: Calls, peers: list[sp.Expr]) -> Recurrence | None:
        if node.func not in LEGENDRE or any(index in free(part) for part in node.args[1:]):
            return None
        return cls(node, index, calls, peers) if whole_slope(node.args[0], index) > 0 else None

    def _step(self, loop: LoopState, pair: list[str], given: list[str], root: str) -> str:
        body, (n, order, x, square, _), (held,) = loop.body, given, loop.variables("held", "NAN")
        counter, slope = body.plain(self.index), whole_slope(self.key.args[0], self.index)
        m = loop.invariant(f"abs({order})") if self.is_stable else order
        for back in range(slope, 0, -1):
            loop.assign(pair, f"next_degree({n} - {back}, {m}, {x}, {square}, {', '.join(pair)})")
            if self.is_stable and not body.calls.domain.is_nonnegative(self.key.args[1]):
                ratio = body.named(f"negative_order_ratio({n} - {back}, {order})")
                for value in pair:
                    loop.assign(value, f"{ratio} * {value}")
        tests = [f"{held} + 1 == {counter}", f"{n} - {slope} >= abs({m})"]
        if not self.is_stable:
            # Elsewhere it may be the solution that falls.
            tests += [f"{x}.imag == 0", f"{square}.real > 0", f"({n} - {slope}) * {root} >= abs({m})"]
        is_sound = body.named(" and ".join(tests), "sound")
        loop.assign(held, counter)
        return is_sound


class OrderPair(_FerrersPair):
    """At a whole degree, as the modulus of the order falls. Upwards the recurrence is unstable."""

    outwards = -1

    @classmethod
    def find(cls, node: sp.Expr, index: sp.Symbol, calls: Calls, peers: list[sp.Expr]) -> Recurrence | None:
        if not cls.is_polynomial(node, calls) or any(
            index in free(a) for a in (node.args[0], *node.args[2:])
        ):
            return None
        return cls(node, index, calls, peers)

    def _step(self, loop: LoopState, pair: list[str], given: list[str], root: str) -> str:
        (n, m, x, square, sine), (held,) = given, loop.variables("held", "NAN")
        test = f"abs({held}) == abs({m}) + 1 and {held} * {m} >= 0 and abs({held}) <= {n}"
        # On the axis only the order 0 is left.
        is_sound = loop.body.named(f"{test} and ({sine} != 0 or {m} != 0)", "sound")
        with loop.branch(is_sound):
            loop.assign(pair, f"lower_order({n}, {held}, {x}, {square}, {sine}, {', '.join(pair)})")
        loop.assign(held, m)
        return is_sound
