"""Wave functions, and each geometry's Green's functions, in SymPy.

`KERNELS[group][name]` is a formula in the form in which the solvers run it. Call it with SymPy values to
state a claim about it. Which kernels there are may change between versions.
"""

from typing import Any

from . import buried, cone, cylinder, free_space, sphere, waves

__all__ = ["KERNELS", "buried", "cone", "cylinder", "free_space", "sphere", "waves"]


def __getattr__(name: str) -> Any:
    # Building the kernels takes some tenths of a second, which most proofs need not spend.
    if name != "KERNELS":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from . import (
        _cone_kernels,
        _conversion_kernels,
        _cylinder_kernels,
        _cylinder_paper_kernels,
        _plane_kernels,
        _sphere_kernels,
        _wave_kernels,
    )

    groups = {
        "cone": _cone_kernels,
        "conversions": _conversion_kernels,
        "cylinder": _cylinder_kernels,
        "cylinder_paper": _cylinder_paper_kernels,
        "plane": _plane_kernels,
        "sphere": _sphere_kernels,
        "waves": _wave_kernels,
    }
    return globals().setdefault(name, {group: module.KERNELS for group, module in groups.items()})
