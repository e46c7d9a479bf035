"""The normal form, as an expression that a person can read."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from .._errors import InputError, Unsupported
from ..algebra._evaluated import evaluated
from ..algebra._families import MEMBERS, slope_by_recurrence
from ..algebra._fields import from_tensor
from ..algebra._tensors import Tensor
from ..algebra._trees import Jet, call, jet, mul, rewrite, split_jet, substitute
from ._claim import read
from ._domain import Domain
from ._normal_form import NormalForm
from ._obligations import Analysis
from ._ring import Fraction, Ring, TooLarge, Undefined, factorise


def simplify(expr: Any, given: Any = ()) -> Any:
    """The normal form of a scalar, vector, dyadic or matrix. What the prover shows to be zero is 0.

    Operators are carried out, δ's lose the dependence of their coefficients, and each family of special
    functions is reduced to two neighbouring orders. It equals `expr` wherever both are defined.

    Parameters
    ----------
    given
        Inequalities and equations, as for `verify`.
    """
    try:
        claim = read(expr, 0, given)
        analysis = Analysis(claim)
        values = [_component(analysis, c.left).xreplace(claim.originals) for c in claim.components]
    except (Unsupported, Undefined, TooLarge) as error:
        raise InputError(f"{expr} has no normal form: {str(error) or 'it is too large'}") from None
    if claim.model is None:
        return sp.ImmutableMatrix(*expr.shape, values)
    return from_tensor(Tensor.collect(claim.model.frames, zip(claim.model.indices, values, strict=True)))


def _component(analysis: Analysis, expr: sp.Expr) -> sp.Expr:
    case = analysis.cases[0] if len(analysis.cases) == 1 else analysis.tabulator.domain
    terms = []
    for key, value in analysis.without_sums(analysis.table(expr), case).items():
        if not all(analysis.prover.vanishes(value, domain) for domain in analysis.on_support(key, case)):
            deltas = (sp.DiracDelta(evaluated(delta.argument), delta.order) for delta in key)
            terms.append(_readable(substitute(value, case.solved), case) * sp.Mul(*deltas))
    return sp.Add(*terms)


def _readable(expr: sp.Expr, domain: Domain) -> sp.Expr:
    form = NormalForm(domain, keep_inverses=True)

    def shortest() -> sp.Expr:
        ring = form.ring
        value = form.reduced(expr)
        for alternatives in _other_generators(form):
            value = min([value, *(_replaced(ring, value, a) for a in alternatives)], key=_length)
        value = min(value, ring.without_i_below(value), key=_length)
        number, factors = factorise(_without_slopes(ring.expr(value)))
        return sp.Mul(number, *(evaluated(factor) ** count for factor, count in factors))

    return form.run(shortest)


def _length(value: Fraction) -> int:
    return len(value.top) + len(value.bottom)


Replacement = list[tuple[Any, Fraction]]


def _other_generators(form: NormalForm) -> Iterator[list[Replacement]]:
    """Changes of generator that may shorten the result: a Hankel function for Y, cos² for sin²."""
    ring = form.ring
    for generator in list(ring.generators):
        member = MEMBERS.get(generator.func)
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
                        steps.append((ring.known[second].top, ring.mul(rest, form.convert(1 / d))))
                options.append(steps)
            yield options
    for generator in list(ring.generators):
        if isinstance(generator, sp.cos):
            cosine, sine = (ring.known[call(function, *generator.args)] for function in (sp.cos, sp.sin))
            wave = ring.generator(call(sp.exp, mul(sp.I, *generator.args)))
            back = ring.generator(call(sp.exp, mul(-sp.I, *generator.args)))
            square = ring.generator(sp.cos(evaluated(generator.args[0])) ** 2)
            yield [
                [(sine.top**2, ring.sub(ring.one, square))],
                [(cosine.top, ring.sub(wave, ring.mul(ring.i, sine)))],
                [(cosine.top, ring.add(back, ring.mul(ring.i, sine)))],
            ]


def _replaced(ring: Ring, value: Fraction, steps: Replacement) -> Fraction:
    before = list(ring.rules)
    ring.rules += steps
    try:
        return ring.reduce(value)
    finally:
        ring.rules[:] = before


def _without_slopes(expr: sp.Expr) -> sp.Expr:
    """f′ by the next function up, which reads better than a derivative that is evaluated at a point."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        function_call, orders = split_jet(node)
        if isinstance(node, Jet) and function_call.func in MEMBERS and sum(orders) == orders[-1] == 1:
            template = slope_by_recurrence(function_call.func)
            return None if template is None else MEMBERS[function_call.func].at(template, function_call.args)
        return None

    return rewrite(expr, rule)
