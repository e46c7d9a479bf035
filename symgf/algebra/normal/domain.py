"""What is known about the symbols of a claim, in one of its cases."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial, reduce
from typing import Any

import sympy as sp
from flint import fmpq

from ..._caching import cached_property
from ..._errors import ConvergenceError, Unsupported
from ...numerics.balls import precision
from ..balls import Evaluator
from ..functions import DEFINITIONS, NON_ANALYTIC, is_member, member_of
from ..tree import (
    MINUS_ONE,
    ONE,
    ZERO,
    Switch,
    add,
    bound,
    call,
    contains,
    free,
    is_infinite,
    mul,
    neg,
    power,
    rewrite,
    sub,
    substitute,
    walk,
)
from . import sectors
from .bounds import angle_constraints, square_about_disc, without_modulus
from .factor_signs import sign_by_factors
from .linear import Constraint, eliminate, linear_form, ratio_of
from .ring import factorise, tidy
from .sign_sets import (
    ANY,
    NEGATIVE,
    NIL,
    NONNEGATIVE,
    NONPOSITIVE,
    NONREAL,
    NONZERO,
    POSITIVE,
    REAL,
    declared,
    negated_signs,
    signs_by_structure,
    signs_of_power,
    times,
    within,
)

# An expression, and the set of signs that it may have.
Fact = tuple[sp.Expr, int]
_WITH_KNOWN_RELATIONS = {sp.exp, sp.sin, sp.cos, sp.gamma, *DEFINITIONS} - {sp.erfc}


@dataclass(frozen=True, eq=False)
class Domain:
    """The values that a claim's symbols may take: sign facts, equations, and solved symbols.

    Every answer is safe: a sign is ruled out, or a case called empty, only when that is certain.
    """

    facts: tuple[Fact, ...] = ()
    # Expressions that are zero, but could not be solved for a symbol.
    equations: tuple[sp.Expr, ...] = ()
    solved: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)
    # "complex", "real" or "integer". It overrides the assumptions of a summed or integrated symbol.
    kinds: dict[sp.Symbol, str] = field(default_factory=dict)
    _signs: dict[sp.Expr, int] = field(default_factory=dict, init=False)
    _derived: dict[tuple[sp.Expr, int | str], Any] = field(default_factory=dict, init=False)
    _first_seen: dict[frozenset[object], None] = field(default_factory=dict, init=False)

    def is_real(self, expr: sp.Expr) -> bool:
        return within(self.sign(expr), REAL)

    def is_positive(self, expr: sp.Expr) -> bool:
        return self.sign(expr) == POSITIVE

    def is_nonnegative(self, expr: sp.Expr) -> bool:
        return within(self.sign(expr), NONNEGATIVE)

    def is_nonzero(self, expr: sp.Expr) -> bool:
        signs = self.sign(expr)
        if not signs & NIL or not signs & NONREAL or not self.has_complex_facts:
            return not signs & NIL
        if expr.is_Mul or (expr.is_Pow and expr.exp.is_positive):
            return all(map(self.is_nonzero, expr.args))
        parts = (call(part, expr) for part in (sp.re, sp.im, sp.Abs))
        return any(map(self.is_nonzero, parts)) or bool(expr.is_Add and sectors.is_nonzero_sum(expr, self))

    def sector(self, expr: sp.Expr) -> int:
        """The directions that `expr` may take where it is not zero."""
        if (expr, "sector") not in self._derived:
            self._derived[expr, "sector"] = sectors.PLANE
            self._derived[expr, "sector"] = sectors.sector_of(expr, self) or sectors.PLANE
        return self._derived[expr, "sector"]

    def is_off_cut(self, expr: sp.Expr) -> bool:
        """It is never a negative number, though it may be zero."""
        return not self.sign(expr) & NEGATIVE or not self.sector(expr) & sectors.CUT

    @cached_property
    def has_complex_facts(self) -> bool:
        return any(contains(expr, sp.re, sp.im, sp.arg, sp.Abs) for expr, _ in self.facts)

    @cached_property
    def has_modulus_facts(self) -> bool:
        return any(contains(expr, sp.Abs) for expr, _ in self.facts)

    @cached_property
    def stated_sectors(self) -> dict[sp.Expr, int]:
        """What the facts say of the `arg` of each number."""
        found: dict[sp.Expr, int] = {}
        for number, sector in filter(None, (sectors.stated_sector(*fact) for fact in self.facts)):
            found[number] = found.get(number, sectors.PLANE) & sector
        return found

    def is_integer(self, expr: sp.Expr) -> bool:
        if expr.is_Atom:
            return self.kinds[expr] == "integer" if expr in self.kinds else bool(expr.is_integer)
        if expr.is_Add or expr.is_Mul:
            return all(map(self.is_integer, expr.args))
        if expr.is_Pow:
            return all(map(self.is_integer, expr.args)) and (expr.base == -1 or self.is_nonnegative(expr.exp))
        if isinstance(expr, Switch):
            return all(self.is_integer(branch) for branch in expr.args[1:] if branch is not sp.nan)
        return isinstance(expr, sp.floor | sp.ceiling) and self.is_real(expr.args[0])

    def is_continuous(self, expr: sp.Expr) -> bool:
        """Whether `expr` varies with a free continuous symbol, and is constant on no interval of it."""
        pinned = frozenset().union(*map(free, self.equations))
        if all(self.is_integer(symbol) for symbol in free(expr) - pinned):
            return False
        nodes = [node for node in walk(expr, enter=lambda node: bool(free(node))) if free(node)]
        return not any(
            isinstance(node, Switch) or node.func in NON_ANALYTIC or (node.is_Pow and not node.exp.is_Integer)
            for node in nodes
        ) and not _may_hide_an_identity(
            {node for node in nodes if node.is_Function and not all(map(self.is_integer, free(node)))}
        )

    def looks_negative(self, expr: sp.Expr) -> bool:
        """True of exactly one of `expr` and its negative: the negative one, or else the one met second."""
        if (expr, "looks") not in self._derived:
            self._derived[expr, "looks"] = self._looks_negative(expr)
        return self._derived[expr, "looks"]

    def _looks_negative(self, expr: sp.Expr) -> bool:
        signs = self.sign(expr)
        if signs != NIL and (within(signs, NONNEGATIVE) or within(signs, NONPOSITIVE)):
            return within(signs, NONPOSITIVE)
        form = linear_form(tidy(expr))
        key, opposite = (frozenset([*c.terms.items(), c.constant]) for c in (form, form.negated(False)))
        if opposite in self._first_seen and opposite != key:
            return True
        self._first_seen[key] = None
        return False

    def assume(self, expr: sp.Expr, signs: int) -> "Domain | None":
        """The part of this domain where `expr` has one of these signs, or None if there is none."""
        if (expr, signs) not in self._derived:
            self._derived[expr, signs] = self._assume(substitute(expr, self.solved), signs)
        return self._derived[expr, signs]

    def _assume(self, expr: sp.Expr, signs: int) -> "Domain | None":
        possible = self.sign(expr)
        if within(possible, signs):
            return self
        if (plain := self.without_settled_steps(expr)) != expr:
            part = self.assume(plain, signs)
            return part and replace(part, facts=(*part.facts, (expr, signs)))
        if not possible & signs:
            return None
        if halves := without_modulus(expr, signs):
            first = self.assume(halves[0], signs)
            part = first and first.assume(halves[1], signs)
            return part and replace(part, facts=(*part.facts, (expr, signs)))
        if stated := sectors.stated_sector(expr, signs):
            return replace(self, facts=(*self.facts, (expr, possible & signs)))._in_sector(stated[0])
        facts = [(expr, possible & signs)]
        facts += ((bound, signs) for bound in square_about_disc(expr, signs, self))
        if expr.is_Pow and expr.exp.is_Rational and not signs & NIL:
            facts.append((expr.base, self.sign(expr.base) & ~NIL))
        # If all factors but one have a known sign, that one has too.
        number, factors = factorise(expr)
        unknown = [(f, count) for f, count in factors if self.sign(f) not in (POSITIVE, NEGATIVE)]
        if len(factors) > 1 and len(unknown) == 1 and unknown[0][1] % 2 and self.is_real(unknown[0][0]):
            known = (signs_of_power(self, f, count) for f, count in factors if f is not unknown[0][0])
            facts.append((unknown[0][0], times(signs & REAL, reduce(times, known, declared(number)))))
        return replace(self, facts=(*self.facts, *facts))

    def _in_sector(self, number: sp.Expr) -> "Domain | None":
        """Add what its stated sector says of its real and imaginary parts. Zero has no `arg`."""
        sector = self.stated_sectors[number]
        domain = self.assume(number, NONZERO) if sector else None
        for axis, component in sectors.components(*self.real_and_imaginary(number)):
            domain = domain and domain.assume(component, sectors.signs_along(sector, axis))
        return domain

    def without_settled_steps(self, expr: sp.Expr) -> sp.Expr:
        """Replace each step whose argument has a known sign by its branch. So |x| becomes linear."""

        def rule(node: sp.Basic) -> sp.Basic | None:
            if not contains(node, Switch) or bound(node):
                return node
            if isinstance(node, Switch):
                signs = self.sign(node.args[0])
                taken = zip((NEGATIVE, NIL, POSITIVE | NONREAL), node.args[1:], strict=True)
                branches = {branch for bit, branch in taken if signs & bit}
                if len(branches) == 1 and sp.nan not in branches:
                    return rewrite(branches.pop(), rule)
            return None

        return rewrite(expr, rule) if contains(expr, Switch) else expr

    def is_convex(self, symbol: sp.Symbol) -> bool:
        """The values of `symbol` form one interval."""
        return all(
            signs & REAL != NEGATIVE | POSITIVE
            and all(atom == symbol or symbol not in free(atom) for atom in linear_form(expr).terms)
            for expr, signs in self._facts_on(symbol)
            if not without_modulus(expr, signs)
        )

    def allows(self, symbol: sp.Symbol, value: sp.Expr) -> bool:
        """`value` certainly meets every condition on `symbol`."""
        moved = ((substitute(expr, {symbol: value}), signs) for expr, signs in self._facts_on(symbol))
        return all(within(self.sign(expr), signs) for expr, signs in moved)

    def _facts_on(self, symbol: sp.Symbol) -> list[Fact]:
        return [(symbol, self.sign(symbol)), *(fact for fact in self.facts if symbol in free(fact[0]))]

    def bind(self, symbol: sp.Symbol, kind: str) -> "Domain":
        """The domain inside a sum or an integral, where `symbol` no longer means what it means outside."""
        if (symbol, kind) not in self._derived:
            self._derived[symbol, kind] = self._bind(symbol, kind)
        return self._derived[symbol, kind]

    def _bind(self, symbol: sp.Symbol, kind: str) -> "Domain":
        return Domain(
            tuple(fact for fact in self.facts if symbol not in free(fact[0])),
            tuple(equation for equation in self.equations if symbol not in free(equation)),
            {old: new for old, new in self.solved.items() if symbol != old and symbol not in free(new)},
            {**self.kinds, symbol: kind},
        )

    def is_forward(self, start: sp.Expr, stop: sp.Expr) -> bool:
        """The range is known not to run backwards."""
        if is_infinite(start) or is_infinite(stop):
            return start is not sp.oo and stop is not sp.S.NegativeInfinity
        return self.is_nonnegative(sub(stop, start))

    def over(
        self,
        variable: sp.Symbol,
        start: sp.Expr,
        stop: sp.Expr,
        steps: bool = False,
        signs: int = NONNEGATIVE,
    ) -> "Domain":
        """Inside a range, taken in `steps` of one or not. A range that may run backwards tells nothing.

        `signs` are those of the distance from each end.
        """
        finite = [(end, sign) for end, sign in ((start, ONE), (stop, MINUS_ONE)) if not is_infinite(end)]
        is_real = all(self.is_real(end) for end, _ in finite)
        is_whole = steps and all(self.is_integer(end) for end, _ in finite)
        inner = self.bind(variable, "integer" if is_whole else "real" if is_real else "complex")
        if is_real and self.is_forward(start, add(stop, ONE) if steps and not is_infinite(stop) else stop):
            for end, sign in finite:
                if variable not in free(end):
                    inner = inner.assume(mul(sign, sub(variable, end)), signs) or inner
        return inner

    def sign(self, expr: sp.Expr) -> int:
        """The signs that `expr` may take where it is defined."""
        if expr.is_Rational:
            return POSITIVE if expr.p > 0 else NEGATIVE if expr.p else NIL
        if expr not in self._signs:
            # Each result so far stands in while the next is worked out, since facts may be circular.
            self._signs[expr] = ANY
            by_factors = partial(sign_by_factors, domain=self)
            for step in (self._by_structure, self._by_facts, self._by_inequalities, by_factors):
                if self._signs[expr] not in (NEGATIVE, NIL, POSITIVE):
                    self._signs[expr] = self._signs[expr] & step(expr) or self._signs[expr]
        return self._signs[expr]

    def _by_structure(self, expr: sp.Expr) -> int:
        if expr.is_Atom:
            return (
                declared(expr) if expr not in self.kinds else ANY if self.kinds[expr] == "complex" else REAL
            )
        if isinstance(expr, sp.re | sp.im):
            return sectors.signs_of_part(expr, self)
        signs = signs_by_structure(expr, self)
        bounds = None if free(expr) or signs != REAL else _enclosure(expr)
        return (
            signs if bounds is None else POSITIVE if bounds[0] > 0 else NEGATIVE if bounds[1] < 0 else signs
        )

    def _by_facts(self, expr: sp.Expr) -> int:
        signs = ANY
        for known, allowed in self.facts:
            if free(known) == free(expr):
                ratio = ratio_of(linear_form(expr), linear_form(known))
                signs &= ANY if not ratio else allowed if ratio > 0 else negated_signs(allowed)
        return signs

    def _by_inequalities(self, expr: sp.Expr) -> int:
        """Rule out each sign that contradicts the linear facts, by Fourier–Motzkin elimination."""
        form = linear_form(expr)
        if not expr.is_Add and not any(free(known) & free(expr) for known, _ in self.facts):
            return ANY
        if not all(map(self.is_real, form.terms)):
            return ANY
        known, numbers = self._constraints_on(form)
        tests = {
            POSITIVE: [form._replace(strict=True)],
            NEGATIVE: [form.negated(True)],
            NIL: [form, form.negated(False)],
        }
        return sum(
            bit
            for bit, extra in tests.items()
            if self._signs[expr] & bit
            and eliminate([*known, *(c.tightened(self.is_integer).numbered(numbers) for c in extra)])
            is not None
        )

    @cached_property
    def _fact_forms(self) -> list[tuple[Constraint, int]]:
        return [(linear_form(expr), signs) for expr, signs in self.facts]

    def _constraints_on(self, form: Constraint) -> tuple[list[Constraint], dict[Hashable, int]]:
        """Every linear fact that is linked to the unknowns of `form`, and the number of each unknown."""
        atoms, constraints, unused = list(form.terms), list[Constraint](), list(self._fact_forms)
        for atom in atoms:
            constraints += self._own_constraints(atom)
            if isinstance(atom, sp.Abs) and any(
                call(sp.re, *atom.args) in known.terms for known, _ in unused
            ):
                atoms += [real] if (real := call(sp.re, *atom.args)) not in atoms else []
                constraints.append(Constraint({atom: fmpq(1), real: fmpq(-1)}, fmpq(0), False))
            linked = [(known, signs) for known, signs in unused if atom in known.terms and atom is not sp.pi]
            unused = [item for item in unused if atom not in item[0].terms] if linked else unused
            for known, signs in linked:
                if all(map(self.is_real, known.terms)):
                    constraints += _inequalities(known, signs)
                    atoms += [other for other in known.terms if other not in atoms]
        numbers: dict[Hashable, int] = {atom: number for number, atom in enumerate(atoms)}
        return [c.tightened(self.is_integer).numbered(numbers) for c in constraints], numbers

    def _own_constraints(self, atom: sp.Expr) -> Iterator[Constraint]:
        itself = Constraint({atom: fmpq(1)}, fmpq(0), False)
        yield from _inequalities(itself, self.sign(atom))
        yield from angle_constraints(atom, self)
        if isinstance(atom, sp.cosh) and self.is_real(*atom.args):
            yield Constraint({atom: fmpq(1)}, fmpq(-1), self.is_nonzero(*atom.args))
        bounds, strict = None if free(atom) else _enclosure(atom), False
        wave = atom.base if atom.is_Pow and atom.exp.is_Integer and atom.exp > 0 else atom
        if bounds is None and isinstance(wave, sp.sin | sp.cos | sp.tanh) and self.is_real(wave.args[0]):
            partner = call(sp.cos if isinstance(wave, sp.sin) else sp.sin, wave.args[0])
            bounds, strict = (fmpq(-1), fmpq(1)), isinstance(wave, sp.tanh) or self.is_nonzero(partner)
        if bounds is not None:
            yield itself._replace(constant=-bounds[0], strict=strict)
            yield itself._replace(constant=-bounds[1]).negated(strict)

    def bounds(self, symbol: sp.Symbol) -> tuple[fmpq | None, fmpq | None]:
        """Numbers below and above every value of a real symbol."""
        implied = eliminate(self._constraints_on(linear_form(symbol))[0], keep=0) or []
        limits = [(c.terms[0] > 0, -c.constant / c.terms[0]) for c in implied]
        return (
            max((limit for is_lower, limit in limits if is_lower), default=None),
            min((limit for is_lower, limit in limits if not is_lower), default=None),
        )

    def real_and_imaginary(self, expr: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        if self.is_real(expr):
            return expr, ZERO
        if expr is sp.I:
            return ZERO, ONE
        if expr.is_Add:
            reals, imaginaries = zip(*map(self.real_and_imaginary, expr.args), strict=True)
            return add(*reals), add(*imaginaries)
        if expr.is_Mul:
            a, b = ONE, ZERO
            for c, d in map(self.real_and_imaginary, expr.args):
                a, b = sub(mul(a, c), mul(b, d)), add(mul(a, d), mul(b, c))
            return a, b
        if expr.is_Pow and expr.exp in (-1, 2):
            a, b = self.real_and_imaginary(expr.base)
            if expr.exp == 2:
                return sub(power(a, 2), power(b, 2)), mul(sp.Integer(2), a, b)
            scale = power(call(sp.Abs, expr.base), -2)
            return mul(a, scale), neg(mul(b, scale))
        return call(sp.re, expr), call(sp.im, expr)


def _may_hide_an_identity(calls: set[sp.Expr]) -> bool:
    """The normal form may miss a relation between them, as it does that atan x + atan 1/x is flat."""
    others = {node for node in calls if node.func not in _WITH_KNOWN_RELATIONS}
    families = {member_of(node.func).family.name if is_member(node.func) else None for node in others}
    return len(calls) > 1 and (len(families) > 1 or None in families)


def _inequalities(form: Constraint, signs: int) -> list[Constraint]:
    strict = not signs & NIL
    if signs & NONREAL:
        return []
    at_least = [form._replace(strict=strict)] if not signs & NEGATIVE else []
    return at_least + ([form.negated(strict)] if not signs & POSITIVE else [])


@lru_cache(maxsize=2**10)
def _enclosure(constant: sp.Expr) -> tuple[fmpq, fmpq] | None:
    """Rational bounds on the real part of a constant, or None."""
    if contains(constant, sp.Sum, sp.Integral):
        return None
    try:
        for bits in (128, 900):
            with precision(bits):
                ball = Evaluator({}).ball(constant)
            if not ball.real.contains(0):
                break
        with precision(bits):
            if not ball.is_finite() or not (ball.real.contains(0) or 1e-300 < abs(ball.real) < 1e300):
                return None
            middle, radius = (
                fmpq(*float(part).as_integer_ratio()) for part in (ball.real.mid(), ball.real.rad())
            )
    except (Unsupported, ConvergenceError, OverflowError):
        return None
    radius = 2 * radius + abs(middle) / 2**50 + (0 if middle else fmpq(1, 10**320))
    return middle - radius, middle + radius
