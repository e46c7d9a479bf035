"""Methods for what the normal form leaves: each reduces a goal to simpler ones, with its conditions."""

from .binders import expansion_in_a_limit
from .catalogue import METHODS
from .goals import Goals, Method, Violates, is_roomy

__all__ = ["METHODS", "Goals", "Method", "Violates", "expansion_in_a_limit", "is_roomy"]
