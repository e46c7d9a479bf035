"""Laws: equations in unknown functions that hold throughout a region, and so may be differentiated."""

from .explicit import ExplicitSolution, Solutions, explicit_solutions, with_fewest
from .jumps import Jumps
from .laws import Laws
from .pointwise import Elimination
from .ranking import has_unknowns, jets_in
from .reduction import Reducer
from .smoothness import curved_chart, in_cartesian_form, needs_cartesian_form
from .solutions import FormalSolution, has_formal_solution, meets, simple_point
from .stokes import Stokes

__all__ = [
    "Elimination", "ExplicitSolution", "FormalSolution", "Jumps", "Laws", "Reducer", "Solutions", "Stokes",
    "curved_chart", "explicit_solutions", "has_formal_solution", "has_unknowns", "in_cartesian_form",
    "jets_in", "meets", "needs_cartesian_form", "simple_point", "with_fewest",
]  # fmt: skip
