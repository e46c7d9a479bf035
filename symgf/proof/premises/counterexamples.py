"""Whether a counterexample stands, although it was sought with no regard to some of the premises."""

from collections.abc import Sequence

import sympy as sp

from ..decide import Claim, Verdict
from .premise import Premise
from .unknowns import names_in


def is_compatible(
    verdict: Verdict,
    claim: Claim,
    sides: Sequence[sp.Expr],
    ignored: Sequence[Premise],
    are_constrained: bool,
) -> bool:
    """It does if the `ignored` restrict nothing that it chooses. `sides` are what was left of the claim.

    They `are_constrained` if they are known to hold only for some values of their parameters.
    """
    restricted = [name for premise in ignored for name in premise.functions]
    if not restricted:
        return True
    # The verifier may have taken the claim in a form of its own, so its functions count too.
    values = (verdict.point or {}).items()
    calls = (key(*value.variables) for key, value in values if isinstance(value, sp.Lambda))
    chosen = names_in(*sides, *(expr for expr, _ in claim.conditions)) | _functions_in(*calls)
    in_laws = _functions_in(*claim.laws)
    is_shared = not in_laws.isdisjoint(restricted)
    if not chosen.isdisjoint([*restricted, *(in_laws if is_shared else ())]):
        return False
    # Several conditions on one function may select its parameters, as they do an eigenvalue.
    may_select = are_constrained or is_shared or len(set(restricted)) < len(restricted)
    parameters = names_in(*claim.laws).union(*(premise.fixed for premise in ignored))
    return not may_select or chosen.isdisjoint(parameters)


def _functions_in(*trees: sp.Basic) -> set[str]:
    return {name for name in names_in(*trees) if name.endswith("()")}
