"""Γ and its relatives as generators: one for each argument, up to whole steps."""

from math import factorial
from typing import TYPE_CHECKING

import sympy as sp
from flint import fmpq

from ..tree import MINUS_ONE, ONE, ZERO, add, call, div, free, mul, neg, power, sub, substitute
from .ring import RationalFunction, Undefined, rational, tidy
from .sign_sets import NONPOSITIVE, within

if TYPE_CHECKING:
    from .domain import Domain
    from .normal_form import NormalForm

FUNCTIONS = (sp.gamma, sp.rf, sp.ff, sp.binomial, sp.beta, sp.factorial2, sp.harmonic, sp.polygamma)
# Arbitrary: the longest shift of an argument by the recurrence, and the highest order of Gauss's formula.
_MAX_STEPS, _MAX_MULTIPLICATION = 400, 6
_HALF = sp.S.Half


def _gamma(argument: sp.Expr) -> sp.Expr:
    return call(sp.gamma, argument)


def is_pole_free(domain: "Domain", argument: sp.Expr) -> bool:
    """It is never 0, −1, −2, …."""
    plain = tidy(argument)
    real, imaginary = domain.real_and_imaginary(plain)
    if domain.is_positive(tidy(real)) or (imaginary is not ZERO and domain.is_nonzero(imaginary)):
        return True
    number = add(*(term for term in sp.Add.make_args(plain) if term.is_Rational))
    if domain.is_integer(rest := tidy(sub(plain, number))):
        return not number.is_Integer
    sines = (call(sp.sin, mul(sp.pi, side)) for side in (rest, tidy(neg(rest))))
    return bool(number.is_Integer) and any(map(domain.is_nonzero, sines))


def varies_freely(domain: "Domain", value: sp.Expr) -> bool:
    """It varies with a continuous symbol, whatever the integer ones are. n x does not, at n = 0."""
    terms = sp.Add.make_args(tidy(value))
    mixed = frozenset().union(*(free(term) for term in terms if any(map(domain.is_integer, free(term)))))
    return domain.is_continuous(value) and any(
        domain.is_continuous(term) and mixed.isdisjoint(free(term)) for term in terms
    )


def is_generically_pole_free(domain: "Domain", argument: sp.Expr) -> bool:
    return varies_freely(domain, argument) or is_pole_free(domain, argument)


def is_at_pole(form: "NormalForm", expr: sp.Expr) -> bool:
    if expr.func not in (sp.gamma, sp.factorial):
        return False
    argument = form.argument(add(expr.args[0], ONE) if expr.func is sp.factorial else expr.args[0])
    at_pole = form.domain.is_integer(argument) and within(form.domain.sign(argument), NONPOSITIVE)
    form.used_an_integer |= at_pole
    return at_pole


def convert(form: "NormalForm", function: type, arguments: list[sp.Expr]) -> RationalFunction | None:
    if function is sp.gamma:
        return _convert_gamma(form, arguments[0])
    if function is sp.polygamma:
        return _convert_polygamma(form, *arguments)
    definition = _definition(form, function, *arguments)
    return None if definition is None else form.rewritten(definition, f"definition of {function}")


def _definition(form: "NormalForm", function: type, a: sp.Expr, b: sp.Expr = ONE) -> sp.Expr | None:
    """These have values at poles of Γ that the quotient does not give, so it is used only clear of them."""
    domain = form.domain
    if function is sp.beta:
        return div(mul(_gamma(a), _gamma(b)), _gamma(add(a, b)))
    if function is sp.harmonic:
        if not (b.is_Integer and b > 0 and is_pole_free(domain, add(a, ONE))):
            return None
        gain = sub(call(sp.polygamma, b - 1, add(a, ONE)), call(sp.polygamma, b - 1, ONE))
        return mul((-1) ** (b - 1) / sp.factorial(b - 1), gain)
    if function is sp.factorial2:
        half = tidy(mul(_HALF, a))
        even = mul(power(sp.Integer(2), half), _gamma(add(half, ONE)))
        form.used_an_integer = True
        if domain.is_integer(half):
            return even
        return mul(even, sp.sqrt(2 / sp.pi)) if domain.is_integer(tidy(add(half, _HALF))) else None
    start = a if function is sp.rf else tidy(add(a, neg(b), ONE))
    scale = power(_gamma(add(b, ONE)), -1) if function is sp.binomial else ONE
    if b.is_Integer and 0 <= b <= _MAX_STEPS:
        return mul(scale, *(add(start, sp.Integer(j)) for j in range(b)))
    top = tidy(add(start, b))
    # Both Γ's leave their poles as `a` moves, if the count stands still.
    is_held = free(a).isdisjoint(free(b)) or domain.is_integer(b)
    if is_pole_free(domain, top) or (is_held and varies_freely(domain, a)):
        return mul(scale, _gamma(top), power(_gamma(start), -1))
    return None


def _convert_gamma(form: "NormalForm", argument: sp.Expr) -> RationalFunction | None:
    ring = form.ring
    if is_at_pole(form, _gamma(argument)):
        raise Undefined(f"Γ or a factorial is taken at a pole, Γ({argument})")
    value = form.convert(argument)
    constant, rest = ring.split_constant(value)
    if abs(constant) > _MAX_STEPS:
        return None
    if rest.numerator.is_zero() and constant.q == 1:
        return ring.number(factorial(int(constant) - 1))
    # The base argument has its constant in (0, 1].
    steps = int(constant.ceil()) - 1
    base = ring.sub(value, ring.number(steps))
    if steps:
        # Γ(n + 3) has values at negative n, where Γ(n + 1) has none.
        if is_at_pole(form, _gamma(form.canonical(base))):
            return None
        result = form.convert(_gamma(form.canonical(base)))
        with form.recording_divisors():
            for j in range(min(steps, 0), max(steps, 0)):
                factor = ring.add(base, ring.number(j))
                form.divisors.append(factor.numerator)
                result = ring.mul(result, form.power(factor, 1 if steps > 0 else -1))
        form.relations["Γ: recurrence"] = None
        return result
    reflection = div(sp.pi, mul(call(sp.sin, mul(sp.pi, argument)), _gamma(sub(ONE, argument))))
    if rest.numerator.is_zero():
        if constant == fmpq(1, 2):
            return form.convert(sp.sqrt(sp.pi))
        return form.rewritten(reflection, "Γ: reflection") if constant > fmpq(1, 2) else None
    if (parts := _multiple(form, "gamma", argument)) > 1:
        return form.rewritten(_multiplication(argument, parts), "Γ: multiplication")
    mirrored = ring.scale(rest, -1) in form.gamma_arguments
    if mirrored and (form.domain.is_continuous(argument) or constant.q != 1):
        return form.rewritten(reflection, "Γ: reflection")
    if not mirrored:
        form.gamma_arguments.append(rest)
    return None


def _convert_polygamma(form: "NormalForm", order: sp.Expr, argument: sp.Expr) -> RationalFunction | None:
    """DLMF 5.15.5, which also takes the derivative of Γ to its base argument."""
    steps = int(form.ring.split_constant(form.convert(argument))[0].ceil()) - 1
    if not (order.is_Integer and 0 <= order < 20 and abs(steps) <= _MAX_STEPS):
        return None
    if not steps and (parts := _multiple(form, "polygamma", argument)) > 1:
        return form.rewritten(_polygamma_multiplication(order, argument, parts), "Γ: multiplication")
    if not steps:
        return _reflected_polygamma(form, order, argument)
    base = add(argument, sp.Integer(-steps))
    weight = sp.Integer((-1) ** int(order) * factorial(order) * (1 if steps > 0 else -1))
    terms = (power(add(base, sp.Integer(j)), -order - 1) for j in range(min(steps, 0), max(steps, 0)))
    return form.rewritten(add(call(sp.polygamma, order, base), mul(weight, add(*terms))), "Γ: recurrence")


def _multiple(form: "NormalForm", kind: str, argument: sp.Expr) -> int:
    """How many times the argument holds the unit of those that have its shape."""
    rest = form.ring.split_constant(form.convert(argument))[1]
    if rest.numerator.is_zero():
        return 1
    lead = rest.numerator.leading_coefficient()
    shape = form.canonical(form.ring.scale(rest, 1 / lead))
    return int(abs(lead) / form.units.unit((kind, shape), abs(lead), _MAX_MULTIPLICATION))


def _polygamma_multiplication(order: sp.Expr, argument: sp.Expr, parts: int) -> sp.Expr:
    """The logarithmic derivatives of Gauss's formula."""
    shares = (mul(sp.Rational(1, parts), add(argument, sp.Integer(j))) for j in range(parts))
    total = mul(
        sp.Integer(parts) ** (-order - 1), add(*(call(sp.polygamma, order, share) for share in shares))
    )
    return total if order else add(total, call(sp.log, sp.Integer(parts)))


def _reflected_polygamma(form: "NormalForm", order: sp.Expr, argument: sp.Expr) -> RationalFunction | None:
    """Of z and 1 − z, one is kept (DLMF 5.15.6). At a simple fraction, SymPy has the value."""
    if argument.is_Rational:
        value = sp.polygamma(order, argument) if argument.q <= _MAX_MULTIPLICATION else None
        if value is not None and not value.has(sp.polygamma):
            return form.rewritten(value, "Γ: special values")
        if 2 * argument <= 1 or argument == 1:
            return None
    else:
        bases = (form.argument(sub(sp.Integer(whole), argument)) for whole in (1, 2))
        is_mirrored = any(call(sp.polygamma, order, base) in form.ring.known for base in bases)
        if not (is_mirrored and is_generically_pole_free(form.domain, sub(ONE, argument))):
            return None
    angle = sp.Dummy()
    pole = sp.diff(sp.pi * sp.cos(sp.pi * angle) / sp.sin(sp.pi * angle), angle, order)
    mirrored = mul(sp.Integer((-1) ** order), call(sp.polygamma, order, sub(ONE, argument)))
    return form.rewritten(sub(mirrored, substitute(pole, {angle: argument})), "Γ: reflection")


def _multiplication(argument: sp.Expr, parts: int) -> sp.Expr:
    """Gauss's formula, DLMF 5.5.6."""
    return mul(
        (2 * sp.pi) ** rational(fmpq(1 - parts, 2)),
        power(sp.Integer(parts), add(argument, mul(MINUS_ONE, _HALF))),
        *(_gamma(mul(sp.Rational(1, parts), add(argument, sp.Integer(j)))) for j in range(parts)),
    )
