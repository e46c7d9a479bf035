"""An integral as a sum of `Moment`s: fold the range, change the variable, and find each transform."""

from collections.abc import Iterator
from functools import reduce
from itertools import permutations

import sympy as sp

from ...._errors import Unsupported
from ....algebra.functions import (
    BINOMIAL,
    CUT_BINOMIAL,
    LEGENDRE_INSIDE,
    LEGENDRE_OUTSIDE,
    OF_COSH,
    OF_SINH,
    ferrers_p,
    first_derivative_by_recurrence,
    mellin_transforms,
    product_transforms,
    shown,
    unfold,
)
from ....algebra.normal import NEGATIVE, Domain, tidy
from ....algebra.tree import (
    MINUS_ONE,
    ONE,
    ZERO,
    Jet,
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
from ...prover import Prover
from ...sums import Product, as_exponentials, linear_coefficients, monomials, products, with_exponentials
from ..ranges import Ranged
from .conditions import require_right_of_zero
from .kernels import Kernel, kernel, only_monomial
from .parseval import Moment

# The variable of every moment.
T = sp.Dummy("t", positive=True)
_u = sp.Dummy("u", positive=True)
_HALF, _TWO = sp.S.Half, sp.Integer(2)
_WAVES = (sp.sin, sp.cos, sp.sinh, sp.cosh)
_QUOTIENTS = {
    sp.tanh: (sp.sinh, sp.cosh),
    sp.coth: (sp.cosh, sp.sinh),
    sp.sech: (None, sp.cosh),
    sp.csch: (None, sp.sinh),
}
# Arbitrary: the most factors with a transform in a product whose sines are written as exponentials.
_MOST_FACTORS = 6
# Arbitrary: the highest order of a spherical function that is written in sines there.
_MOST_WRITTEN_OUT = 2


def halves(integral: Ranged, domain: Domain) -> list[Ranged]:
    """Integrals in T that add up to it, each from zero or to infinity."""
    _, term, x, start, stop = integral
    if is_infinite(start) and is_infinite(stop) and domain.is_forward(start, stop):
        places = [(T, ZERO, sp.oo), (neg(T), ZERO, sp.oo)]
    elif stop is sp.oo and domain.is_real(start):
        places = [(T, start, stop) if domain.is_positive(start) else (add(start, T), ZERO, stop)]
    elif start is sp.S.NegativeInfinity and domain.is_real(stop):
        places = [(sub(stop, T), ZERO, sp.oo)]
    elif not is_infinite(stop) and domain.is_positive(stop) and start is ZERO:
        places = [(T, ZERO, stop)]
    elif not is_infinite(stop) and domain.is_positive(stop) and tidy(add(start, stop)) is ZERO:
        places = [(T, ZERO, stop), (neg(T), ZERO, stop)]
    else:
        raise Unsupported("the range is not one of Mellin's")
    found = [Ranged(sp.Integral, substitute(term, {x: place}), T, low, high) for place, low, high in places]
    return [
        each._replace(term=_plain(each.inside(domain).without_settled_steps(each.term), domain))
        for each in found
    ]


def _plain(expr: sp.Expr, domain: Domain) -> sp.Expr:
    """With aliases, derivatives and hyperbolic quotients written out, and no negative whole order."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if T not in free(node):
            return node
        if node.func in _QUOTIENTS:
            return _plain(div(*(call(f, *node.args) if f else ONE for f in _QUOTIENTS[node.func])), domain)
        if isinstance(node, sp.Function | Jet) and (unfolded := unfold(node)) is not None:
            return _plain(unfolded[0], domain)
        if isinstance(node, Jet) and (slope := first_derivative_by_recurrence(node)) is not None:
            return _plain(slope, domain)
        if isinstance(node, sp.log) and (scaled := _with_unit_term(node.args[0], domain)) is not None:
            return add(call(sp.log, scaled[0]), call(sp.log, scaled[1]))
        if node.func in (sp.besselj, sp.besseli) and _is_negative_integer(order := node.args[0], domain):
            sign = power(MINUS_ONE, order) if node.func is sp.besselj else ONE
            return mul(sign, call(node.func, tidy(neg(order)), _plain(node.args[1], domain)))
        return node if isinstance(node, Jet) else None

    return rewrite(expr, rule)


def _with_unit_term(expr: sp.Expr, domain: Domain) -> tuple[sp.Expr, sp.Expr] | None:
    """A positive constant term, and the sum over that."""
    constant = add(*(term for term in expr.args if T not in free(term))) if expr.is_Add else ZERO
    return (constant, div(expr, constant)) if constant is not ONE and domain.is_positive(constant) else None


def _is_negative_integer(order: sp.Expr, domain: Domain) -> bool:
    """At such an order, the first poles of the transform are not there."""
    return domain.is_integer(order) and domain.sign(order) == NEGATIVE


def in_exponential_variable(integral: Ranged) -> Ranged:
    """An integral over the line, in u = exp t."""
    _, term, x, start, stop = integral
    if (start, stop) != (-sp.oo, sp.oo):
        raise Unsupported("the range is not a whole line")

    def rule(node: sp.Basic) -> sp.Basic | None:
        if x not in free(node):
            return node
        if node.func in (sp.sinh, sp.cosh):
            return rewrite(as_exponentials(node), rule)
        if isinstance(node, sp.exp):
            terms = products(node.args[0], x)
            linear = [each for each in terms if each.powers == {x: ONE} and x not in free(each.exponent)]
            if any(each.powers.keys() == {x} for each in terms if each not in linear):
                raise Unsupported("an exponent is not linear")
            rest = rewrite(add(*(each.expr for each in terms if each not in linear)), rule)
            rate = tidy(add(*(each.without(x).expr for each in linear)))
            return mul(power(_u, rate), call(sp.exp, rest))
        return None

    if x in free(changed := rewrite(term, rule)):
        raise Unsupported("the variable stands outside an exponential")
    return Ranged(sp.Integral, div(changed, _u), _u, ZERO, sp.oo)


def moments(parts: list[Ranged], domain: Domain) -> list[Moment]:
    """Of the halves of one integral."""
    first = parts[0]
    if first.start is ZERO and first.stop is sp.oo and (inner := _hyperbolic(first.term)) is not None:
        return list(_after_substitution(add(*(each.term for each in parts)), inner, domain))
    try:
        return [moment for each in parts for moment in _of_range(each.term, first.start, first.stop, domain)]
    except Unsupported:
        if first.start is ZERO:
            raise
        return list(_of_range(substitute(first.term, {T: add(first.start, T)}), ZERO, sp.oo, domain))


def _of_range(term: sp.Expr, start: sp.Expr, stop: sp.Expr, domain: Domain) -> Iterator[Moment]:
    for part in products(_without_phases(term), T, is_positive=True):
        cut: list[Kernel] = []
        if start is not ZERO or stop is not sp.oo:
            part, cut = _cut(part, stop if start is ZERO else start, start is ZERO, domain)
        yield from (each._replace(ends=(start, stop)) for each in _of_product(part, cut, domain))


def _without_phases(expr: sp.Expr) -> sp.Expr:
    """By the addition formulas, each sine and cosine has one power of the variable for its argument."""

    def added(left: tuple[sp.Expr, ...], right: tuple[sp.Expr, ...]) -> tuple[sp.Expr, ...]:
        (sine, cosine), (other_sine, other_cosine) = left, right
        return (
            add(mul(sine, other_cosine), mul(cosine, other_sine)),
            sub(mul(cosine, other_cosine), mul(sine, other_sine)),
        )

    def rule(node: sp.Basic) -> sp.Basic | None:
        if T not in free(node) or (isinstance(node, sp.Function) and node.func not in (sp.sin, sp.cos)):
            return node
        if node.func in (sp.sin, sp.cos) and len(terms := monomials(node.args[0], T, True)) > 1:
            angles = (mul(scale, power(T, degree)) for degree, scale in terms.items())
            return reduce(added, ((call(sp.sin, a), call(sp.cos, a)) for a in angles))[node.func is sp.cos]
        return None

    return rewrite(expr, rule)


def _of_product(part: Product, known: list[Kernel], domain: Domain) -> Iterator[Moment]:
    """Sines and cosines join the exponential if there are too many factors otherwise."""
    factors = part.without(T).powers
    counts = [count if base.func in mellin_transforms() else ONE for base, count in factors.items()]
    if not all(count.is_Integer and count > 0 for count in counts) or sum(counts) > _MOST_FACTORS:
        raise Unsupported("a power of a function has no transform")
    rates = monomials(part.exponent, T, True)
    if sum(counts) + len(known) + len(set(rates) - {ZERO}) > 2:
        if (paired := _paired(part, domain)) is not None:
            yield from _of_product(paired[0], [*known, paired[1]], domain)
            return
        if (elementary := rewrite(part.expr, _as_sines)) != part.expr:
            for each in products(elementary, T, True):
                yield from _of_product(each, known, domain)
            return
        if not any(base.func in _WAVES for base in factors):
            raise Unsupported("it has more than two factors")
        for each in products(with_exponentials(part.expr, T), T, True):
            if any(base.func in _WAVES for base in each.powers):
                raise Unsupported("a sine stands in a denominator")
            yield from _of_product(each, known, domain)
        return
    weights = [part.coefficient, call(sp.exp, rates.pop(ZERO, ZERO))]
    sigma, table = add(ONE, part.powers.get(T, ZERO)), mellin_transforms()
    kernels = [*known, *(kernel(table[sp.exp], [], rate, degree, domain) for degree, rate in rates.items())]
    for base, count in factors.items():
        if base.func in table:
            argument = sub(base.args[-1], ONE) if base.func is sp.log else base.args[-1]
            place = only_monomial(monomials(argument, T, True))
            if T in free(sp.Tuple(*base.args[:-1])):
                raise Unsupported("the variable is an order")
            kernels += [kernel(table[base.func], list(base.args[:-1]), *place, domain)] * int(count)
            continue
        terms = monomials(base, T, True)
        # (A tᵖ + B t^q)ᵃ = Aᵃ tᵃᵖ (1 + B t^(q−p)/A)ᵃ, if A is positive or a is whole.
        leads = sorted(terms, key=lambda degree: not domain.is_positive(terms[degree]))
        if len(terms) != 2 or not (domain.is_positive(terms[leads[0]]) or domain.is_integer(count)):
            raise Unsupported("a factor is not a binomial")
        lead, other = leads
        if not domain.is_nonzero(terms[lead]):
            raise Unsupported("a term of a binomial may vanish")
        weights.append(power(terms[lead], count))
        sigma = add(sigma, mul(lead, count))
        kernels.append(kernel(BINOMIAL, [count], tidy(div(terms[other], terms[lead])), other - lead, domain))
    yield Moment(mul(*weights), tidy(sigma), tuple(kernels))


def _as_sines(node: sp.Basic) -> sp.Expr | None:
    """A spherical Bessel function of a low order."""
    if node.func in (sp.jn, sp.yn) and node.args[0] in range(_MOST_WRITTEN_OUT + 1):
        return substitute(sp.expand_func(node.func(node.args[0], _u)), {_u: node.args[1]})
    return None


def _paired(part: Product, domain: Domain) -> tuple[Product, Kernel] | None:
    """Two Bessel functions of one argument are one kernel. Returns the rest, and that."""
    calls = [
        base for base, count in part.powers.items() if base.func in mellin_transforms() for _ in range(count)
    ]
    for one, other in permutations(calls, 2):
        entry = product_transforms().get((one.func, other.func))
        orders = [one.args[0], other.args[0]]
        if entry and tidy(sub(one.args[1], other.args[1])) is ZERO and T not in free(sp.Tuple(*orders)):
            rest = reduce(
                Product.times, (Product(ONE, ZERO, {each: MINUS_ONE}) for each in (one, other)), part
            )
            return rest, kernel(entry, orders, *only_monomial(monomials(one.args[1], T, True)), domain)
    return None


def _cut(part: Product, end: sp.Expr, is_below: bool, domain: Domain) -> tuple[Product, list[Kernel]]:
    """The step at a finite end is a kernel, together with the binomial that vanishes there."""
    degree, count = ONE if is_below else MINUS_ONE, ZERO
    for base, own in part.powers.items():
        terms = monomials(base, T, True) if base.is_Add else {}
        if len(terms) == 2 and tidy(substitute(base, {T: end})) is ZERO:
            lead, other = sorted(terms, reverse=not is_below)
            if domain.is_positive(terms[lead]):
                taken = Product(power(terms[lead], own), ZERO, {T: tidy(mul(lead, own))})
                part, degree, count = part.without(base).times(taken), other - lead, own
                break
    legendre = next(
        (base for base, own in part.powers.items() if base.func is ferrers_p and own is ONE), None
    )
    what = f"the integral converges at {shown(end)}"
    if legendre is None:
        require_right_of_zero(add(count, ONE), what, domain, is_sharp=False)
        return part, [kernel(CUT_BINOMIAL, [count], power(end, -degree), degree, domain)]
    nu, mu, argument = legendre.args
    is_weighted = tidy(add(count, mul(_HALF, mu))) is ZERO and (mu is ZERO or degree == 2)
    if not is_weighted or tidy(sub(mul(argument, end), T)) is not ZERO or T in free(nu):
        raise Unsupported("a Legendre function lacks its weight")
    require_right_of_zero(sub(ONE, mu), what, domain, is_sharp=False)
    entry, parameters = (LEGENDRE_INSIDE, [nu, mu]) if is_below else (LEGENDRE_OUTSIDE, [nu])
    return part.without(legendre), [kernel(entry, parameters, power(end, -1), ONE, domain)]


def _hyperbolic(term: sp.Expr) -> sp.Expr | None:
    """The sinh or cosh that is to be the new variable: one in an argument, or else one in a denominator."""
    nodes = [node for node in walk(term) if T in free(node)]
    arguments = [node.args[-1] for node in nodes if isinstance(node, sp.Function)]
    bases = [node.base for node in nodes if node.is_Pow and not (node.exp.is_Integer and node.exp > 0)]
    for outer in (arguments, [base for base in bases if base.is_Add], bases):
        found = [node for node in walk(*outer) if node.func in (sp.sinh, sp.cosh) and T in free(node)]
        if found:
            return max(found, key=lambda node: node.func is sp.sinh)
    return None


def _after_substitution(term: sp.Expr, inner: sp.Expr, domain: Domain) -> Iterator[Moment]:
    """With u = sinh at or cosh at. What is left of t is a power of the other, or an exponential."""
    offset, rate = linear_coefficients(inner.args[0], T)
    if offset is not ZERO or not domain.is_positive(rate):
        raise Unsupported("the hyperbolic function has a phase")
    is_sinh, term = inner.func is sp.sinh, div(substitute(term, {T: div(T, rate)}), rate)
    other = call(sp.cosh if is_sinh else sp.sinh, T)

    def rule(node: sp.Basic) -> sp.Basic | None:
        if node.func not in _WAVES or any(n.func in _WAVES and T in free(n) for n in walk(node.args[0])):
            return None
        sign = tidy(div(node.args[0], T))
        if node.func in (sp.sinh, sp.cosh) and sign in (1, -1):
            return mul(sign if node.func is sp.sinh else ONE, _u if node.func is inner.func else other)
        return as_exponentials(node) if T in free(node) else node

    parts = products(rewrite(term, rule), T)
    has_rates = any(T in free(part.exponent) for part in parts)
    # Half the integral over the line has cosh νt for each exp(νt), if all else is even.
    if has_rates and not is_sinh:
        odd_part = sub(term, substitute(term, {T: neg(T)}))
        if any(part.powers for part in parts) or not Prover().vanishes(odd_part, domain.bind(T, "real")):
            raise Unsupported("the integrand is not even")
    for part in parts:
        constant, slope = linear_coefficients(part.exponent, T)
        if set(part.powers) - {other} or _u in free(slope):
            raise Unsupported("the variable stands outside the hyperbolic functions")
        count = part.powers.get(other, ZERO)
        rest = mul(substitute(mul(part.coefficient, call(sp.exp, constant)), {_u: T}))
        square = add(power(T, _TWO), ONE if is_sinh else MINUS_ONE)
        if slope is ZERO:
            whole = mul(rest, power(square, tidy(mul(_HALF, sub(count, ONE)))))
            found = list(_of_range(whole, ZERO if is_sinh else ONE, sp.oo, domain))
        else:
            order = neg(slope) if is_sinh or domain.looks_negative(slope) else slope
            weight = kernel(OF_SINH if is_sinh else OF_COSH, [tidy(order)], ONE, ONE, domain)
            pieces = products(_without_phases(mul(rest, power(square, tidy(mul(_HALF, count))))), T, True)
            found = [moment for piece in pieces for moment in _of_product(piece, [weight], domain)]
        yield from (moment._replace(ends=(ZERO, sp.oo)) for moment in found)
