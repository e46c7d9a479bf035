from symgf.numerics.precision import jit_entry, jitable

from .outer.inner import callees, constants
from .outer.inner.callees import extra


@jit_entry
def total(values):
    return callees.scaled(values[0]) + constants.OFFSET + constants.TABLE[0] + extra(values[0])


@jit_entry
def left(values, pair):
    return values[0] * pair.left


def _multiplier(factor):
    @jitable
    def multiply(x):
        if x < 0:  # This makes it too long to be inlined.
            print(x, x, x, x, x, x)
        return factor * x

    return multiply


_double, _triple = _multiplier(2.0), _multiplier(3.0)


@jit_entry
def doubled(values):
    return _double(values[0]) + _double(values[0])


@jit_entry
def tripled(values):
    return _triple(values[0]) + _triple(values[0])
