"""A sphere of one or more layers, as a body to be buried."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from ..._errors import InputError
from ...numerics.precision import DOUBLE
from ..core import (
    DEFAULT_RTOL,
    Materials,
    Numbers,
    RequestedAccuracy,
    Wavenumbers,
    checks,
    is_list,
    set_fields,
)
from ..sphere import LayeredSphere, far_count
from ..waves import multipoles
from .matrix import TMatrix, checked_host, checked_wavenumbers, with_provenance
from .provenance import ball_provenance
from .truncation import from_mie

# Of the coefficients that only estimate the truncation. Both are arbitrary.
_ROUGH_RTOL, _SPARE_NEPERS = 1e-4, 5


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

    radii: Numbers
    eps: Materials
    mu: Materials = 1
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
        set_fields(self, radii=checks.frozen(radii), eps=eps, mu=mu)

    @property
    def radius(self) -> float:
        """The outer radius."""
        return float(self.radii[-1])

    def tmatrix(
        self,
        k0: Wavenumbers,
        eps_outside: Materials,
        degree: int | None = None,
        *,
        mu_outside: Materials = 1,
        rtol: float = DEFAULT_RTOL,
        allow_gain: bool = False,
    ) -> TMatrix:
        """The Mie coefficients up to `degree`, each to `rtol`, as a T-matrix.

        The default degree is enough for the far field to meet `rtol`. The result's `error` includes what the
        degree leaves out. The host and the result are under the ball's convention, which is exp(−iωt)
        if it names none.
        """
        convention, k0 = self.convention or "physics", checked_wavenumbers(k0)
        rtol = RequestedAccuracy.checked(rtol, None, None, convention).rtol
        hosts = checked_host(eps_outside, mu_outside, k0, convention, allow_gain)
        spheres = [
            immersed(self, wavenumber, eps, mu, "physics", allow_gain)
            for wavenumber, eps, mu in zip(np.atleast_1d(k0), *hosts, strict=True)
        ]
        least = 1 if degree is None else checks.whole("degree", degree, 1, multipoles.MAX_DEGREE)
        series = [_whole_series(sphere, least, rtol) for sphere in spheres]

        def truncation(n: int) -> float:
            return max(from_mie(each, n) for each in series)

        if degree is None:
            degree = next((n for n in range(1, multipoles.MAX_DEGREE + 1) if truncation(n) <= rtol), 0)
            if not degree:
                raise InputError(
                    f"the ball is too large for a T-matrix, whose degree stops at {multipoles.MAX_DEGREE}; "
                    "use LayeredSphere, or bury the Ball itself"
                )
        degrees, _, kinds = multipoles.labels(degree)
        checks.require_room(shape := (*np.shape(k0), len(degrees), len(degrees)))
        matrix = np.zeros((np.size(k0), *shape[-2:]), complex)
        for own, sphere in zip(matrix, spheres, strict=True):
            np.fill_diagonal(own, -np.array(sphere.mie(range(1, degree + 1), rtol=rtol))[kinds, degrees - 1])
        options: dict[str, Any] = {"error": rtol, "truncation": truncation(degree)}
        options |= {"convention": convention, "allow_gain": allow_gain}
        result = TMatrix(
            matrix.reshape(shape), k0, eps_outside, self.radius, mu_outside=mu_outside, **options
        )
        return with_provenance(result, ball_provenance(self.radii, self.eps, self.mu, k0, convention))


def immersed(
    ball: Ball, k0: float, eps: complex, mu: complex, convention: str, allow_gain: bool
) -> LayeredSphere:
    """The ball in a host whose `eps` and `mu` are under `convention`."""
    own = ball.convention or convention
    host = [value if own == convention else np.conj(value) for value in (eps, mu)]
    return LayeredSphere(
        k0, ball.radii, (*ball.eps, host[0]), (*ball.mu, host[1]), convention=own, allow_gain=allow_gain
    )


def _whole_series(sphere: LayeredSphere, least: int, rtol: float) -> np.ndarray:
    """Roughly, the Mie coefficients of every degree that counts, with those that resonate."""
    with DOUBLE.active():
        count = math.ceil(max(far_count(sphere.stack(0), _SPARE_NEPERS - math.log(rtol), 2), least + 2))
    return np.array(sphere.mie(range(1, count + 1), rtol=_ROUGH_RTOL))
