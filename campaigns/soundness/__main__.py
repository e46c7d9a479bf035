"""python -m campaigns.soundness. It exits with 1 if there is a fault."""

import argparse
import sys
from contextlib import closing, suppress

from .generators.kinds import KINDS
from .runner import Statistics, trials


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m campaigns.soundness", description=__doc__)
    parser.add_argument("--count", type=int, default=10_000, help="distinct claims to judge")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=1, help="processes")
    parser.add_argument("--start", type=int, default=0, help="the first claim's index")
    parser.add_argument(
        "--kind", action="append", choices=list(KINDS), help="only this kind; may be repeated"
    )
    parser.add_argument(
        "--timeout", type=float, default=30, help="the prover's limit for a claim, in seconds"
    )
    parser.add_argument("--verbose", action="store_true", help="print every claim, not only the faults")
    options = parser.parse_args(arguments)
    if min(options.count, options.jobs, options.timeout) <= 0:
        parser.error("--count, --jobs and --timeout must be positive")
    statistics, indices = Statistics(), range(options.start, options.start + 2 * options.count + 20)
    records = trials(options.seed, options.kind or list(KINDS), options.timeout, options.jobs, indices)
    # An interrupted campaign still reports what it has judged.
    with closing(records), suppress(KeyboardInterrupt):
        for index, record in zip(indices, records, strict=True):
            statistics.add(record)
            if record.fault or options.verbose:
                print(index, record, flush=True)
            if len(statistics.judged) == options.count:
                break
    print(statistics)
    return int(bool(statistics.faults) or len(statistics.judged) < options.count)


if __name__ == "__main__":
    sys.exit(main())
