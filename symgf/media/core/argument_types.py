"""What users pass and get back. Each is checked at run time, so these names only tell the reader."""

from typing import Any, TypeAlias

# A number, or a nested list or an array of them. An object stores it checked, as a number or an array.
Numbers: TypeAlias = Any
# A vacuum wavenumber in rad/m, or a one-dimensional array of them for a sweep.
Wavenumbers: TypeAlias = Any
# A relative ε or μ: a number, a function of one k0, or "pec" where metal is allowed.
Material: TypeAlias = Any
# A list with a `Material` for each layer or region, or one for all.
Materials: TypeAlias = Any
# A `concurrent.futures` executor, a Dask client, or None for the calling thread.
Executor: TypeAlias = Any
# A number or an array: of doubles, or of mpmath numbers under `digits`.
Result: TypeAlias = Any
