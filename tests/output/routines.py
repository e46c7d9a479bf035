"""Call a routine of the runtime on arrays, and measure its error against Arb."""

from functools import cache

import numpy as np
from flint import acb, arb

from symgf.numerics.balls.basics import precision
from symgf.output.compiler import Kind, constants
from symgf.output.compiler.program import Program
from symgf.output.runtime import libraries, primitives
from symgf.output.targets import arrays
from symgf.output.targets.python import NumpyPrinter

EPSILON = 2.0**-53


@cache
def translated(name, kinds, with_scipy):
    namespace = {**vars(libraries), **vars(arrays), **vars(primitives), **constants()}
    program = Program({}, {}, NumpyPrinter.provided if with_scipy else frozenset())
    pending = [entry := program.routine(name, kinds)]
    for routine in pending:
        pending += {*routine.callees.values()} - {*pending}
        exec(NumpyPrinter().printed(routine), namespace)
    return namespace[entry.name]


def called(name, *arguments, with_scipy=False):
    """Without SciPy it is the code that C, Fortran, Julia and Numba run."""
    kinds = tuple(Kind.COMPLEX if np.iscomplexobj(argument) else Kind.REAL for argument in arguments)
    with np.errstate(all="ignore"):
        return translated(name, kinds, with_scipy)(*(np.asarray(a) * 1.0 for a in arguments))


def errors(wide, reference, *arguments):
    """The true error at each point and its estimate, both relative to the true value."""
    found = []
    for mantissa, exponent, error, *point in zip(*np.broadcast_arrays(*wide, *arguments), strict=True):
        for bits in (128, 512, 2048, 8192, 32768):
            with precision(bits):
                true = reference(*(acb(complex(number)) for number in point))
                if true.rel_accuracy_bits() > 60 or (bits > 512 and not true.is_finite()):
                    break
        scale = arb(2) ** int(exponent) if exponent > -1e299 and np.isfinite(exponent) else 0
        with precision(128):
            found.append(
                [float(abs(acb(complex(mantissa)) * scale / true - 1)), float(error * scale / abs(true))]
            )
    return np.array(found).T


def spread(rng, low, high, count):
    return np.exp(rng.uniform(np.log(low), np.log(high), count))


def around(rng, moduli):
    """At any angle. Half are on an axis, or beside one."""
    count = len(moduli)
    units = rng.choice([1, 1j, -1, -1j], count)
    tilt = rng.choice([0, -1, 1], count) * np.minimum(spread(rng, 1e-3, 10, count) / moduli, 0.1)
    anywhere = np.exp(1j * rng.uniform(-np.pi, np.pi, count))
    return moduli * np.where(rng.random(count) < 0.5, anywhere, units * (1 + 1j * tilt))
