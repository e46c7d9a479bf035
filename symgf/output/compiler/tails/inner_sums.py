"""A majorant of an inner sum's term that has no hump in the inner index, so that its ends bound it."""

from collections import Counter
from collections.abc import Sequence

import sympy as sp

from ...._errors import Unsupported
from ....algebra.normal import POSITIVE, tidy
from ....algebra.tree import (
    MINUS_ONE,
    ONE,
    ZERO,
    Switch,
    add,
    call,
    flattened,
    free,
    is_infinite,
    mul,
    neg,
    power,
    sub,
    substitute,
    walk,
)
from ...stability import Calls, LegendreP, NextOrder, RootSign, factors_of, is_whole

_HALF = sp.S.Half
# It keeps a ratio above zero. Arbitrary.
_TINY = sp.Rational(1, 2**60)


def _modulus(node: sp.Expr) -> sp.Expr:
    return abs(node) if node.is_Rational else call(sp.Abs, node)


class Majorant:
    """Finds a sum of products that are log-convex on each side of 0, and so are largest at `places`.

    A Legendre function counts as its norm, √((n + m)!/(n − m)!), which the term's own factorials may cancel.
    """

    def __init__(self, calls: Calls, outer: sp.Symbol, limits: Sequence[sp.Expr]) -> None:
        self.calls, self.outer, (self.index, self.first, self.last) = calls, outer, limits
        self.domain = calls.domain.assume(outer, POSITIVE) or calls.domain
        self.is_series = is_infinite(self.last)
        self.ends = [self.first, add(self.first, outer) if self.is_series else self.last]
        # On the axis only the orders 0 and ±1 are left.
        is_two_sided = not self.domain.is_nonnegative(self.first) and not self.is_series
        self.places = [*self.ends, *([MINUS_ONE, ZERO, ONE] if is_two_sided else [add(self.first, ONE)])]

    def of(self, node: sp.Expr) -> sp.Expr:
        """Raises `Unsupported` if the term may have a hump."""
        if not self._varies(node):
            return node
        if node.is_Add and not (self.is_series and self._is_algebraic(node)):
            return add(*(_modulus(self.of(term)) for term in node.args))
        factors = list(flattened(node)) if node.is_Mul else [node]
        if self.is_series or self._is_convex(node):
            return mul(*map(self._factor, factors))
        return self._with_gammas_apart(factors)

    def _varies(self, node: sp.Expr) -> bool:
        return self.index in free(node)

    def _at(self, node: sp.Expr, place: sp.Expr) -> sp.Expr:
        return tidy(substitute(node, {self.index: place}))

    def _slope(self, node: sp.Expr) -> sp.Expr | None:
        """None unless it is linear, or linear on each side of 0."""
        if isinstance(node, Switch) and self._turns_at_zero(node):
            slopes = [*map(self._slope, node.args[1:])]
            return None if None in slopes else slopes[-1]
        step = tidy(sub(substitute(node, {self.index: add(self.index, ONE)}), node))
        if not self._varies(step):
            return step
        if node.is_Add or (node.is_Mul and sum(map(self._varies, node.args)) == 1):
            parts = [self._slope(a) if node.is_Add or self._varies(a) else a for a in node.args]
            return None if None in parts else tidy((add if node.is_Add else mul)(*parts))
        return None

    def _turns_at_zero(self, switch: sp.Expr) -> bool:
        return not self._varies(switch.args[0]) or factors_of(switch.args[0])[1] == {self.index: 1}

    def _is_algebraic(self, node: sp.Expr) -> bool:
        parts = walk(node, enter=self._varies)
        return all(p.is_Symbol or p.is_Add or p.is_Mul or p.is_Pow for p in parts if self._varies(p))

    def _gammas(self, node: sp.Expr) -> list[Counter[sp.Expr]]:
        """For each product in it, the power of each Γ, by its argument above 0 less any number."""
        if not self._varies(node):
            return [Counter()]
        if node.is_Add or isinstance(node, Switch):
            terms = node.args if node.is_Add else node.args[1:]
            # Of a step at 0 only the side above is read, since the other mirrors it.
            is_mirrored = not node.is_Add and self._varies(node.args[0]) and self._turns_at_zero(node)
            terms = terms[-1:] if is_mirrored else terms
            return [found for term in terms for found in self._gammas(term)]
        if node.is_Mul:
            products = [Counter[sp.Expr]()]
            for factor in node.args:
                pairs = [(a, b) for a in products for b in self._gammas(factor)]
                sums = ({key: a[key] + b[key] for key in {*a, *b}} for a, b in pairs)
                products = [Counter(dict(items)) for items in {frozenset(s.items()) for s in sums}]
            return products
        if node.is_Pow and node.exp.is_Rational:
            return [Counter({k: v * node.exp for k, v in c.items()}) for c in self._gammas(node.base)]
        if node.func in (sp.Abs, sp.conjugate, sp.re, sp.im):
            return self._gammas(node.args[0])
        found = Counter[sp.Expr]()
        for z, count in self._as_gammas(node):
            if (slope := self._slope(z)) is None:
                raise self._refusal(node)
            if slope != 0:
                offset = tidy(self.domain.without_settled_steps(substitute(z, {self.index: ZERO})))
                moving = (part for part in (offset.args if offset.is_Add else [offset]) if free(part))
                found[sp.Tuple(slope, add(*moving))] += count
        return [found]

    def _as_gammas(self, node: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
        if node.func is sp.gamma:
            return [(node.args[0], ONE)]
        if node.func is sp.rf:
            return [(add(*node.args), ONE), (node.args[0], MINUS_ONE)]
        if node.func in (LegendreP, NextOrder):
            return [(add(*node.args[:2]), _HALF), (sub(*node.args[:2]), -_HALF)]
        return []

    def _is_convex(self, node: sp.Expr) -> bool:
        """It is log-convex; or monotonic or even, as 1/(n + m)! is, with no exponential of opposite trend."""
        parts = [part for part in walk(node, enter=self._varies) if self._varies(part)]
        has_exponential = any(
            (part.is_Pow and self._varies(part.exp) and part.base != -1)
            or (part.func is sp.exp and self.calls.real_cofactor(part.args[0], sp.I) is None)
            for part in parts
        )
        for counts in self._gammas(node):
            signs = {sp.sign(slope * count) for (slope, _), count in counts.items() if count != 0}
            is_even = all(counts[sp.Tuple(-slope, offset)] == c for (slope, offset), c in counts.items())
            if min(counts.values(), default=0) < 0 and (has_exponential or (len(signs) > 1 and not is_even)):
                return False
        return True

    def _with_gammas_apart(self, factors: list[sp.Expr]) -> sp.Expr:
        """Each 1/Γ, which may make a hump, gives way to a power that bounds it."""
        below, rest = list[sp.Expr](), list[sp.Expr]()
        for factor in factors:
            base, count = factor.args if factor.is_Pow and factor.exp.is_Integer else (factor, 1)
            parts = self._as_gammas(base) if base.func in (sp.gamma, sp.rf) and self._varies(base) else []
            for z, sign in parts:
                if self._varies(z) and sign * count < 0:
                    below += [z] * abs(int(count))
                else:
                    rest.append(power(call(sp.gamma, z), sign * count))
            rest += [factor] * (not parts)
        is_above_one = (
            self.domain.is_nonnegative(self._at(sub(z, ONE), e)) for z in below for e in self.ends
        )
        if not (all(is_above_one) and self._is_convex(mul(*rest))):
            raise self._refusal(mul(*factors))
        found, ratio = [], self._growth_ratio(rest)
        while below:
            z = below.pop()
            partner = next((other for other in below if not self._varies(tidy(add(z, other)))), None)
            above = [factor for factor in rest if factor.func is sp.gamma and self._varies(factor)]
            gaps = {factor: tidy(sub(factor.args[0], z)) for factor in above}
            top = next(
                (f for f in above if not self._varies(gaps[f]) and self.domain.is_nonnegative(gaps[f])), None
            )
            c, k = power(ratio, power(self._slope(z), -1)), tidy(sub(z, ONE))
            if partner is not None:
                # One term of the binomial series of (1 + c)ᴺ.
                below.remove(partner)
                whole = tidy(add(k, partner))
                found += [power(add(ONE, c), tidy(sub(whole, ONE))), power(c, neg(k))]
                found.append(power(call(sp.gamma, whole), -1))
                ratio = ONE
            elif top is not None:
                rest.remove(top)
                found += [call(sp.gamma, tidy(add(gaps[top], ONE))), power(sp.Integer(2), top.args[0])]
            elif any(self.outer not in free(self._at(z, end)) for end in self.ends) and not above:
                # One term of the series of exp(c).
                found += [call(sp.exp, add(ONE, c)), power(add(ONE, c), neg(k))]
            elif not above:
                ends = (power(call(sp.gamma, self._at(z, end)), -1) for end in self.ends)
                found.append(mul(sp.Integer(2), add(*ends)))
            else:
                raise self._refusal(call(sp.gamma, z))
        return mul(*map(self._factor, rest), *found)

    def _growth_ratio(self, factors: list[sp.Expr]) -> sp.Expr:
        """Roughly the ratio of successive terms that the powers give. Any positive number is safe."""
        ratios = []
        for factor in factors:
            is_power = factor.is_Pow and not free(factor.base) & {self.index, self.outer}
            slope = self._slope(factor.args[-1]) if is_power or factor.func is sp.exp else None
            if slope is None or slope == 0 or self.outer in free(slope):
                continue
            if not is_power:
                ratios.append(call(sp.exp, call(sp.re, slope)))
            elif slope.is_Rational:
                ratios.append(power(add(_modulus(factor.base), _TINY), slope))
        return mul(*ratios)

    def _factor(self, node: sp.Expr) -> sp.Expr:
        """The majorant of one factor. The first rule that applies gives it."""
        function, calls = node.func, self.calls
        if not self._varies(node):
            return node
        if node.is_Symbol:
            return add(*map(_modulus, self.ends))
        if isinstance(node, RootSign) or (function in (sp.sin, sp.cos) and calls.is_real(node.args[0])):
            return ONE
        if function in (sp.sin, sp.cos):
            return self.of(add(*(call(sp.exp, mul(i, node.args[0])) for i in (sp.I, neg(sp.I)))))
        if function in (sp.Abs, sp.conjugate, sp.re, sp.im):
            return self._inside(node.args[0])
        if isinstance(node, Switch):
            branches = [self._inside(branch) for branch in node.args[1:]]
            if self._turns_at_zero(node):
                return Switch(node.args[0], *branches)
            return add(*(_modulus(branch) for branch in dict.fromkeys(branches) if branch is not sp.nan))
        if function is sp.exp:
            return self._exponential(node)
        if node.is_Pow and node.exp.is_Rational and node.exp > 0:
            return power(self._inside(node.base), node.exp)
        if self.is_series and not self._has_ridge(node):
            return node
        if node.is_Add or node.is_Mul:
            return self._inside(node)
        if node.is_Pow:
            return self._power(node)
        if function in (sp.gamma, sp.rf, LegendreP, NextOrder) and not any(map(self._varies, node.args[2:])):
            return node
        if function in (sp.besselj, sp.jn) and is_whole(node.args[0], self.domain):
            # DLMF 10.14.3, 10.54.2.
            order, z = node.args
            if function is sp.besselj or self.domain.is_nonnegative(order):
                return ONE if calls.is_real(z) else self._inside(call(sp.cos, mul(sp.I, call(sp.im, z))))
        raise self._refusal(node)

    def _inside(self, node: sp.Expr) -> sp.Expr:
        """Of a part whose Γs were counted with those of the whole product."""
        if node.is_Add and self._varies(node):
            return add(*(_modulus(self._inside(term)) for term in node.args))
        return mul(*map(self._factor, node.args)) if node.is_Mul else self._factor(node)

    def _exponential(self, node: sp.Expr) -> sp.Expr:
        kept, (u,) = [], node.args
        for term in u.args if u.is_Add else [u]:
            if self._varies(term) and self.calls.real_cofactor(term, sp.I) is not None:
                continue
            if self._slope(term) is not None or (self.is_series and not self._has_ridge(term)):
                kept.append(term)
            elif not (self.calls.is_real(term) and self.domain.is_nonnegative(neg(term))):
                raise self._refusal(node)
        return call(sp.exp, add(*kept)) if kept else ONE

    def _power(self, node: sp.Expr) -> sp.Expr:
        base, exponent = node.args
        if not self._varies(base) and self._slope(exponent) is not None:
            return ONE if base == -1 and self.calls.is_real(exponent) else node
        if not (exponent.is_Rational and self.calls.is_real(base)):
            raise self._refusal(node)
        if base.is_Mul:
            return mul(
                *(self._factor(power(_modulus(f) if not self._varies(f) else f, exponent)) for f in base.args)
            )
        is_positive = self._slope(base) is not None and all(
            self.domain.is_positive(self._at(base, end)) for end in self.ends
        )
        if is_positive or base.func in (sp.gamma, sp.rf):
            return node
        if isinstance(base, Switch) and self._turns_at_zero(base):
            return self._factor(Switch(base.args[0], *(power(part, exponent) for part in base.args[1:])))
        fixed = add(*(term for term in base.args if not self._varies(term))) if base.is_Add else ZERO
        if fixed is not ZERO and all(map(self.domain.is_nonnegative, base.args)):
            return power(fixed, exponent)
        raise self._refusal(node)

    def _has_ridge(self, node: sp.Expr) -> bool:
        """It may peak along a line: a sum holds the two indices with opposite signs, or it is periodic."""
        for part in walk(node, enter=lambda part: part.func not in (LegendreP, NextOrder, sp.gamma, sp.rf)):
            if part.is_Add and {self.index, self.outer} <= free(part):
                moving = [term for term in part.args if free(term) & {self.index, self.outer}]
                if len({factors_of(term)[0] > 0 for term in moving}) > 1:
                    return True
            is_periodic = part.func in (sp.sin, sp.cos, sp.floor) and self.calls.is_real(part.args[0])
            if is_periodic and self._varies(part):
                return True
        return False

    def _refusal(self, node: sp.Expr) -> Unsupported:
        return Unsupported(
            f"a series whose tail cannot be bounded, for the {node.func.__name__} in its inner sum,"
        )
