"""The exported free-space dyadic, beside the same written by hand in C. It needs cc."""

import ctypes
import subprocess
import tempfile
from functools import cache, partial
from pathlib import Path

import numpy as np

from .definitions import Benchmark, Tool

COUNT, CHECKED = 100_000, np.s_[::2000]
K0 = 2 * np.pi
# Each of x, y and z in a row of its own, as the C functions take them.
FIELD, SOURCE = np.random.default_rng(0).uniform(-2, 2, (2, 3, COUNT))
# As a careful user would write it: the medium's constants are folded, and nothing is divided twice.
BY_HAND = """
#include <complex.h>
#include <math.h>

void g_many(int count, const double *x, const double *y, const double *z, const double *xs, const double *ys,
            const double *zs, double complex *result, int *status)
{
    const %s k = %s, inverse_k = 1 / k;
    for (long p = 0; p < count; p++) {
        double d[3] = {x[p] - xs[p], y[p] - ys[p], z[p] - zs[p]};
        double R = sqrt(d[0] * d[0] + d[1] * d[1] + d[2] * d[2]), inverse = 1 / R;
        double complex g = cexp(I * k * R) * (inverse / (4 * 3.141592653589793)), s = I * inverse_k * inverse;
        double complex A = g * (1 + s + s * s), B = -g * (1 + 3 * (s + s * s)) * (inverse * inverse);
        for (int i = 0; i < 3; i++) {
            for (int j = 0; j < 3; j++) {
                result[9 * p + 3 * i + j] = B * (d[i] * d[j]);
            }
            result[9 * p + 4 * i] += A;
        }
        status[p] = 0;
    }
}
"""


@cache
def built(is_exported, eps):
    """Both are compiled alike, and are called with the same arrays."""
    with tempfile.TemporaryDirectory() as folder:
        if is_exported:
            import symgf as sg

            sg.FreeSpace(K0, eps).export("c", name="g", directory=folder)
        else:
            k = complex(K0 * eps**0.5)
            number = ("double complex", f"{k.real} + {k.imag} * I") if k.imag else ("double", k.real)
            Path(folder, "g.c").write_text(BY_HAND % number)
        flags = "-std=c11", "-O2", "-fno-semantic-interposition", "-shared", "-fPIC"
        subprocess.run(["cc", *flags, "g.c", "-o", "g.so", "-lm"], cwd=folder, check=True)
        return ctypes.CDLL(f"{folder}/g.so").g_many, np.zeros((COUNT, 9), complex), np.zeros(COUNT, np.intc)


def run(is_exported, eps, points):
    function, result, status = built(is_exported, eps)
    function(COUNT, *(ctypes.c_void_p(array.ctypes.data) for array in (*points, result, status)))
    assert not status.any()
    return result


def stretched(stretch):
    return stretch * np.vstack([FIELD, SOURCE])


def exact(eps, _):
    import mpmath

    def dyadic(offset):
        R = mpmath.norm(offset)
        x, dyad = K0 * mpmath.sqrt(eps) * R, np.outer(offset, offset) / R**2
        regular = (1 + 1j / x - 1 / x**2) * np.eye(3) - (1 + 3j / x - 3 / x**2) * dyad
        return (regular * mpmath.exp(1j * x) / (4 * mpmath.pi * R)).ravel()

    with mpmath.workdps(30):
        return np.array([dyadic(offset) for offset in (FIELD - SOURCE).T[CHECKED]], complex)


JOBS = tuple(
    Benchmark(
        name,
        f"Exported C: the free-space dyadic at 10⁵ pairs of points, {medium}",
        (
            Tool("Exported C", partial(run, True, eps), prepare=stretched),
            Tool("By hand in C", partial(run, False, eps), target=1 / 1.5, prepare=stretched),
        ),
        Tool("mpmath", partial(exact, eps)),
        lambda values: values[CHECKED],
        is_default=False,
    )
    for name, eps, medium in (("dyadic-vacuum", 1, "in a vacuum"), ("dyadic-lossy", 4 + 0.4j, "with loss"))
)
