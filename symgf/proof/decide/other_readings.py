"""Whether a claim fails only by its literal reading: of an equation in `given`, or of a rounded float."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import product
from math import isqrt, ulp

import sympy as sp

from ..._errors import InputError, Unsupported
from ..._sympy import has_double_precision
from ...algebra.fields import exact_decimal
from ...algebra.functions import evaluated, is_unknown, shown
from ...algebra.normal import NIL, Domain, linear_root
from ...algebra.tree import BINDERS, At, abridged, contains, free, ordered, split_jet, sub, walk
from .claim import Claim, read
from .verdict import Status

# Arbitrary: the rounding of a few products.
_ULPS = 4
# Arbitrary: the product of a simple fraction's two parts is below this.
_SIMPLE_FRACTION = 10**8
_AT_A_POINT = (
    "an equation in `given` holds at one point only, and the claim may follow if {} = 0 holds everywhere"
)


def alternative_reading(claim: Claim, decide: Callable[[Claim], Status]) -> str | None:
    """The reason to withhold a refutation, if the claim may hold under a reading that the user could mean."""
    return _as_law(claim, decide) or _as_definition(claim, decide) or _as_rounded_floats(claim, decide)


def _as_rounded_floats(claim: Claim, decide: Callable[[Claim], Status]) -> str | None:
    """The claim may hold with each float read as the value that it misses, as 5 * (1 / 3) misses 5/3."""
    floats = (node for node in walk(*claim.stated) if node.is_Float)
    meant = {number: value for number in floats if (value := _intended_value(number)) is not None}
    if meant:
        left, right, *given = (part.xreplace(meant) for part in claim.stated)
        with suppress(InputError, Unsupported):
            if decide(read(left, right, given, claim.theory, laws=claim.stated_laws)) != Status.REFUTED:
                readings = ", ".join(f"{float(number)!r} is {value}" for number, value in meant.items())
                return (
                    f"the claim fails only by the rounding of its floats. If {readings}, write that exactly"
                )
    return None


def _intended_value(number: sp.Float) -> sp.Expr | None:
    """The simple fraction behind it, perhaps under a root or beside π, as in sqrt(3 / 4 / pi)."""
    read_as = exact_decimal(number)
    if abs(read_as.p) * read_as.q < _SIMPLE_FRACTION or not has_double_precision(number):
        return None
    for degree, factor in product((1, 2), (sp.S.One, sp.pi, 1 / sp.pi)):
        plain = abs(float(number)) ** degree / float(factor)
        fraction = (
            sp.Rational(plain).limit_denominator(isqrt(_SIMPLE_FRACTION))
            if 1 / _SIMPLE_FRACTION < plain < _SIMPLE_FRACTION
            else None
        )
        if fraction is not None and abs(float(fraction) - plain) <= _ULPS * degree * ulp(plain):
            # A float that all but spells a decimal, or π, is being compared with it on purpose.
            is_literal = degree == 1 and (10**20 % fraction.q == 0 if factor == 1 else fraction == 1)
            return None if is_literal else sp.sign(read_as) * sp.root(fraction * factor, degree)
    return None


def _as_law(claim: Claim, decide: Callable[[Claim], Status]) -> str | None:
    """An equation for an undefined function may be meant to hold everywhere, with its derivatives."""
    sides, used = claim.sides, {c.func for side in (*claim.sides, *claim.laws) for c in _calls(side)}
    equations = [expr for expr, signs in claim.conditions if signs == NIL]
    laws = [e for e in equations if not used.isdisjoint(c.func for c in _calls(e) if free(c))]
    if not laws:
        return None
    others = [(expr, signs) for expr, signs in claim.conditions if signs != NIL or expr not in laws]
    status = decide(replace(claim, conditions=others, laws=[*claim.laws, *laws]))
    if status == Status.UNDECIDED:
        stated = {node for law in laws for node in _calls(law)}
        functions = {node.func for node in stated}
        elsewhere = (c for side in sides for c in _calls(side) if c.func in functions and c not in stated)
        moved = (n for n in walk(*sides) if isinstance(n, (*BINDERS, At)) and stated & _calls(n))
        is_higher = max(map(_order, sides)) > min(map(_order, laws))
        status = status if is_higher or claim.laws or [*elsewhere, *moved] else Status.REFUTED
    if status == Status.REFUTED:
        return None
    return _AT_A_POINT.format(abridged(evaluated(laws[0]))) + ". If it does, pass it in `laws=`"


def _as_definition(claim: Claim, decide: Callable[[Claim], Status]) -> str | None:
    """An equation such as y = x² may define y. One such as r = a only names a wall."""
    left, right, *given = claim.stated
    derivatives = (node for node in walk(left, right) if isinstance(node, sp.Derivative))
    variables = claim.spatial.union(variable for node in derivatives for variable, _ in node.variable_count)
    for equation in (relation for relation in given if isinstance(relation, sp.Eq)):
        gap = sub(*equation.args)
        for symbol in ordered((free(gap) & (free(left) | free(right))) - variables):
            root = (linear_root(gap, symbol, Domain()) or (symbol,))[0]
            if root.is_Atom or variables.isdisjoint(free(root)):
                continue
            a, b, *others = (
                part.xreplace({symbol: evaluated(root)}) for part in claim.stated if part != equation
            )
            with suppress(InputError, Unsupported):
                if decide(read(a, b, others, claim.theory, laws=claim.stated_laws)) in (
                    Status.PROVED,
                    Status.CHECKED,
                ):
                    return _AT_A_POINT.format(shown(gap)) + f". Put in the value of {symbol} yourself"
    return None


def _calls(expr: sp.Basic) -> set[sp.Expr]:
    return {split_jet(node)[0] for node in walk(expr) if is_unknown(node)}


def _order(expr: sp.Basic) -> int:
    """The most derivatives that act on any part of it."""
    memo: dict[sp.Basic, int] = {}

    def depth(node: sp.Basic) -> int:
        if node not in memo and contains(node, sp.Derivative):
            memo[node] = isinstance(node, sp.Derivative) + max(map(depth, node.args))
        return memo.get(node, 0)

    return depth(expr)
