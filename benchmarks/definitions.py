"""What a benchmark is: one job, and the tools that take turns at it."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

ROOT = Path(__file__).parents[1]


@dataclass(frozen=True)
class Tool:
    """`run(stretch)` does the job with its frequency times `stretch`, which differs on each turn.

    So nothing that a tool remembers can serve twice. With a `warm_up`, each turn is in a new process, after
    that call. That suits a tool too slow to be run both cold and warm. `prepare(stretch)` is not timed, and
    makes another input for `run`.
    """

    name: str
    run: Callable[[Any], Any]
    peer: str | None = None  # whose environment it needs
    target: float | None = None  # how many times faster than this symgf must be
    compiles: bool = False  # whether Numba caches code for it on disk
    warm_up: Callable[[], Any] | None = None
    prepare: Callable[[float], Any] = float


@dataclass(frozen=True)
class Command:
    """Arguments for Python, which are timed on the clock, from the start of a process to its end."""

    name: str
    arguments: tuple[str, ...]
    limit: float | None = None  # in seconds
    compiles: bool = False


def worst_error(values: Any, exact: Any) -> float:
    """Over the first axis, each relative to its own length."""
    gaps, sizes = (np.linalg.norm(part.reshape(len(exact), -1), axis=1) for part in (values - exact, exact))
    return float((gaps / sizes).max())


@dataclass(frozen=True)
class Benchmark:
    """The first tool is symgf. Errors are those of `sample(result)`, where `stretch` is 1."""

    name: str
    title: str
    tools: tuple[Tool, ...] | tuple[Command, ...]
    reference: Tool | None = None  # gives the exact sample
    sample: Callable[[Any], Any] = np.asarray
    error: Callable[[Any, Any], float] = worst_error
    error_format: str = "{:.0e}"
    tolerance: float = 1e-8  # a target is met only within this error
    must_be_closer: bool = False  # and then only with less error than the peer's
    is_default: bool = True


def stored(topic: str, name: str) -> tuple[dict[str, Any], Any]:
    """The inputs and the value of one of the tests' reference cases, which other programs computed."""
    cases = json.loads((ROOT / "tests" / "data" / f"{topic}.json").read_text())["cases"]
    case = next(case for case in cases if case["id"] == name)
    return case["inputs"], np.array(case["expected"]) @ [1, 1j]
