"""Names and rows of LaTeX, with their widths. It knows no expression."""

from .layout import (
    AT_COMMA,
    AT_RELATION,
    AT_TERM,
    UNLIMITED,
    Box,
    Break,
    Fragment,
    Level,
    Line,
    aligned,
    at_least,
    bracketed,
    broken,
    conditions,
    fenced,
    listed,
    row,
    rows_of,
)
from .names import LETTERS, Name, indices, literal, parse_name, parse_template
from .widths import width_of

__all__ = [
    "AT_COMMA", "AT_RELATION", "AT_TERM", "LETTERS", "UNLIMITED", "Box", "Break", "Fragment", "Level", "Line",
    "Name", "aligned", "at_least", "bracketed", "broken", "conditions", "fenced", "indices", "listed",
    "literal", "parse_name", "parse_template", "row", "rows_of", "width_of",
]  # fmt: skip
