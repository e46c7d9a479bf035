"""Each formula in the form in which the solvers run it. `symgf/kernels/` is generated from these."""

from . import cone, conversions, cylinder, cylinder_paper, plane, sphere, waves
from .kernel import Kernel

KERNELS = {
    module.__name__.rpartition(".")[2]: module.KERNELS
    for module in (cone, conversions, cylinder, cylinder_paper, plane, sphere, waves)
}

__all__ = ["KERNELS", "Kernel"]
