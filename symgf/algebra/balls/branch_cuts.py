"""Where a function of a ball stops being analytic, and how fast it varies."""

from functools import lru_cache

import sympy as sp
from flint import acb

from ...numerics.balls import meets_cut
from ..functions import (
    ELEMENTARY,
    POLYNOMIALS,
    branch_points,
    differentiate,
    is_derivative_of_member,
    is_member,
    legendre_p,
    legendre_q,
    member_of,
)
from ..tree import ONE, add, call, flattened, free, mul, walk
from .plans import EvaluationPlan, plan_of

# Their enclosures are tight however wide the argument is.
_TIGHT_NAMES = "exp sin cos tan cot sec csc sinh cosh tanh coth sech csch log erf erfc atan asinh"
TIGHT = frozenset(getattr(sp, name) for name in _TIGHT_NAMES.split())
# Away from their branch points these vary no faster than a logarithm.
LOGARITHMIC = (sp.asin, sp.acos, sp.atan, sp.asinh, sp.acosh, sp.atanh, sp.elliptic_k)
# Away from zero, the logarithm of each of these varies as a power of its argument.
_STEEP = (
    sp.exp,
    sp.sinh,
    sp.cosh,
    sp.sech,
    sp.csch,
    sp.besseli,
    sp.besselk,
    sp.erfc,
    sp.erfi,
    sp.expint,
    sp.gamma,
    sp.factorial,
)


@lru_cache(maxsize=2**12)
def steep_factors(product: sp.Expr, variable: sp.Symbol) -> tuple[sp.Expr, list[sp.Expr], sp.Expr]:
    """The product of the steep factors if there are several, their arguments, and the product of the rest."""
    steep, arguments, others = [], [], []
    for factor in flattened(product):
        base = factor.base if factor.is_Pow and factor.exp.is_Rational else factor
        if base.func in _STEEP and [variable in free(part) for part in base.args[::-1]] in (
            [True],
            [True, False],
        ):
            steep.append(factor)
            arguments.append(base.args[-1])
        else:
            others.append(factor)
    return (mul(*steep), arguments, mul(*others)) if len(steep) > 1 else (ONE, [], product)


@lru_cache(maxsize=2**12)
def with_one_exponential(product: EvaluationPlan) -> EvaluationPlan | None:
    """If it has several, whose exponents can then cancel before they are enclosed."""
    factors = list(flattened(product.expr))
    exponents = [factor.args[0] for factor in factors if factor.func is sp.exp]
    others = (factor for factor in factors if factor.func is not sp.exp)
    return plan_of(mul(call(sp.exp, add(*exponents)), *others)) if len(exponents) > 1 else None


def has_enclosure(function: sp.FunctionClass) -> bool:
    """Whether its evaluator encloses a wide ball. That of a registered family holds only at points."""
    return member_of(function).is_builtin if is_member(function) else not is_derivative_of_member(function)


def branch_points_at(expr: sp.Expr, values: list[acb]) -> tuple[sp.Expr | int, ...]:
    """The branch points of the last argument, at these values of all the arguments."""
    function = expr.func
    is_whole = all(x.is_exact() and x.imag.is_zero() and x.real.is_integer() for x in values[:-1])
    if is_member(function):
        member = member_of(function)
        points = member.branch_points
        is_polynomial = points == (-1, 1) and member.position == 0 and values[1].is_zero()
        return () if is_whole and (is_polynomial or member.is_single_valued_at_integers) else points
    if function in POLYNOMIALS and values[0].is_exact() and values[0].contains_integer():
        return ()
    if function in ELEMENTARY:
        return branch_points(expr)
    return (1,) if function is sp.hyper and len(expr.ap) > len(expr.bq) else ()


def is_off_cuts(expr: sp.Expr, values: list[acb]) -> bool:
    if expr.func in (sp.acosh, legendre_p, legendre_q):
        # Their cuts alone run to the left from 1.
        return not meets_cut(values[-1] - 1, 0)
    return not any(meets_cut(values[-1], as_complex(point)) for point in branch_points_at(expr, values))


# SymPy's own conversion of its i goes through `evalf`.
as_complex = lru_cache(maxsize=None)(complex)


@lru_cache(maxsize=2**12)
def single_valued_tight(plan: EvaluationPlan) -> sp.FunctionClass | None:
    """The node's function, if Arb encloses that tightly and it has no branch cut."""
    function = plan.expr.func
    return function if function in TIGHT and not branch_points_at(plan.expr, []) else None


@lru_cache(maxsize=2**12)
def polynomial_derivative(plan: EvaluationPlan, variable: sp.Symbol) -> EvaluationPlan | None:
    """The derivative of a sum of entire, elementary terms, of which several vary."""
    varying = [
        node for node in walk(plan.expr, enter=lambda n: variable in free(n)) if variable in free(node)
    ]
    is_plain = all(
        node.is_Symbol or node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer and node.exp > 0)
        for node in varying
    )
    several = sum(variable in operand.symbols for operand in plan.operands) > 1
    return plan_of(differentiate(plan.expr, variable)) if is_plain and several else None
