"""The steps of a derivation, with their verdicts and their mutants."""

from .mutation_report import Mutant, Mutation
from .report import Report, Step
from .source import Doubt, Reading, Source

__all__ = ["Doubt", "Mutant", "Mutation", "Reading", "Report", "Source", "Step"]
