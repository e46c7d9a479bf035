"""A working precision: arrays of doubles, or arrays of Arb balls of any length."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass

import mpmath
import numpy as np
from flint import acb, acb_mat, arb

from ..balls import precision, raw_midpoint
from .number_types import Array, Number, Real

DOUBLE_BITS = 53
_DOUBLE_UNIT = np.float64(2) ** -DOUBLE_BITS


@dataclass(frozen=True)
class Arithmetic:
    """Makes and combines numbers of one precision: doubles at 53 bits, and Arb balls at any other."""

    bits: int = DOUBLE_BITS

    @property
    def is_double(self) -> bool:
        return self.bits == DOUBLE_BITS

    @property
    def unit(self) -> Real:
        """The relative error of one rounding. Arb truncates, so its errors are twice this and add in step."""
        return _DOUBLE_UNIT if self.is_double else self.real(2) ** -self.bits

    @property
    def pi(self) -> Real:
        return math.pi if self.is_double else arb.pi()

    @property
    def nepers(self) -> float:
        """The precision as a natural logarithm: one rounding is a relative error of exp(−nepers)."""
        return self.bits * math.log(2)

    @contextmanager
    def active(self) -> Iterator[None]:
        """Work at this precision. Overflow is silent here, so the caller must look for it."""
        with np.errstate(all="ignore"), nullcontext() if self.is_double else precision(self.bits):
            yield

    @contextmanager
    def active_in_mpmath(self) -> Iterator[None]:
        """As `active`, and for mpmath numbers too."""
        with self.active(), nullcontext() if self.is_double else mpmath.workprec(self.bits):
            yield

    def real(self, doubles: Number | Array) -> Real | Array:
        """The same numbers, exactly, in the working type."""
        values = np.array(doubles, float)
        return values[()] if self.is_double else np.frompyfunc(arb, 1, 1)(values)

    def complex(self, doubles: Number | Array) -> Number | Array:
        values = np.array(doubles, complex)
        return values[()] if self.is_double else np.frompyfunc(acb, 1, 1)(values)

    def zeros(self, *shape: int) -> Array:
        return np.zeros(shape, complex) if self.is_double else np.full(shape, acb(0), object)

    def real_zeros(self, *shape: int) -> Array:
        return np.zeros(shape) if self.is_double else np.full(shape, arb(0), object)

    def product(self, left: Array, right: Array) -> Array:
        """The matrix product."""
        if self.is_double:
            return left @ right
        # With radii, Arb would spend no more digits than they warrant.
        return np.array((acb_mat(left.tolist()).mid() * acb_mat(right.tolist()).mid()).mid().tolist(), object)

    def inverse(self, matrix: Array) -> Array:
        """The matrix inverse, which is not finite if the matrix is singular."""
        try:
            if self.is_double:
                return np.linalg.inv(matrix)
            identity = acb_mat(np.eye(len(matrix), dtype=int).tolist())
            return np.array(acb_mat(matrix.tolist()).solve(identity, algorithm="approx").tolist(), object)
        except (np.linalg.LinAlgError, ZeroDivisionError):
            return matrix * self.real(math.nan)


DOUBLE = Arithmetic()


def as_mpmath(balls: Array) -> Array:
    """The midpoints, exactly: an mpf for each real ball and an mpc for each complex one."""

    def number(ball: Number) -> mpmath.mpf | mpmath.mpc:
        if isinstance(ball, arb):
            return mpmath.mp.make_mpf(raw_midpoint(ball))
        return mpmath.mp.make_mpc((raw_midpoint(ball.real), raw_midpoint(ball.imag)))

    return np.frompyfunc(number, 1, 1)(balls)
