"""Prove or refute each step of a derivation with dyadic Green's functions, and run the proved formulas.

The names here, `symgf.formulas`, `symgf.derivations`, `symgf.plot` and `symgf.testing` are public.
Everything else may change.

PYTEST_DONT_REWRITE: or else pytest warns when a program that has imported symgf starts it.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._errors import ConvergenceError as ConvergenceError
from ._errors import InputError as InputError
from ._import_hook import import_after as _import_after

__version__ = "0.1.0"

# SymPy must be corrected before a user types an expression, and yet a solver must not wait for its import.
_import_after("sympy", f"{__name__}._sympy_corrections")

_SUBMODULES = (
    "algebra",
    "cli",
    "derivations",
    "formulas",
    "kernels",
    "media",
    "numerics",
    "output",
    "plot",
    "proof",
    "testing",
)
# The names of `media`, which are found without SymPy.
_NUMERIC = (
    "Aperture", "AxialSlot", "Ball", "Bicone", "BodyOfRevolution", "Buried", "Canvas", "Cone",
    "ConversionTable", "CrossSections", "Effort", "ElectricDipole", "Estimate", "Excitation", "FarField",
    "Fields", "FreeSpace", "LayeredCylinder", "LayeredPlane", "LayeredSphere", "MagneticDipole", "Medium",
    "Mie", "Places", "PlaneWave", "Reflection", "RingSlot", "Sector", "Solver", "TMatrix", "WaveTable",
    "cylindrical_to_spherical", "spherical_to_cylindrical", "spherical_waves", "wavenumber",
)  # fmt: skip
# Those of `output`, which a proof need not wait for.
_OUTPUT = ("Accuracy", "Code", "NumericFunction", "evaluate", "export", "lambdify", "latex", "write_report")

if TYPE_CHECKING:
    from ._symbolic import *  # noqa: F403
    from .media import *  # noqa: F403
    from .output import *  # noqa: F403
else:

    def __getattr__(name: str) -> Any:
        # On first use, so that `symgf --help` waits for neither SymPy nor Numba, and a solver not for SymPy.
        if name in _SUBMODULES:
            return import_module(f".{name}", __name__)
        if name in _NUMERIC:
            globals()[name] = getattr(import_module(".media", __name__), name)
        elif name in _OUTPUT:
            globals()[name] = getattr(import_module(".output", __name__), name)
        elif name == "__all__" or not name.startswith("_"):
            symbolic = import_module("._symbolic", __name__)
            globals().update({public: getattr(symbolic, public) for public in symbolic.__all__})
            globals()["__all__"] = ["ConvergenceError", "InputError", *_NUMERIC, *_OUTPUT, *symbolic.__all__]
        if name not in globals():
            raise AttributeError(f"module 'symgf' has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted([*__getattr__("__all__"), "__version__", "derivations", "plot", "testing"])
