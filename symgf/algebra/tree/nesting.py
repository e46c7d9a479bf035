"""How deep an expression may be, and room on Python's stack for one that is allowed."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import sympy as sp

from ..._errors import InputError

# Arbitrary, but the frames that it needs must fit in the C stack of a thread.
MAX_DEPTH = 500
# Fitted: SymPy's differentiation and the printers need the most. The rest is Python's own default.
_FRAMES_PER_LEVEL, _OTHER_FRAMES = 20, 1000
# Derived: the frames of this many levels fit in Python's default limit, with a third of it to spare.
_SHALLOW = 32
# Arbitrary: it bounds the memory.
_CACHE_SIZE = 2**16

# By identity, since hashing a tree is recursive. The node is kept so that its identity stays its own.
_depths: dict[int, tuple[int, sp.Basic]] = {}


def require_depth(value: Any, role: str) -> None:
    """Refuse a tree, a matrix or a list that is too deep. For a deep one, raise Python's recursion limit.

    The limit stays raised, since whatever is made from the tree needs it too when it is called or printed.
    """
    waiting, depth = [(value, -1)], 0
    while waiting and depth <= MAX_DEPTH:
        item, level = waiting.pop()
        if isinstance(item, sp.Basic):
            depth = max(depth, _depth(item))
        elif isinstance(item, list | tuple | sp.MatrixBase):
            depth = max(depth, level)
            waiting += ((part, level + 1) for part in item)
    if depth > MAX_DEPTH:
        raise InputError(
            f"{role} is nested more than {MAX_DEPTH} levels deep, which is the limit. "
            "Put a symbol in the place of an inner part."
        )
    if depth > _SHALLOW:
        sys.setrecursionlimit(max(sys.getrecursionlimit(), _OTHER_FRAMES + _FRAMES_PER_LEVEL * depth))


def _depth(root: sp.Basic) -> int:
    """The most operations on a way down to an atom, or any number past the limit."""
    global _depths
    if len(_depths) > _CACHE_SIZE:
        _depths = {}
    known = _depths
    path = [] if id(root) in known else [(root, iter(root.args))]
    while path:
        if len(path) > MAX_DEPTH + 1:
            return len(path)
        node, arguments = path[-1]
        for argument in arguments:
            if id(argument) not in known:
                path.append((argument, iter(getattr(argument, "args", ()))))
                break
        else:
            below = [known[id(argument)][0] for argument in getattr(node, "args", ())]
            known[id(node)] = max(below, default=-1) + 1, node
            path.pop()
    return known[id(root)][0]


@contextmanager
def refusing_overflow() -> Iterator[None]:
    """For a tree that grows too deep as it is worked on, as a derivative of high order does."""
    try:
        yield
    except RecursionError:
        raise InputError(
            "the expression is too large: it grows too deeply nested as it is worked out"
        ) from None
