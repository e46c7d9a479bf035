"""Tables of Bessel and Legendre functions of all orders, in forms that cannot overflow."""

from .conical_degrees import (
    BOUNDARY,
    DIRICHLET,
    FRACTION,
    ORDER,
    WEIGHTS,
    WHOLE,
    Search,
    Walls,
    find_degrees,
    room_for,
)
from .cylinder_bessel import cylinder_functions, hankel_threshold
from .debye import first_order
from .ferrers import SINE, U_SLOPE, V_SLOPE, Limits, U, V, advance, angle_rows, new_tables
from .fractional_degree import Nodes, chebyshev, exact, fill_shares, fill_window, node_count
from .legendre import fill_polynomials, harmonics, harmonics_of_order, polynomials, scaled_harmonics
from .modified_bessel import Modified, Orders
from .real_degree_bessel import INNER_T, INNER_W, OUTER_W, PASSAGE, fill_ratios, outgoing_seeds
from .riccati import STEP, P, Q, W, fill, fill_outgoing, fill_two
from .spherical_tables import spherical_bessel

__all__ = [
    "BOUNDARY", "DIRICHLET", "FRACTION", "INNER_T", "INNER_W", "ORDER", "OUTER_W", "PASSAGE", "SINE", "STEP",
    "U_SLOPE", "V_SLOPE", "WEIGHTS", "WHOLE", "Limits", "Modified", "Nodes", "Orders", "P", "Q", "Search",
    "U", "V", "W", "Walls", "advance", "angle_rows", "chebyshev", "cylinder_functions", "exact", "fill",
    "fill_outgoing", "fill_polynomials", "fill_ratios", "fill_shares", "fill_two", "fill_window",
    "find_degrees", "first_order", "hankel_threshold", "harmonics", "harmonics_of_order", "new_tables",
    "node_count", "outgoing_seeds", "polynomials", "room_for", "scaled_harmonics", "spherical_bessel",
]  # fmt: skip
