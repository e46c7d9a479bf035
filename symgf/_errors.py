"""The exceptions that every layer shares."""


class InputError(ValueError):
    """An argument is wrong. The message names it and says how to mend it."""


class ConvergenceError(ArithmeticError):
    """A computation did not reach the accuracy asked. The message says what it reached, and why."""


class Divergence(ConvergenceError):
    """A sum or an integral was seen to have no limit."""


class Unsupported(Exception):
    """Well-formed input for which no rule exists. The verifier reports it as undecided."""
