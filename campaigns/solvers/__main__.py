"""Judge the solvers on random cases. The exit status is 1 if any misses its tolerance, crashes or hangs."""

import argparse
import multiprocessing
import os
import re
import sys
import zlib
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import symgf as sg

from . import concentric, limits, stratified, tabulated, uniform
from .draws import Draw
from .judge import FAULTS, Judgement, SolverCase, judged

# Each with its default number of cases.
SCENES = {
    "free": (uniform.RandomFreeSpace, 100),
    "sphere": (concentric.RandomSphere, 120),
    "cone": (uniform.RandomCone, 30),
    "bicone": (uniform.RandomBicone, 30),
    "plane": (stratified.RandomPlane, 80),
    "table": (tabulated.RandomTable, 80),
    "buried": (stratified.RandomBuried, 40),
    "cylinder": (concentric.RandomCylinder, 60),
}
RTOLS = (1e-3, 1e-5, 1e-8, 1e-8, 1e-8, 1e-10, 1e-12)


def drawn(name: str, seed: int) -> tuple[SolverCase, float, float]:
    """A case, its rtol, and a lot that decides whether it is also run with digits=30."""
    draw = Draw(zlib.crc32(name.encode()), seed)
    return SCENES[name][0](draw).case(), draw.pick(*RTOLS), draw.uniform()


def warm(name: str) -> None:
    """Compile or load the kernels here, so that no child spends its time on that."""
    ground, dipole = sg.LayeredPlane(1, [0], [1, 2]), sg.ElectricDipole([0.3, 0, -2], [1, 0, 1])
    sphere, cone = sg.LayeredSphere(1, [0.2], ["pec", 1]), sg.Cone(1, 1)
    media = {
        "free": sg.FreeSpace(1),
        "sphere": sphere,
        "cone": cone,
        "bicone": cone,
        "plane": ground,
        "table": ground,
        "buried": sg.Buried(ground, sg.Ball(0.2, 3), [0, 0, -1]),
        "cylinder": sg.LayeredCylinder(1, [0.1, 0.2], ["pec", 2 + 1j, 1]),
    }
    media[name].fields(dipole, [[0.2, 0.1, -0.7], [1, 1, -1.4]])
    media[name].far_field(dipole, 2.0)
    if name == "table":
        ground.tabulate(1, 1).green([1, 0, 1], [0, 0, 1])
    if name == "sphere":
        for each in (sphere, sphere.at(range(1, 20))):
            each.cross_sections()
            each.far_field(sg.PlaneWave([0, 0, 1], [1, 0, 0]), 2.0)
        sphere.fields(sg.Aperture(lambda theta, phi: (1, 0), theta=(1, 2)), [1, 0, 0])


def tried(name: str, options: argparse.Namespace, seed: int) -> tuple[str, Judgement]:
    case, rtol, lot = drawn(name, seed)
    is_precise = case.precise is not None and (options.precise or lot < case.precise)
    judgement = judged(case, rtol, is_precise, options.seconds, options.patience)
    if options.verbose or judgement.end in FAULTS:
        ratios = {reference: f"{ratio:.1e}" for reference, ratio in judgement.ratios.items()}
        heading = (
            f"{name} {seed}, {case.quantity}, rtol={rtol:g}: {judgement.end} in {judgement.seconds:.2f} s"
        )
        print(f"{heading} {ratios} {judgement.notes} {judgement.message}\n    {case.text}", flush=True)
    return case.quantity, judgement


def summary(name: str, results: list[tuple[str, Judgement]]) -> str:
    judgements = [judgement for _, judgement in results]
    lines = [
        f"{name}: {dict(Counter(judgement.end for judgement in judgements))}, "
        f"the slowest in {max(judgement.seconds for judgement in judgements):.1f} s",
        f"  of {dict(Counter(quantity for quantity, _ in results))}",
    ]
    for reference in ("route", "digits", "finer"):
        if ratios := [
            judgement.ratios[reference] for judgement in judgements if reference in judgement.ratios
        ]:
            lines.append(
                f"  {len(ratios)} against {reference}: the worst error is {max(ratios):.2g} of its tolerance"
            )
    reasons = Counter(
        re.sub(r"\d[\d.e+-]*", "N", f.message.split(": ")[-1]) for f in judgements if f.end == "raised"
    )
    return "\n".join([*lines, *(f"  {count} raised: {reason}" for reason, count in reasons.most_common())])


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser("python -m campaigns.solvers", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(SCENES)}; by default all")
    parser.add_argument("--count", type=int, help="cases for each solver")
    parser.add_argument("--seed", type=int, default=0, help="of the first case; the next has one more")
    parser.add_argument("--jobs", type=int, default=1, help="cases at once")
    parser.add_argument(
        "--seconds", type=float, default=600, help="of processor time, before a call has hung"
    )
    parser.add_argument(
        "--patience",
        type=float,
        default=2,
        help="seconds for each reference, and for a call that has turned to more bits",
    )
    parser.add_argument("--precise", action="store_true", help="try digits=30 on every case")
    parser.add_argument(
        "--uncompiled", action="store_true", help="run the loops in Python, as a first call does"
    )
    parser.add_argument("--limits", action="store_true", help="try the stated limits, and no random cases")
    parser.add_argument("--verbose", action="store_true", help="print every case, and not only the faults")
    options = parser.parse_args(arguments)
    for name in set(options.names) - set(SCENES):
        parser.error(f"{name} is not one of {', '.join(SCENES)}")
    if (
        min(
            options.jobs,
            options.seconds,
            options.patience,
            options.seed + 1,
            1 if options.count is None else options.count,
        )
        <= 0
    ):
        parser.error("the seed must not be negative, and the other numbers must be positive")
    os.environ["SYMGF_COMPILE"] = "reluctant" if options.uncompiled else "eager"
    is_faulty = False
    for name in options.names or SCENES:
        warm(name)
        if options.limits:
            is_faulty |= not limits.is_within_caps(name, options.seconds, options.patience)
            continue
        seeds = range(options.seed, options.seed + (options.count or SCENES[name][1]))
        if options.jobs == 1:
            results = [tried(name, options, seed) for seed in seeds]
        else:
            with ProcessPoolExecutor(options.jobs, multiprocessing.get_context("fork")) as pool:
                results = list(pool.map(partial(tried, name, options), seeds))
        print(summary(name, results), flush=True)
        is_faulty |= any(judgement.end in FAULTS for _, judgement in results)
    return int(is_faulty)


if __name__ == "__main__":
    sys.exit(main())
