"""Prove or refute each step of a derivation with dyadic Green's functions and vector waves.

The names here, `symgf.formulas` and `symgf.derivations` are public. Everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._errors import ConvergenceError, InputError

__version__ = "0.1.0"

# Loaded on first use, so that `symgf --help` does not wait for SymPy.
_MODULES = {"formulas": ".formulas", "waves": ".formulas.waves", "derivations": ".derivations"}
_HOMES = {
    ".algebra._coordinates": "Cartesian CoordinateSystem Cylindrical Orthogonal Spherical",
    ".algebra._family": "Family Solution",
    ".algebra._fields": "Field",
    ".algebra._functions": "ferrers_p ferrers_q riccati_h1 riccati_h2 riccati_i riccati_j riccati_k riccati_y "
    "spherical_i spherical_k",
    ".algebra._mode_sums": "mode_sum",
    ".algebra._operators": "cross dot named outer trace",
    ".algebra._register": "register_family",
    ".proof._derivation": "Derivation Report Step",
    ".proof._simplify": "simplify",
    ".proof._verdict": "Status Verdict",
    ".proof._verify": "verify",
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}

__all__ = ["ConvergenceError", "InputError"]
__all__ += [*_MODULES, *_HOME_OF]

if TYPE_CHECKING:
    from . import formulas as formulas
    from .algebra._coordinates import *
    from .algebra._family import Family as Family
    from .algebra._family import Solution as Solution
    from .algebra._fields import Field as Field
    from .algebra._functions import *
    from .algebra._mode_sums import mode_sum as mode_sum
    from .algebra._operators import *
    from .algebra._register import register_family as register_family
    from .formulas import waves as waves
    from .proof._derivation import *
    from .proof._simplify import simplify as simplify
    from .proof._verdict import *
    from .proof._verify import verify as verify
else:

    def __getattr__(name: str) -> Any:
        if name in _MODULES:
            return import_module(_MODULES[name], __name__)
        if name not in _HOME_OF:
            raise AttributeError(f"module 'symgf' has no attribute {name!r}")
        globals()[name] = getattr(import_module(_HOME_OF[name], __name__), name)
        return globals()[name]


def __dir__() -> list[str]:
    return sorted({*__all__, "__version__"})
