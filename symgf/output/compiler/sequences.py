"""Functions of a loop's index that it carries from term to term: what they share, and the first-order ones.

Each knows for which term it holds values. Where that is not the one before, or a step would be unstable, it
is seeded anew from the routine for single values. So it is right in whatever order the terms come.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

import sympy as sp

from ...algebra.normal import tidy
from ...algebra.tree import ONE, ZERO, add, call, free, mul, power, substitute
from ..stability import Calls, factors_of
from .perturbations import generic_size
from .rounding import Error

if TYPE_CHECKING:
    from .body import Body

# An order or a degree may rise by so much with each term. Arbitrary, but within a window.
STEEPEST = 4
# A function whose single value costs no recurrence is seeded again after so many terms, which bounds its
# error. Arbitrary.
_LONGEST_RUN = 32
# The units that a running product loses besides its steps'. Fitted to errors that add in quadrature.
_PRODUCT_UNITS = 3.0


class Carried(NamedTuple):
    """The code of a mantissa, of its exponent and of its error, and its entry in `LoopState.seeds`."""

    mantissa: str
    exponent: str
    error: Error
    seed: tuple[str, str] | None = None


class Argument(NamedTuple):
    """The code of a plain number that is the same in every term, and of its absolute error."""

    value: str
    error: str


def slope_of(form: sp.Expr, index: sp.Symbol) -> sp.Expr | None:
    """None unless the form is linear in the index."""
    if index not in free(form) or form == index:
        return ONE if form == index else ZERO
    moving = [part for part in form.args if index in free(part)]
    if not (form.is_Add or (form.is_Mul and len(moving) == 1)):
        return None
    slopes = [slope_of(part, index) for part in moving]
    if None in slopes:
        return None
    return add(*slopes) if form.is_Add else mul(*slopes, *(a for a in form.args if index not in free(a)))


def whole_slope(form: sp.Expr, index: sp.Symbol) -> int:
    """0 unless the form changes by a small whole number with each term."""
    slope = slope_of(form, index)
    slope = slope if slope is None or slope.is_Rational else tidy(slope)
    return int(slope) if slope is not None and slope.is_Integer and abs(slope) <= STEEPEST else 0


class Recurrence:
    """How a loop carries `node`, or a few functions at once. A subclass supplies `find` and `write`.

    Attributes
    ----------
    key
        The function whose exponent this one shares. It is written with all that have the same key.
    is_scaled
        False if the exponent is always 0.
    is_stable
        False if many terms may have to be seeded.
    outwards
        1 if it needs the modulus of the index to rise, and -1 if to fall.
    """

    outwards = 0

    is_scaled = is_stable = True
    # Whether the wide numbers need it too, since a single value costs a recurrence.
    is_costly = True

    def __init__(self, key: sp.Expr, index: sp.Symbol) -> None:
        self.key, self.index = key, index

    @classmethod
    def find(cls, node: sp.Expr, index: sp.Symbol, calls: Calls, peers: list[sp.Expr]) -> "Recurrence | None":
        """`peers` are the calls of the same function elsewhere in the formula."""
        raise NotImplementedError

    def write(self, loop: "LoopState") -> dict[sp.Expr, Carried]:
        raise NotImplementedError


class LoopState:
    """What a recurrence needs of the innermost open loop.

    Attributes
    ----------
    seeds
        In wide numbers, the names of a flag that a function was seeded at this term, and of that value.
    """

    def __init__(self, body: "Body") -> None:
        self.body, self.seeds = body, dict[sp.Expr, tuple[str, str]]()
        # Outside a loop there is only one term.
        self._before, self.step = body.scopes[-2:][0].lines, body.scopes[-1].step

    def variables(self, stems: str, start: str = "0") -> list[str]:
        """They keep their values from term to term."""
        names = [self.body.names.new(stem, numbered=True) for stem in stems.split()]
        self._before += [f"{name} = {start}" for name in names]
        return names

    def assign(self, targets: str | list[str], code: str) -> None:
        self.body.lines.append(f"{targets if isinstance(targets, str) else ', '.join(targets)} = {code}")

    def invariant(self, code: str) -> str:
        """A name for code that is the same in every term."""
        name = self.body.names.new("t", numbered=True)
        self._before.append(f"{name} = {code}")
        return name

    @contextmanager
    def branch(self, condition: str) -> Iterator[None]:
        """Its statements run only where the condition holds, so what they compute is not known after it."""
        scopes = self.body.scopes
        outer, scopes[-1] = scopes[-1], scopes[-1].forked()
        yield
        inside, scopes[-1] = scopes[-1].lines, outer
        outer.lines += [f"if {condition}:", *(f"    {line}" for line in inside)]

    def argument(self, node: sp.Expr) -> Argument:
        body = self.body
        with body.hoisted(node):
            if body.exactness.is_exact(node):
                return Argument(body.stored(node), "0")
            if not body.is_wide:
                error = body.rounding.of(node)
                error = error._replace(units=0) if node in body.harmless else error
                return Argument(body.stored(node), body.named(body.rounding.absolute(node, error), "error"))
            wide = body.named(("as_if_exact({})" if node in body.harmless else "{}").format(body.wide(node)))
            value = body.named(f"narrow({wide}){'.real' * body.calls.is_real(node)}")
            return Argument(value, body.named(f"error_of({wide})", "error"))

    def unseen(self) -> str:
        """The code of 1, or of 0 in a trial. That rounds anew whatever follows from an injected number."""
        trial = self.body.carried.trial
        return self.invariant(f"1 if {trial} == 0 else 0") if trial else "1"

    def injected(self, given: Argument, more: str = "0") -> Argument:
        """With the error `more` besides. In a trial it is moved by its error, and then counts as exact.

        Its error is the same in every term, and so its effects cancel as the terms do. No estimate sees that.
        """
        carried, known = self.body.carried, self.body.scopes[-2].results
        error = " + ".join(part for part in (given.error, more) if part != "0") or "0"
        if not carried.trial or error == "0":
            return Argument(given.value, f"({error})")
        if (key := f"injected({given.value}, {more})") not in known:
            carried.injections += 1
            steps = (
                generic_size(carried.injections, j, least=0.5) * (-1) ** (j * carried.injections // 2)
                for j in (0, 2)
            )
            moved = f"injected({given.value}, {error}, {carried.trial}, {', '.join(map(str, steps))})"
            known[key] = [*map(self.invariant, (moved, f"{error} if {carried.trial} == 0 else 0"))]
        return Argument(*known[key])

    def seed(self, node: sp.Expr, flag: str, orders: int, others: Sequence[Argument] = ()) -> str:
        """Its single value as a `Wide`, with the error that its first `orders` arguments bring."""
        body = self.body
        if body.is_wide and node not in self.seeds:
            (name,) = self.variables("seed", "widen(0)")
            self.assign(name, body.wide_numbers.single_value(node))
            self.seeds[node] = flag, name
        if body.is_wide:
            return self.seeds[node][1]
        routine = body.calls.of(node)
        if not (routine.is_wide and all(map(body.exactness.is_exact, node.args[:orders]))):
            return body.named(body.wide_numbers.single_value(node))
        if not others:
            return body.named(body.call_result(node))
        given = [*map(body.stored, routine.arguments[: -len(others)]), *(other.value for other in others)]
        return body.named(body.called(routine, given))


class RunningProduct(Recurrence):
    """A power, an exponential, a Γ or a rising factorial: each term's is the last one's times `ratio`."""

    def __init__(self, key: sp.Expr, index: sp.Symbol, ratio: sp.Expr) -> None:
        super().__init__(key, index)
        self._ratio, self.is_costly = ratio, key.func is sp.rf
        # The powers of i are the only ones that are known to stay on the unit circle.
        self.is_scaled = factors_of(power(ratio, 4)) != (1, {})

    @classmethod
    def find(cls, node: sp.Expr, index: sp.Symbol, calls: Calls, peers: list[sp.Expr]) -> Recurrence | None:
        ratio = cls._ratio_of(node, index)
        if ratio is None:
            return None
        found = cls(node, index, ratio)
        # Any other phase has exact zeros in its parts, which a product would miss; and a sign costs nothing.
        is_quarter_turn = not found.is_scaled and not calls.is_real(node)
        return found if calls.of(node).is_wide or is_quarter_turn else None

    @classmethod
    def _ratio_of(cls, node: sp.Expr, index: sp.Symbol) -> sp.Expr | None:
        if node.func is sp.gamma:
            return cls._gamma_ratio(node.args[0], index)
        if node.func is sp.rf:
            above, below = (cls._gamma_ratio(z, index) for z in (tidy(add(*node.args)), node.args[0]))
            return None if above is None or below is None else mul(above, power(below, -1))
        if node.is_Pow and node.base.func is sp.gamma and node.exp == -1:
            ratio = cls._gamma_ratio(node.base.args[0], index)
            return None if ratio is None else power(ratio, -1)
        if not (node.func is sp.exp or (node.is_Pow and index not in free(node.base))):
            return None
        slope = slope_of(node.args[-1], index)
        return None if slope is None else power(node.base, slope) if node.is_Pow else call(sp.exp, slope)

    @staticmethod
    def _gamma_ratio(z: sp.Expr, index: sp.Symbol) -> sp.Expr | None:
        slope = whole_slope(z, index)
        if not slope:
            return None if index in free(z) else ONE
        steps = range(-slope, 0) if slope > 0 else range(-slope)
        return power(mul(*(tidy(add(z, sp.Integer(j))) for j in steps)), 1 if slope > 0 else -1)

    def write(self, loop: LoopState) -> dict[sp.Expr, Carried]:
        body, node = loop.body, self.key
        counter, part = body.plain(self.index), ".real" * body.calls.is_real(node)
        value, exponent, share, age = loop.variables("running exponent share age")
        (held,) = loop.variables("held", "NAN")
        following = substitute(self._ratio, {self.index: add(self.index, ONE)})
        with loop.branch(f"{held} + {loop.step} == {counter}"):
            ratio = loop.argument(self._ratio if loop.step > 0 else power(following, -1))
            loop.assign(value, f"{value} * ({ratio.value}){part}")
            loop.assign(share, f"{share} + relative({ratio.error}, norm1({ratio.value})) + EPSILON / 4")
        loop.assign(age, f"{age} + 1")
        size = body.named(f"norm1({value})", "size")
        tests = [
            f"{held} + {loop.step} == {counter}",
            f"1e-200 < {size} < 1e200",
            f"{share} < MOST_CANCELLATION",
        ]
        tests += [f"{age} < {_LONGEST_RUN}"] * (not self.is_costly)
        is_lost = body.named(f"not ({' and '.join(tests)})", "lost")
        with loop.branch(is_lost):
            seed = loop.seed(node, is_lost, len(node.args))
            loop.assign(exponent, f"shared_exponent({seed}, {seed}, {seed})" if self.is_scaled else "0")
            loop.assign(value, f"mantissa_at({seed}, {exponent}){part}")
            loop.assign(share, f"relative({seed}.error, norm1({seed}.mantissa))")
            loop.assign(age, "0")
        if self.is_scaled:
            with loop.branch(f"is_off_scale(norm1({value}))"):
                bits = body.named(f"bits_in(norm1({value}))", "bits")
                loop.assign(value, f"shifted({value}, -{bits})")
                loop.assign(exponent, f"{exponent} + {bits}")
        loop.assign(held, counter)
        return {node: Carried(value, exponent, Error(_PRODUCT_UNITS, f"{share} * norm1({value})"))}


class Rotation(Recurrence):
    """The cosine, the sine and the phase of a real angle that grows with each term."""

    is_scaled = is_costly = False

    def __init__(self, angle: sp.Expr, index: sp.Symbol, members: list[sp.Expr]) -> None:
        super().__init__(call(sp.cos, angle), index)
        self._members = members

    @classmethod
    def find(cls, node: sp.Expr, index: sp.Symbol, calls: Calls, peers: list[sp.Expr]) -> Recurrence | None:
        if node.func not in (sp.sin, sp.cos, sp.exp) or calls.of(node).is_wide:
            return None
        (angle,) = calls.of(node).arguments
        # A multiple of π has exact zeros, which a rotation would miss.
        if "_pi" in calls.of(node).template or slope_of(angle, index) is None:
            return None
        alike = [peer for peer in peers if calls.of(peer)[1:3] == calls.of(node)[1:3]]
        return cls(angle, index, [peer for peer in alike if "_pi" not in calls.of(peer).template])

    def write(self, loop: LoopState) -> dict[sp.Expr, Carried]:
        body, (angle,) = loop.body, self.key.args
        counter, slope = body.plain(self.index), slope_of(angle, self.index)
        assert slope is not None
        rounding, step = body.rounding.absolute(angle), body.stored(slope)
        phase, age = loop.variables("phase age")
        (held,) = loop.variables("held", "NAN")
        loop.assign(phase, f"{phase} * {loop.invariant(f'exp_i({loop.step} * {step})')}")
        loop.assign(age, f"{age} + 1")
        with loop.branch(f"not ({held} + {loop.step} == {counter} and {age} < {_LONGEST_RUN})"):
            loop.assign(phase, f"exp_i({body.plain(angle)})")
            loop.assign(age, "0")
        loop.assign(held, counter)
        # While the angle is small, its sine keeps its relative accuracy.
        travel = body.named(f"{age} * abs({step})")
        shared = body.named(f"{rounding} + 2 * EPSILON * {travel}", "error")
        whole = f"{shared} + EPSILON * {age}"
        small = f"{shared} + EPSILON * {age} * lesser(abs({body.stored(angle)}) + {travel}, 1)"
        forms = {sp.cos: (f"{phase}.real", whole), sp.sin: (f"{phase}.imag", small), sp.exp: (phase, whole)}
        return {
            member: Carried(forms[member.func][0], "0", Error(2, forms[member.func][1]))
            for member in self._members
        }
