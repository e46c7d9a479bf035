"""A declared set of modes, with its wall condition, norm, orthogonality, completeness and roots."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from numbers import Integral
from typing import Any, NamedTuple

import mpmath
import sympy as sp
from flint import acb
from sympy.core.relational import Relational

from ..._errors import InputError, Unsupported
from ...algebra.balls import Evaluator, first_roots
from ...algebra.fields import Modes, as_expression, exact_decimal, mode_sum
from ...algebra.functions import evaluated, prime, with_stated_functions
from ...algebra.normal import Domain, NormalForm, factorise
from ...algebra.theory import theory_or_default
from ...algebra.tree import (
    PLACE,
    POSITION,
    ROOT,
    ZERO,
    Jet,
    SturmLiouville,
    Switch,
    Wall,
    call,
    free,
    mul,
    ordered,
    rewrite,
    sub,
    substitute,
    walk,
)
from ...numerics.balls import bits_for, precision, to_mpmath
from ..decide import Analysis, read, readable_normal_form
from ..prover import Prover
from ..series import Case, by_cases, joined
from ..sums import (
    Factor,
    Spectrum,
    at,
    boundary_value,
    combination,
    integral_over,
    on_wall,
    region,
    spectrum_of,
    zero_mode_share,
)


class Statement(NamedTuple):
    """A claim, in the order in which `verify` takes it."""

    lhs: sp.Expr
    rhs: sp.Expr
    given: list[Relational]


_FACTS = "real", "integer", "positive", "nonnegative", "negative", "zero"
# Arbitrary: the digits that a root is found to beyond those asked.
_GUARD_DIGITS = 8


class ModeSet(Modes):
    """The modes that `mode_set` declares. A zero mode is among them only for an integer index from 0."""

    @classmethod
    def of(
        cls,
        index: sp.Symbol,
        problem: SturmLiouville,
        conditions: Sequence[Relational],
        originals: Mapping[sp.Symbol, sp.Symbol],
    ) -> "ModeSet":
        def stated(expr: sp.Expr) -> sp.Expr:
            in_index = substitute(expr, {ROOT: sub(index, problem.origin), **originals})
            return with_stated_functions(evaluated(in_index)).xreplace({POSITION: PLACE})

        equation = problem.function, problem.stiffness, problem.weight, problem.eigenvalue
        walls = (sp.Tuple(*map(stated, wall or ())) for wall in problem.walls)
        whole = () if problem.first is None else (problem.first, problem.origin)
        modes = cls(
            index,
            sp.Tuple(*map(stated, equation)),
            sp.Tuple(*map(stated, problem.ends)),
            sp.Tuple(*walls),
            sp.Tuple(problem.selecting, stated(problem.floor), *whole),
            sp.Tuple(*conditions),
        )
        if modes.has(sp.Derivative, sp.Subs):
            raise InputError("the function may hold no derivative that has no closed form")
        return modes

    @property
    def index(self) -> sp.Symbol:
        return self.args[0]

    def at(self, place: Any, index: Any = None) -> sp.Expr:
        """The eigenfunction at a point, and with another index if one is given."""
        index = self.index if index is None else as_expression(index, "index")
        return self.args[1][0].xreplace({PLACE: as_expression(place, "the point"), self.index: index})

    @property
    def wall_condition(self) -> sp.Eq:
        """The equation that selects the roots, for `given`. An integer index meets it already."""
        return sp.Eq(_wall_function(self, True), 0, evaluate=False)

    @property
    def norm(self) -> sp.Expr:
        """∫ wψ² dx in closed form, where the wall condition holds."""
        return _norm(self)

    def orthogonality(self, other: sp.Symbol) -> Statement:
        """∫ wψψ dx, for the set's own index and `other`: zero if they differ."""
        kind = "an integer" if self.index.is_integer else "a positive"
        is_like = isinstance(other, sp.Symbol) and other.assumptions0 == self.index.assumptions0
        if not is_like or self.has(other):
            raise InputError(f"other = {other!r} must be a new symbol: {kind} one, as {self.index} is")
        x = sp.Dummy("x", real=True)
        density = self.args[1][2].xreplace({PLACE: x}) * self.at(x) * self.at(x, other)
        selected = [self.wall_condition] if self.equations else []
        selected += [bound for expr, strict in self.inequalities if strict and (bound := expr > 0) != sp.true]
        given = [*selected, *(each.subs(self.index, other) for each in selected), sp.Ne(self.index, other)]
        return Statement(sp.Integral(density, (x, *self.args[2])), ZERO, [*given, *self.args[5]])

    def completeness(self, x: Any, source: Any) -> Statement:
        """Σ ψ(x)ψ(x′)/norm = δ(x − x′)/w, less the share of a zero mode that the set leaves out."""
        x, source = as_expression(x, "x"), as_expression(source, "source")
        spectrum, domain, originals = _analysed(self)
        ends = sp.Dummy(real=True), sp.Dummy(real=True)
        share = ZERO
        if spectrum.problem.first != spectrum.problem.origin:
            here, there = (Factor(end, 0) for end in ends)
            cases = by_cases(lambda case: zero_mode_share(spectrum, here, there, case), domain)
            share = _with_kronecker_deltas(joined(cases, _answer))
        rhs = sp.DiracDelta(x - source) / self.args[1][2].xreplace({PLACE: source})
        start, stop = self.args[2]
        inside = [bound for at in (x, source) for bound in (start < at, at < stop) if bound != sp.true]
        return Statement(
            mode_sum(self.at(x) * self.at(source) / self.norm, self),
            rhs - share.xreplace({ends[0]: x, ends[1]: source, **originals}),
            [*inside, *self.args[5]],
        )

    def roots(self, count: int, values: Mapping[sp.Symbol, Any] | None = None, digits: int = 15) -> list[Any]:
        """The lowest `count` values of the index, as mpmath numbers, at these values of the parameters."""
        for name, number in (("count", count), ("digits", digits)):
            if not isinstance(number, Integral) or number < 1:
                raise InputError(f"{name} = {number!r} must be a positive whole number")
        if not isinstance(values, Mapping | None):
            raise InputError(f"values must map each symbol to a number, not {values!r}")
        if (first := self.problem.first) is not None:
            return [mpmath.mpf(int(first) + number) for number in range(count)]
        parameters = ordered(free(self) - {self.index})
        numbers = {
            symbol: as_expression((values or {}).get(symbol, symbol), str(symbol)) for symbol in parameters
        }
        for symbol, number in numbers.items():
            is_allowed = all(
                getattr(number, f"is_{fact}") in (holds, None)
                for fact, holds in symbol.assumptions0.items()
                if fact in _FACTS
            )
            if not (number.is_number and is_allowed):
                raise InputError(f"values must give {symbol} a number that its assumptions allow")
        spectrum, _, _ = _analysed(
            self.xreplace(
                {
                    symbol: number.replace(lambda node: node.is_Float, exact_decimal)
                    for symbol, number in numbers.items()
                }
            )
        )
        with precision(bits_for(digits + _GUARD_DIGITS)):
            found = first_roots(Evaluator({}), spectrum.problem, count)
            return [mpmath.fmul(to_mpmath(acb(root)), 1, prec=bits_for(digits + 3)) for root in found]

    @property
    def indices(self) -> tuple[sp.Symbol, ...]:
        return (self.index,)

    @property
    def inequalities(self) -> list[tuple[sp.Expr, bool]]:
        _, floor, *whole = self.args[4]
        if whole:
            return [(self.index - whole[0], False)]
        return [(self.index - bound, True) for bound in dict.fromkeys((ZERO, floor))]

    @property
    def equations(self) -> list[sp.Expr]:
        return [] if self.problem.first is not None else [_wall_function(self, False)]

    @property
    def problem(self) -> SturmLiouville:
        return _problem(self)

    def _symbol(self) -> tuple[str, tuple[sp.Expr, ...]]:
        wall = self.problem.walls[self.problem.selecting]
        assert wall is not None
        letter = "D" if wall.slope is ZERO else "N" if wall.value is ZERO else "R"
        return letter, tuple(ordered(free(sp.Tuple(*self.args[1:4])) - {self.index}))

    def _sympystr(self, printer: Any) -> str:
        return f"modes({printer._print(self.args[1][0])}, {printer._print(self.index)})"


@lru_cache(maxsize=2**6)
def _problem(modes: ModeSet) -> SturmLiouville:
    index, equation, ends, walls, (selecting, floor, *whole), _ = modes.args
    first, origin = whole or (None, ZERO)
    values = {PLACE: POSITION, index: ROOT + origin}
    function, stiffness, weight, eigenvalue = (rewrite(each, values.get) for each in equation)
    low, high = (Wall(*wall) if wall else None for wall in walls)
    return SturmLiouville(
        function,
        stiffness,
        weight,
        eigenvalue,
        tuple(ends),
        (low, high),
        int(selecting),
        floor,
        first,
        origin,
    )


@lru_cache(maxsize=2**6)
def _wall_function(modes: ModeSet, with_primes: bool) -> sp.Expr:
    problem = modes.problem
    wall, index = on_wall(problem, problem.selecting, problem.function), modes.index - problem.origin
    jets = [node for node in walk(wall) if isinstance(node, Jet)] if with_primes else []
    value = evaluated(wall, {node: prime(evaluated(node.args[0])) for node in jets})
    value = sp.Mul(
        *(factor for factor in sp.Mul.make_args(value) if not (factor.is_positive or factor == -1))
    )
    return value.subs(ROOT, index) if jets else evaluated(substitute(value, {ROOT: index}))


@lru_cache(maxsize=2**4)
def _analysed(modes: ModeSet) -> tuple[Spectrum, Domain, dict[sp.Symbol, sp.Symbol]]:
    """With the user's symbol for each one that is read as real."""
    if sp.false in modes.args[5]:
        raise InputError(f"{modes} no longer meets the conditions under which it was declared")
    claim = read(mode_sum(1, modes), 0, list(modes.args[5]), theory_or_default(None))
    domain = Analysis(claim).tabulator.domain
    try:
        return spectrum_of(claim.components[0].left.args[1].problem, domain), domain, claim.originals
    except Unsupported as error:
        raise InputError(f"{modes} are not shown to be complete: it needs that {error}") from None


def _answer(case: Case[sp.Expr]) -> sp.Expr:
    if isinstance(case.answer, Exception):
        raise InputError(f"the zero mode is not found: {case.answer}")
    return case.answer


def _with_kronecker_deltas(share: sp.Expr) -> sp.Expr:
    """A zero mode exists only where the argument of each case is zero."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not isinstance(node, Switch):
            return None
        return mul(call(sp.KroneckerDelta, node.args[0], ZERO), rewrite(node.args[2], rule))

    return evaluated(rewrite(share, rule))


@lru_cache(maxsize=2**4)
def _norm(modes: ModeSet) -> sp.Expr:
    spectrum, domain, originals = _analysed(modes)
    problem, index = spectrum.problem, modes.index
    if problem.first is None:
        return with_stated_functions(_shortest_norm(spectrum, domain)).xreplace({ROOT: index, **originals})
    whole = sp.Dummy(integer=True, positive=True)
    norm = readable_normal_form(substitute(spectrum.norm, {ROOT: sub(whole, problem.origin)}), domain)
    if problem.first == problem.origin:
        lowest = substitute(problem.function, {ROOT: ZERO})
        inside = region(problem, domain, is_open=True)
        special = readable_normal_form(
            integral_over(mul(problem.weight, lowest, lowest), problem.ends, inside), domain
        )
        if norm.has(whole):
            norm = sp.Piecewise((special, sp.Eq(whole, problem.first)), (norm, True), evaluate=False)
        else:
            norm *= 1 + sp.cancel(special / norm - 1) * sp.KroneckerDelta(index, problem.first)
    return norm.xreplace({whole: index, **originals})


def _shorter(expr: sp.Expr, domain: Domain) -> sp.Expr:
    return min(readable_normal_form(expr, domain), evaluated(expr), key=sp.count_ops)


def _shortest_norm(spectrum: Spectrum, domain: Domain) -> sp.Expr:
    """Of the forms that the wall condition gives it, the shortest that is proved and has no new pole."""
    problem = spectrum.problem
    inside, wall = region(problem, domain), on_wall(problem, problem.selecting, problem.function)
    general, equation = _shorter(spectrum.norm, inside), readable_normal_form(wall, inside)
    forms, unknown = [general], sp.Dummy()
    values = [
        at(boundary_value(each, problem.function), end)
        for each, end in zip(problem.walls, problem.ends, strict=True)
        if each is not None
    ]
    squares = [mul(value, value) for value in values]
    if weights := combination(
        spectrum.norm, squares, lambda each: each != ROOT and ROOT in free(each), NormalForm(inside), wall
    ):
        terms = (
            sp.factor(evaluated(weight)) * _shorter(value, inside) ** 2
            for weight, value in zip(weights, values, strict=True)
        )
        forms.append(sp.Add(*terms))
    for function in sorted(equation.atoms(sp.Function), key=sp.default_sort_key):
        line = equation.xreplace({function: unknown})
        if function.has(ROOT) and not (rate := line.diff(unknown)).has(unknown):
            value = -line.xreplace({unknown: ZERO}) / rate
            if inside.is_nonzero(rate) and not general.has(sp.Derivative):
                forms.append(
                    sp.factor(readable_normal_form(spectrum.norm, inside).xreplace({function: value}))
                )
    selected = replace(inside, equations=(wall,))
    for form in sorted(forms, key=sp.count_ops):
        has_no_pole = all(count > 0 or inside.is_nonzero(factor) for factor, count in factorise(form)[1])
        if form is general or (
            has_no_pole
            and not form.has(sp.Derivative)
            and Prover().vanishes(sub(form, spectrum.norm), selected)
        ):
            return form
    return general
