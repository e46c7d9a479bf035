"""Run a job's tools in turns, each in a process of its own."""

import hashlib
import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

from .definitions import ROOT, Benchmark, Command, Tool
from .peers import FOLDER, Unavailable, python_with

_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")
# Arbitrary: a tool takes this many timed turns, or as many as fill this many seconds.
_ROUNDS, _ENOUGH = 9, 8.0
# Arbitrary: each turn's frequency is higher by this fraction, which changes the result but not the work.
_STRETCH = 1e-4


@dataclass
class Measurement:
    """Times are in seconds. `turns` holds the warm ones, or a command's whole runs."""

    tool: Tool | Command
    empty_cache: float | None = None
    cold: float | None = None
    turns: list[float] = field(default_factory=list)
    megabytes: float = 0.0
    error: float | None = None
    failure: str = ""

    @property
    def seconds(self) -> float:
        return median(self.turns)


class _Runner:
    def __init__(self, job: Benchmark, tool: Any, folder: Path, empties_cache: bool) -> None:
        self.job, self.tool, self.measured = job, tool, Measurement(tool)
        self._folder = Path(tempfile.mkdtemp(dir=folder))
        # An installed package has its bytecode, so a checkout must be let write its own.
        self._environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", "SYMGF_COMPILE": "eager"}
        self._empties_cache = empties_cache and tool.compiles
        if self._empties_cache:
            self._environment["NUMBA_CACHE_DIR"] = str(self._folder / "cache")
        self._process: subprocess.Popen[str] | None = None

    def take_turn(self, number: int) -> None:
        if not self.measured.failure and sum(self.measured.turns) < _ENOUGH:
            try:
                if number == 0 and self._empties_cache:
                    self._environment["SYMGF_COMPILE"] = "auto"
                    self.measured.empty_cache = self._whole_run()
                    # That run may have left some loops uncompiled.
                    self._environment["SYMGF_COMPILE"] = "eager"
                    self._whole_run()
                self._turn(number)
            except Unavailable as error:
                self.measured.failure = str(error)

    def close(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.communicate()
            self._process = None

    def _start(self, *command: str | Path, **streams: Any) -> "subprocess.Popen[str]":
        self.close()
        with open(self._folder / "errors", "w") as errors:
            self._process = subprocess.Popen(
                command, cwd=ROOT, env=self._environment, stderr=errors, text=True, **streams
            )
        return self._process

    def _failure(self, process: "subprocess.Popen[str]") -> Unavailable:
        status, last = process.wait(), (self._folder / "errors").read_text().strip().splitlines()[-1:]
        return Unavailable(f"{self.tool.name} ended with the status {status}. {''.join(last)}")

    def _whole_run(self) -> float:
        raise NotImplementedError

    def _turn(self, number: int) -> None:
        raise NotImplementedError


class _CallRunner(_Runner):
    def sample(self) -> Any:
        return np.load(self._folder / "sample.npy")

    def _whole_run(self) -> float:
        return self._call(1.0, is_fresh=True)[1]

    def _turn(self, number: int) -> None:
        is_warmed = self.tool.warm_up is not None
        seconds, since_start, megabytes = self._call(1 + number * _STRETCH, is_warmed or number == 0)
        if number == 0:
            self.measured.cold, self.measured.megabytes = since_start, megabytes
        if number or is_warmed:
            self.measured.turns.append(seconds)

    def _call(self, stretch: float, is_fresh: bool) -> list[float]:
        process: Any = self._process
        if is_fresh:
            python = python_with(self.tool.peer) if self.tool.peer else sys.executable
            self._environment.update(dict.fromkeys(_THREADS, "1"))
            arguments = "benchmarks.worker", self.job.name, self.tool.name, self._folder / "sample.npy"
            process = self._start(python, "-m", *arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        with suppress(BrokenPipeError):
            print(stretch, file=process.stdin, flush=True)
        if not (answer := process.stdout.readline()):
            raise self._failure(process)
        return list(json.loads(answer))


class _CommandRunner(_Runner):
    def _whole_run(self) -> float:
        start, self.measured.megabytes = time.perf_counter(), 0.0
        process = self._start(sys.executable, *self.tool.arguments, stdout=subprocess.DEVNULL)
        while process.poll() is None:
            self.measured.megabytes = max(self.measured.megabytes, _megabytes_in_use(process.pid))
            with suppress(subprocess.TimeoutExpired):
                # Reading the memory takes time from the command, so a long one is read less often.
                process.wait(min(0.5, 0.02 + (time.perf_counter() - start) / 30))
        if process.returncode:
            raise self._failure(process)
        return time.perf_counter() - start

    def _turn(self, number: int) -> None:
        self.measured.turns.append(self._whole_run())
        self.measured.cold = self.measured.seconds


def _megabytes_in_use(pid: int | str) -> float:
    """Of a process and its children, with shared pages counted once. Only Linux tells."""
    total = 0.0
    with suppress(OSError, IndexError):
        total = int(Path(f"/proc/{pid}/smaps_rollup").read_text().split("Pss:")[1].split()[0]) * 1024 / 1e6
        total += sum(map(_megabytes_in_use, Path(f"/proc/{pid}/task/{pid}/children").read_text().split()))
    return total


def measure(job: Benchmark, empties_cache: bool = True) -> list[Measurement]:
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:

        def runner(tool: Tool | Command) -> Any:
            kind = _CommandRunner if isinstance(tool, Command) else _CallRunner
            made = kind(job, tool, Path(folder), empties_cache)
            stack.callback(made.close)
            return made

        runners = [runner(tool) for tool in job.tools]
        for number in range(_ROUNDS + 1):
            for each in runners:
                each.take_turn(number)
        for each in (each for each in runners if job.reference and not each.measured.failure):
            try:
                each.measured.error = job.error(each.sample(), _exact(job, runner(job.reference)))
            except Unavailable as error:
                each.measured.failure = f"there is no reference: {error}"
        return [each.measured for each in runners]


def _exact(job: Benchmark, referee: _CallRunner) -> Any:
    """It can take a minute, and is kept until a benchmark or its data changes."""
    sources = sorted([*ROOT.glob("benchmarks/*.py"), *ROOT.glob("tests/data/*.json")])
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:12]
    if not (path := FOLDER / "references" / f"{job.name}-{digest}.npy").exists():
        referee.take_turn(0)
        if referee.measured.failure:
            raise Unavailable(referee.measured.failure)
        path.parent.mkdir(parents=True, exist_ok=True)
        np.save(path, referee.sample())
    return np.load(path)
