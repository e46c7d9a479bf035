"""`hyper` as generators: one call and its derivatives, for all whose parameters differ by whole numbers.

With θ = z d/dz, the function obeys θ Π(θ + b − 1) F = z Π(θ + a) F. Raising an upper parameter a applies
1 + θ/a to it, and lowering a lower one b applies 1 + θ/(b − 1). The equation inverts both steps.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import pairwise, product
from typing import TYPE_CHECKING, NamedTuple

import sympy as sp

from ..functions import hyper
from ..tree import ONE, ZERO, add, call, div, mul, neg, power, sub
from .gammas import is_generically_pole_free, is_pole_free
from .ring import RationalFunction, Undefined, tidy

if TYPE_CHECKING:
    from .normal_form import NormalForm

# Arbitrary: the highest degree of a polynomial that is written out, and the most steps between two calls.
_MAX_DEGREE, _MAX_STEPS = 60, 24
CONTIGUITY = "hypergeometric: contiguous relations"
_DEFINITION = "definition of hyper"

Values = list[RationalFunction]


def convert(form: "NormalForm", expr: sp.Expr) -> RationalFunction | None:
    """`expr` has canonical arguments."""
    upper, lower = (sorted(group.args, key=lambda value: _place(form, value)) for group in expr.args[:2])
    z, domain = expr.args[2], form.domain
    if (in_order := hyper(upper, lower, z)) != expr:
        return form.convert(in_order)
    is_regular = all(is_generically_pole_free(domain, b) for b in lower)
    # Where a lower parameter is held at a pole, no limit in the parameters gives the value.
    form.used_an_integer |= not is_regular
    degree = min((-a for a in upper if a.is_Integer and a <= 0), default=None)
    if degree is not None and degree <= _MAX_DEGREE and -degree not in lower:
        return form.rewritten(_polynomial(upper, lower, z, int(degree)), _DEFINITION)
    if any(b.is_Integer and b <= 0 for b in lower) and all(is_pole_free(domain, a) for a in upper):
        raise Undefined("a lower parameter of hyper is zero or a negative integer")
    if not is_regular or len(upper) > len(lower) + 1:
        return None
    if z is ZERO:
        return form.rewritten(ONE, _DEFINITION)
    if (simpler := _of_lower_order(upper, lower, z)) is not None:
        return form.rewritten(simpler, CONTIGUITY)
    if z is ONE and len(upper) > len(lower):
        return _gauss_sum(form, *upper, *lower) if len(upper) == 2 else None
    for base in form.hyper_bases:
        if (result := _from_base(form, base, expr)) is not None:
            form.relations[CONTIGUITY] = None
            return result
    form.hyper_bases.append(expr)
    return None


def _place(form: "NormalForm", parameter: sp.Expr) -> tuple[str, sp.Expr]:
    """Parameters that differ by whole numbers share the first part."""
    whole = int(form.ring.split_constant(form.convert(parameter))[0].floor())
    return sp.srepr(form.argument(add(parameter, sp.Integer(-whole)))), sp.Integer(whole)


def _shifted(parameters: Sequence[sp.Expr], steps: int) -> list[sp.Expr]:
    return [add(value, sp.Integer(steps)) for value in parameters]


def _polynomial(upper: Sequence[sp.Expr], lower: Sequence[sp.Expr], z: sp.Expr, degree: int) -> sp.Expr:
    total = ONE
    for k in reversed(range(degree)):
        ratio = div(mul(*_shifted(upper, k)), mul(sp.Integer(k + 1), *_shifted(lower, k)))
        total = add(ONE, mul(ratio, z, total))
    return total


def _of_lower_order(upper: list[sp.Expr], lower: list[sp.Expr], z: sp.Expr) -> sp.Expr | None:
    """An upper parameter cancels a lower one that it exceeds by a whole number."""
    if not lower:
        return power(sub(ONE, z), neg(upper[0])) if upper else call(sp.exp, z)
    for (i, a), (j, b) in product(enumerate(upper), enumerate(lower)):
        gap, others = tidy(sub(a, b)), upper[:i] + upper[i + 1 :]
        if gap is ZERO:
            return hyper(others, lower[:j] + lower[j + 1 :], z)
        if gap.is_Integer and 0 < gap <= _MAX_STEPS:
            rest = hyper([a, *_shifted(others, 1)], _shifted(lower, 1), z)
            return add(hyper([sub(a, ONE), *others], lower, z), mul(div(mul(z, *others), mul(*lower)), rest))
    return None


def _gauss_sum(form: "NormalForm", a: sp.Expr, b: sp.Expr, c: sp.Expr) -> RationalFunction | None:
    """DLMF 15.4.20, and 15.4.24 for a polynomial."""
    domain, excess = form.domain, tidy(add(c, neg(a), neg(b)))
    if domain.is_positive(call(sp.re, excess)):
        top, bottom = (mul(*(call(sp.gamma, x) for x in xs)) for xs in ((c, excess), (sub(c, a), sub(c, b))))
        return form.rewritten(div(top, bottom), "hypergeometric: value at 1")
    for degree, other in ((tidy(neg(a)), b), (tidy(neg(b)), a)):
        if domain.is_integer(degree) and domain.is_nonnegative(degree):
            form.used_an_integer = True
            value = div(call(sp.rf, sub(c, other), degree), call(sp.rf, c, degree))
            return form.rewritten(value, "hypergeometric: value at 1")
    return None


class _State(NamedTuple):
    """A function by its parameters, with F, θF, θ²F, … below the order of its equation."""

    upper: Values
    lower: Values
    powers: Values


def _from_base(form: "NormalForm", base: sp.Expr, target: sp.Expr) -> RationalFunction | None:
    if base.args[2] != target.args[2] or any(len(base.args[j]) != len(target.args[j]) for j in (0, 1)):
        return None
    pairs = [pair for j in (0, 1) for pair in zip(base.args[j].args, target.args[j].args, strict=True)]
    gaps = [form.argument(sub(new, old)) for old, new in pairs]
    if not all(gap.is_Integer for gap in gaps) or sum(map(abs, gaps)) > _MAX_STEPS:
        return None
    steps, path = [int(gap) for gap in gaps], _Path(form, form.convert(base.args[2]))
    if len(set(steps)) == 1 and 0 < steps[0] <= len(base.args[1]) - (ONE in base.args[0].args):
        return form.ring.generator(target)
    with form.recording_divisors():
        state: _State | None = path.start(base)
        while state is not None and any(steps):
            state, steps = next(path.moves(state, steps), (None, steps))
    return None if state is None else state.powers[0]


class _Path:
    """Moves the parameters of a function of `z`, a step at a time."""

    def __init__(self, form: "NormalForm", z: RationalFunction) -> None:
        self.form, self.ring, self.z = form, form.ring, z

    def start(self, base: sp.Expr) -> _State:
        form, (upper, lower, z) = self.form, (base.args[0].args, base.args[1].args, base.args[2])
        # zʲ times the jth derivative, from which Stirling's numbers give the powers of θ.
        derivatives, weight = [], ONE
        for j in range(len(lower) + 1):
            above, below = _shifted(upper, j), _shifted(lower, j)
            generator = self.ring.generator(
                hyper([*map(form.argument, above)], [*map(form.argument, below)], z)
            )
            derivatives.append(self.ring.mul(form.convert(weight), generator))
            weight = mul(weight, z, div(mul(*above), mul(*below)))
        stirling = sp.functions.combinatorial.numbers.stirling
        powers = [
            self._dot([self.ring.number(int(stirling(i, j))) for j in range(i + 1)], derivatives)
            for i in range(len(derivatives))
        ]
        state = _State([*map(form.convert, upper)], [*map(form.convert, lower)], powers)
        if ONE in upper:
            # The 1 cancels k!, so Π(θ + b − 1) F − z Π(θ + a) F over the other a's is a constant.
            left = self._expanded([self._plus(b, -1) for b in state.lower])
            right = self._expanded([a for j, a in enumerate(state.upper) if j != upper.index(ONE)])
            right += [self.ring.zero] * (len(left) - len(right))
            *others, leading = (
                self.ring.sub(u, self.ring.mul(self.z, v)) for u, v in zip(left, right, strict=True)
            )
            powers[-1] = self._over(self.ring.sub(left[0], self._dot(others, powers)), leading)
        return state

    def moves(self, state: _State, steps: list[int]) -> Iterator[tuple[_State, list[int]]]:
        """Each step towards the target that does not divide by zero, with the steps that are then left."""
        count = len(state.upper)
        # A step that applies θ has the simplest divisor, so those come first.
        slots = sorted((j for j, n in enumerate(steps) if n), key=lambda j: (steps[j] > 0) != (j < count))
        for slot in [None] * (min(steps) > 0) + slots:
            move = [(1 if n > 0 else -1) * (slot in (None, j)) for j, n in enumerate(steps)]
            moved = [*map(self._plus, [*state.upper, *state.lower], move)]
            new = _State(moved[:count], moved[count:], [])
            try:
                powers = self._derivative(state) if slot is None else self._step(state, new, slot, move[slot])
            except Undefined:
                continue
            yield new._replace(powers=powers), [n - done for n, done in zip(steps, move, strict=True)]

    def _step(self, old: _State, new: _State, slot: int, direction: int) -> Values:
        is_upper = slot < len(old.upper)
        is_forward = (direction > 0) == is_upper
        source = old if is_forward else new
        shift = source.upper[slot] if is_upper else self._plus(source.lower[slot - len(old.upper)], -1)
        if is_forward:
            return [self._over(value, shift) for value in self._applied(self._extended(old), shift)]
        # θᵏG is known[k] + (−shift)ᵏ G, since (θ + shift) G = shift F. The equation of G then gives G.
        ring = self.ring
        known, weights = [ring.zero], [ring.one]
        for value in old.powers:
            known.append(ring.reduce(ring.mul(shift, ring.sub(value, known[-1]))))
            weights.append(ring.mul(ring.scale(shift, -1), weights[-1]))
        equation = self._equation(new)
        minus_g = self._over(self._dot(equation, known), self._dot(equation, weights))
        return [ring.reduce(ring.sub(u, ring.mul(w, minus_g))) for u, w in zip(known, weights, strict=True)][
            :-1
        ]

    def _derivative(self, state: _State) -> Values:
        """Every parameter rises by one: G is θF/z, but for a constant, and θ (1/z) = (1/z) (θ − 1)."""
        ring = self.ring
        top, bottom = reduce(ring.mul, state.lower, ring.one), reduce(ring.mul, state.upper, self.z)
        row, powers = self._extended(state)[1:], []
        while row:
            powers.append(self._over(ring.mul(top, row[0]), bottom))
            row = self._applied(row, ring.number(-1))
        return powers

    def _extended(self, state: _State) -> Values:
        """With the next power of θ, by the equation."""
        *others, leading = self._equation(state)
        return [*state.powers, self._over(self.ring.scale(self._dot(others, state.powers), -1), leading)]

    def _equation(self, state: _State) -> Values:
        """The coefficients of the powers of θ."""
        ring = self.ring
        left = self._expanded([ring.zero, *(self._plus(b, -1) for b in state.lower)])
        right = self._expanded(state.upper) + [ring.zero] * (len(left) - len(state.upper) - 1)
        return [ring.sub(u, ring.mul(self.z, v)) for u, v in zip(left, right, strict=True)]

    def _expanded(self, shifts: Values) -> Values:
        """The coefficients of Π(θ + shift)."""
        ring, row = self.ring, [self.ring.one]
        for shift in shifts:
            row = [ring.add(u, ring.mul(shift, v)) for u, v in pairwise([ring.zero, *row, ring.zero])]
        return row

    def _applied(self, powers: Values, shift: RationalFunction) -> Values:
        """The powers of θ on (θ + shift) F."""
        return [self.ring.add(high, self.ring.mul(shift, low)) for low, high in pairwise(powers)]

    def _plus(self, value: RationalFunction, number: int) -> RationalFunction:
        return self.ring.add(value, self.ring.number(number))

    def _dot(self, weights: Values, values: Values) -> RationalFunction:
        return self.ring.reduce(reduce(self.ring.add, map(self.ring.mul, weights, values)))

    def _over(self, top: RationalFunction, bottom: RationalFunction) -> RationalFunction:
        return self.ring.reduce(self.ring.mul(top, self.form.power(self.ring.reduce(bottom), -1)))
