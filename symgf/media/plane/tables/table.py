"""The table that a user asks for."""

import math

import numpy as np

from ...._errors import ConvergenceError, InputError
from ...core import FIELDS, Medium, Numbers, Request, checks
from ..solver import PlaneSolver
from .building import FINEST_RTOL, built
from .completion import Dyadics
from .evaluator import OUTSIDE
from .forecast import forecast
from .regions import Interval, Ranges, by_layer

# For each field. Arbitrary: such a table takes about a minute.
MAX_BYTES = 500_000_000
# So many times the limit is counted before a refusal. Arbitrary.
_COUNTED = 1000


class Tabulation:
    """The arguments of `tabulate`, once they are checked."""

    def __init__(
        self, medium: Medium, rho: Numbers, z: Numbers, z_src: Numbers | None, rtol: float | None
    ) -> None:
        if np.ndim(medium.k0):
            raise InputError(
                f"k0 is a sweep of {np.size(medium.k0)} wavenumbers, and a table is for one; tabulate "
                "medium.at(k0) for each"
            )
        self.medium, self.request = medium, Request(medium, rtol)
        self.rtol = self.request.accuracy.rtol
        if self.rtol < FINEST_RTOL:
            raise ConvergenceError(
                f"rtol = {self.rtol:g} is finer than a table in doubles, which reaches {FINEST_RTOL:g}; "
                "use green()"
            )
        self.rho, self.z = _interval("rho", rho), _interval("z", z)
        self.z_src = self.z if z_src is None else _interval("z_src", z_src)
        if self.rho[0] < 0:
            raise InputError(
                f"rho = {self.rho} is a range of horizontal distances, so it must not be negative"
            )
        if medium.is_metal(np.array([0, 0, self.z_src[0]])):
            raise InputError(
                f"z_src = {self.z_src} reaches into the conductor; start it on its surface, or above"
            )
        solver = medium.solver(0)
        assert isinstance(solver, PlaneSolver)
        self.solver = solver
        self.ranges = Ranges(self.rho, by_layer(solver.given, self.z), by_layer(solver.given, self.z_src))

    def nbytes(self, field: str) -> int:
        group = FIELDS.index(checks.chosen("field", field, FIELDS))
        return math.ceil(forecast(self.solver, self.ranges, self.rtol, group).nbytes)

    def data(self, group: int, max_bytes: float) -> np.ndarray:
        nbytes = forecast(self.solver, self.ranges, self.rtol, group, most_bytes=_COUNTED * max_bytes).nbytes
        if nbytes > max_bytes:
            raise InputError(
                f"the table would take {'over' if nbytes > _COUNTED * max_bytes else 'about'} "
                f"{nbytes / 1e6:.3g} MB, past the limit of {max_bytes / 1e6:.3g} MB; narrow its ranges, "
                "loosen rtol, or raise max_bytes"
            )
        return built(self.solver, self.ranges, self.rtol, group, self.medium.convention, max_bytes)


class PlaneTable:
    """Piecewise polynomials for the dyadics of plane layers. `LayeredPlane.tabulate` makes one.

    Attributes
    ----------
    medium, rho, z, z_src, rtol
        As given. Each range is a pair.
    """

    def __init__(self, asked: Tabulation, max_bytes: float) -> None:
        self._asked, self._max_bytes = (
            asked,
            checks.single("max_bytes", checks.positive("max_bytes", max_bytes)),
        )
        self.medium, self.rtol = asked.medium, asked.rtol
        self.rho, self.z, self.z_src = asked.rho, asked.z, asked.z_src
        self._data = {0: asked.data(0, self._max_bytes)}

    def __repr__(self) -> str:
        ranges = f"rho={self.rho}, z={self.z}, z_src={self.z_src}"
        return f"<PlaneTable for {ranges} at rtol={self.rtol:g}: {self.nbytes / 1e6:.3g} MB>"

    @property
    def nbytes(self) -> int:
        """The memory that it holds. The magnetic dyadic adds its own when it is first asked for."""
        return sum(data.nbytes for data in self._data.values())

    def green(self, r: Numbers, r_src: Numbers, field: str = "electric", part: str = "total") -> np.ndarray:
        """As `Medium.green`, to the table's `rtol`. A pair of points outside the ranges is an `InputError`.

        Each value comes with its error. Where that is too large, as at a null, the solver takes the point.
        """
        r, r_src, group, is_total = self.medium.checked_ends(r, r_src, field, part)
        dyadics = Dyadics(self.medium, r, r_src, group, is_total)
        dyadics.read(0, self._built(group))
        if (outside := np.flatnonzero(dyadics.status[0] == OUTSIDE)[:1]).size:
            index = [*map(int, np.unravel_index(outside[0], dyadics.shape))]
            here, there = dyadics.ends(outside)
            raise InputError(self._outside(here[0], there[0], index))
        return dyadics.completed(self._asked.request)

    def _outside(self, r: np.ndarray, r_src: np.ndarray, index: list[int]) -> str:
        values = {"rho": math.hypot(*(r - r_src)[:2]), "z": r[2], "z_src": r_src[2]}
        ranges = {name: getattr(self, name) for name in values}
        name = max(values, key=lambda own: max(ranges[own][0] - values[own], values[own] - ranges[own][1]))
        return (
            f"the pair{f' {index}' * bool(index)}, r = {r.tolist()} and r_src = {r_src.tolist()}, has "
            f"{name} = {values[name]}, outside the table's {ranges[name]}; tabulate a wider range, or use "
            "the medium's green()"
        )

    def _built(self, group: int) -> np.ndarray:
        if group not in self._data:
            self._data[group] = self._asked.data(group, self._max_bytes)
        return self._data[group]


def _interval(name: str, value: Numbers) -> Interval:
    ends = checks.finite(name, value)
    if ends.shape not in ((), (2,)):
        raise InputError(
            f"{name} = {checks.shown(value)} must be a pair (least, greatest), or a single value"
        )
    low, high = np.broadcast_to(ends, 2).tolist()
    if low > high:
        raise InputError(f"{name} = {checks.shown(value)} must have its least value first: ({high}, {low})")
    return low, high
