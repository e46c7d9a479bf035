"""Try the corrections of a refuted claim in turn."""

from dataclasses import replace

import sympy as sp

from ....algebra.tree import call, mul
from ..claim import INFINITY
from ..decision import status_of
from ..refutation import Refutation
from ..verdict import Status
from .ratio import candidate_factors, hint_text


def hint(refutation: Refutation, seed: int) -> str | None:
    """A factor or a conjugate that corrects the refuted claim, verified in its turn."""
    claim = refutation.analysis.claim
    if INFINITY in refutation.found.point.values:
        return None
    for factor, conjugated in candidate_factors(refutation.obligation, refutation.found):
        components = [
            c._replace(right=mul(factor, call(sp.conjugate, c.right) if conjugated else c.right))
            for c in claim.components
        ]
        if status_of(replace(claim, components=components), seed) in (Status.PROVED, Status.CHECKED):
            return hint_text(factor.xreplace(claim.originals), conjugated)
    return None
