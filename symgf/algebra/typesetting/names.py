"""Names as an author sets them: `theta0` is θ₀. Nothing in a name reaches LaTeX as a command of its own."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from .layout import concatenated

_GREEK_NAMES = (
    "alpha beta gamma delta varepsilon epsilon zeta eta theta vartheta iota kappa varkappa lambda mu nu xi "
    "pi varpi rho varrho sigma varsigma tau upsilon varphi phi chi psi omega "
    "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega ell hbar"
)
LETTERS = dict(zip("αβγδεϵζηθϑικϰλμνξπϖρϱσςτυφϕχψωΓΔΘΛΞΠΣΥΦΨΩℓℏ", _GREEK_NAMES.split(), strict=True))
_COMMANDS = {key: "\\" + name for letter, name in LETTERS.items() for key in (letter, name, "\\" + name)}
_COMMANDS |= {"lamda": r"\lambda", "\N{MICRO SIGN}": r"\mu", "\N{OHM SIGN}": r"\Omega"}
_SIGNS = {c: "\\" + c for c in "#$%&_{} "} | {
    "\\": r"\backslash ",
    "^": r"{\wedge}",
    "~": r"{\sim}",
    "*": r"{\ast}",
    "|": r"{\vert}",
    "`": r"\text{‘}",
    "'": r"\text{’}",
    '"': r"\text{”}",
    "-": r"\text{-}",
}
_IN_SCRIPTS = {c: c for c in "+-(),=<>"} | {"*": r"\ast", " ": r"\,", "'": "{}'"}
_IN_SCRIPTS |= {"\\" + name: "\\" + name for name in ("pm", "mp", "perp", "parallel", "infty")}

_WORD = r"\\?[^\W\d_]+"
_ACCENTED = rf"\\(?P<accent>hat|bar|tilde|dot|vec|mathbf|mathcal|mathrm|boldsymbol)\{{(?P<inner>{_WORD})\}}"
_PART = re.compile(r"('+)|(__|_|\^)(\{[^{}]+\}|[^_^'{}]+)")
_NAME = re.compile(rf"(?:{_ACCENTED}|(?P<stem>{_WORD}))(?P<digits>[0-9]*)(?P<parts>(?:{_PART.pattern})*+)")
_SMALL = re.compile("([₀-₎ₐ-ₜᵢ-ᵪⱼ]+)|([⁰-ⁿ¹²³]+)")


@dataclass(frozen=True)
class Name:
    base: str
    subscripts: tuple[str, ...] = ()
    superscript: str = ""
    primes: int = 0
    # False of a name such as "a+b", which needs brackets to be seen as one thing.
    is_word: bool = True

    @property
    def tex(self) -> str:
        below = f"_{{{indices(self.subscripts)}}}" if self.subscripts else ""
        if not self.superscript:
            return self.base + below + "'" * self.primes
        primes = r"\prime" * self.primes
        # After an index, a prime would seem to belong to that index.
        is_closed = self.superscript.endswith(")") or not primes
        above = self.superscript + primes if is_closed else rf"{primes}\,{self.superscript}"
        return f"{self.base}{below}^{{{above}}}"

    def of_rank(self, rank: int) -> "Name":
        """A vector is bold, and a dyadic has a bar too."""
        if not rank:
            return self
        word = re.fullmatch(r"([A-Za-z])|\\math(?:rm|bf)\{([A-Za-z]+)\}", self.base)
        base = rf"\mathbf{{{word[1] or word[2]}}}" if word else rf"\boldsymbol{{{self.base}}}"
        return replace(self, base=r"\bar{" * (rank - 1) + base + "}" * (rank - 1))

    def variant(self, count: int) -> "Name":
        """This name with a distinguishing accent, for the `count`th other thing that would print alike."""
        if count > 3:
            return replace(self, superscript=f"{self.superscript}[{count + 1}]")
        accent = ("", "widetilde", "check", "breve")[count]
        return replace(self, base=rf"\{accent}{{{self.base}}}") if accent else self


def indices(items: Sequence[str]) -> str:
    """Side by side if each is one letter, and otherwise with commas."""
    single = all(re.fullmatch(r"(\\[A-Za-z]+|\w|\\mathrm\{\w\})'*", item) for item in items)
    return (" " if single and sum(item.isdigit() for item in items) < 2 else ",").join(items)


def literal(text: str) -> str:
    """Escape text for math mode, in the few commands that LaTeX, MathJax and KaTeX all read alike."""

    def character(c: str) -> str:
        if c in _COMMANDS or c in _SIGNS:
            return _COMMANDS.get(c) or _SIGNS[c]
        if not c.isprintable():
            return rf"\langle U{ord(c):04X}\rangle "
        return c if c.isascii() and c.isalnum() else f"{{{c}}}" if c.isascii() else rf"\text{{{c}}}"

    return rf"\mathrm{{{concatenated(map(character, text))}}}"


def _word(word: str) -> str:
    if (change := re.fullmatch("([Dd]elta)(.+)", word)) and (len(change[2]) == 1 or change[2] in _COMMANDS):
        return rf"{{\{change[1]} {_word(change[2])}}}"
    return _COMMANDS.get(word) or (word if len(word) == 1 and word.isascii() else literal(word))


def _script(text: str) -> str:
    def token(word: str) -> str:
        if re.fullmatch("[0-9]+|[a-z]{2}", word) and word not in _COMMANDS:
            return word
        return _IN_SCRIPTS.get(word) or (_word(word) if word[-1].isalpha() else literal(word))

    words = re.findall(r"\\?[A-Za-z]+|[0-9]+|.", text.removeprefix("{").removesuffix("}"), re.DOTALL)
    return concatenated(map(token, words)).replace("<", "{<}")


def _spelt_out(small: re.Match[str]) -> str:
    return ("_" if small[1] else "^") + "{" + unicodedata.normalize("NFKC", small[0]).replace("−", "-") + "}"


@lru_cache(maxsize=2**12)
def parse_name(text: str) -> Name:
    found = _NAME.fullmatch(_SMALL.sub(_spelt_out, text.replace("′", "'").replace("″", "''")))
    stem = found and (found["stem"] or found["inner"])
    if not found or not stem or (stem[0] == "\\" and stem not in _COMMANDS):
        return Name(literal(text or '""'), is_word=False)
    accent, primes = found["accent"], 0
    suffixed = re.fullmatch("(.+)(hat|bar|tilde|prime)", stem)
    if (
        suffixed
        and not accent
        and stem not in _COMMANDS
        and (len(suffixed[1]) == 1 or suffixed[1] in _COMMANDS)
    ):
        stem, accent = suffixed.groups()
        accent, primes = (None, 1) if accent == "prime" else (accent, 0)
    if (
        accent
        and accent.startswith("math")
        and not re.fullmatch("[A-Z]" if "cal" in accent else "[A-Za-z]+", stem)
    ):
        accent = None
    base = _word(stem) if not accent else rf"\{accent}{{{stem if 'math' in accent else _word(stem)}}}"
    below, above = [found["digits"]] if found["digits"] else [], list[str]()
    for marks, sign, script in _PART.findall(found["parts"]):
        primes += len(marks)
        if sign:
            (below if sign == "_" else above).append(_script(script))
    return Name(base, tuple(below), ",".join(above), primes)


_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_SCRIPT = rf"([_^])({_GROUP}|#[1-9]|\\[A-Za-z]+|\w)"
_TEMPLATE = re.compile(rf"((?:[^_^{{}}]|{_GROUP})+)((?:{_SCRIPT}){{0,2}})")


def parse_template(template: str, parameters: Sequence[str]) -> Name | None:
    """The name in a family's entry, such as ``h_{#1}^{(1)}``, with its parameters. None if malformed."""
    found = _TEMPLATE.fullmatch(template)
    slots = re.findall(r"#(.?)", template)
    if not found or not all(slot.isdigit() and 0 < int(slot) <= len(parameters) for slot in slots):
        return None

    def filled(text: str) -> str:
        parts = re.split("#([1-9])", text)
        return concatenated(parameters[int(p) - 1] if j % 2 else p for j, p in enumerate(parts))

    pairs = re.findall(_SCRIPT, found[2])
    scripts = {sign: filled(text[1:-1] if text[0] == "{" else text) for sign, text in pairs}
    if len(scripts) < len(pairs):
        return None
    return Name(filled(found[1]), (scripts["_"],) if "_" in scripts else (), scripts.get("^", ""))
