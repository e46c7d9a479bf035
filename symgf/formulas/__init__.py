"""Wave functions, and each geometry's Green's functions, in SymPy.

`KERNELS[group][name]` is a formula in the form in which the solvers run it. Call it with SymPy values to
state a claim about it. Which kernels there are may change between versions.
"""

from . import _cone_kernels, _sphere_kernels, _wave_kernels, cone, free_space, sphere, waves

KERNELS = {"cone": _cone_kernels.KERNELS, "sphere": _sphere_kernels.KERNELS, "waves": _wave_kernels.KERNELS}

__all__ = ["KERNELS", "cone", "free_space", "sphere", "waves"]
