"""One small back end for each language. Each prints the same typed routines."""

from .backends import NumbaKernel, NumpyKernel
from .c import C
from .fortran import Fortran
from .language import STATUSES, Case, Job, Language, run, succeed
from .octave import Octave
from .python import Python

__all__ = [
    "STATUSES", "C", "Case", "Fortran", "Job", "Language", "NumbaKernel", "NumpyKernel", "Octave", "Python",
    "run", "succeed",
]  # fmt: skip
