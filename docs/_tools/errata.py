"""Write docs/errata.md from the bundled derivations: `python docs/_tools/errata.py`."""

from collections.abc import Iterator
from pathlib import Path

from symgf.cli.loading import BUNDLED, load
from symgf.output.documents.formats import markdown_math, markdown_text
from symgf.output.documents.outline import Statement, unverified_document
from symgf.proof.derivation import stated_steps

PAGE = Path(__file__).parents[1] / "errata.md"
WIDTH = 36
HEAD = """\
<!-- Generated from derivations/ by docs/_tools/errata.py. Do not edit. -->
# Errata

`symgf verify NAME --step LABEL`, as in `symgf verify cone --step 15b`, refutes the transcribed form of an
equation below and confirms the corrected one. `symgf report NAME -o NAME.html` shows them all with their
counterexamples, and defines every name.

We hold only OCR texts of the four papers. So each erratum is about the text as transcribed, and the fault
may not be the authors'. An equation about a series is often stated for one term.
"""


def _shown(heading: str, form: Statement) -> Iterator[str]:
    yield heading
    for formula in filter(None, (form.equation, form.conditions)):
        yield f"$$\n{markdown_math(formula, WIDTH)}\n$$"


def _paragraphs(name: str) -> Iterator[str]:
    paper = load(name)[0].derivation
    labels = [label for label, step in stated_steps(paper).items() if step.kind == "erratum"]
    if not labels:
        return
    yield f"## {name.capitalize()}"
    yield f"*{markdown_text(paper.title)}*. {markdown_text(paper.source)}."
    for entry in unverified_document(paper, labels).entries:
        yield f"**({markdown_text(entry.step.label)})** {markdown_text(entry.step.note)}"
        yield "<details><summary>Both forms</summary>"
        yield from _shown("As transcribed:", entry.printed)
        yield from _shown("Corrected:", entry.form)
        yield "</details>"


def page() -> str:
    return HEAD + "".join(f"\n{text}\n" for name in BUNDLED for text in _paragraphs(name))


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
