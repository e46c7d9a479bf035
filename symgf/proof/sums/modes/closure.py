"""Sum a term over a set of modes, if it is R(Λ) ψ(x)ψ(x′)/N with a rational R, or a sum of such.

Either ψ may be differentiated, and either point may lie on a wall.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import combinations, combinations_with_replacement, product
from typing import NamedTuple

import sympy as sp

from ...._errors import Unsupported
from ....algebra.functions import shown
from ....algebra.normal import Domain, NormalForm, factorise, linear_root, tidy
from ....algebra.tree import (
    ONE,
    POSITION,
    ROOT,
    ZERO,
    SturmLiouville,
    add,
    call,
    div,
    free,
    in_standard_order,
    mul,
    neg,
    ordered,
    power,
    split_jet,
    sub,
    substitute,
    walk,
)
from ...prover import Prover
from ...series import Case, by_cases, joined
from ..factors import monomials
from ..poles import taylor_coefficient
from .combinations import combination
from .green import Factor, deltas, resolvent, zero_mode_share
from .spectrum import OUTWARD, NotShown, Spectrum, at, on_wall

Symbols = frozenset[sp.Symbol]
_EIGENVALUE = sp.Dummy("Lambda")
# Arbitrary: the highest power of Λ, and the highest order of a pole.
_MOST_POWER = 6


class Part(NamedTuple):
    """R(Λ) x y / N, with R in partial fractions."""

    x: Factor
    y: Factor
    powers: dict[int, sp.Expr]
    # The coefficient of each 1/(Λ − pole)^count.
    poles: dict[tuple[sp.Expr, int], sp.Expr]
    # The terms grow as this power of √Λ.
    growth: int


def closed_sum(
    term: sp.Expr, index: sp.Symbol, spectrum: Spectrum, inner: Domain, stepped: Symbols
) -> sp.Expr:
    """The sum over the positive roots. `inner` is the domain inside the sum.

    Continuity does not reach across a step, so the symbols that the claim has `stepped` are not generic.

    Raises `NotShown` for a condition that is lacking, and `Unsupported` for a term of another form.
    """
    problem = spectrum.problem

    def is_apart(gap: sp.Expr) -> bool:
        """It is zero nowhere, or only where continuity reaches."""
        factors = [
            factor for factor, count in factorise(gap)[1] if count > 0 and not inner.is_nonzero(factor)
        ]
        is_free = not inner.equations and stepped.isdisjoint(free(sp.Tuple(*factors)))
        return not factors or inner.is_nonzero(gap) or (is_free and all(map(inner.is_continuous, factors)))

    for places in _candidates(term, index, problem, inner):
        weights = _weights(term, index, places, spectrum, inner)
        if weights is not None:
            eigenvalue = _at_index(problem.eigenvalue, index, problem)
            parts = [_part(*pair, weight, index, eigenvalue, is_apart) for pair, weight in weights.items()]
            for part in parts:
                _require_places(part, problem, inner)
            return add(*(_singular(part, spectrum) for part in parts), _regular(parts, spectrum, inner))
    raise Unsupported("the term is not a rational function times two modes over their norm")


def _at_index(expr: sp.Expr, index: sp.Symbol, problem: SturmLiouville) -> sp.Expr:
    return substitute(expr, {ROOT: sub(index, problem.origin)})


def _calls(expr: sp.Expr, *symbols: sp.Symbol) -> list[sp.Expr]:
    nodes = (split_jet(node)[0] for node in walk(expr, enter=lambda node: not isinstance(node, sp.Integral)))
    return list({node: None for node in nodes if node.is_Function and set(symbols) <= free(node)})


def _generators(form: NormalForm, expr: sp.Expr) -> list[sp.Expr]:
    return [form.ring.generators[j] for part in form.reduced(expr) for j in form.ring.generators_in(part)]


def _candidates(
    term: sp.Expr, index: sp.Symbol, problem: SturmLiouville, inner: Domain
) -> Iterator[list[sp.Expr]]:
    """Guesses at the points: the symbols that stand with the index, or else what ψ's arguments give."""
    form, function = _form(inner), _at_index(problem.function, index, problem)
    # In the normal form, a Wronskian has removed such factors as j_ν(kr).
    calls = _calls(form.run(lambda: sp.Tuple(*_generators(form, term))), index)
    own = problem.parameters | {index}
    templates = _calls(function, index, POSITION)
    arguments = (node.args[-1] for node in calls)
    symbols = [symbol for symbol in ordered(free(sp.Tuple(*arguments)) - own) if not inner.is_integer(symbol)]
    if len(symbols) <= 2:
        yield symbols
    solved: dict[sp.Expr, None] = {}
    for node, template in product(calls, templates):
        for argument in (node.args[-1], neg(node.args[-1])):
            place, _ = linear_root(sub(argument, template.args[-1]), POSITION, inner) or (index, None)
            if index not in free(place) and all(map(inner.is_nonnegative, _margins(place, problem))):
                solved[place] = None
    places = [place for place in solved if ZERO not in _margins(place, problem)]
    if 0 < len(places) <= 2 and set(places) != set(symbols):
        yield places


def _margins(place: sp.Expr, problem: SturmLiouville) -> list[sp.Expr]:
    return [tidy(mul(outward, sub(end, place))) for end, outward in zip(problem.ends, OUTWARD, strict=True)]


@lru_cache(maxsize=2**4)
def _form(domain: Domain) -> NormalForm:
    return NormalForm(domain)


@lru_cache(maxsize=2**4)
def _on_roots(domain: Domain, wall: sp.Expr) -> Domain:
    return replace(domain, equations=(*domain.equations, wall))


def _weights(
    term: sp.Expr, index: sp.Symbol, places: list[sp.Expr], spectrum: Spectrum, inner: Domain
) -> dict[tuple[Factor, Factor], sp.Expr] | None:
    """The R of each product of two modes, proved on the roots."""
    problem = spectrum.problem
    psi, norm, wall = (
        _at_index(problem.function, index, problem),
        _at_index(spectrum.norm, index, problem),
        None,
    )
    if any(isinstance(node, sp.Integral) and index in free(node) for node in walk(term)):
        norm = call(sp.Integral, mul(power(psi, 2), problem.weight), sp.Tuple(POSITION, *problem.ends))
    elif problem.first is None:
        wall = on_wall(problem, problem.selecting, psi)
    inside = [[Factor(place, order) for order in (0, 1)] for place in places]
    edges = [
        Factor(problem.ends[side], int(each.slope is ZERO), side)
        for side in (problem.selecting, 1 - problem.selecting)
        if (each := problem.walls[side]) is not None
    ]
    apart = [pair for one, other in combinations(inside, 2) for pair in product(one, other)]
    everything = [
        *apart,
        *((edge, edge) for edge in edges),
        *combinations(edges, 2),
        *product([factor for group in inside for factor in group], edges),
        *(pair for group in inside for pair in combinations_with_replacement(group, 2)),
    ]
    for pairs in filter(None, (apart, everything)):
        columns = [mul(x.of(psi), y.of(psi)) for x, y in pairs]
        weights = _by_stages(term, columns, norm, wall, index, places, inner) if pairs is apart else None
        weights = weights or _at_once(term, columns, norm, wall, index, inner)
        if weights:
            return {pair: weight for pair, weight in zip(pairs, weights, strict=True) if weight is not ZERO}
    return None


def _at_once(
    term: sp.Expr,
    columns: list[sp.Expr],
    norm: sp.Expr,
    wall: sp.Expr | None,
    index: sp.Symbol,
    inner: Domain,
) -> list[sp.Expr] | None:
    weights = combination(mul(term, norm), columns, _varying_with(index), _form(inner), wall)
    if weights is None:
        return None
    rest = sub(term, div(add(*map(mul, weights, columns)), norm))
    return weights if Prover().vanishes(rest, inner if wall is None else _on_roots(inner, wall)) else None


def _varying_with(index: sp.Symbol) -> Callable[[sp.Expr], bool]:
    return lambda generator: generator != index and index in free(generator)


def _by_stages(
    term: sp.Expr,
    columns: list[sp.Expr],
    norm: sp.Expr,
    wall: sp.Expr | None,
    index: sp.Symbol,
    places: list[sp.Expr],
    inner: Domain,
) -> list[sp.Expr] | None:
    """The points first, and then the wall in each weight, which keeps an annulus's polynomials small."""
    moving, form = free(sp.Tuple(*places)), _form(inner)
    if wall is None or not moving.isdisjoint(free(wall)):
        return None
    weights = combination(term, columns, lambda each: index in free(each) and bool(moving & free(each)), form)
    if weights is None or not Prover().vanishes(sub(term, add(*map(mul, weights, columns))), inner):
        return None
    # A weight may have no pole of its own, since the roots on it would be exempt from the proof.
    allowed = _divisors(form.run(lambda: form.ring.expr(form.reduced(term))))
    found = []
    for weight in weights:
        if not all(
            {factor, in_standard_order(tidy(neg(factor)))} & set(allowed) or inner.is_nonzero(factor)
            for factor in _divisors(weight)
        ):
            return None
        reduced = _at_once(weight, [ONE], norm, wall, index, inner)
        if reduced is None:
            return None
        found += reduced
    return found


def _divisors(expr: sp.Expr) -> list[sp.Expr]:
    return [in_standard_order(factor) for factor, count in factorise(expr)[1] if count < 0]


def _in_eigenvalue(polynomial: sp.Expr, index: sp.Symbol, eigenvalue: sp.Expr) -> sp.Expr:
    """A polynomial in the index, as one in Λ."""
    degree, lead = max(monomials(eigenvalue, index).items())
    terms = []
    while found := monomials(polynomial, index):
        top, value = max(found.items())
        count, left = divmod(int(top), int(degree))
        if left or count > 2 * _MOST_POWER:
            raise Unsupported("the term is not a rational function of the eigenvalue")
        terms.append(mul(value, power(div(_EIGENVALUE, lead), count)))
        polynomial = tidy(sub(polynomial, mul(value, power(div(eigenvalue, lead), count))))
    return add(*terms)


def _part(
    x: Factor,
    y: Factor,
    weight: sp.Expr,
    index: sp.Symbol,
    eigenvalue: sp.Expr,
    is_apart: Callable[[sp.Expr], bool],
) -> Part:
    number, factors = factorise(weight)
    top, bottom = (
        _in_eigenvalue(
            tidy(
                mul(
                    *(power(f, sign * count) for f, count in factors if sign * count > 0 and index in free(f))
                )
            ),
            index,
            eigenvalue,
        )
        for sign in (1, -1)
    )
    scale = mul(number, *(power(f, count) for f, count in factors if index not in free(f)))
    rational, places = tidy(div(top, bottom)), dict[sp.Expr, int]()
    for factor, count in factorise(rational)[1]:
        if count < 0 and _EIGENVALUE in free(factor):
            terms = monomials(factor, _EIGENVALUE)
            if max(terms) > 1 or -count > _MOST_POWER or not is_apart(terms[ONE]):
                raise Unsupported("the poles of the term are not found")
            places[tidy(neg(div(terms.get(ZERO, ZERO), terms[ONE])))] = -count
    for one, other in combinations({*places, ZERO}, 2):
        if not is_apart(tidy(sub(one, other))):
            raise NotShown(f"the pole at {shown(one)} is not at {shown(other)}")
    poles = {}
    for place, order in places.items():
        regular = tidy(mul(rational, power(sub(_EIGENVALUE, place), order)))
        for j in range(order):
            poles[place, order - j] = tidy(taylor_coefficient(regular, _EIGENVALUE, place, j))
    fractions = (
        mul(value, power(sub(_EIGENVALUE, place), -count)) for (place, count), value in poles.items()
    )
    powers = monomials(tidy(sub(rational, add(*fractions))), _EIGENVALUE)
    degree = max(monomials(top, _EIGENVALUE)) - max(monomials(bottom, _EIGENVALUE))
    return Part(
        x,
        y,
        {int(count): mul(scale, value) for count, value in powers.items()},
        {key: mul(scale, value) for key, value in poles.items() if value is not ZERO},
        int(2 * degree + x.order + y.order),
    )


def _require_places(part: Part, problem: SturmLiouville, inner: Domain) -> None:
    """Only an absolutely convergent sum holds up to a wall, and only a convergent one at a fixed point."""
    loose = [factor.place for factor in (part.x, part.y) if factor.side is None]
    for place in loose:
        for margin, wall in zip(_margins(place, problem), problem.walls, strict=True):
            may_touch = wall is not None and part.growth < -1
            if not (inner.is_nonnegative(margin) if may_touch else inner.is_positive(margin)):
                start, stop = map(shown, problem.ends)
                raise NotShown(f"each point is inside the region: {start} < {shown(place)} < {stop}")
    gap = tidy(sub(part.x.place, part.y.place))
    is_free = inner.is_continuous(gap) and not all(map(inner.is_integer, free(gap) - problem.parameters))
    if (not loose and part.growth >= -1) or (part.growth >= 0 and not is_free):
        raise NotShown("the sum over the modes converges, or has a free point for it to be a distribution")


def _singular(part: Part, spectrum: Spectrum) -> sp.Expr:
    x, y = part.x, part.y
    if part.growth < 0 or x.side is not None or y.side is not None:
        return ZERO
    terms = [mul(value, deltas(spectrum, count, x, y)) for count, value in part.powers.items()]
    if x.order and y.order:
        residues = add(*(value for (_, count), value in part.poles.items() if count == 1))
        delta = call(sp.DiracDelta, sub(x.place, y.place), ZERO)
        terms.append(div(mul(residues, delta), at(spectrum.problem.stiffness, y.place)))
    return add(*terms)


def _regular(parts: list[Part], spectrum: Spectrum, inner: Domain) -> sp.Expr:
    """The part without δ's. It has cases: with a zero mode or without, and with a logarithm or without."""

    def in_case(domain: Domain) -> sp.Expr:
        terms = []
        for x, y, powers, poles, growth in parts:
            if 0 in powers:
                terms.append(neg(mul(powers[0], zero_mode_share(spectrum, x, y, domain))))
            for (pole, count), value in poles.items():
                if domain is inner or not Prover().vanishes(value, domain):
                    terms.append(mul(value, resolvent(spectrum, pole, count, x, y, growth < 0, domain)))
        return add(*terms)

    def answer(case: Case[sp.Expr]) -> sp.Expr:
        if isinstance(case.answer, Exception):
            raise case.answer
        return case.answer

    return joined(by_cases(in_case, inner), answer)
