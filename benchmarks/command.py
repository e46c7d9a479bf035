"""Whole commands and scripts, as a user waits for them."""

from .definitions import Benchmark, Command

_PATTERN = """
import sys
import symgf as sg
sg.LayeredSphere(6.28, [1, 1.125], ["pec", 4, 1]).far_field(sg.RingSlot(0.5), [0.01 * i for i in range(315)])
sys.exit("It imported SymPy." if "sympy" in sys.modules else 0)
"""
_DERIVATIONS = ("identities", "cone", "buried", "cylinder", "sphere", "layers", "textbook")


def _symgf(*arguments: str, limit: float | None = None) -> Command:
    return Command(f"`symgf {' '.join(arguments)}`", ("-m", "symgf", *arguments), limit)


JOBS = (
    Benchmark("verify", "All the bundled derivations, on every core", (_symgf("verify", limit=30),)),
    Benchmark(
        "pattern",
        "A script that computes one sphere's pattern, and must not import SymPy",
        (Command("A script", ("-c", _PATTERN), limit=2, compiles=True),),
    ),
    Benchmark(
        "commands",
        "The help, and each derivation alone",
        (_symgf("--help"), *(_symgf("verify", name) for name in _DERIVATIONS)),
        is_default=False,
    ),
)
