"""Give a name to a compound argument. The claim becomes more general, and its equation far smaller."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations

import sympy as sp

from ....algebra.functions import ferrers_p, legendre_p, legendre_q
from ....algebra.normal import NEGATIVE, NONZERO, POSITIVE, Domain, tidy
from ....algebra.tree import (
    ONE,
    ZERO,
    add,
    call,
    contains,
    div,
    free,
    mul,
    ordered,
    power,
    rewrite,
    sub,
    substitute,
    walk,
)
from ...series import folded
from ..goals import Goals
from ..summands import slope_in

_OF_A_COSINE = (sp.legendre, sp.assoc_legendre, ferrers_p, sp.gegenbauer)


def by_naming(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    """Its symbols must stand nowhere else, so that nothing is lost with them."""
    if domain.equations or not contains(expr, sp.Sum):
        return False
    if (algebraic := _without_hyperbolic_angles(expr, domain)) is not None:
        return goals.proves(*algebraic)
    if (plain := _with_whole_powers(expr, domain) or _without_decay_rate(expr, domain)) is not None:
        return goals.proves(*plain)
    for compound, name, wider in _compounds(expr, domain):
        named = rewrite(expr, {compound: name}.get)
        if isinstance(name, sp.cos):
            named = rewrite(named, partial(_by_its_cosine, goals, compound, name, domain))
        if free(named).isdisjoint(free(compound)):
            return goals.proves(named, wider)
    return False


def _by_its_cosine(
    goals: Goals, cosine: sp.Expr, name: sp.Expr, domain: Domain, node: sp.Basic
) -> sp.Basic | None:
    """A sum that is linear in the cosine, as a squared distance is in any coordinates."""
    angles = ordered(free(cosine))
    if not free(cosine) <= free(node):
        return node
    if (
        not node.is_Add
        or contains(node, sp.Sum)
        or any(f.is_Pow and not f.exp.is_Integer for f in walk(node))
    ):
        return None
    poles = ({each: sp.pi if each is turned else ZERO for each in angles} for turned in (None, *angles))
    ends = {tidy(folded(substitute(cosine, pole))): folded(substitute(node, pole)) for pole in poles}
    if not {ONE, -ONE} <= ends.keys():
        return None
    mean, slope = (tidy(mul(sp.S.Half, add(ends[ONE], mul(sign, ends[-ONE])))) for sign in (ONE, -ONE))
    is_linear = goals.prover.vanishes(sub(node, add(mean, mul(slope, cosine))), domain)
    return add(mean, mul(slope, name)) if is_linear else None


def _without_hyperbolic_angles(expr: sp.Expr, domain: Domain) -> tuple[sp.Expr, Domain] | None:
    """With x for each cosh ξ that is an argument of Legendre's functions. The order of the angles is kept."""
    arguments = (node.args[-1] for node in walk(expr) if isinstance(node, legendre_p | legendre_q))
    angles = {u.args[0] for u in arguments if isinstance(u, sp.cosh) and u.args[0] in free(expr)}
    names = {xi: sp.Dummy("x", positive=True) for xi in ordered(angles) if domain.is_positive(xi)}
    values, wider = dict[sp.Basic, sp.Expr](), domain
    for xi, x in names.items():
        root = mul(*(power(add(x, side), sp.S.Half) for side in (ONE, -ONE)))
        values |= {call(sp.cosh, xi): x, call(sp.sinh, xi): root}
        wider = wider.assume(sub(x, ONE), POSITIVE) or wider
    for a, b in combinations(names, 2):
        wider = wider.assume(sub(names[a], names[b]), domain.sign(sub(a, b))) or wider
    named = rewrite(expr, values.get)
    return (named, wider) if names and free(named).isdisjoint(names) else None


def _with_whole_powers(expr: sp.Expr, domain: Domain) -> tuple[sp.Expr, Domain] | None:
    """With wⁿ for a ratio to the power nπ/φ₀, as in the modes of a wedge."""
    for series in (node for node in walk(expr) if isinstance(node, sp.Sum)):
        k = series.args[1][0]
        for node in (node for node in walk(series.args[0]) if node.is_Pow and k not in free(node.base)):
            rate = slope_in(node.exp, k) if free(node.base) and domain.is_positive(node.base) else None
            if rate is None or not (free(rate) and domain.is_positive(rate)):
                continue
            w = sp.Dummy("w", positive=True)
            named = rewrite(expr, partial(_as_power_of, w, node.base, rate))
            wider = domain.assume(sub(w, ONE), domain.sign(tidy(sub(node.base, ONE))))
            if wider is not None and free(named).isdisjoint(free(node.base)):
                return named, wider
    return None


def _without_decay_rate(expr: sp.Expr, domain: Domain) -> tuple[sp.Expr, Domain] | None:
    """With wⁿ for exp(−nη), as in a Legendre series in bispherical coordinates."""
    sums = (node for node in walk(expr) if isinstance(node, sp.Sum) and contains(node, *_OF_A_COSINE))
    waves = (node for node in walk(*sums) if isinstance(node, sp.exp) and not free(node) <= free(expr))
    rates = [each for each in ordered(free(sp.Tuple(*waves)) & free(expr)) if domain.is_positive(each)]
    if len(rates) != 1 or domain.is_integer(eta := rates[0]):
        return None
    w = sp.Dummy("w", positive=True)

    def rule(node: sp.Basic) -> sp.Basic | None:
        if isinstance(node, sp.cosh | sp.sinh) and node.args[0] == eta:
            return mul(sp.S.Half, add(power(w, -1), w if isinstance(node, sp.cosh) else mul(-ONE, w)))
        if isinstance(node, sp.exp) and eta in free(node):
            return power(w, tidy(div(node.args[0], mul(-ONE, eta))))
        return None

    named, wider = rewrite(expr, rule), domain.assume(sub(ONE, w), POSITIVE)
    return None if wider is None or eta in free(named) else (named, wider)


def _as_power_of(w: sp.Expr, base: sp.Expr, rate: sp.Expr, node: sp.Basic) -> sp.Expr | None:
    return power(w, tidy(div(node.exp, rate))) if node.is_Pow and node.base == base else None


def _compounds(expr: sp.Expr, domain: Domain) -> Iterator[tuple[sp.Expr, sp.Expr, Domain]]:
    """The cosine of the angle between two directions, and a wavenumber with its loss."""
    endless = [node for node in walk(expr) if isinstance(node, sp.Sum) and node.args[1][2] is sp.oo]
    for node in walk(*endless):
        if node.func in _OF_A_COSINE and _is_compound(x := node.args[-1], expr):
            if all(domain.is_nonnegative(side) for side in (add(ONE, x), sub(ONE, x))):
                yield x, call(sp.cos, sp.Dummy("gamma", real=True)), domain
        elif _is_compound(node, expr) and sp.I in walk(node) and not contains(node, sp.Function, sp.Pow):
            z, wider = sp.Dummy("k"), domain
            for part, value in zip((sp.re, sp.im), domain.real_and_imaginary(node), strict=True):
                if (signs := domain.sign(tidy(value))) in (POSITIVE, NEGATIVE):
                    wider = wider.assume(call(part, z), signs) or wider
            if wider is not domain and not any(map(domain.is_integer, free(node))):
                yield node, z, wider.assume(z, NONZERO) or wider


def _is_compound(node: sp.Basic, expr: sp.Expr) -> bool:
    return bool(node.is_Add and len(free(node)) > 1 and free(node) <= free(expr))
