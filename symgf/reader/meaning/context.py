"""The state of reading one equation: what is bound, what was guessed, and where it could go another way."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

import sympy as sp

from ..._errors import InputError
from ...algebra.fields import Cartesian, CoordinateSystem, Cylindrical, Spherical
from ...proof.reports import Doubt
from ..syntax import Item, Items, Unreadable
from .names import Stem, plain
from .scope import Definition, View

Result = TypeVar("Result")
Key = tuple[Stem, Items | None, Items | None, int]
# Where the field point (False) and the source point (True) of a definition stand. None is some other point.
Sides = dict[bool, bool | None]
SYSTEMS: dict[str, CoordinateSystem] = {"x": Cartesian(), "rho": Cylindrical(), "theta": Spherical()}
# Arbitrary: each pass learns at least one fact.
_MOST_PASSES = 8


class Fork(NamedTuple):
    """Another usual reading. If `is_accepted`, a claim that holds so is proved, and the guess is listed."""

    other: str
    declaration: str = ""
    is_accepted: bool = False


# The reading in which a field that is defined further on, or in another section, is unknown.
GENERAL = Fork("the fields that are defined elsewhere are unknown here")


class _Again(Exception):
    """Something was learnt that changes what has been read so far."""


class Context:
    def __init__(self, view: View, taken: frozenset[Fork], facts: set[tuple[object, ...]]) -> None:
        self.view, self.scope, self.taken = view, view.scope, taken
        # What earlier passes have learnt, such as ("complex", key).
        self._facts, self._asked = facts, set[tuple[object, ...]]()
        # This pass has learnt something that it had asked for before.
        self.is_stale = False
        self.bound: dict[Key, sp.Expr] = {}
        self.sides: Sides = {False: False, True: True}
        self.active: list[Definition] = []
        self.used: dict[Definition, None] = {}
        self.forks: dict[Fork, None] = {}
        self.doubts: dict[Doubt, None] = {}
        self.guesses: dict[str, None] = {}
        # Each symbol whose assumptions are only the usual ones, with its TeX and the words for them.
        self.guessed: dict[sp.Symbol, tuple[str, str]] = {}
        # Those that are declared, or that the equation treats as complex.
        self.settled: set[sp.Symbol] = set()
        self.given: list[sp.Basic] = []
        self.unknowns: set[str] = set()
        # The letters of coordinates that have been met as plain symbols.
        self.axes: set[str] = set()
        self.constants: set[str] = set()
        # The symbols that stand in a function's order, and those that a sum or an integral runs over.
        self.indices: set[sp.Basic] = set()
        self.running: set[sp.Basic] = set()
        # The pairs of which it takes the lesser or the greater, and what it differentiates by.
        self.orderings: dict[tuple[sp.Expr, sp.Expr], None] = {}
        self.variables: set[sp.Expr] = set()
        # Words that are not understood may be passed over, as they may beside a claim.
        self.may_pass_words = False
        # Within an exponent, two vectors side by side can only be a scalar product.
        self.is_in_exponent = False
        self.held: dict[str, sp.Expr] = {}
        # The variable and the point of a limit that is declared for the equation.
        self.limit: tuple[sp.Expr, sp.Expr] | None = None

    def key(self, item: Item) -> Key:
        return self.scope.stem(item), plain(item.sub), plain(item.sup), item.primes

    def learn(self, *fact: object) -> None:
        if fact not in self._facts:
            self._facts.add(fact)
            self.is_stale |= any(fact[:length] in self._asked for length in range(1, len(fact) + 1))

    def knows(self, *fact: object) -> bool:
        self._asked.add(fact)
        return fact in self._facts

    def known(self, *start: object) -> list[tuple[Any, ...]]:
        """The rest of each fact that begins so."""
        self._asked.add(start)
        return [fact[len(start) :] for fact in self._facts if fact[: len(start)] == start]

    def fork(self, other: str, declaration: str = "", is_accepted: bool = False) -> bool:
        """Whether this reading is the one that takes the other way."""
        fork = Fork(other, declaration, is_accepted)
        self.forks[fork] = None
        return fork in self.taken

    def doubt(self, cause: str, declaration: str = "", is_firm: bool = False) -> None:
        self.doubts[Doubt(cause, declaration, is_firm)] = None

    def guess(self, text: str) -> None:
        self.guesses[text] = None

    @property
    def is_spatial(self) -> bool:
        return self.knows("spatial")

    def enter_space(self) -> None:
        """From now on x, r, θ and their kin are coordinates."""
        if not self.is_spatial:
            self.learn("spatial")
            raise _Again

    def system(self, is_primed: bool = False, of: CoordinateSystem | None = None) -> CoordinateSystem:
        """The one whose coordinates the equation has, at the field point or at the source point."""
        self.enter_space()
        has = {axis for axis in ("theta", "r", "rho", "x", "y") if self.knows("axis", axis)}
        is_spherical = "theta" in has or (has == {"r"} and not self.knows("source at the origin"))
        usual = SYSTEMS["theta" if is_spherical else "rho" if "rho" in has else "x"]
        side, system = self.sides[is_primed], of or self.scope.system or usual
        if side is None:
            raise AtAnotherPoint("a definition that holds ∇ or coordinates is used at another point")
        return system.primed if side else system

    @contextmanager
    def binding(
        self, values: Mapping[Key, sp.Expr], sides: Mapping[bool, bool | None] | None = None
    ) -> Iterator[None]:
        before = self.bound, self.sides
        self.bound, self.sides = {**self.bound, **values}, {**self.sides, **(sides or {})}
        try:
            yield
        finally:
            self.bound, self.sides = before


class AtAnotherPoint(Unreadable):
    """The name is then left as an unknown function."""


def stable(
    view: View, read: Callable[[Context], Result], taken: frozenset[Fork] = frozenset()
) -> tuple[Result, Context]:
    """Read until a pass learns nothing that it needed. Whatever SymPy refuses to build is unreadable."""
    facts: set[tuple[object, ...]] = set()
    for _ in range(_MOST_PASSES):
        context = Context(view, taken, facts)
        try:
            result = read(context)
        except _Again:
            continue
        except (
            ValueError,
            TypeError,
            LookupError,
            ArithmeticError,
            AttributeError,
            RuntimeError,
            sp.SympifyError,
        ) as error:
            if context.is_stale:
                continue
            if isinstance(error, Unreadable):
                raise
            cause = "it is nested too deep" if isinstance(error, RecursionError) else str(error).strip()
            # Advice on Python's calls is of no use in a paper.
            cause = cause.split(". Use sg.")[0].rstrip(".")
            raise Unreadable(
                cause if isinstance(error, InputError) else f"it has no meaning: {cause}"
            ) from None
        if not context.is_stale:
            return result, context
    raise Unreadable("its names cannot be told apart")
