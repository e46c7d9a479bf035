"""A formula in the form in which it runs."""

import inspect
from collections.abc import Callable
from typing import Any, TypeAlias

import sympy as sp

# A SymPy expression or a Python number. A kernel gives one, or a column of them.
Expr: TypeAlias = Any


class Kernel:
    """Expressions in plain symbols, from which a function in `symgf.kernels` is generated.

    Calling it gives a column of those same expressions, with the values as unevaluated substitutions.
    So a claim about the result holds, literally, the source of the code that runs.
    """

    def __init__(self, formula: Callable[..., Expr], is_real: bool = False) -> None:
        self.is_real = is_real
        self.name, self.summary = formula.__name__, inspect.getdoc(formula) or ""
        self.arguments = tuple(map(sp.Dummy, inspect.signature(formula).parameters))
        result = formula(*self.arguments)
        self.expressions = tuple(map(sp.sympify, result if isinstance(result, tuple) else (result,)))

    def __repr__(self) -> str:
        return f"<Kernel {self.name}({', '.join(symbol.name for symbol in self.arguments)})>"

    def __call__(self, *values: Expr) -> Expr:
        pairs = dict(zip(self.arguments, map(sp.sympify, values), strict=True))

        def unevaluated(expression: sp.Expr) -> sp.Expr:
            # SymPy drops a substitution of nothing, and a constant would then not show as the kernel's.
            used = [symbol for symbol in pairs if expression.has(symbol)] or list(pairs)
            return sp.Subs(expression, used, [pairs[symbol] for symbol in used])

        column = [unevaluated(expression) for expression in self.expressions]
        return column[0] if len(column) == 1 else sp.ImmutableMatrix(column)

    def substituted(self, *values: Expr) -> Expr:
        """The expressions with the values put in: one, or a tuple, as the generated function returns."""
        pairs = dict(zip(self.arguments, map(sp.sympify, values), strict=True))
        results = tuple(expression.xreplace(pairs) for expression in self.expressions)
        return results[0] if len(results) == 1 else results


def real_kernel(formula: Callable[..., Expr]) -> Kernel:
    """A kernel whose divisors are all real, so that real arguments give real results."""
    return Kernel(formula, is_real=True)


def collected(namespace: dict[str, object]) -> dict[str, Kernel]:
    return {value.name: value for value in namespace.values() if isinstance(value, Kernel)}
