"""An identity as an assertion, whose failure shows the counterexample and the hint."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..proof.decide import Verdict


def assert_identity(
    lhs: Any, rhs: Any = 0, given: Any = (), *, proved: bool = False, **options: Any
) -> "Verdict":
    """Fail unless lhs = rhs is proved or checked, and return the verdict.

    Parameters
    ----------
    lhs, rhs, given, options
        As for `symgf.verify`, whose options are `laws`, `timeout` and `seed`.
    proved
        Fail also if the identity is only checked at sample points.

    Raises
    ------
    AssertionError
        With the counterexample and the hint, or with the reason why it is undecided.
    InputError
        If the claim is ill-formed.
    """
    __tracebackhide__ = True
    from ..proof.decide import verify

    verdict = verify(lhs, rhs, given, **options)
    if not verdict or (proved and verdict.status != "proved"):
        heading = f"the identity is {verdict.status}" + ", but not proved" * bool(verdict)
        raise AssertionError(explained(heading, (lhs, rhs), verdict))
    return verdict


def explained(heading: str, sides: Any, verdict: "Verdict") -> str:
    from ..algebra.tree import abridged

    rows = [(f"{name} side", abridged(side)) for name, side in zip(("left", "right"), sides, strict=True)]
    return "\n".join([heading, *(f"  {name}: {text}" for name, text in (*rows, *verdict.details()))])
