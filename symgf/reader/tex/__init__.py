"""From a file to its rows of mathematics, with macros expanded and the prose beside them."""

from .blocks import Block, Declaration, Display, Prose, blocks_of
from .files import MOST_BYTES, File, opened
from .macros import Macros
from .rows import Row, rows_of
from .tokens import Place, Token, text_of

__all__ = [
    "MOST_BYTES", "Block", "Declaration", "Display", "File", "Macros", "Place", "Prose", "Row", "Token",
    "blocks_of", "opened", "rows_of", "text_of",
]  # fmt: skip
