"""Find the derivations that a name or a file stands for."""

import gc
import sys
import traceback
from collections import Counter
from contextlib import redirect_stdout
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, NamedTuple

from .._errors import InputError
from .._files import as_text
from .isolation import families_kept_apart

if TYPE_CHECKING:
    from ..proof.derivation import Derivation

BUNDLED = ("identities", "cone", "buried", "cylinder", "sphere", "layers", "textbook")
DOCUMENTS = (".tex", ".ltx", ".md", ".markdown", ".mmd")
# Arbitrary, and far above Python's own.
_GC_THRESHOLDS = 200_000, 50, 100


class Loaded(NamedTuple):
    name: str
    derivation: "Derivation"


def collect_rarely() -> None:
    """Expression trees hold no cycles, and scanning them for some takes a fifth of the time."""
    gc.set_threshold(*_GC_THRESHOLDS)


def load(target: str, preamble: Path | None = None, notation: Path | None = None) -> list[Loaded]:
    collect_rarely()
    if Path(target).suffix.lower() in DOCUMENTS:
        from ..reader import read

        return [Loaded(Path(target).stem, _with_equations(read(target, preamble, notation), target))]
    if preamble or notation:
        raise InputError(f"--preamble and --notation are for .tex and .md files, and {target} is neither")
    if target in BUNDLED:
        from ..proof.derivation import with_present_theory

        return [Loaded(target, with_present_theory(import_module(f"symgf.derivations.{target}").paper))]
    path = Path(target)
    with families_kept_apart(path):
        found = derivations_in(run_file(path))
    if not found:
        raise InputError(
            f'{path} holds no derivation. It needs a line such as paper = sg.Derivation("Title").'
        )
    return [
        Loaded(path.stem + (f":{name}" if len(found) > 1 else ""), value) for value, name in found.items()
    ]


def _with_equations(derivation: "Derivation", target: str) -> "Derivation":
    if not derivation.labels:
        raise InputError(
            f"{target} holds no displayed equation. If macros make them, name their file with --preamble."
        )
    return derivation


def derivations_in(module: ModuleType) -> dict["Derivation", str]:
    """Those that it states or holds. Each is named by its first variable, or else by its line."""
    from ..proof.derivation import STATED, Derivation, require_known_labels, with_present_theory

    variables: dict[Derivation, str] = {}
    for variable, value in vars(module).items():
        if isinstance(value, Derivation):
            variables.setdefault(value, variable)
    stated, counts = vars(module).get(STATED, {}), Counter(variables.values())
    found = {derivation: name for derivation, name in variables.items() if derivation not in stated}
    for derivation, line in stated.items():
        if derivation in variables:
            found[derivation] = variables[derivation]
        elif derivation.labels:
            counts[name := f"line{line}"] += 1
            found[derivation] = name + f".{counts[name]}" * (counts[name] > 1)
    for derivation in found:
        try:
            require_known_labels(derivation)
        except InputError as error:
            raise InputError(f"{module.__file__}: {error}") from None
    return {with_present_theory(derivation): name for derivation, name in found.items()}


def _source(path: Path) -> str:
    try:
        if path.is_dir():
            raise InputError(f"{path} is a directory. Name the Python files in it.")
        return as_text(path.read_bytes())
    except FileNotFoundError:
        raise InputError(
            f"{path}: no such file, and the bundled derivations are {', '.join(BUNDLED)}"
        ) from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror or error}") from None


def run_file(path: Path) -> ModuleType:
    source = _source(path)
    module = ModuleType(f"_symgf_file_{len(sys.modules)}")
    module.__file__ = str(path)
    folder = path.resolve().parent
    known, search_path, arguments = set(sys.modules), list(sys.path), sys.argv
    sys.modules[module.__name__] = module
    sys.path.insert(0, str(folder))
    sys.argv = [str(path)]
    try:
        # What the file prints must not end up in the JSON.
        with redirect_stdout(sys.stderr):
            exec(compile(source, str(path), "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(_explained(error, path)) from None
    finally:
        sys.path[:], sys.argv = search_path, arguments
        # A file in another folder may have a neighbour of the same name.
        for name in set(sys.modules) - known - {module.__name__}:
            if Path(getattr(sys.modules[name], "__file__", None) or "/").parent == folder:
                del sys.modules[name]
    return module


def _explained(error: BaseException, path: Path) -> str:
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
    line, message = frames[-1].lineno if frames else None, str(error)
    if isinstance(error, SyntaxError) and not frames:
        line, message = error.lineno, error.msg
    return f"{path}{f', line {line}' if line else ''}: {type(error).__name__}: {message}"
