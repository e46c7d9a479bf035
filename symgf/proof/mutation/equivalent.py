"""Explain an equivalent mutant: find the innermost part whose value the slip provably leaves unchanged."""

from collections.abc import Callable, Sequence

import sympy as sp

from ..._errors import InputError
from ...algebra.fields import Combination, Explicit, Named, Outer, PointDelta
from ...algebra.theory import Theory
from ...algebra.tree import BINDERS, ZERO, contains
from ..decide import Analysis, Status, Verdict, guarded, read
from ..mutants import Site, Statement, brief, variables

# These change whenever one of their parts does.
_INJECTIVE = (sp.Add, Named, Combination, Explicit, sp.MatrixBase)


def equivalence_cause(
    statement: Statement, site: Site, theory: Theory, timeout: float | None, with_sums: bool
) -> tuple[str, str] | None:
    """The cause, and the same in words. `with_sums` selects the parts that hold a sum or an integral."""
    ancestors = statement.ancestors(site)
    # Inside a sum or a substitution, a symbol is not the one that a condition speaks of.
    hidden = {
        symbol for node in ancestors if not isinstance(node, sp.Derivative) for symbol in variables(node)
    }
    given = [condition for condition in statement.inequalities if hidden.isdisjoint(condition.free_symbols)]
    for height, (old, new) in enumerate(
        zip(ancestors[::-1], statement.changed_ancestors(site)[::-1], strict=True)
    ):
        is_tried = contains(old, *BINDERS) == with_sums and not (height and isinstance(old, _INJECTIVE))
        if is_tried and is_proved(old, new, given, theory, timeout):
            if height:
                return _cause_in(old)
            is_zero = is_proved(old, ZERO, given, theory, timeout)
            return ("zero", "it is zero") if is_zero else ("symmetry", "its value is the same")
    return None


def is_proved(
    left: sp.Basic, right: sp.Basic, given: Sequence[sp.Basic], theory: Theory, timeout: float | None
) -> bool:
    def work(keep: Callable[[Verdict], None]) -> None:
        analysis = Analysis(read(left, right, given, theory))
        if all(analysis.prover.vanishes(o.difference, o.domain) for o in analysis.obligations()):
            keep(Verdict(Status.PROVED))

    try:
        return bool(guarded(timeout, work))
    except InputError:  # a part may have no meaning outside its sum or substitution
        return False


def _cause_in(node: sp.Basic) -> tuple[str, str]:
    if node.is_Mul or isinstance(node, Outer):
        has_delta = any(isinstance(factor, sp.DiracDelta | PointDelta) for factor in node.args)
        return "zero", f"it is multiplied by {'zero or a δ' if has_delta else 'zero'} in {brief(node)}"
    if isinstance(node, sp.Subs):
        return "values", "the values that are put in hide the change"
    reason = f"{brief(node)} stays the same"
    if isinstance(node, (*BINDERS, sp.Product)):
        return "sum", reason
    return "symmetry" if node.is_Pow or node.is_Function else "operator", reason
