"""The public names for stating and proving. The package imports this on first use."""

from typing import Any

from . import formulas
from .algebra.fields import (
    Cartesian,
    CoordinateSystem,
    Cylindrical,
    Field,
    Orthogonal,
    Spherical,
    cross,
    det,
    dot,
    mode_sum,
    named,
    outer,
    trace,
)
from .algebra.functions import (
    Family,
    Solution,
    ferrers_p,
    ferrers_q,
    legendre_derivative,
    legendre_p,
    legendre_q,
    prime,
    riccati_h1,
    riccati_h2,
    riccati_i,
    riccati_j,
    riccati_k,
    riccati_y,
    spherical_i,
    spherical_k,
    wigner_3j,
)
from .algebra.theory import Theory, register_family
from .formulas import waves
from .formulas.conventions import outgoing
from .proof.decide import Correction, Status, Verdict, limit, series, simplify, verify
from .proof.derivation import Derivation
from .proof.mode_sets import mode_set
from .proof.reports import Mutant, Mutation, Report, Step
from .proof.solving import Solved, solve

__all__ = [
    "Cartesian", "CoordinateSystem", "Correction", "Cylindrical", "Derivation", "Family", "Field", "Mutant",
    "Mutation", "Orthogonal", "Report", "Solution", "Solved", "Spherical", "Status", "Step", "Theory",
    "Verdict", "cross", "det", "dot", "ferrers_p", "ferrers_q", "formulas", "legendre_derivative",
    "legendre_p", "legendre_q", "limit", "mode_set", "mode_sum", "named", "outer", "outgoing", "prime",
    "register_family", "riccati_h1", "riccati_h2", "riccati_i", "riccati_j", "riccati_k", "riccati_y",
    "series", "simplify", "solve", "spherical_i", "spherical_k", "trace", "verify", "waves", "wigner_3j",
]  # fmt: skip


def _repr_html(item: Any) -> str:
    from .output.documents import notebook_html

    return notebook_html(item)


def _repr_latex(item: Any) -> str:
    from .output.documents import notebook_latex

    return notebook_latex(item)


# Jupyter's methods of display are attached here, so that the prover need not know the documents.
for _kind in (Derivation, Report, Step, Verdict):
    _kind._repr_html_, _kind._repr_latex_ = _repr_html, _repr_latex  # type: ignore[union-attr]
Solved._repr_latex_ = _repr_latex  # type: ignore[attr-defined]
