"""Run some code around the import of other modules."""

import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# For a module's name, the context in which its code is to run, or None.
Around = Callable[[str], AbstractContextManager[None] | None]


def import_after(first: str, second: str) -> None:
    @contextmanager
    def then_second() -> Iterator[None]:
        yield
        import_module(second)

    if first in sys.modules:
        import_module(second)
    else:
        sys.meta_path.insert(0, _Finder(lambda name: then_second() if name == first else None))


@contextmanager
def around_imports(around: Around) -> Iterator[None]:
    sys.meta_path.insert(0, finder := _Finder(around))
    try:
        yield
    finally:
        sys.meta_path.remove(finder)


class _Finder:
    def __init__(self, around: Around) -> None:
        self._around = around

    def find_spec(self, name: str, path: Any = None, target: ModuleType | None = None) -> ModuleSpec | None:
        if (context := self._around(name)) is None:
            return None
        for finder in sys.meta_path[sys.meta_path.index(self) + 1 :]:
            if spec := finder.find_spec(name, path, target):
                if spec.has_location:
                    spec.loader = _Loader(spec.loader, context)  # type: ignore[assignment]
                return spec
        return None


class _Loader:
    def __init__(self, loader: Any, context: AbstractContextManager[None]) -> None:
        self._loader, self._context = loader, context

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def exec_module(self, module: Any) -> None:
        module.__loader__ = module.__spec__.loader = self._loader
        with self._context:
            self._loader.exec_module(module)
