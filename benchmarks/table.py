"""Measurements as rows of a Markdown table, each held to its target."""

from typing import NamedTuple

from .definitions import Benchmark, Command
from .measurement import Measurement

_COLUMNS = ("Job", "Tool", "Empty cache", "Cold", "Warm", "Error", "Memory", "Ratio")
_PAGE_HEADER = f"| {' | '.join(_COLUMNS)} |\n|---|---|{'--:|' * 6}\n"
HEADER = f"| {' | '.join(_COLUMNS)} | Target | Result |\n|---|---|{'--:|' * 7}---|\n"


class Rows(NamedTuple):
    text: str
    for_page: str  # without the targets, which concern the project and not its users
    is_met: bool


def rows(job: Benchmark, measurements: list[Measurement]) -> Rows:
    table = []
    for position, measured in enumerate(measurements):
        cells = [f"`{job.name}`" if position == 0 else "", measured.tool.name]
        if measured.failure:
            table.append([*cells, *[""] * 7, "not run"])
        else:
            table.append(cells + _figures(job, measured) + _standing(job, measurements[0], measured))
    return Rows(
        "".join(map(_line, table)),
        "".join(_line(cells[: len(_COLUMNS)]) for cells in table),
        all(cells[-1] in ("met", "") for cells in table),
    )


def _line(cells: list[str]) -> str:
    return f"| {' | '.join(cells)} |\n".replace("  ", " ")


def _figures(job: Benchmark, measured: Measurement) -> list[str]:
    warm = None if isinstance(measured.tool, Command) else measured.seconds
    return [
        *map(_duration, (measured.empty_cache, measured.cold, warm)),
        "" if measured.error is None else job.error_format.format(measured.error),
        f"{measured.megabytes:.0f} MB" if measured.megabytes else "",
    ]


def _standing(job: Benchmark, ours: Measurement, measured: Measurement) -> list[str]:
    """The ratio, the target and the result."""
    tool = measured.tool
    if isinstance(tool, Command):
        if tool.limit is None:
            return ["", "", ""]
        return ["", f"{tool.limit:g} s", "met" if measured.seconds <= tool.limit else "missed"]
    if measured is ours or ours.failure or job.reference is None:
        return ["", "", ""]
    ratio = measured.seconds / ours.seconds
    if tool.target is None:
        return [_rounded(ratio), "", ""]
    assert ours.error is not None and measured.error is not None
    is_accurate = ours.error <= job.tolerance and (ours.error < measured.error or not job.must_be_closer)
    result = "missed" if ratio < tool.target else "met" if is_accurate else "missed, by its error"
    # A near miss must not be rounded up to its target.
    shown = (
        _rounded(ratio) if ratio >= tool.target or float(_rounded(ratio)) < tool.target else f"{ratio:.4g}"
    )
    return [shown, f"{tool.target:g}", result]


def _rounded(number: float) -> str:
    """To two digits, or to the nearest whole number from 10 to 100."""
    return f"{number:#.2g}" if number < 9.95 else f"{float(f'{number:.2g}'):.0f}"


def _duration(seconds: float | None) -> str:
    if seconds is None:
        return ""
    return f"{_rounded(1000 * seconds)} ms" if seconds < 0.0995 else f"{_rounded(seconds)} s"


def with_rows(page: str, fresh: dict[str, str], order: list[str]) -> str:
    """A page whose table has these jobs' rows in place of their old ones."""
    before, header, rest = page.partition(_PAGE_HEADER)
    if not header:
        raise ValueError(f"the page has no table that starts with\n{_PAGE_HEADER}")
    lines, kept, name = rest.splitlines(keepends=True), dict.fromkeys(order, ""), ""
    while lines and lines[0].startswith("|"):
        name = lines[0].split("|")[1].strip(" `") or name
        kept[name] = kept.get(name, "") + lines.pop(0)
    return before + header + "".join(fresh.get(name, kept[name]) for name in order) + "".join(lines)
