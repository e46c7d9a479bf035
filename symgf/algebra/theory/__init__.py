"""The `Theory`: which function families and axioms a claim is judged by, and the test of a new family."""

from .theory import (
    COMPLETENESS,
    Theory,
    applied,
    function_in,
    register_family,
    set_default_theory,
    theory_or_default,
    with_trusted_family,
)

__all__ = [
    "COMPLETENESS", "Theory", "applied", "function_in", "register_family", "set_default_theory",
    "theory_or_default", "with_trusted_family",
]  # fmt: skip
