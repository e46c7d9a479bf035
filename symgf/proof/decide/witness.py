"""A witness is a point at which the conditions hold and both sides have values.

Without one a proof is vacuous.
"""

from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp

from ..._errors import ConvergenceError
from ...algebra.normal import Domain
from ...algebra.tree import BINDERS, contains, power
from ...numerics.balls import precision
from ..conditions import passes_test
from ..sampling import Counterexample, Sampler, compare_at, with_sample_terms, with_test_functions
from .obligations import Obligation

# Arbitrary: the points that are tried, how many of them have moderate size, and the precisions in bits.
_ATTEMPTS, _GENERIC_ATTEMPTS, _PRECISIONS = 16, 10, (128, 1024)


class _WitnessSides(NamedTuple):
    obligation: Obligation
    # It has no sum or integral, so these are its own sides and not sample terms of them.
    is_exact: bool
    left: sp.Expr
    right: sp.Expr


class NoPointFound(Exception):
    """No point of the domain was found."""


class NoValueFound(Exception):
    """At every point that was found, a side has no value."""


def witness(
    obligations: list[Obligation],
    denominators: list[sp.Expr],
    domain: Domain,
    seed: int,
    tests: Sequence[sp.Tuple] = (),
) -> tuple[Obligation, Counterexample] | None:
    """Find a witness, and return a counterexample if the sides differ at it.

    The convergence `tests` must pass there too. Raises `NoPointFound` or `NoValueFound` if there is no such
    point.
    """
    pairs: list[_WitnessSides] = []
    for obligation in obligations:
        sides = obligation.stated or obligation.sides
        is_exact = not any(contains(side, *BINDERS) for side in sides)
        left, right = (with_test_functions(s if is_exact else with_sample_terms(s)) for s in sides)
        pairs.append(_WitnessSides(obligation, is_exact, left, right))
    reciprocals = [
        power(with_test_functions(with_sample_terms(denominator)), -1) for denominator in denominators
    ]
    tests = [*map(with_test_functions, tests)]
    supports = [delta.argument for o in obligations for key in o.rivals for delta in key]
    sampler = Sampler(
        domain,
        [*(side for pair in pairs for side in (pair.left, pair.right)), *reciprocals, *supports, *tests],
        seed,
    )
    found_point = False
    for attempt in range(_ATTEMPTS):
        point = (
            sampler.search_point()
            if not attempt
            else sampler.generic_point()
            if attempt < _GENERIC_ATTEMPTS
            else sampler.draw(spread=None)
        )
        if point is None and not found_point:
            raise NoPointFound
        if point is None:
            continue
        found_point = True
        for bits in _PRECISIONS:
            try:
                with precision(bits):
                    evaluator = point.evaluator(10)
                    values = [[evaluator.ball(side) for side in (pair.left, pair.right)] for pair in pairs]
                    reciprocals = [r for r in reciprocals if not evaluator.ball(r).is_finite()]
                    has_values = not reciprocals and all(v.is_finite() for pair in values for v in pair)
                    has_values = has_values and all(passes_test(test, evaluator) for test in tests)
            except ConvergenceError:
                # With no symbol to draw again, it would only fail again.
                if not sampler.symbols:
                    raise NoValueFound from None
                break
            if has_values:
                for (obligation, is_exact, left, right), (a, b) in zip(pairs, values, strict=True):
                    found = compare_at(point, left, right, 30) if is_exact and not a.overlaps(b) else None
                    if isinstance(found, Counterexample) and obligation.can_fail_at(point):
                        return obligation, found
                return None
    raise NoValueFound
