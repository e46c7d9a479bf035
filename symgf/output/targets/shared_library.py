"""Call the loop over points that exported C and Fortran both have."""

import ctypes
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..._errors import InputError
from ..evaluation import Doubles
from .language import ExportJob, LoadedKernel, Results
from .toolchain import run_or_raise

# NumPy's stubs misspell one of its flags.
_in_blocks: Any = np.nditer
_DTYPES = {"whole": np.intc, "real": np.float64, "complex": np.complex128}


def loaded_library(job: ExportJob, folder: Path, compiler: list[str], is_column_major: bool) -> LoadedKernel:
    run_or_raise([*compiler, "-shared", "-fPIC", "-o", "library.so", "-lm"], folder)
    library = ctypes.CDLL(str(folder / "library.so"))
    if job.data and library[f"{job.name}_load"](bytes(folder / job.data.file)):
        raise InputError(
            f"{job.data.file} is not the table that was exported with {job.name}. Export it again."
        )
    loop = library[f"{job.name}_many"]
    loop.restype, dtype = None, float if job.compiled.is_real else complex
    order = np.arange(job.width).reshape(job.shape[::-1]).T.ravel()

    def kernel(arrays: Sequence[Doubles]) -> Results:
        shape = np.broadcast_shapes(*(array.shape for array in arrays))
        values = np.empty((*shape, job.width), dtype)
        status = np.empty(shape, np.intc)
        rows, done = values.reshape(status.size, job.width), 0
        # In blocks, so that a constant is not copied out to every point.
        blocks = _in_blocks(
            # NumPy 2.0 hands out its buffer unfilled for an array with no axes that it must cast.
            [np.atleast_1d(array) for array in (*arrays, status)],
            ["external_loop", "buffered", "zerosize_ok"],
            [["readonly", "contig"]] * len(arrays) + [["writeonly", "contig"]],
            [*(_DTYPES[kind] for kind in job.compiled.types), np.intc],
            order="C",
            casting="unsafe",
        )
        with blocks:
            for block in blocks:
                *inputs, outcome = block if arrays else [block]
                pointers = (ctypes.c_void_p(array.ctypes.data) for array in (*inputs, rows[done:], outcome))
                loop(ctypes.c_int(outcome.size), *pointers)
                if is_column_major and len(job.shape) > 1:
                    # While the block is still in the cache.
                    rows[done : done + outcome.size] = rows[done : done + outcome.size].take(order, axis=1)
                done += outcome.size
        return values, status

    return kernel
