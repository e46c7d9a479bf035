"""A body of revolution, whose T-matrix comes from finite elements."""

import math
from dataclasses import KW_ONLY, dataclass, field
from functools import partial
from typing import Any, Self

import numpy as np

from ..._errors import ConvergenceError, InputError
from ...numerics.precision import DOUBLE
from ..core import (
    Executor,
    Material,
    Materials,
    Numbers,
    Progress,
    TaskRounds,
    Wavenumbers,
    checks,
    is_conductor,
    is_function,
    is_list,
    material,
    set_fields,
    wavenumbers,
)
from ..tmatrix import Tilt, TMatrix, checked_host, checked_wavenumbers, revolution_provenance, with_provenance
from ..waves import multipoles
from .discretisation import BodyRegion
from .outlines import GivenOutline, Meridian, RegionOutline, evaluated, require_nested, shown
from .refinement import FEWEST_STEPS, FINEST_RTOL, Refinement

DEFAULT_RTOL = 1e-3
# Limits on the degree, and on |k| times the enclosing radius in the host. Arbitrary.
MAX_DEGREE = 60
_MIN_SIZE, _MAX_SIZE = 1e-12, 40
# Derived: the matrix grows as exp(2 Im kr), and must stay within the range of all inputs.
_MAX_DAMPING = 30
_UPRIGHT = (0, 0, 1)


@dataclass(frozen=True, eq=False)
class BodyOfRevolution:
    """What an outline sweeps out as it turns about the z axis, without the medium about it.

    Parameters
    ----------
    outline
        Points (ρ, z) in m, with ρ ≥ 0, which straight lines join, the last to the first. A curve is a
        function of t from 0 to 1 that returns (ρ, z), either alone or in the place of a point. For several
        regions, give a list of outlines, each before any that encloses it.
    eps
        The relative permittivity: a number, "pec", or a smooth function of (ρ, z). For several regions, a
        list with one for each.
    mu
        The relative permeability: a number, or a list with one for each region.
    axis
        The direction in which the outline's z axis points, as (x, y, z). Any other than +z tilts the body
        about its origin.
    convention
        Of `eps` and `mu`. By default it is that of the medium in which the body lies.
    """

    outline: GivenOutline
    eps: Materials
    mu: Materials = 1
    _: KW_ONLY
    axis: Numbers = _UPRIGHT
    convention: str | None = None
    _outlines: tuple[RegionOutline, ...] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        if self.convention is not None:
            checks.chosen("convention", self.convention, checks.CONVENTIONS)
        set_fields(self, outline=_copied(self.outline), eps=_copied(self.eps), mu=_copied(self.mu))
        set_fields(self, axis=checks.vector("axis", self.axis))
        if not self.axis.any():
            raise InputError(f"axis = {self.axis.tolist()} is zero; give a direction, such as [0, 0, 1]")
        count = len(self.eps) if is_list(self.eps) else 1
        if is_list(self.eps) and not (is_list(self.outline) and len(self.outline) == count > 0):
            raise InputError(
                f"eps has {count} entries, so outline = {checks.shown(self.outline)} must be a list of as "
                "many outlines; give one eps for each region, and none for the medium about the body"
            )
        if is_list(self.mu) and len(self.mu) != count:
            raise InputError(f"mu has {len(self.mu)} entries, and eps has {count}; give one for each region")
        outlines = tuple(RegionOutline.checked(*pair) for pair in self._each("outline", is_list(self.eps)))
        require_nested(outlines)
        set_fields(self, _outlines=outlines)
        # Whether a material amplifies depends on a convention that may not be known yet.
        for region in regions_of(self, 1, 1, "physics", allow_gain=True):
            if region.eps is not None:
                region.eps(region.outline.interior_point())

    @classmethod
    def spheroid(
        cls,
        radius_xy: Numbers,
        radius_z: Numbers,
        eps: Materials,
        mu: Materials = 1,
        *,
        z: Numbers = 0,
        axis: Numbers = _UPRIGHT,
        convention: str | None = None,
    ) -> Self:
        """With these semi-axes in m, centred at `z` on its axis. Lists give regions, innermost first."""
        sizes = _per_region(eps, z, radius_xy=radius_xy, radius_z=radius_z)
        outlines = [Meridian(*row) for row in sizes]
        return cls(outlines if is_list(eps) else outlines[0], eps, mu, axis=axis, convention=convention)

    @classmethod
    def cylinder(
        cls,
        radius: Numbers,
        height: Numbers,
        eps: Materials,
        mu: Materials = 1,
        *,
        z: Numbers = 0,
        axis: Numbers = _UPRIGHT,
        convention: str | None = None,
    ) -> Self:
        """With this radius and whole height in m. The rest is as for `spheroid`."""
        outlines = [
            [(0, middle + h / 2), (r, middle + h / 2), (r, middle - h / 2), (0, middle - h / 2)]
            for r, h, middle in _per_region(eps, z, radius=radius, height=height)
        ]
        return cls(outlines if is_list(eps) else outlines[0], eps, mu, axis=axis, convention=convention)

    @property
    def radius(self) -> float:
        """Of the smallest sphere about the origin that encloses the body."""
        return max(outline.radius for outline in self._outlines)

    def tmatrix(
        self,
        k0: Wavenumbers,
        eps_outside: Materials,
        degree: int | None = None,
        *,
        mu_outside: Materials = 1,
        rtol: float = DEFAULT_RTOL,
        allow_gain: bool = False,
        progress: Progress | None = None,
        executor: Executor = None,
    ) -> TMatrix:
        """By the unimoment method, refined until the entries are within `rtol`.

        The error is relative to the largest entry, both as the matrix stands and with each wave scaled to its
        size on the enclosing sphere. The host and the result are under the body's convention, which is
        exp(−iωt) if it names none.

        Parameters
        ----------
        k0, eps_outside, mu_outside, allow_gain
            As for `TMatrix`. `allow_gain` also applies to the body.
        degree
            The highest l. The default is enough for the far field; a near field needs more. The result's
            `error` includes what the degree leaves out.
        progress, executor
            A function of (done, total), and a `concurrent.futures` executor. Both deal in two-dimensional
            problems, whose total grows while refinement goes on.
        """
        convention, k0 = self.convention or "physics", checked_wavenumbers(k0)
        hosts = checked_host(eps_outside, mu_outside, k0, convention, allow_gain)
        sizes = self.radius * wavenumbers(DOUBLE, np.atleast_1d(k0), *hosts)
        for pair in zip(np.atleast_1d(k0), sizes, strict=True):
            require_size(*pair)
        degree = multipoles.far_degree(abs(sizes).max()) if degree is None else degree
        rtol, degree = _checked_rtol(rtol), checks.whole("degree", degree, 1, MAX_DEGREE)
        checks.require_room(shape := (*np.shape(k0), multipoles.count(degree), multipoles.count(degree)))
        tally = TaskRounds(len(sizes) * FEWEST_STEPS * (degree + 1), executor, progress)
        matrix, errors = np.empty((len(sizes), *shape[-2:]), complex), np.empty(len(sizes))
        for index, k in enumerate(sizes.tolist()):
            regions = regions_of(self, hosts[0, index], hosts[1, index], convention, allow_gain)
            try:
                solution = Refinement(regions, self.radius, k, degree, rtol).solution(rtol, tally)
                if solution.obstacle:
                    raise ConvergenceError(
                        f"the finite elements reached an error of {solution.error:.1e}, short of rtol = "
                        f"{rtol:g}: {solution.obstacle}."
                    )
            except ConvergenceError as error:
                raise ConvergenceError(f"at k0 = {np.atleast_1d(k0)[index]:g}, {error}") from None
            matrix[index], errors[index] = solution.matrix(tilt_of(self)), solution.error
        matrix = (matrix if convention == "physics" else matrix.conj()).reshape(shape)
        options: dict[str, Any] = {"error": errors.max(), "convention": convention, "allow_gain": allow_gain}
        result = TMatrix(matrix, k0, eps_outside, self.radius, mu_outside=mu_outside, **options)
        eps, mu = (
            [value for _, value in self._each(name, is_list(getattr(self, name)))] for name in ("eps", "mu")
        )
        recorded = zip((outline.coarse_points() for outline in self._outlines), eps, mu, strict=True)
        return with_provenance(result, revolution_provenance(recorded, tilt_of(self), convention))

    def _each(self, name: str, is_per_region: bool) -> list[tuple[str, Material]]:
        """An argument's label and value for each region."""
        value = getattr(self, name)
        if is_per_region:
            return [(f"{name}[{index}]", item) for index, item in enumerate(value)]
        return [(name, value)] * (len(self.eps) if is_list(self.eps) else 1)


def tilt_of(body: BodyOfRevolution) -> Tilt:
    """Euler's angles from +z to the axis, unless the two are the same."""
    x, y, z = body.axis
    return (math.atan2(y, x), math.atan2(math.hypot(x, y), z), 0) if x or y or z < 0 else None


def regions_of(
    body: BodyOfRevolution, host_eps: complex, host_mu: complex, convention: str, allow_gain: bool
) -> list[BodyRegion]:
    """The body's regions, with materials relative to the host's and under exp(−iωt)."""
    regions = []
    materials = (body._each(name, is_list(getattr(body, name))) for name in ("eps", "mu"))
    for outline, (eps_name, eps), (mu_name, mu) in zip(body._outlines, *materials, strict=True):
        sampler = partial(_permittivities, eps_name, eps, host_eps, convention, allow_gain)
        permeability = _number(mu_name, mu, "a number", convention, allow_gain) / host_mu
        regions.append(BodyRegion(outline, None if is_conductor(eps) else sampler, permeability))
    return regions


def _copied(value: Numbers) -> Numbers:
    """So that no later change to the caller's lists shows in the body."""
    if isinstance(value, np.ndarray):
        return checks.frozen(value)
    return tuple(map(_copied, value)) if is_list(value) else value


def _number(name: str, value: Material, expected: str, convention: str, allow_gain: bool) -> complex:
    if isinstance(value, str) or is_list(value) or is_function(value):
        raise InputError(f"{name} = {checks.shown(value)} must be {expected}")
    return complex(material(name, value, 1.0, convention, allow_gain)[0])


def _permittivities(
    name: str, value: Material, host: complex, convention: str, allow_gain: bool, points: np.ndarray
) -> np.ndarray:
    """Over the host's, and under exp(−iωt)."""
    if not is_function(value):
        number = _number(name, value, 'a number, "pec", or a function of (rho, z)', convention, allow_gain)
        return np.full(points.shape, 1 if number == host else number / host, complex)
    (values,) = evaluated(name, value, ["rho", "z"], [points.real, points.imag])
    if values.dtype.kind not in "iufc":
        raise InputError(f'{name} must return numbers; give a "pec" region its own outline')
    physical = values if convention == "physics" else values.conj()
    # If any value is at fault, one of these is.
    for index in (np.argmax(abs(values)), np.argmin(abs(values)), np.argmin(physical.imag)):
        _number(f"{name}{shown(points.flat[index])}", values.flat[index], "a number", convention, allow_gain)
    return np.where(physical == host, 1, physical / host)


def _per_region(eps: Materials, z: Numbers, **sizes: Numbers) -> list[list[float]]:
    """Each region's sizes and height."""
    columns = {name: checks.positive(name, value) for name, value in sizes.items()} | {
        "z": checks.finite("z", z)
    }
    shape = (len(eps),) if is_list(eps) else ()
    for name, column in columns.items():
        if column.shape not in ((), shape):
            raise InputError(
                f"{name} = {checks.shown(column.tolist())} does not match eps = {checks.shown(eps)}; give "
                "one number, or one for each entry of a list eps"
            )
    return np.column_stack([np.broadcast_to(column, shape or 1) for column in columns.values()]).tolist()


def _checked_rtol(rtol: float) -> float:
    rtol = checks.single("rtol", checks.finite("rtol", rtol))
    if not 0 < rtol < 1:
        raise InputError(f"rtol = {rtol} must lie between 0 and 1, as 1e-3 does")
    if rtol < FINEST_RTOL:
        raise ConvergenceError(
            f"rtol = {rtol:g} is finer than the finite elements, which reach {FINEST_RTOL:g}"
        )
    return rtol


def require_size(k0: float, size: complex) -> None:
    if not _MIN_SIZE <= abs(size) <= _MAX_SIZE or abs(size.imag) > _MAX_DAMPING:
        raise InputError(
            f"at k0 = {k0:g}, the host's k times the body's radius is {size:.3g}; its size must lie between "
            f"{_MIN_SIZE:g} and {_MAX_SIZE}, and its imaginary part within {_MAX_DAMPING}. Check that k0 "
            "is in rad/m and the outline is in m."
        )
