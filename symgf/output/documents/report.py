"""`symgf.write_report`: a derivation as a document. Jinja2 and latex2mathml are imported on first use."""

import os
from collections.abc import Sequence
from pathlib import Path

from ..._errors import InputError
from ..._files import followed, require_replaceable, stamped, stamped_binary, write_files
from ...proof.derivation import Derivation
from ...proof.reports import Report
from .outline import report_document
from .pdf import engine, typeset

_LANGUAGES = {".html": "html", ".tex": "tex", ".pdf": "tex", ".md": "md"}
_COMMENTS = {"html": "<!-- {} -->", "tex": "% {}", "md": "<!-- {} -->"}


def write_report(
    report: Report | Derivation | Sequence[Report | Derivation],
    path: str | os.PathLike[str],
    *,
    overwrite: bool = False,
) -> Path:
    """Write a document, and return its path. An old file stays whole unless the new one is complete.

    Parameters
    ----------
    report
        A report, a derivation, which is verified first, or a list of them for one document.
    path
        Its suffix gives the format: .html, .tex, .pdf or .md. A PDF needs LaTeX.
    overwrite
        Replace a file that symgf did not write, or that has been edited since.
    """
    from .formats import rendered

    items = list(report) if isinstance(report, list | tuple) else [report]
    if not items or not all(isinstance(item, Report | Derivation) for item in items):
        raise InputError(f"write_report takes a Report or a Derivation, or a list of them, not {report!r}")
    if not isinstance(path, str | os.PathLike):
        raise InputError(f'path must name a file, such as "report.html", not {path!r}')
    target = Path(path)
    require_writable(target, overwrite)
    documents = [report_document(item.run() if isinstance(item, Derivation) else item) for item in items]  # type: ignore[arg-type]
    suffix = target.suffix.lower()
    source = rendered(documents, _LANGUAGES[suffix])
    if suffix == ".pdf":
        # There a comment moves no object, and %%EOF stays last.
        data = stamped_binary(pdf := typeset(source), pdf.rfind(b"startxref"))
    else:
        data = stamped(source, _COMMENTS[_LANGUAGES[suffix]]).encode()
    write_files({followed(target): data}, overwrite)
    return target


def require_writable(path: Path, overwrite: bool) -> None:
    """So that a mistake shows before the steps are verified."""
    if path.suffix.lower() not in _LANGUAGES:
        raise InputError(f"{path} must end in one of {', '.join(_LANGUAGES)}, which gives its format")
    if not os.path.isdir(path.parent):
        raise InputError(f"{path} cannot be written: there is no folder {path.parent}")
    if os.path.exists(path) and not os.path.isfile(path):
        raise InputError(f"{path} cannot be written: it is a folder or a device")
    require_replaceable(followed(path), overwrite)
    if path.suffix.lower() == ".pdf":
        engine()
