"""Run LaTeX on a report: in a folder of its own, and without shell escape."""

import os
import re
import shutil
import subprocess
import tempfile
import warnings
from pathlib import Path

from ..._errors import InputError
from .latex_text import OTHER_SCRIPT

_UNICODE_ENGINES = ("xelatex", "lualatex")
# In seconds. Arbitrary.
_TIME_LIMIT = 600


def engine(needs_unicode: bool = False) -> str:
    names = _UNICODE_ENGINES if needs_unicode else ("pdflatex", *_UNICODE_ENGINES)
    for name in names:
        if path := shutil.which(name):
            return path
    why = "this text, which has a script that pdflatex lacks," if needs_unicode else "a PDF"
    raise InputError(
        f"{why} needs LaTeX, and none of {', '.join(names)} is on the PATH. "
        "Install TeX Live or MiKTeX, or write .html or .tex instead."
    )


def typeset(source: str) -> bytes:
    program = engine(needs_unicode=OTHER_SCRIPT + "{" in source.partition(r"\begin{document}")[2])
    name = Path(program).stem
    command = [program, "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", "report.tex"]
    with tempfile.TemporaryDirectory(prefix="symgf-") as directory:
        folder = Path(directory)
        (folder / "report.tex").write_text(source, encoding="utf-8")
        try:
            result = subprocess.run(
                command,
                cwd=folder,
                env={**os.environ, "max_print_line": "1000"},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                timeout=_TIME_LIMIT,
                check=False,
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            raise InputError(f"{name} could not be run to its end: {error}") from None
        output = result.stdout.decode("utf-8", "replace")
        if result.returncode or not (folder / "report.pdf").is_file():
            cause = re.findall(r"^! (.*)", output, re.MULTILINE)[:1] or output.strip().splitlines()[-1:]
            raise InputError(
                f"{name} failed: {''.join(cause) or 'it wrote no PDF.'} "
                "Write the report as .tex, and run LaTeX on that, to see its whole log."
            )
        if missing := sorted(set(re.findall(r"symgf: no font has (U\+\w+)", output))):
            warnings.warn(
                f"no installed font has {', '.join(missing)}, so the PDF shows the code instead. "
                "For Chinese, Japanese and Korean, install the Noto CJK fonts.",
                stacklevel=3,
            )
        return (folder / "report.pdf").read_bytes()
