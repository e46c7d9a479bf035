"""The routine that a user's solution brings: a Python function, or the text of one."""

import ast
import inspect
import textwrap
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from tokenize import TokenError
from types import FunctionType
from typing import Any

from ..._errors import InputError

# A value with no estimate is taken to have this relative error. Arbitrary; it is tested on entry.
ASSUMED_ERROR = 1e-13


class OwnRoutine:
    """A solution's routine, with what its signature says.

    Attributes
    ----------
    function
        The Python function.
    is_real
        For each argument, whether it must be real. A parameter is unless it is annotated `complex`, and the
        variable only if it is annotated `float`.
    is_real_valued
        Its result is annotated `float`, or `tuple[float, float]`.
    """

    def __init__(self, routine: Callable[..., Any] | str) -> None:
        self._in_text: dict[str, ast.FunctionDef] = {}
        function = self._executed(routine) if isinstance(routine, str) else routine
        if not isinstance(function, FunctionType):
            raise InputError(f"routine = {routine!r} must be a Python function, or the text of one")
        self.function: FunctionType = function
        # Read now, since a file may be edited after its routine has been tested.
        self._definitions: dict[FunctionType, ast.FunctionDef | None] = {}
        self._read(function)
        signature = inspect.signature(self.function)
        if any(
            p.kind > p.POSITIONAL_OR_KEYWORD or p.default is not p.empty
            for p in signature.parameters.values()
        ):
            raise InputError(
                f"the routine {self.function.__name__} must take plain arguments, with no defaults"
            )
        kinds = [_spelling(parameter.annotation) for parameter in signature.parameters.values()]
        self.is_real = [kind != "complex" for kind in kinds[:-1]] + [kind == "float" for kind in kinds[-1:]]
        self.is_real_valued = (
            _spelling(signature.return_annotation).removeprefix("tuple[").startswith("float")
        )

    def _executed(self, text: str) -> Any:
        """The last function that the text defines."""
        namespace: dict[str, Any] = {}
        try:
            module = ast.parse(textwrap.dedent(text))
            exec(compile(module, "<routine>", "exec"), namespace)
        except Exception as error:
            raise InputError(f"the text of a routine must be Python that runs: {error}") from error
        self._in_text = {node.name: node for node in module.body if isinstance(node, ast.FunctionDef)}
        if not self._in_text:
            raise InputError("the text of a routine must define a function")
        return namespace[list(self._in_text)[-1]]

    def _read(self, function: FunctionType) -> None:
        """Its definition, and those of the functions that it names."""
        is_own = function.__globals__ is self.function.__globals__
        in_text = self._in_text.get(function.__code__.co_name) if is_own else None
        self._definitions[function] = in_text or _in_source(function)
        with suppress(ValueError):
            outside = inspect.getclosurevars(function)
            for other in (*outside.globals.values(), *outside.nonlocals.values()):
                if is_own and isinstance(other, FunctionType) and other not in self._definitions:
                    self._read(other)

    def definition_of(self, function: FunctionType) -> ast.FunctionDef:
        """Of the routine, or of a function that it calls. Its line numbers are those of its file."""
        if (definition := self._definitions.get(function) or _in_source(function)) is None:
            raise InputError(
                f"the source of the routine {function.__name__} cannot be found. Define it with def "
                "in a file or a notebook, or pass its text as routine="
            )
        return definition


def _in_source(function: FunctionType) -> ast.FunctionDef | None:
    try:
        lines, first = inspect.getsourcelines(function.__code__)
        (definition,) = ast.parse(textwrap.dedent("".join(lines))).body
    except (OSError, SyntaxError, TokenError, ValueError):
        return None
    if not (isinstance(definition, ast.FunctionDef) and definition.name == function.__code__.co_name):
        return None
    return ast.increment_lineno(definition, first - 1)


def _spelling(annotation: Any) -> str:
    return annotation.__name__ if annotation in (float, complex, int) else str(annotation)


own_routine = lru_cache(maxsize=64)(OwnRoutine)
