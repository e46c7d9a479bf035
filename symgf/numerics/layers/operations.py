"""What the layer recursion needs of a kind of number, and 2×2 matrices of any kind."""

import operator
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

# A double, an Arb ball or a SymPy expression, or an array of them. Arrays broadcast, so they may run over
# polarisations, orders, wavenumbers or frequencies.
Scalar: TypeAlias = Any
# A reflection or a transmission: a scalar, or an array [row, column, ...] where the polarisations couple.
Operator: TypeAlias = Any
# What an operator acts on: a scalar, or an array [row, ...] or [row, source, ...].
Amplitude: TypeAlias = Any
# One group of kernels, as attributes: a module of `symgf.kernels`, or the same formulas for SymPy.
Kernels: TypeAlias = Any


class Operations(NamedTuple):
    """Those that Python's operators do not supply. The defaults suit doubles."""

    inverse: Callable[[Operator], Operator] = lambda value: 1 / value
    # Applied to each finished reflection and transmission. A ball drops its radius, which would only grow.
    finished: Callable[[Operator], Operator] = lambda value: value
    product: Callable[[Operator, Amplitude], Amplitude] = operator.mul
    identity: Operator = 1

    def on_matrices(self, axes: int) -> "Operations":
        """The same for 2×2 matrices of these scalars, whose entries are arrays with so many axes."""

        def inverse(matrix: Operator) -> Operator:
            adjugate = np.array([[matrix[1, 1], -matrix[0, 1]], [-matrix[1, 0], matrix[0, 0]]])
            return adjugate * self.inverse(determinant(matrix))

        identity = np.eye(2, dtype=int).reshape(2, 2, *[1] * axes)
        return Operations(inverse, self.finished, matrix_product, identity)


def matrix_product(left: Operator, right: Amplitude) -> Amplitude:
    """Over the two leading axes. The left matrix has two columns, and the right may be a vector."""
    if right.ndim < left.ndim:
        return left[:, 0] * right[0] + left[:, 1] * right[1]
    return left[:, 0, None] * right[0] + left[:, 1, None] * right[1]


def determinant(matrix: Operator) -> Scalar:
    return matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0]
