"""The exceptions that every layer shares."""

# Arbitrary: both leave room to spare on a screen of 24 lines by 80 columns.
_MOST_CHARACTERS, _MOST_LINES = 1000, 12


def clipped(text: str, length: int = _MOST_CHARACTERS) -> str:
    """Cut out the middle of a long message, since its reason is at the start and its remedy at the end."""
    if len(lines := text.split("\n")) > _MOST_LINES:
        text = "\n".join([*lines[: _MOST_LINES // 2], "...", *lines[1 - _MOST_LINES // 2 :]])
    return text if len(text) <= length else f"{text[: length // 2]} ... {text[5 - length // 2 :]}"


class _ClippedError(Exception):
    def __init__(self, *arguments: object) -> None:
        super().__init__(*(clipped(item) if isinstance(item, str) else item for item in arguments))


class InputError(_ClippedError, ValueError):
    """An argument is wrong. The message names it and says how to mend it."""


class ConvergenceError(_ClippedError, ArithmeticError):
    """A computation did not reach the accuracy asked. The message says what it reached, and why."""


class Divergence(ConvergenceError):
    """A sum or an integral was seen to have no limit."""


class Unsupported(_ClippedError):
    """Well-formed input for which no rule exists. The verifier reports it as undecided."""
