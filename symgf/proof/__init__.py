"""The prover: from one claim and its verdict to a whole derivation."""

# Arbitrary: the slips that are tried in each claim. It is here because `symgf --help` shows it without SymPy.
DEFAULT_MUTANTS = 20

__all__ = ["DEFAULT_MUTANTS"]
