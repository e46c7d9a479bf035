"""Tables of random plane layers: those that a user asks for, and those that `green` builds for a crowd."""

from typing import Any

import numpy as np

from ..routes.common import OutOfReach, rtol_at
from .judge import SolverCase
from .quantities import called, shown
from .stratified import RandomPlane

# Arbitrary: they keep a case to a few seconds.
_MOST_BYTES, _CROWD = 2e7, 4000
_ROUNDING = np.finfo(float).eps


class RandomTable(RandomPlane):
    """One pair of points is judged. It lies anywhere in the ranges, and often at their ends."""

    def cases(self) -> list[Any]:
        return [self.table, self.table, self.table, self.crowd]

    def dipoles(self, point: np.ndarray, source: np.ndarray, part: str, fineness: float) -> np.ndarray:
        """The route measures each height from one face of its layer, and cannot see what that rounds away."""
        faces = self.medium.interfaces
        rise = (abs(point[2] - faces) + abs(source[2] - faces)).min()
        if _ROUNDING * np.ptp(faces) > rtol_at(fineness) * np.hypot(rise, np.hypot(*(point - source)[:2])):
            raise OutOfReach
        return super().dipoles(point, source, part, fineness)

    def around(self) -> tuple[np.ndarray, np.ndarray, str, np.ndarray] | None:
        """A pair, and ranges of ρ, z and z′ that hold it. None if their table is too large."""
        draw, (point, source, part) = self.draw, self.pair()
        rho = np.hypot(*(point - source)[:2])
        ranges = [
            [rho * draw.pick(0, 0, 1, draw.uniform()), rho + draw.pick(0, self.length * draw.spread(0.01, 2))]
        ]
        for height in (point[2], source[2]):
            others = [self.source_point()[2] for _ in range(draw.pick(0, 1, 1, 2))]
            ranges.append([min([height, *others]), max([height, *others])])
        is_small = self.medium.table_bytes(*ranges, field="magnetic") <= _MOST_BYTES
        return (point, source, part, np.array(ranges)) if is_small else None

    def table(self) -> SolverCase | None:
        if (drawn := self.around()) is None:
            return None
        medium, (point, source, part, ranges), tables = self.medium, drawn, {}

        def green(kind: str, **options: Any) -> Any:
            if "digits" in options:
                return medium.green(point, source, kind, part, **options)
            if (rtol := options["rtol"]) not in tables:
                tables[rtol] = medium.tabulate(*ranges, rtol=rtol)
            return tables[rtol].green(point, source, kind, part)

        text = f"{called(medium, 'tabulate', *ranges)}.green({shown(point)}, {shown(source)}, part={part!r})"
        return self.dyadic_by("tables", text, green, point, source, part)

    def crowd(self) -> SolverCase | None:
        """The others are in the same call, or in one before it."""
        if (drawn := self.around()) is None:
            return None
        medium, (point, source, part, ranges), is_before = self.medium, drawn, self.draw.chance(0.5)
        rho, z, z_src = self.draw.uniform(*ranges.T, (_CROWD, 3)).T
        r, r_src = np.column_stack([rho, 0 * rho, z]), np.outer(z_src, [0, 0, 1])
        if (r == r_src).all(axis=1).any():
            return None

        def green(kind: str, **options: Any) -> Any:
            if "digits" in options:
                return medium.at(medium.k0).green(point, source, kind, part, **options)
            if is_before:
                medium.green(r, r_src, kind, part, **options)
                return medium.green(point, source, kind, part, **options)
            return medium.green([point, *r], [source, *r_src], kind, part, **options)[0]

        text = called(medium, "green", point, source, "electric", part)
        text += f" {'after' if is_before else 'among'} {_CROWD} pairs with (rho, z, z_src) in {shown(ranges)}"
        return self.dyadic_by("crowds", text, green, point, source, part)
