"""Special functions that SymPy lacks. Their properties are in the table of families."""

import sympy as sp

from ..._errors import InputError
from .entire_pairs import PAIR_OF


class Tabulated(sp.Function):
    """Takes its derivative, its conjugate and its numeric value from the table."""

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        from .families import explicit_slope

        if argindex != len(self.args):
            raise sp.core.function.ArgumentIndexError(self, argindex)
        return explicit_slope(self)


class ferrers_p(Tabulated):
    """Ferrers function of the first kind, ``ferrers_p(degree, order, x)`` (DLMF 14.3.1).

    It has the Condon–Shortley phase and equals ``sympy.assoc_legendre``.
    """

    nargs = 3


class ferrers_q(Tabulated):
    """Ferrers function of the second kind, ``ferrers_q(degree, order, x)`` (DLMF 14.3.2)."""

    nargs = 3


class legendre_p(Tabulated):
    """Legendre function of the first kind off the cut, ``legendre_p(degree, order, z)`` (DLMF 14.3.6).

    Its cut is (−∞, 1], on which it has its value from above. Between −1 and 1, use `ferrers_p`.
    """

    nargs = 3


class legendre_q(Tabulated):
    """Legendre function of the second kind off the cut, ``legendre_q(degree, order, z)`` (DLMF 14.3.7).

    It has the factor exp(iπ·order), and the cut of `legendre_p`.
    """

    nargs = 3


class legendre_derivative(Tabulated):
    """``legendre_derivative(n, m, x)`` = dᵐP_n/dxᵐ, which is (−1)ᵐ P_n^m(x) / (1 − x²)^(m/2) (DLMF 14.6.1).

    At whole n and m ≥ 0 it is a polynomial. So (−sin α)ᵐ times it is P_n^m(cos α) at any complex angle,
    where `ferrers_p` would take the principal root of 1 − cos²α for the sine.
    """

    nargs = 3


class spherical_i(Tabulated):
    """Modified spherical Bessel function, ``spherical_i(n, z)`` = √(π/2) I_{n+1/2}(z) / √z."""

    nargs = 2


class spherical_k(Tabulated):
    """Modified spherical Bessel function, ``spherical_k(n, z)`` = √(π/2) K_{n+1/2}(z) / √z."""

    nargs = 2


class riccati_j(Tabulated):
    """Riccati–Bessel function, ``riccati_j(n, z)`` = z j_n(z)."""

    nargs = 2


class riccati_y(Tabulated):
    """Riccati–Bessel function, ``riccati_y(n, z)`` = z y_n(z). Some authors' χ_n is its negative."""

    nargs = 2


class riccati_h1(Tabulated):
    """Riccati–Hankel function, ``riccati_h1(n, z)`` = z h_n^(1)(z)."""

    nargs = 2


class riccati_h2(Tabulated):
    """Riccati–Hankel function, ``riccati_h2(n, z)`` = z h_n^(2)(z)."""

    nargs = 2


class riccati_i(Tabulated):
    """Modified Riccati–Bessel function, ``riccati_i(n, z)`` = z i_n(z)."""

    nargs = 2


class riccati_k(Tabulated):
    """Modified Riccati–Bessel function, ``riccati_k(n, z)`` = z k_n(z)."""

    nargs = 2


def prime(call: sp.Expr) -> sp.Expr:
    """The derivative of a function in its last argument: ``prime(besselj(n, k*a))`` is Jₙ′(ka).

    It prints with a prime, and may be applied again. SymPy simplifies a call before it arrives, so that
    ``besselj(0, -x)`` is J₀(x). Write ``prime(besselj(0, t)).subs(t, -x)`` for J₀′(−x).

    Raises
    ------
    InputError
        If it is not given the call of a function.
    """
    if isinstance(call, sp.Subs) and isinstance(call.expr, sp.Derivative) and len(call.variables) == 1:
        (slot,), inner = call.variables, call.expr
        if isinstance(inner.expr, sp.Function) and {*inner.variables, inner.expr.args[-1]} == {slot}:
            return sp.Subs(sp.Derivative(inner, slot), slot, call.point[0])
    if not (isinstance(call, sp.Function) and call.args and isinstance(call.args[-1], sp.Expr)):
        raise InputError(
            f"prime takes the call of a function, such as besselj(n, k*a), not {call}. If SymPy has "
            "simplified the call, give it a symbol and substitute after: prime(besselj(n, t)).subs(t, 0)"
        )
    if call.func in PAIR_OF:
        return call.fdiff(len(call.args))
    slot = sp.Dummy("xi")
    return sp.Subs(sp.Derivative(call.func(*call.args[:-1], slot), slot), slot, call.args[-1])
