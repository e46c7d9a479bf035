"""The routines that generated code calls, written once and translated into each language.

They are scalar Python, in the small part of the language that `_program` reads. Every loop must end whatever
its arguments hold, NaN included, since the array languages also run it on points that have finished.
"""

from . import primitives

__all__ = ["primitives"]
