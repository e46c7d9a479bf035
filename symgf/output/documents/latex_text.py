"""Any text as LaTeX that prints that very text. Greek and the signs of mathematics need only pdflatex."""

import re
import unicodedata

from ...algebra.typesetting import LETTERS, literal
from .prose import Math, Prose

_SIGNS = (
    "∇nabla ∂partial ×times ·cdot ⋅cdot ±pm ∓mp ÷div ≤le ≥ge ≠ne ≈approx ≡equiv ∼sim ≃simeq ≅cong ∝propto "
    "≪ll ≫gg ∞infty ∫int ∬iint ∭iiint ∮oint ∑sum ∏prod √surd →rightarrow ←leftarrow ↔leftrightarrow "
    "⇒Rightarrow ⇐Leftarrow ⇔Leftrightarrow ↦mapsto ↑uparrow ↓downarrow ∈in ∉notin ⊂subset ⊆subseteq ∪cup "
    "∩cap ∅emptyset ∀forall ∃exists ⊗otimes ⊕oplus ⊥perp ∥parallel ‖Vert ⟨langle ⟩rangle ∘circ ∗ast ∧wedge "
    "∨vee ∠angle ℜRe ℑIm ∆Delta ⋯cdots ✓checkmark □square"
)
_MATH = {item[0]: "\\" + item[1:] for item in _SIGNS.split()} | {
    c: "\\" + name for c, name in LETTERS.items()
}
_MATH |= {"−": "-", "′": "{}'", "″": "{}''", "‴": "{}'''", "\N{MICRO SIGN}": r"\mu", "ο": "o"}
_MATH |= {c: rf"\mathrm{{{latin}}}" for c, latin in zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True)}
_MATH |= {c: rf"\mathbb{{{latin}}}" for c, latin in zip("ℂℕℚℝℤ", "CNQRZ", strict=True)}
_TEXT = {c: "\\" + c for c in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\textquotedbl{}",
    "`": r"\textasciigrave{}",
    "[": "{[}",
    "]": "{]}",
    "–": r"\textendash{}",
    "—": r"\textemdash{}",
    "‘": r"\textquoteleft{}",
    "’": r"\textquoteright{}",
    "“": r"\textquotedblleft{}",
    "”": r"\textquotedblright{}",
    "…": r"\dots{}",
    "†": r"\dag{}",
    "•": r"\textbullet{}",
    "€": r"\texteuro{}",
}
_ACCENTS = {
    "\u0302": "hat",
    "\u0303": "tilde",
    "\u0304": "bar",
    "\u0305": "bar",
    "\u0307": "dot",
    "\u20d7": "vec",
}
# LaTeX's T1 encoding has Latin-1 and, but for these, Latin Extended-A.
_NOT_IN_T1 = "ĦħĸĿŀŉŦŧſ"
# A longer word may break anywhere. Arbitrary, but well within a line.
_LONGEST_WORD = 24
# The macro of a report's preamble that finds a font for a character.
OTHER_SCRIPT = r"\glyphs"


def cleaned(text: str) -> str:
    """On one line, and with nothing in it that a file or a font cannot hold."""
    spaced = " ".join(unicodedata.normalize("NFC", text).split()) if text.strip() else text[:1] and " "
    inner = "".join("\ufffd" if unicodedata.category(c) in ("Cc", "Cs") else c for c in spaced)
    return " " * (text[:1].isspace() and inner != " ") + inner + " " * (text[-1:].isspace() and inner != " ")


def _character(c: str, marks: str, standalone: bool) -> str:
    kind = unicodedata.decomposition(c).partition(" ")[0]
    # Unicode joins some letters with their marks, as in ẑ and ẋ, which T1 does not have.
    base, *accents = list((unicodedata.normalize("NFD", c) if c >= "ƀ" else c) + marks)
    if accents and set(accents) <= set(_ACCENTS) and (base in _MATH or (base.isascii() and base.isalpha())):
        tex = _MATH.get(base, base)
        for mark in accents:
            tex = rf"\{_ACCENTS[mark]}{{{tex}}}"
        return rf"\ensuremath{{{tex}}}"
    if not marks:
        if c in _TEXT or c in _MATH:
            return _TEXT.get(c) or rf"\ensuremath{{{_MATH[c]}}}"
        if kind in ("<super>", "<sub>"):
            return rf"\text{kind[1:-1]}script{{{escaped(unicodedata.normalize('NFKC', c), standalone)}}}"
        if unicodedata.category(c) == "Cf":
            return ""
        if c < "ƀ" and c not in _NOT_IN_T1:
            return c
    whole = "".join(_TEXT.get(part, part) for part in c + marks)
    return rf"{OTHER_SCRIPT}{{{whole}}}{{{ord((c + marks)[-1]):04X}}}" if standalone else whole


def escaped(text: str, standalone: bool = False) -> str:
    """In a `standalone` report, a macro of its preamble finds a font for each character of another script."""
    parts, run = list[str](), 0
    for c, marks in re.findall("(.)([\u0300-\u036f\u20d0-\u20ff]*)", cleaned(text)):
        run = 0 if c == " " else run + 1
        # An empty group keeps -- and ,, from becoming ligatures.
        parts += ["{}"] * (c in "-,'" and parts[-1:] == [c])
        parts += [r"\allowbreak{}"] * (standalone and run > _LONGEST_WORD and c.isascii())
        parts.append(_character(c, marks, standalone))
    return "".join(parts)


def in_math(text: str) -> str:
    """Text in math mode. MathJax and KaTeX read no commands inside \\text, so signs stay outside it."""
    parts = re.findall(r"([A-Za-z0-9 ,.:;()=+/']+)|(.)", cleaned(text))
    return "".join(
        rf"\text{{{plain}}}" if plain else f"{{{_MATH[other]}}}" if other in _MATH else literal(other)
        for plain, other in parts
    )


def standalone_math(tex: str) -> str:
    """A name's characters from outside ASCII each stand in a \\text of their own."""
    return re.sub(r"[^\x00-\x7f]", lambda c: escaped(c[0], standalone=True), tex)


def prose(parts: Prose | str) -> str:
    return "".join(
        f"${standalone_math(part.tex)}$" if isinstance(part, Math) else escaped(part, standalone=True)
        for part in ([parts] if isinstance(parts, str) else parts)
    )
