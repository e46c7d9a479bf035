"""What an exported table says of itself: its header, and the solver's values at some points."""

from dataclasses import replace

import numpy as np

from ...._errors import ConvergenceError
from ...core import UNDERFLOW
from .lookup import IMAGINARY_IN_DOUBT, look_up
from .tabulation import Tabulation

# All arbitrary. So many points are kept, of so many that are drawn; and the solver is so many times finer.
_CASES, _DRAWN, _FINER = 8, 64, 10
# Half of the points are drawn nearer to an interface, by up to so many decades.
_DECADES = 5
_MEANINGS = {
    "electric": "G_e in 1/m, with E = i omega mu G_e . moment",
    "magnetic": "G_m = curl G_e in 1/m^2",
}


def described(asked: Tabulation, field: str, part: str) -> list[str]:
    stack, is_conjugate = asked.solver.given, asked.medium.convention == "engineering"
    eps, mu = ((chi.conj() if is_conjugate else chi).tolist() for chi in (stack.eps, stack.mu))
    meaning = _MEANINGS[field].replace("i omega", "-j omega" if is_conjugate else "i omega")
    return [
        f"A table of the {part} dyadic of plane layers, at (x, y, z) from a source at (x_src, y_src, z_src):",
        f"    {meaning}. Row = field, column = source.",
        f"    k0 = {stack.k0} rad/m, interfaces = {stack.interfaces.tolist()} m",
        f"    eps = {eps}, mu = {mu}{', over a conductor' * stack.is_grounded}",
        f"    The horizontal distance lies in {list(asked.rho)}, z in {list(asked.z)}, and z_src in "
        f"{list(asked.z_src)}.",
        f"    With the status 0, each entry is right to {asked.rtol:g} of the largest.",
    ]


def check_cases(
    asked: Tabulation, data: np.ndarray, group: int, is_total: bool
) -> list[tuple[list[complex], list[complex], float]]:
    """The arguments, the values and the tolerance of each."""
    generator, limits = np.random.default_rng(0), np.array([asked.rho, asked.z, asked.z_src]).T
    centers = np.outer(generator.choice(asked.solver.given.interfaces, _DRAWN), [0, 1, 1])
    scales = 10 ** -(_DECADES * generator.random(_DRAWN) * (np.arange(_DRAWN) % 2))
    drawn = centers + scales[:, None] * (generator.uniform(limits[0], limits[1], (_DRAWN, 3)) - centers)
    (rho, z, z_src), angles = drawn.clip(*limits).T, generator.uniform(-np.pi, np.pi, _DRAWN)
    r, r_src = np.column_stack([rho * np.cos(angles), rho * np.sin(angles), z]), np.outer(z_src, [0, 0, 1])
    status = look_up(data, r, r_src, is_total, np.empty((_DRAWN, 9), complex))
    if not (chosen := np.flatnonzero(status % IMAGINARY_IN_DOUBT == 0)[:_CASES]).size:
        raise ConvergenceError(
            "the table has a value within its tolerance at none of the points tried: there the dyadic is "
            "infinite, or its terms cancel. Loosen rtol, or choose other ranges"
        )
    accuracy = replace(asked.request.accuracy, rtol=asked.rtol / _FINER)
    values = asked.solver.green(accuracy, r[chosen], r_src[chosen], group, is_total).reshape(-1, 9)
    tolerances = np.maximum((asked.rtol + accuracy.rtol) * abs(values).max(axis=1), UNDERFLOW)
    return list(
        zip(np.hstack([r, r_src])[chosen].tolist(), values.tolist(), tolerances.tolist(), strict=True)
    )
