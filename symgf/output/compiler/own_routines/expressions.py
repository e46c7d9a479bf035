"""The expressions of a user's routine, as code in the runtime's subset of Python."""

import ast
import builtins
import cmath
import inspect
import math
import sys
from collections.abc import Callable
from numbers import Complex
from types import FunctionType, ModuleType
from typing import Any

import numpy as np

from ...._errors import InputError

# A whole power up to this one is written as a product. Arbitrary.
_HIGHEST_PRODUCT = 4
# Where Python raises an error, an infinity must not go on to become a finite number.
_OPERATORS = {
    ast.Add: "({0} + {1})",
    ast.Sub: "({0} - {1})",
    ast.Mult: "({0} * {1})",
    ast.Div: "unless_infinite({0} / {1})",
    ast.Pow: "unless_infinite({0} ** {1})",
    ast.FloorDiv: "floor({0} / {1})",
    ast.Mod: "({0} - {1} * floor({0} / {1}))",
}
_COMPARISONS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="}
_ANALYTIC = {
    **{name: f"{name}({{0}})" for name in ("sqrt", "sin", "cos", "asin", "acos", "atan", "asinh", "acosh")},
    **{name: f"unless_infinite({name}({{0}}))" for name in ("exp", "log", "atanh")},
    "tan": "(sin({0}) / cos({0}))",
    "cosh": "unless_infinite((exp({0}) + exp(-{0})) / 2)",
}
_OF_REALS = {
    **_ANALYTIC,
    "sinh": "unless_infinite(real_sinh({0}))",
    "fabs": "abs({0})",
    "floor": "floor({0})",
    "ceil": "(-floor(-{0}))",
    "atan2": "atan2({0}, {1})",
    "hypot": "abs({0} + 1j * {1})",
    "isfinite": "is_finite({0})",
    "gamma": "unless_infinite(narrow(wide_gamma({0})).real)",
    "factorial": "unless_infinite(narrow(wide_gamma({0} + 1)).real)",
    "lgamma": "wide_log(wide_gamma({0})).real",
    "erf": "narrow(wide_erf({0})).real",
    "erfc": "narrow(wide_erfc({0})).real",
}
_OF_COMPLEX = {
    **{name: form.replace("{0}", "principal({0})") for name, form in _ANALYTIC.items()},
    "sinh": "(-1j * sin(1j * {0}))",
    "phase": "polar_angle({0})",
    "isfinite": "is_finite({0})",
}
_NUMPY_NAMES = ("sqrt", "exp", "log", "sin", "cos", "tan", "cosh", "floor", "isfinite")
_FUNCTIONS: dict[Any, str] = {
    **{getattr(math, name): form for name, form in _OF_REALS.items()},
    **{getattr(cmath, name): form for name, form in _OF_COMPLEX.items()},
    **{getattr(np, name): _OF_REALS[name] for name in _NUMPY_NAMES},
    **dict.fromkeys((abs, np.abs), "abs({0})"),
    min: "min({0}, {1})",
    max: "max({0}, {1})",
    float: "{0}",
    int: "(side_of({0}) * floor(abs({0})))",
    complex: "({0} + 1j * {1})",
}


class Expressions:
    """Those of one function.

    Parameters
    ----------
    variables
        The new name of each of its variables.
    flags
        Those of them that hold True or False.
    helper
        Gives the new name of another Python function that it calls.
    """

    def __init__(
        self,
        function: FunctionType,
        variables: dict[str, str],
        flags: set[str],
        helper: Callable[[FunctionType], str],
    ) -> None:
        self._function, self._variables, self._flags, self._helper = function, variables, flags, helper
        self._outside = {
            **vars(builtins),
            **function.__globals__,
            **inspect.getclosurevars(function).nonlocals,
        }

    def refusal(
        self, node: ast.stmt | ast.expr, reason: str = "is not among what a routine may use"
    ) -> InputError:
        text = ast.unparse(node).partition("\n")[0]
        return InputError(
            f"line {node.lineno} of the routine {self._function.__name__} cannot be translated: "
            f"`{text}` {reason}. See 'A routine of its own' in the manual."
        )

    def outer_object(self, node: ast.expr) -> Any:
        """What a name such as `math.pi` stands for, if it is no variable."""
        match node:
            case ast.Name(name) if name not in self._variables:
                return self._outside.get(name)
            case ast.Attribute(value, name) if isinstance(module := self.outer_object(value), ModuleType):
                return getattr(module, name, None)
        return None

    def is_flag(self, node: ast.expr) -> bool:
        match node:
            case ast.Compare() | ast.BoolOp() | ast.UnaryOp(ast.Not()) | ast.Constant(bool()):
                return True
            case ast.Name(name):
                return name in self._flags
            case ast.Call(function):
                return any(self.outer_object(function) is module.isfinite for module in (math, cmath, np))
        return False

    def condition(self, node: ast.expr) -> str:
        """A number is true unless it is zero."""
        if not self.is_flag(node):
            return f"({self.number(node)} != 0)"
        match node:
            case ast.Compare(first, operators, others) if all(type(op) in _COMPARISONS for op in operators):
                pairs = zip(operators, others, strict=True)
                rest = "".join(f" {_COMPARISONS[type(op)]} {self.number(other)}" for op, other in pairs)
                return f"({self.number(first)}{rest})"
            case ast.BoolOp(operator, values):
                word = " and " if isinstance(operator, ast.And) else " or "
                return f"({word.join(map(self.condition, values))})"
            case ast.UnaryOp(_, operand):
                return f"(not {self.condition(operand)})"
            case ast.Constant(value):
                return repr(value)
            case ast.Name(name):
                return self._variables[name]
            case ast.Call():
                return self._call(node)
        raise self.refusal(node)

    def number(self, node: ast.expr) -> str:
        if isinstance(node, ast.BoolOp) and not all(map(self.is_flag, node.values)):
            raise self.refusal(node, "uses `and` or `or` on numbers")
        if self.is_flag(node):
            return f"(1 if {self.condition(node)} else 0)"
        if isinstance(outer := self.outer_object(node), Complex):
            return _literal(complex(outer) if isinstance(outer, complex) else float(outer.real))
        match node:
            case ast.Constant(int() | float() | complex() as value):
                return _literal(value)
            case ast.Name(name) if name in self._variables:
                return self._variables[name]
            case ast.BinOp(ast.Name() as base, ast.Pow(), ast.Constant(int(n))) if 0 < n <= _HIGHEST_PRODUCT:
                return f"({' * '.join([self.number(base)] * n)})"
            case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
                return _OPERATORS[type(operator)].format(self.number(left), self.number(right))
            case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
                return f"(-{self.number(operand)})" if isinstance(sign, ast.USub) else self.number(operand)
            case ast.IfExp(test, yes, no):
                return f"({self.number(yes)} if {self.condition(test)} else {self.number(no)})"
            case ast.Attribute(value, "real" | "imag" as part):
                return f"({self.number(value)}).{part}"
            case ast.Call(ast.Attribute(value, "conjugate"), []):
                return f"conjugate({self.number(value)})"
            case ast.Call(keywords=[]):
                return self._call(node)
        raise self.refusal(node)

    def _call(self, node: ast.Call) -> str:
        function = self.outer_object(node.func)
        form = _FUNCTIONS.get(function) if callable(function) else None
        if form is None and isinstance(function, FunctionType):
            if len(node.args) != function.__code__.co_argcount:
                raise self.refusal(node, "must pass every argument")
            return f"{self._helper(function)}({', '.join(map(self.number, node.args))})"
        if form is None:
            raise self.refusal(node.func)
        arguments = [*map(self.number, node.args), *["0"] * (function is complex and len(node.args) == 1)]
        while function in (min, max) and len(arguments) > 2:
            arguments[:2] = [form.format(*arguments)]
        if len(arguments) != 1 + ("{1}" in form):
            raise self.refusal(node, f"must have {1 + ('{1}' in form)} arguments")
        return form.format(*arguments)


def _literal(value: complex) -> str:
    if not cmath.isfinite(value):
        # No language has a literal for infinity that the others share.
        return (
            "NAN"
            if isinstance(value, complex) or math.isnan(value)
            else f"({math.copysign(sys.float_info.max, value)})"
        )
    if isinstance(value, complex):
        return f"({value.real!r} + {value.imag!r}j)" if value.real else f"({value.imag!r}j)"
    return f"({float(value)!r})"
