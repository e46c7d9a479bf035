"""TeX's groups: a macro that is defined within one is forgotten at its end."""

from typing import Any, NamedTuple


class _Group(NamedTuple):
    name: str
    # What each macro was before it. None for the braces of an argument, which may be run outside them.
    before: dict[str, Any] | None


class Groups:
    def __init__(self, macros: dict[str, Any]) -> None:
        self._macros, self._open = macros, list[_Group]()
        self.is_next_global = False

    def open(self, name: str, is_local: bool = True) -> None:
        self._open.append(_Group(name, {} if is_local else None))

    def close(self, name: str) -> None:
        """An environment also ends the braces that were left open in it."""
        while self._open and name != "{" and self._open[-1].name == "{":
            self._forget()
        if self._open and self._open[-1].name == name:
            self._forget()

    def _forget(self) -> None:
        for name, macro in (self._open.pop().before or {}).items():
            if macro is None:
                del self._macros[name]
            else:
                self._macros[name] = macro

    def define(self, name: str, macro: Any, is_global: bool = False) -> None:
        before = self._open[-1].before if self._open else None
        if before is not None and not (is_global or self.is_next_global):
            before.setdefault(name, self._macros.get(name))
        self._macros[name], self.is_next_global = macro, False
