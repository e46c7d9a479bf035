"""The steps of a derivation, with their verdicts and their mutants."""

from .mutation_report import Mutant, Mutation
from .report import Report, Step

__all__ = ["Mutant", "Mutation", "Report", "Step"]
