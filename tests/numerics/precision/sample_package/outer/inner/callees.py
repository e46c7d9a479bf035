from symgf.numerics.precision import jitable
from symgf.numerics.precision.jit import compiled_as

from .constants import SCALE


@jitable
def scaled(x, more=0.0):
    return SCALE * x + more


def extra(x):
    return 0.0


compiled_as(extra, lambda x: 1000.0)
