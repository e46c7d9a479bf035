"""From the tokens of a formula to a tree of what is printed where. It gives nothing a meaning."""

from .items import Item, Items, Kind, Unclosed, Unreadable, is_sign, sign, split, tex_of, walk
from .parser import parsed
from .vocabulary import ELLIPSES, GREEK, RELATIONS, canonical

__all__ = [
    "ELLIPSES", "GREEK", "RELATIONS", "Item", "Items", "Kind", "Unclosed", "Unreadable", "canonical",
    "is_sign", "parsed", "sign", "split", "tex_of", "walk",
]  # fmt: skip
