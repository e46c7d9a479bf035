from symgf.numerics.precision import Loop

from .outer.inner import callees, constants
from .outer.inner.callees import extra


@Loop
def total(values):
    return callees.scaled(values[0]) + constants.OFFSET + constants.TABLE[0] + extra(values[0])


@Loop
def left(values, pair):
    return values[0] * pair.left
