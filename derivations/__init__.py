"""The bundled derivations. Each folder offers one `Derivation`, named `paper`.

The files `part1_…`, `part2_…` follow a paper in its own order and notation. The files `solver…` are about
the formulas that symgf runs. Each file has a `Derivation` of its own, so `symgf verify FILE` checks it alone,
and the folder's `__init__.py` includes them in order.
"""
