"""The modes of a user's own region: their declaration, and what a set of them offers."""

from .declaration import mode_set
from .sets import ModeSet, Statement

__all__ = ["ModeSet", "Statement", "mode_set"]
