"""Tables of the dyadics, for many pairs of points.

`regions` cuts the ranges into boxes, `sampling` sums the spectrum on a grid in each, `patches` fits series to
those, and `packing` turns them into the panels that `evaluator` reads. `building` runs these in order.
"""

from .automatic import KeptTables
from .completion import Dyadics
from .table import MAX_BYTES, PlaneTable
from .tabulation import Tabulation

__all__ = ["MAX_BYTES", "Dyadics", "KeptTables", "PlaneTable", "Tabulation"]
