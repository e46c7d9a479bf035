"""The methods, in the order in which they are tried."""

from .antiderivatives import by_antiderivative
from .equations import by_differential_equation
from .goals import Method

METHODS: tuple[Method, ...] = (by_antiderivative, by_differential_equation)
