"""The normal form, as an expression that a person can read."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import sympy as sp

from ..._errors import InputError, Unsupported
from ...algebra.fields import Converted, Tensor, from_tensor
from ...algebra.functions import (
    evaluated,
    first_derivative_by_recurrence,
    is_member,
    member_of,
    with_stated_functions,
)
from ...algebra.normal import (
    NONZERO,
    Domain,
    NormalForm,
    Polynomial,
    RationalFunction,
    TooLarge,
    Undefined,
    equate,
    factorise,
    tidy,
)
from ...algebra.theory import Theory, theory_or_default
from ...algebra.tree import (
    BINDERS,
    ONE,
    ZERO,
    Switch,
    abridged,
    call,
    contains,
    jet,
    mul,
    power,
    refusing_overflow,
    rewrite,
    split_jet,
    substitute,
    walk,
)
from .claim import read
from .obligations import Analysis
from .reduced_claim import reduced_throughout
from .side_conditions import SideConditions

# Arbitrary: a normal form may be so many times longer than its input, and so many operations more.
_MAX_GROWTH, _SPARE_OPERATIONS = 3, 10
# Arbitrary: how many special cases get a branch of their own.
_MAX_CASES = 3


@refusing_overflow()
def simplify(expr: Any, given: Any = (), *, laws: Any = (), theory: Theory | None = None) -> Any:
    """The normal form of a scalar, vector, dyadic or matrix. What the prover shows to be zero is 0.

    Operators are carried out, δ's lose the dependence of their coefficients, and each family of special
    functions is reduced to two neighbouring orders. It equals `expr` wherever both are defined. Where
    that form would be several times longer than `expr`, the operators are carried out and no more.

    Parameters
    ----------
    given, theory
        As for `verify`.
    laws
        As for `verify`. Each derivative that they fix is written in terms of those that they leave free.
    """
    try:
        claim = read(
            expr.doit() if isinstance(expr, Converted) else expr,
            0,
            given,
            theory_or_default(theory),
            laws=laws,
        )
        analysis = Analysis(claim)
        if claim.laws:
            analysis = Analysis(claim := reduced_throughout(analysis))
        conditions = SideConditions(analysis)
        if unmet := conditions.unmet_condition(is_sampled=False) or conditions.hidden_jump():
            raise Unsupported(unmet.reason)
        values = [
            with_stated_functions(_component(analysis, c.left).xreplace(claim.originals))
            for c in claim.components
        ]
    except (Unsupported, Undefined, TooLarge) as error:
        raise InputError(
            f"there is no normal form: {str(error) or 'it is too large'}. The expression is {abridged(expr)}"
        ) from None
    if claim.model is None:
        return sp.ImmutableMatrix(*expr.shape, values)
    return from_tensor(Tensor.collect(claim.model.frames, zip(claim.model.indices, values, strict=True)))


def _component(analysis: Analysis, expr: sp.Expr) -> sp.Expr:
    case = analysis.cases[0] if len(analysis.cases) == 1 else analysis.tabulator.domain
    stated, terms = analysis.table(expr), []
    for key, value in analysis.without_sums(stated, case).items():
        if not all(analysis.prover.vanishes(value, domain) for domain in analysis.on_support(key, case)):
            is_open = contains(value, *BINDERS) and not analysis.termwise.axioms
            deltas = (sp.DiracDelta(evaluated(delta.argument), delta.order) for delta in key)
            value = stated.get(key, value) if is_open else value
            normal, plain = readable_normal_form(value, case), evaluated(substitute(value, case.solved))
            # The normal form of (x + 1)**20 + 1 or of sin(50x) + cos(x) helps nobody.
            is_much_longer = sp.count_ops(normal) > _MAX_GROWTH * sp.count_ops(plain) + _SPARE_OPERATIONS
            terms.append((plain if is_much_longer else normal) * sp.Mul(*deltas))
    return sp.Add(*terms)


def readable_normal_form(expr: sp.Expr, domain: Domain, depth: int = 0) -> sp.Expr:
    form = NormalForm(domain, keep_inverses=True)

    def shortest() -> sp.Expr:
        ring = form.ring
        value = form.reduced(substitute(expr, domain.solved))
        for alternatives in _other_generators(form):
            value = min([value, *(ring.reduce_with(value, a) for a in alternatives)], key=_length)
        return ring.expr(min(value, ring.with_real_denominator(value), key=_length))

    normal = form.run(shortest)
    # A special case, such as m = n in an integral, is worth a form of its own.
    for node in walk(normal, enter=lambda node: not isinstance(node, BINDERS)) if depth < _MAX_CASES else ():
        if isinstance(node, Switch) and node.args[1] == node.args[3] and node.args[1:3] != (ZERO, ONE):
            generic, special = domain.assume(node.args[0], NONZERO), equate(domain, node.args[0])
            if generic is not None and len(special) == 1 and len(special[0].solved) > len(domain.solved):
                symbol = next(iter(special[0].solved.keys() - domain.solved.keys()))
                condition = sp.Eq(symbol, evaluated(special[0].solved[symbol]))
                there, elsewhere = (
                    readable_normal_form(expr, case, depth + 1) for case in (special[0], generic)
                )
                return sp.Piecewise((there, condition), (elsewhere, True))
    number, factors = factorise(_without_derivatives(normal))
    return sp.Mul(number, *(_collected_by_function(evaluated(factor)) ** count for factor, count in factors))


def _collected_by_function(polynomial: sp.Expr) -> sp.Expr:
    """Collect the terms of a polynomial by their products of special functions."""
    special = [node for node in polynomial.atoms(sp.Function) if is_member(node.func)]
    terms: dict[sp.Expr, sp.Expr] = defaultdict(int)
    for term in sp.Add.make_args(polynomial) if special else ():
        coefficient, functions = term.as_independent(*special, as_Add=False)
        terms[functions] += coefficient
    return sp.Add(*(sp.factor(c) * functions for functions, c in terms.items())) if special else polynomial


def _length(value: RationalFunction) -> int:
    return len(value.numerator) + len(value.denominator)


Replacement = list[tuple[Polynomial, RationalFunction]]


def _other_generators(form: NormalForm) -> Iterator[list[Replacement]]:
    """Changes of generator that may shorten the result: a Hankel function for Y, cos² for sin²."""
    ring = form.ring
    for generator in list(ring.generators):
        member = member_of(generator.func) if is_member(generator.func) else None
        if member is not None and member.position == 1:
            options = []
            for solution in member.family.solutions[2:]:
                c, d = (
                    member.at(sp.sympify(weight), generator.args) for weight in solution.combination or ()
                )
                steps = []
                for orders in ([0] * len(generator.args), [0] * (len(generator.args) - 1) + [1]):
                    first, second, mixed = (
                        jet(call(function, *generator.args), orders)
                        for function in (
                            member.family.solutions[0].function,
                            generator.func,
                            solution.function,
                        )
                    )
                    if second in ring.known:
                        rest = ring.sub(ring.generator(mixed), form.convert(mul(c, first)))
                        steps.append((ring.known[second].numerator, ring.mul(rest, form.convert(1 / d))))
                options.append(steps)
            yield options
    for generator in list(ring.generators):
        if isinstance(generator, sp.cos):
            cosine, sine = (ring.known[call(function, *generator.args)] for function in (sp.cos, sp.sin))
            wave = ring.generator(call(sp.exp, mul(sp.I, *generator.args)))
            back = ring.generator(call(sp.exp, mul(-sp.I, *generator.args)))
            square = ring.generator(sp.cos(evaluated(generator.args[0])) ** 2)
            yield [
                [(sine.numerator**2, ring.sub(ring.one, square))],
                [(cosine.numerator, ring.sub(wave, ring.mul(ring.i, sine)))],
                [(cosine.numerator, ring.add(back, ring.mul(ring.i, sine)))],
            ]


def _without_derivatives(expr: sp.Expr) -> sp.Expr:
    """Write each f′ by the recurrence, which reads better than a derivative evaluated at a point."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if (slope := first_derivative_by_recurrence(node)) is None:
            return None
        cosines = split_jet(node)[0].args[-1].atoms(sp.cos)
        squares = {power(c, 2): 1 - sp.sin(evaluated(c.args[0])) ** 2 for c in cosines}
        return rewrite(tidy(slope), squares.get)

    return rewrite(expr, rule)
