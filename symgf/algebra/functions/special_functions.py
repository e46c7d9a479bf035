"""Special functions that SymPy lacks. Their properties are in the table of families."""

import sympy as sp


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
