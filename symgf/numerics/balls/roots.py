"""Roots of real systems, to three quarters of the working precision."""

from collections.abc import Callable

from flint import arb, arb_mat, ctx

System = Callable[[list[arb]], list[arb]]

# Arbitrary: the most steps, and the longest, as a share of 1 + |x|.
_MAX_STEPS, _LONGEST_STEP = 60, 0.5
# Arbitrary: below 2 to this power, an unknown's error is absolute and not relative.
_LEAST_SCALE = -20


def find_root(system: System, start: list[arb]) -> list[arb] | None:
    """Gauss–Newton iteration to a simple root. There may be more equations than unknowns.

    Returns tight balls on which every equation can vanish, or None.
    """
    point, tolerance = [value.mid() for value in start], arb(2) ** -(3 * ctx.prec // 4)
    for _ in range(_MAX_STEPS):
        step = _newton_step(system, point)
        if step is None:
            return None
        change = max((abs(s) / _scale(x)).mid() for s, x in zip(step, point, strict=True))
        longest = max((abs(s) / (abs(x) + 1)).mid() for s, x in zip(step, point, strict=True))
        damping = _LONGEST_STEP / longest if longest > _LONGEST_STEP else arb(1)
        point = [(x - damping * s).mid() for x, s in zip(point, step, strict=True)]
        if change < tolerance:
            balls = [arb(x, _scale(x) * tolerance) for x in point]
            on_root = all(value.is_finite() and value.contains(0) for value in system(balls))
            return balls if on_root else None
    return None


def _scale(x: arb) -> arb:
    return abs(x) + arb(2) ** _LEAST_SCALE


def _newton_step(system: System, point: list[arb]) -> list[arb] | None:
    """From the normal equations, with a Jacobian by forward differences."""
    values = system(point)
    columns = []
    for index, x in enumerate(point):
        nudge = (_scale(x) * arb(2) ** -(ctx.prec // 2)).mid()
        moved = system([*point[:index], (x + nudge).mid(), *point[index + 1 :]])
        columns.append(
            [((after - before) / nudge).mid() for after, before in zip(moved, values, strict=True)]
        )
    transposed = arb_mat(columns)
    residual = arb_mat([[value.mid()] for value in values])
    try:
        step = (transposed * transposed.transpose()).solve(transposed * residual).entries()
    except ZeroDivisionError:
        return None
    return [value.mid() for value in step] if all(value.is_finite() for value in step) else None
