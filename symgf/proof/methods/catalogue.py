"""The methods, in the order in which they are tried."""

from .angles import by_exponential
from .antiderivatives import by_antiderivative
from .continuation import by_continuation
from .equations import by_differential_equation, by_series_of_aliases
from .goals import Method
from .induction import (
    by_3j_formulas,
    by_cases_of_limits,
    by_induction,
    by_parity,
    by_parity_of_gammas,
    by_pinning,
    by_raising_the_order,
    by_support,
    by_writing_out,
)
from .integration import (
    by_beta_integral,
    by_confluence,
    by_elementary_antiderivative,
    by_moving_end,
    by_parts,
    by_period,
    by_separation,
    by_small_loss,
    by_substitution,
    from_the_inside,
)
from .summation import (
    at_unit_argument,
    by_angle_difference,
    by_any_legendre_function,
    by_coefficients,
    by_cutting_at_steps,
    by_equation_in_an_angle,
    by_fourier_series,
    by_hypergeometric_series,
    by_images,
    by_legendre_function,
    by_legendre_series,
    by_naming,
    by_partial_fractions,
    by_sum_over_orders,
)
from .transforms import by_transforms

METHODS: tuple[Method, ...] = (
    by_small_loss,
    by_exponential,
    by_series_of_aliases,
    by_pinning,
    by_writing_out,
    by_cases_of_limits,
    by_parity,
    by_support,
    by_3j_formulas,
    by_raising_the_order,
    by_parts,
    by_period,
    by_antiderivative,
    by_beta_integral,
    by_moving_end,
    by_substitution,
    by_elementary_antiderivative,
    by_confluence,
    by_cutting_at_steps,
    by_legendre_function,
    by_coefficients,
    by_partial_fractions,
    by_fourier_series,
    by_hypergeometric_series,
    at_unit_argument,
    by_sum_over_orders,
    by_naming,
    by_angle_difference,
    by_images,
    by_equation_in_an_angle,
    by_induction,
    by_separation,
    from_the_inside,
    by_transforms,
    by_differential_equation,
    by_any_legendre_function,
    by_legendre_series,
    by_parity_of_gammas,
    # Last, since it hands its goal to all the others again.
    by_continuation,
)
