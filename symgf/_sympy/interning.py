"""One object for all equal trees, whether they were built here or unpickled."""

from functools import lru_cache

import sympy as sp


# The size is arbitrary: a tree that drops out only compares more slowly.
@lru_cache(maxsize=2**16)
def shared(node: sp.Basic) -> sp.Basic:
    """The first tree that was equal to this one. Two such compare at once, and not leaf by leaf."""
    return node
