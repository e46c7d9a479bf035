"""Run each job beside its peers, and print a Markdown table. The status is 1 unless every target is met."""

import argparse
import os
import sys

from .catalogue import JOBS
from .definitions import ROOT
from .measurement import measure
from .peers import FOLDER
from .table import HEADER, rows, with_rows

_PAGE = "docs/performance.md"


def _parser() -> argparse.ArgumentParser:
    listing = "\n".join(
        f"  {name:<14}{'' if job.is_default else '* '}{job.title}" for name, job in JOBS.items()
    )
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description=__doc__,
        epilog=f"jobs (* only by name, or with --all):\n{listing}\n\n"
        "`python -m benchmarks growth` measures how time and memory grow, and has its own --help.\n"
        "So has `python -m benchmarks lambdify`, which times many expressions beside sympy.lambdify.\n"
        f"The peers are installed in {FOLDER}, or where SYMGF_PEERS says.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("jobs", nargs="*", metavar="JOB", help="the default is those that have a target")
    parser.add_argument("--all", action="store_true", help="run every job")
    exclusive = parser.add_mutually_exclusive_group()
    exclusive.add_argument("--quick", action="store_true", help="do not time an empty compile cache")
    exclusive.add_argument("--write", action="store_true", help=f"put the new rows in {_PAGE}")
    return parser


def main(arguments: list[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    # A warm time is that of compiled loops, however small the call that warmed them.
    os.environ["SYMGF_COMPILE"] = "eager"
    if arguments[:1] == ["growth"]:
        from . import growth

        return growth.main(arguments[1:])
    if arguments[:1] == ["lambdify"]:
        from . import lambdified

        return lambdified.main(arguments[1:])
    parser = _parser()
    options = parser.parse_args(arguments)
    for name in (name for name in options.jobs if name not in JOBS):
        parser.error(f"there is no job {name!r}; choose from {', '.join(JOBS)}")
    names = JOBS if options.all else options.jobs or [name for name, job in JOBS.items() if job.is_default]
    print(HEADER, end="", flush=True)
    failures, is_met = [], True
    for name in names:
        measurements = measure(JOBS[name], empties_cache=not options.quick)
        table = rows(JOBS[name], measurements)
        print(table.text, end="", flush=True)
        is_met &= table.is_met
        failed = [f"{name}: {measured.failure}" for measured in measurements if measured.failure]
        failures += failed
        if options.write and not failed:
            page = ROOT / _PAGE
            page.write_text(with_rows(page.read_text("utf-8"), {name: table.for_page}, list(JOBS)), "utf-8")
    for failure in dict.fromkeys(failures):
        print(failure, file=sys.stderr)
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
