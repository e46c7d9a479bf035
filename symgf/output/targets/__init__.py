"""One small back end for each language. Each prints the same typed routines."""

from .backends import NumbaKernel, NumpyKernel
from .c import C
from .fortran import Fortran
from .julia import Julia
from .language import STATUSES, Case, DataFile, ExportJob, Language
from .octave import Octave
from .one_point import SCALAR_TYPES, PointFunction, point_function
from .python import Python
from .toolchain import run, run_or_raise

LANGUAGES: dict[str, Language] = {
    "c": C(),
    "fortran": Fortran(),
    "octave": Octave(),
    "python": Python(),
    "julia": Julia(),
}

__all__ = [
    "LANGUAGES", "SCALAR_TYPES", "STATUSES", "Case", "DataFile", "ExportJob", "Language", "NumbaKernel",
    "NumpyKernel", "PointFunction", "point_function", "run", "run_or_raise",
]  # fmt: skip
