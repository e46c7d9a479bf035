"""Rich display in Jupyter."""

from collections.abc import Callable
from typing import Any

# By MIME type. The package fills it from the output layer, since imports point only down to this one.
RENDERERS: dict[str, Callable[[Any], str]] = {}


class Displayed:
    def _repr_html_(self) -> str:
        return RENDERERS["text/html"](self)

    def _repr_latex_(self) -> str:
        return RENDERERS["text/latex"](self)
