"""Wave functions, and each geometry's Green's functions, in SymPy.

`KERNELS[group][name]` is a formula in the form in which the solvers run it. Call it with SymPy values to
state a claim about it. Which kernels there are may change between versions.
"""

from importlib import import_module
from typing import Any

from . import buried, cone, cylinder, free_space, plane, sphere, waves

__all__ = ["KERNELS", "buried", "cone", "cylinder", "free_space", "layers", "plane", "sphere", "waves"]


def __getattr__(name: str) -> Any:
    # Building the kernels takes some tenths of a second, which most proofs need not spend.
    if name == "layers":
        return import_module(f"{__name__}.layers")
    if name != "KERNELS":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .kernels import KERNELS

    return KERNELS
