"""Laws: equations in unknown functions that hold throughout a region, and so may be differentiated."""

from .laws import Laws
from .pointwise import Elimination
from .ranking import has_unknowns, jets_in
from .reduction import Reducer
from .solutions import FormalSolution, has_solution, simple_point

__all__ = [
    "Elimination", "FormalSolution", "Laws", "Reducer", "has_solution", "has_unknowns", "jets_in",
    "simple_point",
]  # fmt: skip
