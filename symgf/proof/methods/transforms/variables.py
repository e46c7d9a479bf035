"""New variables and forms that bring an integral within reach of the transforms."""

from collections.abc import Iterator

import sympy as sp

from ...._errors import Unsupported
from ....algebra.normal import Domain, tidy
from ....algebra.tree import (
    ONE,
    ZERO,
    add,
    call,
    div,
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
from ...sums import monomials
from ..goals import require_generic_divisors
from ..ranges import Ranged

_u = sp.Dummy("u", positive=True)
_HALF, _TWO = sp.S.Half, sp.Integer(2)


def other_forms(integral: Ranged, domain: Domain) -> Iterator[Ranged]:
    """Integrals with the same value, which converge if and only if it does."""
    for change in (_in_logarithm, _in_root, _in_sinusoid, _without_roots_below):
        try:
            yield change(integral, domain)
        except Unsupported:
            continue


def _in_logarithm(integral: Ranged, domain: Domain) -> Ranged:
    """From 0 to 1, with t = exp(−u)."""
    _, term, t, start, stop = integral
    if (
        start is not ZERO
        or stop is not ONE
        or any(node.is_Function and node.func is not sp.log and t in free(node) for node in walk(term))
    ):
        raise Unsupported("it is no function of powers and logarithms between 0 and 1")

    def rule(node: sp.Basic) -> sp.Basic | None:
        is_logarithm = isinstance(node, sp.log)
        inner = node.args[0] if is_logarithm else node
        base, count = inner.args if inner.is_Pow else (inner, ONE)
        if base != t or t in free(count) or (is_logarithm and not domain.is_real(count)):
            return None
        return neg(mul(count, _u)) if is_logarithm else call(sp.exp, neg(mul(count, _u)))

    return Ranged(sp.Integral, rewrite(mul(t, term), rule), _u, ZERO, sp.oo)


def _in_root(integral: Ranged, domain: Domain) -> Ranged:
    """Beyond a > 0 with u = √(t² − a²), or from 0 to a with u = √(a² − t²), if that is in an argument."""
    _, term, t, start, stop = _centred(integral)
    end, sign = (start, ONE) if stop is sp.oo else (stop, -ONE)
    if is_infinite(end) or not domain.is_positive(end) or (sign < 0 and start is not ZERO):
        raise Unsupported("no end can be a branch point")
    square = mul(sign, sub(power(t, 2), power(end, 2)))
    old = add(power(end, 2), mul(sign, power(_u, 2)))

    def is_root(node: sp.Basic) -> bool:
        return (
            node.is_Pow
            and node.base.is_Add
            and t not in free(node.exp)
            and tidy(sub(node.base, square)) is ZERO
        )

    if not any(map(is_root, walk(*(node for node in walk(term) if isinstance(node, sp.Function))))):
        raise Unsupported("no argument has that root")

    def rule(node: sp.Basic) -> sp.Basic | None:
        if is_root(node):
            return power(_u, tidy(mul(_TWO, node.exp)))
        if node == t or (node.is_Pow and node.base == t and t not in free(node.exp)):
            return power(old, tidy(mul(_HALF, node.exp if node.is_Pow else ONE)))
        return None

    return Ranged(sp.Integral, mul(_u, rewrite(div(term, t), rule)), _u, ZERO, stop)


def _centred(integral: Ranged) -> Ranged:
    """Over a half-line, it is shifted to the vertex of a quadratic under a root."""
    _, term, t, start, stop = integral
    bases = (node.base for node in walk(term) if node.is_Pow and node.base.is_Add and not node.exp.is_Integer)
    terms = next((monomials(base, t) for base in bases if t in free(base) and stop is sp.oo), {})
    if terms.get(_TWO) is not ONE or ONE not in terms:
        return integral
    shift = mul(_HALF, terms[ONE])
    return integral._replace(term=substitute(term, {t: sub(t, shift)}), start=tidy(add(start, shift)))


def _in_sinusoid(integral: Ranged, domain: Domain) -> Ranged:
    """Over a quarter turn, in the sine or the cosine that stands in an argument."""
    _, term, t, start, stop = integral
    sine, cosine = call(sp.sin, t), call(sp.cos, t)
    functions = (node for node in walk(term) if isinstance(node, sp.Function) and node not in (sine, cosine))
    inner = {sine, cosine}.intersection(walk(*functions))
    if start is not ZERO or tidy(sub(stop, sp.pi / 2)) is not ZERO or len(inner) != 1:
        raise Unsupported("no one sinusoid is an argument")
    new, other = (sine, cosine) if sine in inner else (cosine, sine)
    rest = sub(ONE, power(_u, 2))

    def rule(node: sp.Basic) -> sp.Basic | None:
        base, count = node.args if node.is_Pow else (node, ONE)
        if base == other and t not in free(count):
            return power(rest, tidy(mul(_HALF, count)))
        return _u if node == new else None

    if t in free(changed := rewrite(div(term, other), rule)):
        raise Unsupported("the variable stands outside its sinusoids")
    return Ranged(sp.Integral, changed, _u, ZERO, ONE)


def _without_roots_below(integral: Ranged, domain: Domain) -> Ranged:
    """1/(A + B) is (A − B)/(A² − B²), as for the two vertical wavenumbers at an interface."""
    t = integral.variable

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not (
            node.is_Pow
            and node.exp.is_Integer
            and node.exp < 0
            and node.base.is_Add
            and len(node.base.args) == 2
        ):
            return None
        first, second = node.base.args
        norm = tidy(sub(_squared(first), _squared(second)))
        if t in free(norm) or t not in free(node) or norm is ZERO:
            return None
        require_generic_divisors([power(norm, -1)], frozenset(), domain)
        return power(div(sub(first, second), norm), -node.exp)

    if (changed := rewrite(integral.term, rule)) == integral.term:
        raise Unsupported("no denominator is a sum of roots")
    return integral._replace(term=changed)


def _squared(expr: sp.Expr) -> sp.Expr:
    if expr.is_Mul:
        return mul(*map(_squared, expr.args))
    return expr.base if expr.is_Pow and expr.exp == _HALF else power(expr, 2)
