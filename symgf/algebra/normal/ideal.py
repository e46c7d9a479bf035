"""Ideal membership, by pseudo-division and then by a Gröbner basis (Buchberger 1965)."""

from collections.abc import Callable
from math import lcm

from flint import fmpz_mpoly_ctx, fmpz_mpoly_vec

from .ring import Polynomial, Ring

# Arbitrary: the polynomials, their terms and their bits at which Buchberger's algorithm gives up.
_LIMITS = (40, 600, 1024)


def vanishes_on_equations(
    ring: Ring, residual: Polynomial, equations: list[Polynomial], is_nonzero: Callable[[Polynomial], bool]
) -> bool:
    """Whether `residual` is zero wherever the equations hold.

    It divides only by what `is_nonzero` accepts.
    """

    def essential(polynomial: Polynomial) -> Polynomial:
        """The same zeros: no repeated factor, and none that cannot vanish."""
        result = ring.one.numerator
        for factor, _ in ring.factors(polynomial)[1]:
            result *= 1 if is_nonzero(factor) else factor
        return result

    def reduced(polynomial: Polynomial) -> Polynomial:
        return ring.reduce(ring.from_polynomial(polynomial)).numerator

    pending, kept = [essential(e) for e in equations if not e.is_zero()], []
    if any((residual % equation).is_zero() for equation in pending):
        return True
    while pending:
        equation = pending.pop(0)
        kept.append(equation)
        for index in reversed(ring.generators_in(equation)):
            variable = ring.context.gen(index)
            monomial = variable ** equation.degrees()[index]
            lead, tail = divmod(equation, monomial)
            if any(rule.support >> index & 1 for rule in ring.rules) or not is_nonzero(lead):
                continue

            def eliminated(polynomial: Polynomial) -> Polynomial:
                while not (parts := divmod(polynomial, monomial))[0].is_zero():  # noqa: B023
                    polynomial = parts[1] * lead - parts[0] * tail  # noqa: B023
                return reduced(polynomial)

            residual = eliminated(residual)
            pending = [essential(e) for e in map(eliminated, pending) if not e.is_zero()]
            break
        if residual.is_zero():
            return True
    rules = [monomial * value.denominator - value.numerator for monomial, value, _ in ring.rules]
    return bool(kept) and _in_ideal(ring, residual, kept + rules)


def _in_ideal(ring: Ring, residual: Polynomial, generators: list[Polynomial]) -> bool:
    if any(len(polynomial) > _LIMITS[1] for polynomial in (residual, *generators)):
        return False
    context = fmpz_mpoly_ctx.get(("g", ring.context.nvars()), "degrevlex")

    def over_integers(polynomial: Polynomial) -> Polynomial:
        scale = lcm(*(int(c.q) for c in polynomial.coeffs()))
        return context.from_dict({exponents: (c * scale).p for exponents, c in polynomial.terms()})

    basis, _ = fmpz_mpoly_vec([*map(over_integers, generators)], context).buchberger_naive(limits=_LIMITS)
    return bool(over_integers(residual).reduction_primitive_part(basis).is_zero())
