"""Call the loop over points that exported C and Fortran both have."""

import ctypes
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .language import Job, Kernel, arb_flag, succeed

_DTYPES = {"whole": np.intc, "real": np.float64, "complex": np.complex128}


def link_flags(job: Job) -> list[str]:
    return [arb_flag()] * bool(job.libraries)


def built(job: Job, folder: Path, compiler: list[str], is_column_major: bool) -> Kernel:
    succeed([*compiler, "-shared", "-fPIC", "-o", "library.so", *link_flags(job), "-lm"], folder)
    loop = ctypes.CDLL(str(folder / "library.so"))[f"{job.name}_many"]
    loop.restype = None

    def kernel(arrays: Sequence[Any]) -> tuple[Any, Any]:
        shape = np.broadcast_shapes(*(array.shape for array in arrays))
        inputs = [
            np.ascontiguousarray(np.broadcast_to(array.astype(_DTYPES[kind], copy=False), shape))
            for array, kind in zip(arrays, job.compiled.types, strict=True)
        ]
        values: Any = np.empty((*shape, *job.shape[:: -1 if is_column_major else 1]), float if job.compiled.is_real else complex)
        status = np.empty(shape, np.intc)
        loop(ctypes.c_int(status.size), *(ctypes.c_void_p(a.ctypes.data) for a in (*inputs, values, status)))
        if is_column_major:
            values = values.transpose(*range(len(shape)), *range(values.ndim - 1, len(shape) - 1, -1))
        return values.reshape(*shape, job.width), status

    return kernel
