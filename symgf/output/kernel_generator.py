"""Write `symgf/kernels/` from the formulas. Run `python -m symgf.output.kernel_generator`."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path

import sympy as sp
from sympy.printing.str import StrPrinter

from ..formulas.kernels import KERNELS, Kernel

FOLDER = Path(__file__).parents[1] / "kernels"
_HELPERS = ("exp", "inverse", "pi_like", "times_i")
_HEADER = '''"""Generated from `formulas.KERNELS["{name}"]` by `output.kernel_generator`. Do not edit."""

# fmt: off
from ..numerics.precision import Number, {helpers}
'''

_inverse, _times_i = sp.Function("inverse"), sp.Function("times_i")


class _KernelPrinter(StrPrinter):
    """Prints code that keeps the precision of its arguments: no float, and no quotient of two integers."""

    def _print_Mul(self, expr: sp.Expr) -> str:
        coefficient, rest = expr.as_coeff_Mul()
        if not coefficient.is_Integer:
            return f"{self._print(coefficient.p * rest)}/{coefficient.q}"
        return str(super()._print_Mul(expr))

    def _print_Pow(self, expr: sp.Expr, rational: bool = False) -> str:
        base = self.parenthesize(expr.base, sp.printing.precedence.PRECEDENCE["Pow"])
        product = base if abs(expr.exp) == 1 else f"({'*'.join([base] * abs(int(expr.exp)))})"
        return product if expr.exp > 0 else f"1/{product}"


def _lowered(expr: sp.Expr, is_real: bool) -> sp.Expr:
    """In the operations that `numerics.precision` has for every kind of number."""

    def turned(product: sp.Expr) -> sp.Expr:
        return _times_i(product / sp.I)

    expr = expr.replace(lambda node: node.is_Mul and sp.I in node.args, turned)
    if not is_real:
        expr = expr.replace(
            lambda node: node.is_Pow and node.exp.is_negative and node.base != sp.pi,
            lambda power: _inverse(power.base) ** -power.exp,
        )
    for node in sp.preorder_traversal(expr):
        is_known = node.is_Add or node.is_Mul or node.is_Symbol or node.is_Rational or node == sp.pi
        is_power = node.is_Pow and node.exp.is_Integer
        if not (is_known or is_power or type(node).__name__ in _HELPERS):
            raise ValueError(f"a kernel cannot hold {node}")
        if node.is_Add and any(term.is_Rational and not term.is_Integer for term in node.args):
            raise ValueError(f"the fraction in {node} would be rounded to a double; clear its denominator")
    return expr


def _function(kernel: Kernel) -> Iterator[str]:
    names = {argument: sp.Symbol(argument.name) for argument in kernel.arguments}
    lowered = [_lowered(expression.xreplace(names), kernel.is_real) for expression in kernel.expressions]
    steps, results = sp.cse(lowered, symbols=sp.numbered_symbols("t"))
    code = _KernelPrinter().doprint
    yield "\n\n@jitable_inline"
    yield f"def {kernel.name}({', '.join(f'{name}: Number' for name in names.values())}) -> Number:"
    yield f'    """{kernel.summary.splitlines()[0]}"""'
    if any(expression.has(sp.pi) for expression in lowered):
        yield f"    pi = pi_like({kernel.arguments[0].name})"
    yield from (f"    {symbol} = {code(value)}" for symbol, value in steps)
    yield f"    return {', '.join(map(code, results))}"


def module_source(name: str, kernels: Mapping[str, Kernel]) -> str:
    body = "\n".join(line for kernel in kernels.values() for line in _function(kernel))
    code = re.sub('""".*"""', "", body)
    helpers = ", ".join(
        sorted(["jitable_inline", *(helper for helper in _HELPERS if re.search(rf"\b{helper}\(", code))])
    )
    return _HEADER.format(name=name, helpers=helpers) + body + "\n"


def sources() -> dict[Path, str]:
    """What each generated file should hold."""
    return {FOLDER / f"{name}.py": module_source(name, kernels) for name, kernels in KERNELS.items()}


if __name__ == "__main__":
    for path, source in sources().items():
        path.write_text(source, encoding="utf-8")
