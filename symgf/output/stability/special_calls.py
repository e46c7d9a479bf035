"""The functions that have one routine, and need no rule of their own in any pass."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import sympy as sp

from ...algebra.functions import Registered, legendre_p, legendre_q, member_of, own_routine
from ...algebra.normal import Domain
from ...algebra.tree import ONE, add, call, sub

OFF_CUT = (legendre_p, legendre_q)


class Hyper(sp.Function):
    """`hyper` with one lower parameter and up to two upper ones, all as plain arguments."""


class Special(NamedTuple):
    """A function's routine, which returns a `Wide`.

    Attributes
    ----------
    template
        The call, with a slot for each argument.
    orders
        So many of the first arguments are orders or degrees, which must be real.
    margins
        At real arguments it is real if none of these is negative. None if that is never known.
    at_whole_degree
        A shorter routine for a whole degree, if no other order is negative.
    parameters
        So many of the first arguments are parameters, which may be complex.
    reals
        The positions of any other arguments that must be real.
    """

    template: str
    orders: int = 0
    margins: Callable[..., Sequence[sp.Expr]] | None = lambda *_: ()
    at_whole_degree: str | None = None
    parameters: int = 0
    reals: tuple[int, ...] = ()


def _on_right(*arguments: sp.Expr) -> list[sp.Expr]:
    return [arguments[-1]]


def _below_one(*arguments: sp.Expr) -> list[sp.Expr]:
    return [sub(ONE, arguments[-1])]


def _above_minus_one(*arguments: sp.Expr) -> list[sp.Expr]:
    return [add(ONE, arguments[-1])]


# By the function, and the number of its arguments.
_SPECIAL = {
    (sp.Ei, 1): Special("exponential_integral({})"),
    (sp.Shi, 1): Special("hyperbolic_sine_integral({})"),
    (sp.Chi, 1): Special("hyperbolic_cosine_integral({})", 0, _on_right),
    (sp.expint, 2): Special("scaled_upper_gamma(1 - ({}), {})", 1, _on_right),
    (sp.uppergamma, 2): Special("upper_gamma({}, {})", 1, _on_right),
    (sp.lowergamma, 2): Special("lower_gamma({}, {})", 1, _on_right),
    (sp.fresnelc, 1): Special("fresnel_integral(0, {})"),
    (sp.fresnels, 1): Special("fresnel_integral(1, {})"),
    (sp.erfinv, 1): Special("inverse_erf({})"),
    (sp.erfcinv, 1): Special("inverse_erfc({})"),
    (sp.LambertW, 1): Special("lambert_w({}, 0)", 0, _on_right),
    (sp.LambertW, 2): Special("lambert_w({}, ({}).real)", 0, None),
    (sp.zeta, 1): Special("riemann_zeta({})"),
    (sp.zeta, 2): Special("hurwitz_zeta({}, {})", 0, _on_right, parameters=1),
    (sp.polylog, 2): Special("wide_polylog({}, {})", 1, _below_one),
    (sp.elliptic_k, 1): Special("elliptic_complete_k({})", 0, _below_one),
    (sp.elliptic_e, 1): Special("elliptic_complete_e({})", 0, _below_one),
    (sp.elliptic_f, 2): Special("elliptic_incomplete(1, 0, {}, {})", 0, _below_one),
    (sp.elliptic_e, 2): Special("elliptic_incomplete(2, 0, {}, {})", 0, _below_one),
    (sp.elliptic_pi, 2): Special("elliptic_part(3, {}, 1, 0, {})", 0, _below_one),
    (sp.elliptic_pi, 3): Special("elliptic_incomplete(3, {}, {}, {})", 0, _below_one),
    (sp.chebyshevt, 2): Special("chebyshev_t({}, {})", 1, _above_minus_one, "chebyshev_t_whole({}, {})"),
    (sp.chebyshevu, 2): Special("chebyshev_u({}, {})", 1, _above_minus_one, "chebyshev_u_whole({}, {})"),
    (sp.hermite, 2): Special("hermite_function({}, {})", 1, at_whole_degree="hermite_whole({}, {})"),
    (sp.laguerre, 2): Special("laguerre_function({}, 0, {})", 1, at_whole_degree="laguerre_whole({}, 0, {})"),
    (sp.assoc_laguerre, 3): Special(
        "laguerre_function({}, {}, {})", 2, at_whole_degree="laguerre_whole({}, {}, {})"
    ),
    (sp.gegenbauer, 3): Special(
        "gegenbauer_function({}, {}, {})", 2, _above_minus_one, "gegenbauer_whole({}, {}, {})"
    ),
    (sp.jacobi, 4): Special(
        "jacobi_function({}, {}, {}, {})", 3, _above_minus_one, "jacobi_whole({}, {}, {}, {})"
    ),
    (sp.mathieuc, 3): Special("mathieu(0, 0, {}, {}, {})", parameters=2),
    (sp.mathieucprime, 3): Special("mathieu(0, 1, {}, {}, {})", parameters=2),
    (sp.mathieus, 3): Special("mathieu(1, 0, {}, {}, {})", 0, lambda a, *_: [a], parameters=2),
    (sp.mathieusprime, 3): Special("mathieu(1, 1, {}, {}, {})", 0, lambda a, *_: [a], parameters=2),
    (Hyper, 2): Special("hypergeometric_0f1({}, {})", parameters=1),
    (Hyper, 3): Special("hypergeometric_1f1({}, {}, {})", parameters=2),
    (Hyper, 4): Special("hypergeometric_2f1({}, {}, {}, {})", 0, _below_one, parameters=3),
    **{(f, 3): Special(member_of(f).routines[j] + "({}, {}, {})", 2) for j, f in enumerate(OFF_CUT)},
}
# The numbers of upper and lower parameters of `hyper` that have a routine. Any other is summed as a series.
HYPERGEOMETRIC = ((0, 1), (1, 1), (2, 1))
SPECIAL_FUNCTIONS = (Registered, *dict.fromkeys(function for function, _ in _SPECIAL))


def routine_name(function: sp.FunctionClass) -> str:
    """In generated code, of the routine of a user's function."""
    spelt = "".join(c if c.isascii() else f"u{ord(c):x}" for c in function.__name__ if c.isalnum())
    return f"routine_of_{spelt[:24] or 'function'}"


def special_of(node: sp.Basic) -> Special | None:
    if isinstance(node, Registered) and (given := member_of(node.func).solution.routine) is not None:
        routine = own_routine(given)
        return Special(
            f"{routine_name(node.func)}({', '.join(['{}'] * len(node.args))})",
            margins=(lambda *_: ()) if routine.is_real_valued and all(routine.is_real) else None,
            reals=tuple(position for position, is_real in enumerate(routine.is_real) if is_real),
        )
    return _SPECIAL.get((node.func, len(node.args)))


def as_stated(node: sp.Basic) -> sp.Basic:
    """As SymPy's function, whose singular points are known."""
    if not isinstance(node, Hyper):
        return node
    return call(sp.hyper, sp.Tuple(*node.args[:-2]), sp.Tuple(node.args[-2]), node.args[-1])


def is_real_at_real_arguments(node: sp.Expr, special: Special, domain: Domain) -> bool:
    if special.at_whole_degree and domain.is_integer(node.args[0]):
        return True
    return special.margins is not None and all(map(domain.is_nonnegative, special.margins(*node.args)))
