"""The routine that computes each function, and where the function is real."""

from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp

from ..._errors import Unsupported
from ...algebra.functions import (
    BESSEL_FAMILIES,
    SPHERICAL_BESSEL,
    ferrers_p,
    ferrers_q,
    is_member,
    member_of,
)
from ...algebra.normal import Domain, DomainKnowledge, tidy
from ...algebra.tree import ONE, Switch, free, neg, power, sub, walk
from . import nodes
from .nodes import LEGENDRE, LegendreP, LegendreQ, NextOrder, RootSign, factors_of, product_of
from .special_calls import SPECIAL_FUNCTIONS, Special, is_real_at_real_arguments, special_of


class Call(NamedTuple):
    """The call of a routine of the runtime.

    `template` is code with a slot for each argument. The first `wide_arguments` of them are `Wide`, as the
    result is if `is_wide`. Of a routine that returns several `results`, `result` says which is meant.
    """

    template: str
    arguments: Sequence[sp.Expr]
    is_wide: bool = True
    wide_arguments: int = 0
    result: int | None = None
    results: int = 2
    # If given, the last result says that the routine has not converged, and sets the flag of this name.
    flag: str = ""


class Integrated(sp.Function):
    """An integral that a routine of the formula's own computes. Each has a subclass with these attributes."""

    routine: Call
    has_real_value: bool


def _member_template(function: sp.FunctionClass, routine: str | None = None) -> str:
    """The call of a family's member. Its entry names the routine, unless another is given."""
    member = member_of(function)
    routines, slots = member.routines, ["{}"] * (5 if function in (ferrers_p, ferrers_q) else 2)
    if len(routines) > 1:
        return f"{routines[member.position]}({', '.join(slots)})"
    weights = member.solution.combination or (1 - member.position, member.position)
    return f"{routine or routines[0]}({', '.join([*slots, *(str(w).replace('I', '1j') for w in weights)])})"


BESSEL = [solution.function for family in BESSEL_FAMILIES for solution in family.solutions]
# Each call of one of these runs a recurrence.
LOOPING = (*LEGENDRE, sp.rf, sp.polygamma, *BESSEL, *SPECIAL_FUNCTIONS)
_SPHERICAL = [solution.function for solution in SPHERICAL_BESSEL.solutions]
_FERRERS = {LegendreP: ferrers_p, LegendreQ: ferrers_q}

# Each routine gives the orders 0, 1, … at once. The number is how many.
_LOW_ORDERS = {
    sp.besselj: ("bessel_j_low({1})", 3),
    sp.bessely: ("bessel_y_low({1})", 2),
    sp.hankel1: ("hankel_low({1}, 1)", 2),
    sp.hankel2: ("hankel_low({1}, -1)", 2),
}
_ENTIRE = {
    sp.erf: "wide_erf({})",
    sp.erfc: "wide_erfc({})",
    sp.Si: "sine_integral({})",
    sp.airyai: "airy_ai(0, {})",
    sp.airyaiprime: "airy_ai(1, {})",
    sp.airybi: "airy_bi(0, {})",
    sp.airybiprime: "airy_bi(1, {})",
}
# The routine for a real value, and for a complex one.
_INVERSES = {
    sp.asin: ("asin", "principal_asin"),
    sp.acos: ("acos", "principal_acos"),
    sp.atan: ("atan", "principal_atan"),
    sp.asinh: ("asinh", "principal_asinh"),
    sp.acosh: ("acosh", "principal_acosh"),
    sp.atanh: ("atanh", "principal_atanh"),
}
# The routine for π times a real angle, for any real angle, and for any argument. The angle of exp is z/i.
_EXPONENTIALS = {
    sp.exp: ("exp_pi_i", "exp_i", "wide_exp"),
    sp.sin: ("sin_pi", "sin", "wide_sin"),
    sp.cos: ("cos_pi", "cos", "wide_cos"),
}
# These have one routine, whatever their arguments are.
_SIMPLE = {
    sp.log: Call("wide_log({})", (), is_wide=False, wide_arguments=1),
    sp.gamma: Call("wide_gamma({})", ()),
    sp.rf: Call("rising_factorial({1}, {0})", ()),
    RootSign: Call("side_of({})", (), is_wide=False),
    sp.Ci: Call("cosine_integral({})", ()),
    **{function: Call(template, ()) for function, template in _ENTIRE.items()},
}
_OF_REAL_ARGUMENTS = {sp.floor: "floor({})", sp.atan2: "angle_of({}, {})"}

_ALWAYS_REAL = (sp.re, sp.im, sp.Abs, sp.floor, sp.atan2, RootSign, *nodes.EXPONENTS)
_REAL_ON_THE_AXIS = {sp.exp, sp.sin, sp.cos, sp.atan, sp.asinh, sp.gamma, sp.rf, sp.polygamma, sp.conjugate}
_REAL_ON_THE_AXIS |= _ENTIRE.keys()
_REAL_ON_THE_AXIS |= {nodes.Mantissa, nodes.Moderate}
_REAL_ON_THE_RIGHT = (sp.log, sp.loggamma, sp.Ci)


class Calls:
    """Chooses the routines for some expressions, by what is known to be real or whole in them."""

    def __init__(self, roots: Sequence[sp.Expr]) -> None:
        self._spherical = [node for node in walk(*roots) if node.func in _SPHERICAL]
        self.domain = Domain()
        self._real: dict[sp.Expr, bool] = {}

    def is_real(self, node: sp.Expr) -> bool:
        if node not in self._real:
            self._real[node] = self._is_real(node)
        return self._real[node]

    def _is_real(self, node: sp.Expr) -> bool:
        function, arguments, domain = node.func, node.args, self.domain
        if not arguments:
            return bool(node.is_extended_real) or node is sp.nan
        if isinstance(node, Integrated):
            return node.has_real_value
        if isinstance(node, sp.Sum | sp.Product | sp.Integral):
            return self.is_real(arguments[0])
        if isinstance(node, Switch):
            return all(map(self.is_real, arguments[1:]))
        if function in _ALWAYS_REAL:
            return True
        if not all(isinstance(a, sp.Expr) and self.is_real(a) for a in arguments):
            return self._is_hyperbolic(node)
        if node.is_Pow:
            return domain.is_integer(node.exp) or domain.is_nonnegative(node.base)
        if is_member(function) and member_of(function).is_builtin:
            member = member_of(function)
            return member.commutes_with_conjugation(
                DomainKnowledge(domain, member.family.arguments, arguments)
            )
        if special := special_of(node):
            return is_real_at_real_arguments(node, special, domain)
        if function in _REAL_ON_THE_RIGHT:
            return domain.is_nonnegative(arguments[-1])
        return node.is_Add or node.is_Mul or function in (*LEGENDRE, *_REAL_ON_THE_AXIS)

    def _is_hyperbolic(self, node: sp.Expr) -> bool:
        """cos(ix), and a product in which i sin(ix) is the only thing that is not real."""
        if isinstance(node, sp.cos):
            return self.real_cofactor(node.args[0], sp.I) is not None
        powers = factors_of(node)[1] if node.is_Mul else {node: ONE}
        odd = [
            (base, count)
            for base, count in powers.items()
            if not (node.is_Mul and self.is_real(power(base, count)))
        ]
        return (
            node.is_Mul
            and all(count.is_Integer and self._is_imaginary(base) for base, count in odd)
            and sum(count for _, count in odd) % 2 == 0
        )

    def _is_imaginary(self, node: sp.Expr) -> bool:
        return node is sp.I or (
            isinstance(node, sp.sin | sp.erf) and self.real_cofactor(node.args[0], sp.I) is not None
        )

    def real_cofactor(self, product: sp.Expr, *wanted: sp.Expr) -> sp.Expr | None:
        """The other factors, if they are real and the product has each of the wanted ones once."""
        number, powers = factors_of(product)
        if any(powers.get(factor) != 1 for factor in wanted):
            return None
        rest = product_of(number, {base: count for base, count in powers.items() if base not in wanted})
        return rest if self.is_real(rest) else None

    def of(self, node: sp.Expr) -> Call:
        """Raises `Unsupported` if the runtime has no routine for it."""
        function, arguments = node.func, node.args
        if node.is_Pow:
            return self._power(*arguments)
        if isinstance(node, Integrated):
            return node.routine._replace(arguments=arguments)
        if function in _SIMPLE:
            return _SIMPLE[function]._replace(arguments=arguments)
        if function in _EXPONENTIALS:
            return self._exponential(function, arguments[0])
        if function in _INVERSES:
            real, principal = _INVERSES[function]
            return Call(f"{real if self.is_real(node) else principal}({{}})", arguments, is_wide=False)
        if function in _OF_REAL_ARGUMENTS:
            self._require_real(function, "argument", *arguments)
            return Call(_OF_REAL_ARGUMENTS[function], arguments, is_wide=False)
        if function is sp.loggamma:
            return Call("wide_loggamma({})" if self.is_real(node) else "complex_loggamma({})", arguments)
        if special := special_of(node):
            return self._special(node, special)
        if function in LOOPING and not isinstance(node, SPECIAL_FUNCTIONS):
            return self._with_orders(function, arguments)
        raise Unsupported(function.__name__)

    def _special(self, node: sp.Expr, special: Special) -> Call:
        arguments, template = node.args, special.template
        self._require_real(node.func, "order", *arguments[: special.orders])
        self._require_real(node.func, "argument", *(arguments[position] for position in special.reals))
        if special.at_whole_degree and self._is_whole(arguments[0]):
            # Only Hermite's function needs another method at a negative degree.
            signed = arguments[:1] if node.func is sp.hermite else arguments[1:-1]
            template = special.at_whole_degree if all(map(self.domain.is_nonnegative, signed)) else template
        if not self.is_real(node) and self.is_real(arguments[-1]) and special.margins:
            # It may be on a cut, where the routine for real numbers has no value.
            template = "principal({})".join(template.rsplit("{}", 1))
        return Call(template, arguments)

    def _with_orders(self, function: sp.FunctionClass, arguments: Sequence[sp.Expr]) -> Call:
        orders = arguments[: 2 if function in LEGENDRE else 1]
        self._require_real(function, "order", *orders)
        is_whole = all(map(self._is_whole, orders))
        if function is sp.polygamma:
            return Call("wide_polygamma({}, {})", arguments)
        template, count = _LOW_ORDERS.get(function, ("", 0))
        if orders[0].is_Integer and 0 <= orders[0] < count:
            return Call(template, arguments, result=int(orders[0]), results=count)
        if is_whole and function in (LegendreP, NextOrder):
            return Call("legendre_pair({}, {}, {}, {}, {})", arguments, result=int(function is NextOrder))
        if is_whole and function in _SPHERICAL:
            lower = self._lower_of_pair(function, *arguments)
            if lower is None:
                return Call(_member_template(function, "spherical_whole"), arguments)
            template = _member_template(function, "spherical_pair")
            return Call(template, lower.args, result=int(lower.args[0] != arguments[0]))
        return Call(_member_template(_FERRERS.get(function, function)), arguments)

    def _lower_of_pair(self, function: sp.FunctionClass, order: sp.Expr, z: sp.Expr) -> sp.Expr | None:
        """A function and its neighbour in order come from one recurrence."""
        alike = {
            tidy(sub(n.args[0], order)): n for n in self._spherical if n.func is function and n.args[1] == z
        }
        below = 0
        while -below - 1 in alike:
            below += 1
        return alike[-1] if below % 2 else alike.get(0) if 1 in alike else None

    def _is_whole(self, node: sp.Expr) -> bool:
        return nodes.is_whole(node, self.domain)

    def _require_real(self, function: sp.FunctionClass, role: str, *arguments: sp.Expr) -> None:
        if not all(map(self.is_real, arguments)):
            raise Unsupported(f"{_FERRERS.get(function, function).__name__} of a complex {role}")

    def _exponential(self, function: sp.FunctionClass, z: sp.Expr) -> Call:
        of_half_turns, of_angle, general = _EXPONENTIALS[function]
        unit = (sp.I,) if function is sp.exp else ()
        for factors, routine in (((*unit, sp.pi), of_half_turns), (unit, of_angle)):
            if (angle := self.real_cofactor(z, *factors)) is not None:
                return Call(f"{routine}({{}})", [angle], is_wide=False)
        return Call(f"{general}({{}})", [z])

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> Call:
        if base.func is sp.gamma and exponent == -1:
            return Call("reciprocal_gamma({})", base.args)
        if exponent is sp.S.Half:
            return Call("wide_sqrt({})", [base], wide_arguments=1)
        if base == -1 and self._is_whole(exponent):
            return Call("alternating({})", [exponent], is_wide=False)
        for unit, turns in ((-ONE, "{}"), (sp.I, "({}) / 2"), (neg(sp.I), "-({}) / 2")):
            if not free(base) and factors_of(base) == factors_of(unit) and self.is_real(exponent):
                return Call(f"exp_pi_i({turns})", [exponent], is_wide=False)
        return Call("wide_power({}, {})", [base, exponent], wide_arguments=1)
