"""Turn an evaluator that Numba runs into routines in the runtime's subset of Python.

The subset has no arrays and no integers. So `data` is read by `word(place, offset)`, which each language
supplies, and `int` becomes `floor`, or nothing where its argument is a place already.
"""

import ast
import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass
from types import ModuleType
from typing import Any, NamedTuple

from ..compiler import Compiled, Entries, Settings

ARGUMENTS = ("x", "y", "z", "x_src", "y_src", "z_src")
_ENTRIES = ", ".join(f"g_{row}{column}" for row in "xyz" for column in "xyz")
# What the evaluator and its kernels take from `numerics.precision`.
_SCALARS = {"l1_modulus": "norm1({})", "inverse": "1 / ({})", "times_i": "({}) * 1j", "pi_like": "PI"}


class Evaluator(NamedTuple):
    """`module` has the constants and the routines, of which `dyadic` is the one to call.

    `kernels` has each generated kernel that they call, with its parameters' types. Its results are complex.
    """

    module: ModuleType
    kernels: dict[Callable[..., Any], tuple[str, ...]]


@dataclass(frozen=True)
class TableSettings(Settings):
    own: tuple[tuple[str, float], ...]

    @property
    def constants(self) -> dict[str, float]:
        return dict(self.own)


class _Lowering(ast.NodeTransformer):
    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        self.generic_visit(node)
        match node:
            case ast.Subscript(ast.Name("data"), ast.BinOp(place, ast.Add(), ast.Constant() as offset)):
                return ast.Call(ast.Name("word"), [place, offset], [])
            case ast.Subscript(ast.Name("data"), place):
                return ast.Call(ast.Name("word"), [place, ast.Constant(0)], [])
        return node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        arguments = [each for each in node.args if ast.unparse(each) != "data"]
        name = ast.unparse(node.func).removeprefix("kernels.")
        if name == "int" and not isinstance(arguments[0], ast.IfExp):
            return ast.parse(ast.unparse(self.visit(arguments[0])), mode="eval").body
        listed = ", ".join(ast.unparse(self.visit(each)) for each in arguments)
        form = _SCALARS.get(name, "floor({})" if name == "int" else name + "({})")
        return ast.parse(form.format(listed), mode="eval").body

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        node.decorator_list, node.args.args = [], [each for each in node.args.args if each.arg != "data"]
        return self.generic_visit(node)


def _typed_kernel(kernel: Callable[..., Any], types: tuple[str, ...]) -> ast.FunctionDef:
    (definition,) = ast.parse(inspect.getsource(kernel)).body
    assert isinstance(definition, ast.FunctionDef)
    for parameter, name in zip(definition.args.args, types, strict=True):
        parameter.annotation = ast.Name(name)
    results = next(node.value for node in definition.body if isinstance(node, ast.Return))
    assert isinstance(results, ast.Tuple)
    definition.returns = ast.parse(f"tuple[{', '.join(['Complex'] * len(results.elts))}]", mode="eval").body
    return definition


def translated(evaluator: Evaluator, is_total: bool) -> tuple[Compiled, Settings]:
    # As strings, comments survive the parser and reach the other languages.
    text = re.sub(
        r"^( +)# (.*)$",
        lambda found: f"{found[1]}{found[2]!r}",
        inspect.getsource(evaluator.module),
        flags=re.M,
    )
    text += f"""
def at_points({", ".join(ARGUMENTS)}) -> tuple[{"Complex, " * 9}Real]:
    {_ENTRIES}, doubt, status = dyadic(x - x_src, y - y_src, z, z_src, {is_total})
    return {_ENTRIES}, status
"""
    definitions = [node for node in ast.parse(text).body if isinstance(node, ast.FunctionDef)]
    definitions += [_typed_kernel(*each) for each in evaluator.kernels.items()]
    sources = {each.name: ast.unparse(_Lowering().visit(each)) for each in definitions}
    nodes = [node for source in sources.values() for node in ast.walk(ast.parse(source))]
    names = [node.arg for node in nodes if isinstance(node, ast.arg)]
    names += [node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)]
    constants = {name: float(value) for name, value in vars(evaluator.module).items() if name.isupper()}
    # Each language has its own.
    del constants["NAN"]
    routines = Compiled(
        sources,
        identifiers=tuple(dict.fromkeys([*ARGUMENTS, *sources, *names])),
        entries=Entries(*["at_points"] * len(Entries._fields)),
        arguments=ARGUMENTS,
        types=tuple("real" for _ in ARGUMENTS),
        requirements=[[] for _ in ARGUMENTS],
        width=9,
        is_real=False,
        has_sums=False,
    )
    return routines, TableSettings(0, 0, tuple(constants.items()))
