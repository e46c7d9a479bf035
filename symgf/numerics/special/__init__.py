"""Tables of Bessel and Legendre functions of all orders, in forms that cannot overflow."""

from .conical_degrees import (
    BOUNDARY,
    DIRICHLET,
    FRACTION,
    ORDER,
    WEIGHTS,
    WHOLE,
    DegreeSearch,
    Walls,
    empty_labels,
    find_degrees,
)
from .cylinder_bessel import cylinder_functions, hankel_threshold
from .debye import first_debye_order
from .ferrers import (
    SINE,
    U_SLOPE,
    V_SLOPE,
    FerrersLimits,
    U,
    V,
    advance_order,
    angle_rows,
    new_ferrers_tables,
)
from .fractional_degree import (
    FractionNodes,
    chebyshev_nodes,
    fill_kaiser_window,
    fill_lagrange_basis,
    node_count,
    nodes_at,
)
from .legendre import (
    fill_legendre_polynomials,
    harmonics,
    harmonics_of_order,
    legendre_polynomials,
    scaled_harmonics,
)
from .modified_bessel import ModifiedBessel, Orders
from .real_degree_bessel import (
    INNER_T,
    INNER_W,
    OUTER_W,
    PROPAGATION,
    fill_real_degree_ratios,
    outgoing_seeds,
)
from .riccati import STEP, P, Q, W, fill_outgoing, fill_riccati, fill_riccati_pair
from .spherical_tables import spherical_bessel

__all__ = [
    "BOUNDARY", "DIRICHLET", "FRACTION", "INNER_T", "INNER_W", "ORDER", "OUTER_W", "PROPAGATION", "SINE",
    "STEP", "U_SLOPE", "V_SLOPE", "WEIGHTS", "WHOLE", "DegreeSearch", "FerrersLimits", "FractionNodes",
    "ModifiedBessel", "Orders", "P", "Q", "U", "V", "W", "Walls", "advance_order", "angle_rows",
    "chebyshev_nodes", "cylinder_functions", "empty_labels", "fill_kaiser_window", "fill_lagrange_basis",
    "fill_legendre_polynomials", "fill_outgoing", "fill_real_degree_ratios", "fill_riccati",
    "fill_riccati_pair", "find_degrees", "first_debye_order", "hankel_threshold", "harmonics",
    "harmonics_of_order", "legendre_polynomials", "new_ferrers_tables", "node_count", "nodes_at",
    "outgoing_seeds", "scaled_harmonics", "spherical_bessel",
]  # fmt: skip
