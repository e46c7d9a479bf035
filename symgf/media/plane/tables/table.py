"""The table that a user asks for."""

import math
import os
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ...._errors import InputError
from ....kernels import waves as kernels
from ...core import Numbers, checked_dyadic, checks
from . import evaluator
from .completion import Dyadics
from .evaluator import OUTSIDE
from .self_check import check_cases, described
from .tabulation import Tabulation

if TYPE_CHECKING:
    from ....output import TableCode

# For each field. Arbitrary: such a table takes about a minute.
MAX_BYTES = 500_000_000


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

    def export(
        self,
        language: str = "c",
        name: str = "g",
        directory: str | os.PathLike[str] = ".",
        *,
        field: str = "electric",
        part: str = "total",
        overwrite: bool = False,
    ) -> "TableCode":
        """Write one dyadic as data, a function of (x, y, z, x_src, y_src, z_src), and a self-check.

        `field` and `part` are as for `green`, and the rest as for `symgf.export`.
        """
        from ....output.tables import Evaluator, export_table

        group, is_total = checked_dyadic(field, part)
        data, code = self._built(group), Evaluator(evaluator, {kernels.direct_wave: ("Complex", "Real")})
        facts, cases = (
            described(self._asked, field, part),
            partial(check_cases, self._asked, data, group, is_total),
        )
        return export_table(
            data, code, is_total, facts, self.medium.convention, cases, language, name, directory, overwrite
        )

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
