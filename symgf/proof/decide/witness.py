"""A proof says nothing unless its claim has a value somewhere. Find such a point, and compare there."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from ..._errors import ConvergenceError
from ...algebra.normal import Domain
from ...algebra.tree import BINDERS, contains, power
from ...numerics.balls import precision
from ..conditions import passes
from ..sampling import Counterexample, Sampler, concrete, differ_at, terms_only
from .obligations import Obligation


class NoPoint(Exception):
    """No point of the domain was found."""


class NoValue(Exception):
    """At every point that was found, a side has no value."""


def witness(
    obligations: list[Obligation],
    denominators: list[sp.Expr],
    domain: Domain,
    seed: int,
    tests: Sequence[sp.Tuple] = (),
) -> tuple[Obligation, Counterexample] | None:
    """Raises unless all the sides have a value at one point. A difference there would overturn the proof.

    The `tests` of their sums and integrals must pass there too.
    """
    pairs: list[tuple[Any, ...]] = []
    for obligation in obligations:
        sides = obligation.stated or obligation.sides
        is_exact = not any(contains(side, *BINDERS) for side in sides)
        pairs.append((obligation, is_exact, *(concrete(s if is_exact else terms_only(s)) for s in sides)))
    reciprocals = [power(concrete(terms_only(denominator)), -1) for denominator in denominators]
    tests = [*map(concrete, tests)]
    supports = [delta.argument for o in obligations for key in o.rivals for delta in key]
    sampler = Sampler(
        domain, [*(side for pair in pairs for side in pair[2:]), *reciprocals, *supports, *tests], seed
    )
    found_point = False
    for attempt in range(16):
        point = (
            sampler.thoroughly()
            if not attempt
            else sampler.ordinary()
            if attempt < 10
            else sampler.draw(spread=None)
        )
        if point is None and not found_point:
            raise NoPoint
        if point is None:
            continue
        found_point = True
        for bits in (128, 1024):
            try:
                with precision(bits):
                    evaluator = point.evaluator(10)
                    values = [[evaluator.ball(side) for side in pair[2:]] for pair in pairs]
                    reciprocals = [r for r in reciprocals if not evaluator.ball(r).is_finite()]
                    has_values = not reciprocals and all(v.is_finite() for pair in values for v in pair)
                    has_values = has_values and all(passes(test, evaluator) for test in tests)
            except ConvergenceError:
                # With no symbol to draw again, it would only fail again.
                if not sampler.symbols:
                    raise NoValue from None
                break
            if has_values:
                for (obligation, is_exact, left, right), (a, b) in zip(pairs, values, strict=True):
                    found = differ_at(point, left, right, 30) if is_exact and not a.overlaps(b) else None
                    if isinstance(found, Counterexample) and obligation.can_fail_at(point):
                        return obligation, found
                return None
    raise NoValue
