"""A count that bounds the search alike on every machine. Its unit is one node, built and evaluated."""

from dataclasses import dataclass

import sympy as sp

from ....algebra.tree import walk


class OutOfWork(Exception):
    """The search has done all the work that it may."""


@dataclass
class Work:
    limit: float
    done: float = 0

    def charge(self, nodes: float) -> None:
        self.done += nodes

    def require(self) -> None:
        if self.done > self.limit:
            raise OutOfWork


def new_nodes(expr: sp.Basic, seen: set[sp.Basic]) -> list[sp.Basic]:
    """Those of its nodes that are not yet `seen`. They are afterwards."""
    found, stack = [], [expr]
    while stack:
        count, node = len(seen), stack.pop()
        seen.add(node)
        if len(seen) > count:
            found.append(node)
            stack += node.args
    return found


def size(*exprs: sp.Basic) -> int:
    return sum(1 for _ in walk(*exprs))
