"""The public names that need SymPy. The package imports this on first use."""

from . import formulas
from .algebra._coordinates import Cartesian, CoordinateSystem, Cylindrical, Orthogonal, Spherical
from .algebra._family import Family, Solution
from .algebra._fields import Field
from .algebra._functions import (
    ferrers_p,
    ferrers_q,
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
from .output._accuracy import Accuracy
from .output._evaluate import evaluate
from .output._export import Code, export
from .output._lambdify import NumericFunction, lambdify
from .output._latex import latex
from .output._report import write_report
from .proof._derivation import Derivation
from .proof._report import Report, Step
from .proof._simplify import simplify
from .proof._verdict import Status, Verdict
from .proof._verify import verify

__all__ = [
    "Accuracy", "Cartesian", "Code", "CoordinateSystem", "Cylindrical", "Derivation", "Family", "Field",
    "NumericFunction", "Orthogonal", "Report", "Solution", "Spherical", "Status", "Step", "Verdict", "cross",
    "dot", "evaluate", "export", "ferrers_p", "ferrers_q", "formulas", "lambdify", "latex", "mode_sum",
    "named", "outer", "register_family", "riccati_h1", "riccati_h2", "riccati_i", "riccati_j", "riccati_k",
    "riccati_y", "simplify", "spherical_i", "spherical_k", "trace", "verify", "waves", "write_report",
]  # fmt: skip
