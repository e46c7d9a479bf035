"""A function that has no routine runs as a formula in others. A family's is in its entry."""

from collections.abc import Sequence

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import (
    ELEMENTARY,
    instantiate,
    is_derivative_of_member,
    is_member,
    member_of,
    slope_by_recurrence,
    stated_function,
    unfold,
    wigner,
    wigner_3j,
)
from ...algebra.normal import Domain, tidy
from ...algebra.tree import (
    ONE,
    ZERO,
    HigherDerivative,
    Switch,
    add,
    call,
    div,
    free,
    is_infinite,
    mul,
    neg,
    power,
    rewriter,
    split_jet,
    sub,
    walk,
)
from .calls import Calls
from .special_calls import HYPERGEOMETRIC, special_of

_a, _b, _x, _y = sp.symbols("a b x y", cls=sp.Dummy)


def _hyper(upper: Sequence[sp.Expr], lower: Sequence[sp.Expr], z: sp.Expr) -> sp.Expr:
    return call(sp.hyper, sp.Tuple(*upper), sp.Tuple(*lower), z)


def _beta_integral(x: sp.Expr) -> sp.Expr:
    """DLMF 8.17.7."""
    return mul(power(x, _a), power(_a, -1), _hyper([_a, 1 - _b], [_a + 1], x))


_BETA = sub(_beta_integral(_y), _beta_integral(_x))
_HARMONIC = sp.polygamma(0, _x + 1) + sp.EulerGamma
# By the function, and the symbols that stand for its arguments.
_FORMULAS = {
    (sp.asech, _x): sp.acosh(1 / _x),
    (sp.acsch, _x): sp.asinh(1 / _x),
    (sp.li, _x): sp.Ei(sp.log(_x)),
    (sp.Li, _x): sub(sp.Ei(sp.log(_x)), sp.Ei(sp.log(2))),
    (sp.hermite_prob, _a, _x): 2 ** (-_a / 2) * sp.hermite(_a, _x / sp.sqrt(2)),
    (sp.harmonic, _x): Switch(_x, _HARMONIC, ZERO, _HARMONIC),
    (sp.harmonic, _x, _a): sp.zeta(_a) - sp.zeta(_a, _x + 1),
    (sp.catalan, _x): 4**_x * sp.gamma(_x + sp.S.Half) / (sp.sqrt(sp.pi) * sp.gamma(_x + 2)),
    (sp.dirichlet_eta, _x): (1 - 2 ** (1 - _x)) * sp.zeta(_x),
    (sp.betainc, _a, _b, _x, _y): _BETA,
    (sp.betainc_regularized, _a, _b, _x, _y): div(_BETA, sp.beta(_a, _b)),
}
_BY_COUNT = {(key[0], len(key) - 1): (formula, key[1:]) for key, formula in _FORMULAS.items()}


def _hypergeometric_series(upper: Sequence[sp.Expr], lower: Sequence[sp.Expr], z: sp.Expr) -> sp.Expr:
    if not lower and len(upper) < 2:
        return power(sub(ONE, z), neg(upper[0])) if upper else call(sp.exp, z)
    domain, k = Domain(), sp.Dummy("k", integer=True, nonnegative=True)
    ends = [neg(a) for a in upper if domain.is_integer(a) and domain.is_nonnegative(neg(a))]
    if not ends and len(upper) > len(lower) + 1:
        raise Unsupported("a hyper whose series diverges")
    top, bottom = (mul(*(call(sp.rf, a, k) for a in group)) for group in (upper, lower))
    term = div(mul(top, power(z, k)), mul(bottom, call(sp.factorial, k)))
    last = min(ends, key=lambda end: end if end.is_Integer else sp.oo, default=sp.oo)
    return call(sp.Sum, term, sp.Tuple(k, ZERO, last))


def _meijer_residues(node: sp.Expr) -> sp.Expr:
    """Slater's theorem (DLMF 16.17.2). It has no value where two rows of poles meet."""
    an, ap, bm, bq = (group.args for side in node.args[:2] for group in side.args)
    z, terms = node.args[2], []
    if len(an + ap) >= len(bm + bq):
        raise Unsupported("a meijerg with p ≥ q")
    for j, b in enumerate(bm):
        others, shifted = bm[:j] + bm[j + 1 :], lambda group, b=b: [tidy(sub(add(ONE, b), c)) for c in group]
        top = [*(sub(c, b) for c in others), *shifted(an)]
        bottom = [*shifted(bq), *(sub(a, b) for a in ap)]
        series = _hyper(shifted(an + ap), shifted(others + bq), neg(z) if (len(ap) - len(bm)) % 2 else z)
        weights = [*(call(sp.gamma, c) for c in top), *(power(call(sp.gamma, c), -1) for c in bottom)]
        terms.append(mul(*weights, power(z, b), series))
    return add(*terms)


def _prefers_routine(node: sp.Expr, indices: frozenset[sp.Symbol]) -> bool:
    """A formula serves where the routine would not: for a complex argument, a slope, or a series' tail."""
    function_call, orders = split_jet(node)
    special = special_of(function_call)
    if special is None or member_of(function_call.func).solution.formula is None:
        return special is not None
    is_real = Calls([]).is_real
    return (
        all(is_real(function_call.args[position]) for position in special.reals)
        and indices.isdisjoint(free(node))
        and not any(orders[:-1])
        and not (orders[-1] and slope_by_recurrence(function_call.func) is None)
    )


def _slope_by_routine(node: sp.Expr) -> sp.Expr:
    """A first derivative in the variable, from the function at the next order."""
    function_call, orders = split_jet(node)
    if (slope := slope_by_recurrence(function_call.func)) is None:
        raise Unsupported(
            f"a derivative of {function_call.func}, whose Solution has no recurrence or formula,"
        )
    symbols = member_of(function_call.func).family.arguments
    return instantiate(slope, symbols, [*orders[:-1], 0], function_call.args)


def with_family_formulas(expr: sp.Expr) -> sp.Expr:
    series = (node.args[1] for node in walk(expr) if isinstance(node, sp.Sum))
    indices = frozenset(index for index, *ends in series if any(map(is_infinite, ends)))

    def rule(node: sp.Basic) -> sp.Basic | None:
        function_call, orders = split_jet(node)
        function = function_call.func
        if isinstance(node, HigherDerivative):
            raise Unsupported("a derivative of symbolic order")
        if node.func is wigner_3j:
            return wigner.for_any_numbers(*node.args)
        if isinstance(node, sp.meijerg):
            return visit(_meijer_residues(node))
        if isinstance(node, sp.hyper) and (len(node.args[0]), len(node.args[1])) not in HYPERGEOMETRIC:
            return visit(_hypergeometric_series(node.args[0].args, node.args[1].args, node.args[2]))
        if (key := (function, len(function_call.args))) in _BY_COUNT:
            return visit(instantiate(*_BY_COUNT[key], orders, function_call.args))
        if not (
            is_derivative_of_member(function) or (is_member(function) and not member_of(function).routines)
        ):
            return None
        if is_member(function) and _prefers_routine(node, indices):
            if not orders[-1]:
                return None
            unfolded = unfold(node)
            return visit(unfolded[0] if unfolded else _slope_by_routine(node))
        # The entry's test covers two derivatives of the formula. The equation gives the rest.
        if (is_derivative_of_member(function) or orders[-1] > 2) and (unfolded := unfold(node)) is not None:
            return visit(unfolded[0])
        member, stated = member_of(function), stated_function(function)
        formula = member.solution.formula
        if formula is None and stated not in ELEMENTARY:
            raise Unsupported(f"{function.__name__}, whose Solution has no formula or routine,")
        formula = call(stated, *member.family.arguments) if formula is None else formula
        return visit(instantiate(formula, member.family.arguments, orders, function_call.args))

    visit = rewriter(rule)
    return visit(expr)
