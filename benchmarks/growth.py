"""How each solver's time grows with its job, the memory of a large map, and what a second thread gains."""

import argparse
import multiprocessing
import os
import resource
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np

from .growth_jobs import SOLVERS, GrowthJob

_ONE_THREAD = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
# Arbitrary: caches and the clock's noise may cost this factor over what the method needs.
_ALLOWANCE = 1.5
# The targets: for the memory of a million points, and for the gain from a second thread.
_MOST_MEGABYTES, _LEAST_GAIN = 1000, 1.7
_RSS_BYTES = 1 if sys.platform == "darwin" else 1024
# Arbitrary.
_ROUNDS, _ENOUGH_SECONDS = 3, 1.5


class Row(NamedTuple):
    cells: tuple[str, ...]
    is_met: bool


def _seconds(job: Callable[[], Any]) -> float:
    """The best of a few rounds, each on a new medium."""
    times: list[float] = []
    while len(times) < _ROUNDS and sum(times) < _ENOUGH_SECONDS:
        call, start = job(), time.process_time()
        call()
        times.append(time.process_time() - start)
        del call
    return min(times)


def _time(solver: GrowthJob, _: bool) -> Iterator[Row]:
    usual = _seconds(solver.job)
    for what, (value, power) in solver.growth.items():
        grown = _seconds(lambda: solver.job(**{what: 10 * value}))  # noqa: B023
        cells = f"{what.title()}, {value:,.7g} to {10 * value:,.7g}", f"{usual:.3f} s", f"{grown:.3f} s"
        yield Row((*cells, f"{grown / usual:.1f}", f"{10**power:g}"), grown / usual <= _ALLOWANCE * 10**power)


def _peak(call: Callable[[], Any]) -> float:
    """The most that the process has held so far, in MB beyond the result."""
    result = sum(part.nbytes for part in call())
    return (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * _RSS_BYTES - result) / 1e6


def _memory(solver: GrowthJob, is_full: bool) -> Iterator[Row]:
    """The whole process counts, with its libraries and the points."""
    if most := solver.most and (1_000_000 if is_full else solver.most):
        tenth, whole = (_peak(solver.job(count, **solver.cheap)) for count in (most // 10, most))
        at_a_million = whole + max(whole - tenth, 0) * (1e6 - most) / (0.9 * most)
        cells = f"{most:,}", *(f"{peak:.0f} MB" for peak in (tenth, whole, at_a_million))
        yield Row(cells, at_a_million < _MOST_MEGABYTES)


def _products(executor: ThreadPoolExecutor) -> None:
    """Work that never holds the GIL. On shared cores even this gains less than two."""
    matrix = np.ones((400, 400))
    list(executor.map(lambda _: (matrix @ matrix).sum(), range(200)))


def _threads(solver: GrowthJob, _: bool) -> Iterator[Row]:
    jobs = (lambda: solver.job(solver.large), lambda: _products)
    times = np.empty((_ROUNDS, len(jobs), 2))
    for turn, job, others in np.ndindex(times.shape):
        with ThreadPoolExecutor(1 + others) as pool:
            call, start = jobs[job](), time.perf_counter()
            call(executor=pool)
            times[turn, job, others] = time.perf_counter() - start
    (one, two), (plain_one, plain_two) = np.median(times, axis=0)
    size = f"{solver.large:,} {next(iter(solver.growth))}"
    cells = size, f"{one:.2f} s", f"{two:.2f} s", f"{one / two:.2f}", f"{plain_one / plain_two:.2f}"
    yield Row(cells, one / two >= _LEAST_GAIN)


_PARTS = {
    "time": (_time, ("What grows", "Usual", "Tenfold", "Ratio", "The method needs")),
    "memory": (_memory, ("Points", "Peak at a tenth of them", "Peak", "In line, at a million")),
    "threads": (_threads, ("Job", "One thread", "Two", "Gain", "That of matrix products")),
}


def _measured(part: str, name: str, is_full: bool) -> list[Row]:
    SOLVERS[name].job()()  # loads the kernels
    return list(_PARTS[part][0](SOLVERS[name], is_full))


def _print(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks growth", description=__doc__)
    parser.add_argument("--part", nargs="+", choices=_PARTS, default=list(_PARTS))
    parser.add_argument("--solver", nargs="+", choices=SOLVERS, default=list(SOLVERS))
    parser.add_argument("--million", action="store_true", help="a million points in every medium; slow")
    options, is_met = parser.parse_args(arguments), True
    os.environ.update(dict.fromkeys(_ONE_THREAD, "1"))
    # A new process for each measurement, so that none has another's caches or peak.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as fresh:
        for part in options.part:
            _print(*(headings := ("Solver", *_PARTS[part][1], "Target")))
            print("|---" * len(headings) + "|")
            for name in options.solver:
                for row in fresh.submit(_measured, part, name, options.million).result():
                    _print(name, *row.cells, "met" if row.is_met else "missed")
                    is_met &= row.is_met
            print()
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
