"""Run trials until enough distinct claims are judged, and count what happened."""

import multiprocessing
import re
from collections import Counter
from collections.abc import Generator, Sequence
from functools import partial
from statistics import median

import symgf as sg

from .generators.kinds import KINDS, generated
from .judge import Record, Verifier, tried

HUNG = "no answer came, long after the time limit"
REFEREE_CRASHED = "the referee crashed"
_STATUSES = ("proved", "checked", "refuted", "undecided", "refused")


def trial(
    index: int,
    seed: int,
    kinds: Sequence[str] = tuple(KINDS),
    timeout: float = 30,
    verify: Verifier = sg.verify,
) -> Record:
    kind, claim = generated(seed, index, kinds)
    try:
        return tried(kind, claim, timeout, verify)
    except Exception as error:
        return Record(kind, str(claim), claim.label, None, "unjudged", repr(error), REFEREE_CRASHED, 0.0)


def trials(
    seed: int, kinds: Sequence[str], timeout: float, jobs: int, indices: range
) -> Generator[Record, None, None]:
    """In other processes, so that one that hangs or dies is seen."""
    while indices:
        with multiprocessing.Pool(jobs) as pool:
            results = pool.imap(partial(trial, seed=seed, kinds=kinds, timeout=timeout), indices)
            while indices:
                index, indices = indices[0], indices[1:]
                try:
                    yield results.next(60 + 4 * timeout)
                except multiprocessing.TimeoutError:
                    kind, claim = generated(seed, index, kinds)
                    yield Record(kind, str(claim), claim.label, None, "hung", None, HUNG, 0.0)
                    break


class Statistics:
    def __init__(self) -> None:
        self.judged: list[Record] = []
        self.without_value: list[Record] = []
        self.faults: list[Record] = []
        self._texts: set[str] = set()

    def add(self, record: Record) -> None:
        if record.text not in self._texts:
            self._texts.add(record.text)
            (self.without_value if record.truth is None else self.judged).append(record)
            self.faults += [record] if record.fault else []

    def table(self) -> list[str]:
        groups = {kind: [r for r in self.judged if r.kind == kind] for kind in KINDS} | {"all": self.judged}
        columns = [(truth, status) for truth in (True, False) for status in _STATUSES]
        heads = [*(status for _, status in columns), "faults", "seconds"]
        lines = [f"{'':20}{'true':<50}false", f"{'':20}" + "".join(f"{head:<10}" for head in heads)]
        for name, records in groups.items():
            counts = Counter((record.truth, record.status) for record in records)
            faults = sum(name in (record.kind, "all") for record in self.faults)
            cells = [*(counts[column] for column in columns), faults, round(sum(r.seconds for r in records))]
            lines += [f"{name:20}" + "".join(f"{cell:<10}" for cell in cells)] if records else []
        return [line.rstrip() for line in lines]

    def __str__(self) -> str:
        judged, labels = self.judged, Counter(record.label for record in self.judged)
        undecided = (record for record in judged if record.status in ("undecided", "refused"))
        reasons = Counter(" ".join(re.findall(r"\b[A-Za-zδ]+\b", r.reason)[:9]) for r in undecided)
        statuses = Counter(record.status for record in self.without_value)
        seconds = [record.seconds for record in judged] or [0.0]
        return "\n".join(
            [
                *self.table(),
                "",
                *(f"{count:6}  {reason} ..." for reason, count in reasons.most_common(12)),
                "",
                f"{len(judged)} distinct claims; {len({r.shape for r in judged})} apart from their numbers",
                f"built as true: {labels[True]}; as false: {labels[False]}; left open: {labels[None]}",
                f"not counted, since the referee found no value: {dict(statuses)}",
                f"the prover's CPU time: {sum(seconds):.0f} s in all, median {median(seconds):.3f} s",
                f"faults: {len(self.faults)}",
            ]
        )
