"""A sphere of one or more layers, as a body to be buried."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from .._errors import InputError
from . import _checks as checks
from . import _multipoles as multipoles
from ._accuracy import DEFAULT_RTOL
from ._materials import is_list
from ._sphere import LayeredSphere
from ._tmatrix import TMatrix, checked_host, checked_wavenumbers
from ._tmatrix_origin import of_ball


@dataclass(frozen=True, eq=False)
class Ball:
    """Concentric layers, without the medium about them.

    Parameters
    ----------
    radii
        The outer radius of each layer, in m, from the core outwards; or one number.
    eps
        The relative permittivity of each: a number or a function of k0. The core may be "pec".
    mu
        Relative permeabilities, likewise, or one value for all.
    convention
        Of `eps` and `mu`. By default it is that of the medium in which the ball lies.
    """

    radii: Any
    eps: Any
    mu: Any = 1
    _: KW_ONLY
    convention: str | None = None

    def __post_init__(self) -> None:
        if self.convention is not None:
            checks.chosen("convention", self.convention, checks.CONVENTIONS)
        radii = np.atleast_1d(checks.positive("radii", self.radii))
        checks.increasing("radii", radii, "list them from the core outwards")
        eps = tuple(self.eps) if is_list(self.eps) else (self.eps,)
        mu = tuple(self.mu) if is_list(self.mu) else (self.mu,) * len(radii)
        for name, values in (("eps", eps), ("mu", mu)):
            if len(values) != len(radii):
                raise InputError(
                    f"{name} has {len(values)} entries, and radii has {len(radii)}; give one for each layer "
                    "of the ball, core first, and none for the medium about it"
                )
        vars(self).update(radii=checks.frozen(radii), eps=eps, mu=mu)

    @property
    def radius(self) -> float:
        """The outer radius."""
        return float(self.radii[-1])

    def tmatrix(
        self,
        k0: Any,
        eps_outside: Any,
        degree: int,
        *,
        mu_outside: Any = 1,
        rtol: float = DEFAULT_RTOL,
        allow_gain: bool = False,
    ) -> TMatrix:
        """The Mie coefficients up to `degree`, each to `rtol`, as a T-matrix.

        The host and the result are under the ball's convention, which is exp(−iωt) if it names none.
        """
        convention, k0 = self.convention or "physics", checked_wavenumbers(k0)
        degree = checks.whole("degree", degree, 1, multipoles.MAX_DEGREE)
        degrees, _, kinds = multipoles.labels(degree)
        checks.require_room(shape := (*np.shape(k0), len(degrees), len(degrees)))
        hosts = checked_host(eps_outside, mu_outside, k0, convention, allow_gain)
        matrix = np.zeros((np.size(k0), *shape[-2:]), complex)
        for index, (wavenumber, eps, mu) in enumerate(zip(np.atleast_1d(k0), *hosts, strict=True)):
            mie = self._immersed(wavenumber, eps, mu, "physics", allow_gain).mie(
                range(1, degree + 1), rtol=rtol
            )
            np.fill_diagonal(matrix[index], -np.array(mie)[kinds, degrees - 1])
        options: dict[str, Any] = {"error": rtol, "convention": convention, "allow_gain": allow_gain}
        result = TMatrix(
            matrix.reshape(shape), k0, eps_outside, self.radius, mu_outside=mu_outside, **options
        )
        return result._from(of_ball(self.radii, self.eps, self.mu, k0, convention))

    def _immersed(self, k0: Any, eps: Any, mu: Any, convention: str, allow_gain: bool) -> LayeredSphere:
        """In a host whose `eps` and `mu` are under `convention`: each a number, or a function of k0."""
        own = self.convention or convention
        host = [value if own == convention else _conjugated(value) for value in (eps, mu)]
        return LayeredSphere(
            k0, self.radii, (*self.eps, host[0]), (*self.mu, host[1]), convention=own, allow_gain=allow_gain
        )


def _conjugated(value: Any) -> Any:
    return (lambda k0: np.conj(value(k0))) if callable(value) else np.conj(value)
