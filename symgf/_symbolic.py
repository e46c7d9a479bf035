"""The public names for stating and proving. The package imports this on first use."""

from typing import Any

from . import formulas
from .algebra._coordinates import Cartesian, CoordinateSystem, Cylindrical, Orthogonal, Spherical
from .algebra._family import Family, Solution
from .algebra._fields import Field
from .algebra._functions import (
    ferrers_p,
    ferrers_q,
    legendre_derivative,
    riccati_h1,
    riccati_h2,
    riccati_i,
    riccati_j,
    riccati_k,
    riccati_y,
    spherical_i,
    spherical_k,
)
from .algebra._mode_sums import mode_sum
from .algebra._operators import cross, dot, named, outer, trace
from .algebra._register import register_family
from .formulas import waves
from .proof._derivation import Derivation
from .proof._mutation_report import Mutant, Mutation
from .proof._notebook import RENDERERS
from .proof._report import Report, Step
from .proof._simplify import simplify
from .proof._verdict import Status, Verdict
from .proof._verify import verify

__all__ = [
    "Cartesian", "CoordinateSystem", "Cylindrical", "Derivation", "Family", "Field", "Mutant", "Mutation",
    "Orthogonal", "Report", "Solution", "Spherical", "Status", "Step", "Verdict", "cross", "dot",
    "ferrers_p", "ferrers_q", "formulas", "legendre_derivative", "mode_sum", "named", "outer",
    "register_family", "riccati_h1", "riccati_h2", "riccati_i", "riccati_j", "riccati_k", "riccati_y",
    "simplify", "spherical_i", "spherical_k", "trace", "verify", "waves",
]  # fmt: skip


def _as_html(item: Any) -> str:
    from .output._report_formats import for_notebook

    return for_notebook(item)


def _as_latex(item: Any) -> str:
    from .output._latex import for_notebook

    return for_notebook(item)


RENDERERS.update({"text/html": _as_html, "text/latex": _as_latex})
