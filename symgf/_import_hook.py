"""Import one module as soon as another has been imported."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any


def import_after(first: str, second: str) -> None:
    if first in sys.modules:
        import_module(second)
    else:
        sys.meta_path.insert(0, _Finder(first, second))


class _Finder:
    def __init__(self, first: str, second: str) -> None:
        self._first, self._second = first, second

    def find_spec(self, name: str, path: Any = None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name != self._first:
            return None
        for finder in sys.meta_path[sys.meta_path.index(self) + 1 :]:
            if spec := finder.find_spec(name, path, target):
                spec.loader = _Loader(spec.loader, self._second)  # type: ignore[assignment]
                return spec
        return None


class _Loader:
    def __init__(self, loader: Any, second: str) -> None:
        self._loader, self._second = loader, second

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def exec_module(self, module: Any) -> None:
        module.__loader__ = module.__spec__.loader = self._loader
        self._loader.exec_module(module)
        import_module(self._second)
