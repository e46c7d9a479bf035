"""Estimate how wide TeX sets a displayed formula, in ems of Computer Modern. It errs on the wide side."""

import re
import unicodedata
from functools import lru_cache

_TOKEN = re.compile(r"\\(?:begin|end)\{\w+\}|\\\\\[\w+\]|\\[A-Za-z]+|\\.|\S", re.DOTALL)
_WIDTHS = {
    token: width
    for width, tokens in {
        0.0: r"\limits \displaystyle \right. \left. \middle",
        0.17: r"\, \bigl \bigr",
        0.3: r"' \prime ! . \; \vert \lvert \rvert |",
        0.37: r"~ i l t \left \right \biggl \biggr",
        0.4: "( ) [ ]",
        0.48: r", ; c e f j o r s z \{ \} / 0 1 2 3 4 5 6 7 8 9 \theta",
        0.75: r"w \cdot",
        0.9: r"m H K N X \nabla \Omega",
        1.1: r"M W \quad \infty",
        1.23: r"+ - \times \otimes \wedge \vee \pm \in \int",
        1.34: r"= < > \le \ge \ne \approx",
        1.62: r"\sum \prod \to \mapsto",
        2.0: r"\qquad",
    }.items()
    for token in tokens.split()
}
_FACES = {r"\mathbf": 1.12, r"\boldsymbol": 1.15, r"\mathrm": 0.95, r"\text": 0.95, r"\mathcal": 1.05}
_FACES |= dict.fromkeys(
    [r"\hat", r"\bar", r"\tilde", r"\widetilde", r"\check", r"\breve", r"\dot", r"\mathbb"], 1.0
)
_WORDS = re.compile(r"\\(?:(?:arc)?(?:sin|cos|tan|cot|sec|csc)h?|exp|ln|log|arg|max|min|lim)")
_TEXT = re.compile(r"\\text\{[^{}]*\}")
# Arbitrary: the width of a script relative to text. TeX's own ratio is 0.7, so this errs on the wide side.
_SCRIPT = 0.8


@lru_cache(maxsize=2**14)
def width_of(tex: str) -> float:
    # TeX ignores spaces in mathematics, but sets those in text.
    spaced = _TEXT.sub(lambda text: text[0].replace(" ", "~"), tex)
    return _row(_TOKEN.findall(spaced)[::-1], in_script=False)


def _row(tokens: list[str], in_script: bool) -> float:
    """Up to the end of the group or the environment, which may be a table. Tokens are taken off the end."""
    columns, column, width, base = [0.0], 0, 0.0, ""
    while tokens and (token := tokens.pop()) != "}" and not token.startswith(r"\end"):
        if token == "&" or token.startswith(r"\\"):
            column, width = column + 1 if token == "&" else 0, 0.0
            columns += [0.0] * (column + 1 - len(columns))
        elif token in "_^":
            script = _item(tokens.pop(), tokens, True) if tokens else 0.0
            if len(tokens) > 1 and tokens[-1] in "_^":
                tokens.pop()
                script = max(script, _item(tokens.pop(), tokens, True))
            is_limit = base in (r"\sum", r"\prod", r"\lim")
            width += max(0.0, _SCRIPT * script - 1.4) if is_limit else _SCRIPT * script + 0.05
        else:
            width, base = width + _item(token, tokens, in_script), token
        columns[column] = max(columns[column], width)
    return sum(columns) + sum(map(bool, columns[1:]))


def _item(token: str, tokens: list[str], in_script: bool) -> float:
    def argument() -> float:
        return _item(tokens.pop(), tokens, in_script) if tokens else 0.0

    if token == "{" or token.startswith(r"\begin"):
        return _row(tokens, in_script) + (0 if token in ("{", r"\begin{aligned}") else 1.8)
    if token in (r"\frac", r"\binom"):
        return max(argument(), argument()) + (0.25 if token == r"\frac" else 1.5)
    if token == r"\sqrt":
        return argument() + 1.0
    if token == r"\operatorname":
        return argument() + 0.2
    if token in _FACES:
        return _FACES[token] * argument()
    if token in _WIDTHS:
        # Scripts have no space about their signs.
        return min(_WIDTHS[token], 0.8) if in_script and 1.2 < _WIDTHS[token] < 1.4 else _WIDTHS[token]
    if _WORDS.fullmatch(token):
        return 0.45 * len(token) - 0.2
    if len(token) == 1 and unicodedata.east_asian_width(token) in "WF":
        return 1.1
    return 0.8 if token.lstrip("\\")[:1].isupper() else 0.6
