"""The arguments of `tabulate`, and what follows from them."""

import math

import numpy as np

from ...._errors import ConvergenceError, InputError
from ...core import Medium, Numbers, Request, checked_dyadic, checks
from ..solver import PlaneSolver
from .building import FINEST_RTOL, built
from .forecast import forecast
from .regions import Interval, Ranges, by_layer

# Of a field's layer and a source's. Arbitrary: each takes a tenth of a second or more.
_MOST_PAIRS = 2500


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
        if (count := len(self.ranges.z) * len(self.ranges.z_src)) > _MOST_PAIRS:
            raise InputError(
                f"z and z_src span {count} pairs of layers, past the limit of {_MOST_PAIRS}; narrow one"
            )

    def nbytes(self, field: str) -> int:
        group = checked_dyadic(field, "total")[0]
        return math.ceil(forecast(self.solver, self.ranges, self.rtol, group).nbytes)

    def data(self, group: int, max_bytes: float) -> np.ndarray:
        nbytes = forecast(self.solver, self.ranges, self.rtol, group, most_bytes=max_bytes).nbytes
        if nbytes > max_bytes:
            raise InputError(
                f"the table would take {nbytes / 1e6:.3g} MB or more, past the limit of "
                f"{max_bytes / 1e6:.3g} MB; narrow its ranges, loosen rtol, or raise max_bytes"
            )
        return built(self.solver, self.ranges, self.rtol, group, self.medium.convention, max_bytes)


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
