"""Prove or refute each step of a derivation with dyadic Green's functions, and run the proved formulas.

The names here, `symgf.formulas`, `symgf.derivations`, `symgf.plot` and `symgf.testing` are public.
Everything else may change.

PYTEST_DONT_REWRITE: or else pytest warns when a program that has imported symgf starts it.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from ._errors import ConvergenceError as ConvergenceError
from ._errors import InputError as InputError
from ._import_hook import import_after as _import_after
from ._public import names_of as _names_of
from ._public import publish as _publish

__version__ = "0.1.0"

# SymPy must be corrected before a user types an expression, and yet a solver must not wait for its import.
_import_after("sympy", f"{__name__}._sympy")

_publish([ConvergenceError, InputError], __name__)

if TYPE_CHECKING:
    from ._symbolic import *  # noqa: F403
    from .media import *  # noqa: F403
    from .output import *  # noqa: F403
    from .reader import *  # noqa: F403
else:
    # Each is imported when one of its names is first used. So `symgf --help` waits for neither SymPy nor
    # Numba, a solver not for SymPy, and a proof not for Numba or the exporters.
    _NAMES = {part: _names_of(f"{__name__}.{part}") for part in ("_symbolic", "media", "output", "reader")}
    __all__ = ["ConvergenceError", "InputError", *(name for names in _NAMES.values() for name in names)]

    def __getattr__(name: str) -> Any:
        for part, names in _NAMES.items():
            if name in names:
                module = import_module(f".{part}", __name__)
                values = {public: getattr(module, public) for public in names}
                _publish(values.values(), __name__)
                globals().update(values)
                return values[name]
        if name.isalpha() and find_spec(f".{name}", __name__):
            return import_module(f".{name}", __name__)
        raise AttributeError(f"module 'symgf' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted([*__all__, "__version__", "derivations", "plot", "testing"])
