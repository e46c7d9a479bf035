"""Prove or refute each step of a derivation with dyadic Green's functions and vector waves.

The names here, `symgf.formulas` and `symgf.derivations` are public. Everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._errors import ConvergenceError as ConvergenceError
from ._errors import InputError as InputError

__version__ = "0.1.0"

_SUBPACKAGES = ("algebra", "cli", "derivations", "formulas", "numerics", "proof")

if TYPE_CHECKING:
    from ._symbolic import *  # noqa: F403
else:

    def __getattr__(name: str) -> Any:
        # On first use, so that `symgf --help` does not wait for SymPy.
        if name in _SUBPACKAGES:
            return import_module(f".{name}", __name__)
        if name == "__all__" or not name.startswith("_"):
            symbolic = import_module("._symbolic", __name__)
            globals().update({public: getattr(symbolic, public) for public in symbolic.__all__})
            globals()["__all__"] = ["ConvergenceError", "InputError", *symbolic.__all__]
        if name not in globals():
            raise AttributeError(f"module 'symgf' has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted([*__getattr__("__all__"), "__version__", "derivations"])
