"""Whether a file uses symgf, found without running it."""

import ast
import os
import sys
import sysconfig
import warnings
from collections.abc import Iterator
from pathlib import Path


def uses_symgf(path: Path) -> bool:
    """It imports symgf, or a file of its own project that does."""
    waiting, seen = [path], {path}
    while waiting:
        file = waiting.pop()
        try:
            source = file.read_bytes()
        except OSError:
            continue
        try:
            with warnings.catch_warnings(action="ignore"):
                tree = ast.parse(source)
        except (SyntaxError, ValueError, RecursionError):
            # If it is meant for symgf, running it shows the error. UTF-16 has a null in each letter.
            if b"symgf" in source.replace(b"\0", b""):
                return True
            continue
        for level, parts in _imports(tree):
            if not level and parts[0] == "symgf":
                return True
            roots = file.absolute().parents[level - 1 : level] if level else _roots(path)
            new = {found for root in roots for found in _files(root, parts)} - seen
            seen |= new
            waiting += new
    return False


def _imports(tree: ast.AST) -> Iterator[tuple[int, list[str]]]:
    """The number of leading dots, and the names after them."""
    for node in ast.walk(tree):
        match node:
            case ast.Import():
                yield from ((0, alias.name.split(".")) for alias in node.names)
            case ast.ImportFrom():
                module = node.module.split(".") if node.module else []
                yield from ((node.level, [*module, alias.name]) for alias in node.names)
                yield node.level, module or ["__init__"]
            # As in pytest.importorskip("symgf").
            case ast.Call(args=[ast.Constant(str(name)), *_]) if "import" in ast.unparse(node.func):
                yield 0, name.split(".")


def _roots(path: Path) -> list[Path]:
    """Its folder, the one that holds its outermost package, and those of sys.path that are no library's."""
    folders = path.absolute().parents
    outside = next((folder for folder in folders if not (folder / "__init__.py").exists()), folders[0])
    libraries = {Path(sysconfig.get_path(kind)) for kind in ("stdlib", "purelib", "platlib")}
    return [folders[0], outside, *(set(map(Path, sys.path)) - libraries)]


def _files(root: Path, parts: list[str]) -> Iterator[Path]:
    for count in range(1, len(parts) + 1):
        stem = root.joinpath(*parts[:count])
        yield from filter(os.path.isfile, (stem / "__init__.py", Path(f"{stem}.py")))
