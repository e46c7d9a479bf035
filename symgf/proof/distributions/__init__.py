"""Expressions as distributions: a function, plus a coefficient for each product of δ's."""

from .deltas import normalised, root_of
from .integrals import inner_domain
from .origin import ORIGIN_NOTE, leaves_out_a_source, require_no_stated_source
from .potentials import without_potentials
from .tables import DeltaProduct, Setting, Table, as_expression, collect
from .tabulator import Tabulator

__all__ = [
    "ORIGIN_NOTE", "DeltaProduct", "Setting", "Table", "Tabulator", "as_expression", "collect",
    "inner_domain", "leaves_out_a_source", "normalised", "require_no_stated_source", "root_of",
    "without_potentials",
]  # fmt: skip
