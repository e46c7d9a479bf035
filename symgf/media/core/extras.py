"""The libraries that only an extra installs, imported when they are first needed."""

from importlib import import_module
from types import ModuleType


def imported(module: str, extra: str, purpose: str) -> ModuleType:
    try:
        return import_module(module)
    except ImportError as error:
        raise ImportError(
            f'{purpose} needs the {extra} extra: pip install "symgf[{extra}]" ({error})', name=error.name
        ) from None


def fem_library(module: str) -> ModuleType:
    return imported(module, "fem", "BodyOfRevolution")
