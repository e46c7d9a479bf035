"""Zheng and Yang's own route to the coupling of two slots: an independent check of the solver."""

from .coupling import NarrowPair, paper_coupling

__all__ = ["NarrowPair", "paper_coupling"]
