"""Keep the families that one file registers from the next, in which `Function("U")` may be any function."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .._import_hook import around_imports


@contextmanager
def families_kept_apart(file: Path) -> Iterator[None]:
    """Afterwards the default theory has gained only what libraries registered, since they run only once."""
    from ..algebra.theory import set_default_theory, theory_or_default, with_trusted_family

    before = theory_or_default()
    # Each family that an import added, with the innermost module that was being imported.
    registered: dict[int, tuple[Any, Any, str]] = {}

    @contextmanager
    def importing(name: str) -> Iterator[None]:
        earlier = theory_or_default().families
        yield
        for family in theory_or_default().families:
            if not any(family is other for other in earlier):
                registered.setdefault(id(family), (family, sys.modules.get(name), name))

    try:
        with around_imports(importing):
            yield
    finally:
        for family, module, name in registered.values():
            is_the_file = Path(getattr(module, "__file__", None) or "").resolve() == file.resolve()
            if sys.modules.get(name) is module and not is_the_file:
                before = with_trusted_family(before, family)
        set_default_theory(before)
