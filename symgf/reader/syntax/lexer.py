"""Give each token its part in the grammar. Sizes and spaces go, and each bar is told to open or close."""

import re
from collections.abc import Iterator, Sequence

from . import physics
from .items import Unclosed, Unreadable
from .vocabulary import (
    ELLIPSES,
    GREEK,
    SIGNS,
    SPACES,
    SPELT,
    STYLES,
    SWITCHES,
    TEXTS,
    WITH_UNSEEN_ARGUMENT,
    WORDS,
    canonical,
)

_SIZE = re.compile(r"\\(?:left|right|[bB]igg?[lrm]?)")
_OPENERS = {
    "(": "(",
    "[": "[",
    r"\{": r"\{",
    r"\lvert": "|",
    r"\langle": "<",
    r"\lfloor": "floor",
    r"\lceil": "ceil",
}
_CLOSERS = {
    ")": "(",
    "]": "[",
    r"\}": r"\{",
    r"\rvert": "|",
    r"\rangle": "<",
    r"\rfloor": "floor",
    r"\rceil": "ceil",
}
_MATRIX_FENCES = {"pmatrix": "(", "bmatrix": "[", "Bmatrix": r"\{", "vmatrix": "|"}
# Arbitrary: the brackets and braces that may be open at once, and the tokens of one formula.
_MOST_DEPTH, _MOST_TOKENS = 60, 50_000


def _as_text(token: str) -> str:
    """Braces and fonts print nothing."""
    return " " if token in (*SPACES, r"\quad") else "" if token in ("{", "}", *TEXTS, *SWITCHES) else token


class Lexer:
    """Yields pairs of a terminal's name and a text."""

    def __init__(self, tokens: Sequence[str]) -> None:
        if len(tokens) > _MOST_TOKENS:
            raise Unreadable(f"the formula has more than {_MOST_TOKENS} characters")
        self.stack = [str(token) for token in reversed(tokens)]
        self.out: list[tuple[str, str]] = []
        # What is open, with the place in `out` at which it opened.
        self.open: list[tuple[str, int]] = []

    def terminals(self) -> list[tuple[str, str]]:
        while self.stack:
            self.out += self._next(canonical(self.stack.pop()))
            if len(self.open) > _MOST_DEPTH:
                raise Unreadable(f"the formula is nested more than {_MOST_DEPTH} deep")
        self._drop_null_fences()
        if self.open:
            name = "a brace" if self.open[-1][0] == "{" else f"`{self.open[-1][0]}`"
            raise Unclosed(f"{name} is not closed")
        return [terminal for terminal in self.out if terminal[0]]

    def _next(self, token: str) -> Iterator[tuple[str, str]]:
        if token in SPACES:
            return
        if _SIZE.fullmatch(token):
            yield from self._sized(token)
        elif token in _OPENERS or token == "{":
            yield self._opening(_OPENERS.get(token, "{"))
        elif token in _CLOSERS or token == "}":
            yield from self._closing(_CLOSERS.get(token, "{"), token)
        elif token == "|":
            yield from self._bar()
        elif token.startswith(("\\begin{", "\\end{")):
            yield from self._table(token)
        elif token in TEXTS:
            yield from self._text()
        elif token in SPELT:
            self.stack += reversed(SPELT[token])
        elif token in physics.NAMES:
            if token == r"\div" and self.out[-1:] and self.out[-1][0] == "DIGIT":
                raise Unreadable("÷ is not read: write a fraction")
            physics.expand(token, self.stack)
        elif token in WITH_UNSEEN_ARGUMENT or token == r"\hspace":
            physics.argument(self.stack)
            yield from [("SIGN", r"\quad")] * (token == r"\hspace")
        elif token in (r"\overset", r"\stackrel", r"\underset", r"\underbrace", r"\overbrace"):
            self._decorated(token)
        elif token == r"\symgf@substack":
            self.stack += reversed(
                [r"\begin{substack}", *(physics.argument(self.stack) or ()), r"\end{substack}"]
            )
        else:
            yield self._plain(token)

    def _plain(self, token: str) -> tuple[str, str]:
        following = self._following()
        if (token, following) in ((":", "="), (r"\not", "="), (r"\not", r"\in")):
            return "SIGN", ":=" if self.stack.pop() and token == ":" else {"=": r"\ne"}.get(
                following, r"\notin"
            )
        if (token, following) == ("=", ":"):
            self.stack.pop()
            return "SIGN", "=:"
        if token == "." and self.stack[-2:] == [".", "."]:
            del self.stack[-2:]
            return "SIGN", ELLIPSES
        if token == "\\\\" and following == "[" and re.match(r"\[-?[\d.]+(pt|ex|em|[mc]m)\]", self._ahead()):
            physics.argument(self.stack, "[]")
        if token in STYLES or token in SWITCHES:
            if following == "*":
                self.stack.pop()
            return ("STYLE", STYLES[token]) if token in STYLES else ("SWITCH", SWITCHES[token])
        if token in ("_", "^", "'", r"\frac", r"\sqrt", r"\binom"):
            if token == r"\sqrt" and (index := physics.argument(self.stack, "[]")) is not None:
                self.stack += reversed(["{", *index, "}"])
                return "NTH_ROOT", token
            return {"_": "SUB", "^": "SUP", "'": "PRIME"}.get(token, token[1:].upper()), token
        if token.isascii() and (token.isdigit() or (token == "." and following.isdigit())):
            return "DIGIT", token
        if token in SIGNS or token == ".":
            return "SIGN", token
        if token in GREEK or (token.isascii() and token.isalpha()):
            return "LETTER", token
        if token[1:] in WORDS.split():
            return "WORD", token[1:]
        if token.startswith("\\"):
            raise Unreadable(f"the macro {token} is not known", rf"\newcommand{{{token}}}{{…}}")
        raise Unreadable(f"the character {token} has no meaning here")

    def _following(self) -> str:
        while self.stack and self.stack[-1] == " ":
            self.stack.pop()
        return canonical(self.stack[-1]) if self.stack else ""

    def _ahead(self) -> str:
        return "".join(reversed(self.stack[-12:]))

    def _opening(self, bracket: str) -> tuple[str, str]:
        self.open.append((bracket, len(self.out)))
        return ("BRACE", "{") if bracket == "{" else ("OPEN", bracket)

    def _drop_null_fences(self) -> None:
        """A `\\left.` that no bar closes only balances a bracket that spans rows."""
        while self.open and self.open[-1][0] == ".":
            self.out[self.open.pop()[1]] = "", ""

    def _closing(self, bracket: str, token: str) -> Iterator[tuple[str, str]]:
        self._drop_null_fences()
        if not self.open or self.open[-1][0] != bracket:
            inner = f"`{self.open[-1][0]}` is closed by" if self.open else "nothing is opened for"
            raise Unreadable(f"{inner} `{token}`")
        self.open.pop()
        yield ("UNBRACE", "}") if bracket == "{" else ("CLOSE", token)

    def _sized(self, size: str) -> Iterator[tuple[str, str]]:
        side = "open" if size == r"\left" or size[-1] == "l" else "close" if size[-1] in "tr" else ""
        following = self._following()
        if following == "." and side:
            self.stack.pop()
            is_cases = self.out[-1:] and self.out[-1][0] == "END" and self.open and self.open[-1][0] == r"\{"
            if side == "open":
                yield self._opening(".")
            elif is_cases and self.out[self.open[-1][1] + 1][0] == "BEGIN":
                start = self.open.pop()[1]
                self.out[start : start + 2] = ("", ""), ("BEGIN", "cases")
        elif following in ("<", ">") and side:
            self.stack[-1] = r"\langle" if following == "<" else r"\rangle"
        elif following == "|" and side == "open":
            self.stack[-1] = r"\lvert"
        elif following == "|" and side == "close":
            self.stack.pop()
            yield from self._bar(is_closing=True)

    def _bar(self, is_closing: bool = False) -> Iterator[tuple[str, str]]:
        last = self.out[-1] if self.out else ("SIGN", "")
        follows_operand = last[0] in ("LETTER", "DIGIT", "CLOSE", "UNBRACE", "PRIME", "END") or last[1] in (
            "!", "*", r"\prime", r"\infty",
        )  # fmt: skip
        innermost = self.open[-1][0] if self.open else ""
        if (innermost == "|" and (follows_operand or is_closing)) or (innermost == "." and is_closing):
            self.open.pop()
            yield "CLOSE", "|"
        elif self._following() in ("_", "^") and (follows_operand or is_closing):
            yield "SIGN", "|"
        elif last[0] == "END" and innermost == "(":
            yield "SIGN", r"\mid"
        else:
            yield self._opening("|")

    def _table(self, token: str) -> Iterator[tuple[str, str]]:
        name = token[token.index("{") + 1 : -1].rstrip("*")
        fence = _MATRIX_FENCES.get(name)
        if token.startswith("\\end"):
            self._drop_null_fences()
            if not self.open or self.open.pop()[0] != "\\begin":
                raise Unreadable(f"{token} comes before a bracket is closed")
            yield "END", name
            yield from [("CLOSE", "")] * bool(fence)
            return
        if name in ("array", "subarray"):
            physics.argument(self.stack, "[]")
            physics.argument(self.stack)
        self.open.append(("\\begin", len(self.out)))
        yield from [("OPEN", fence)] if fence else []
        yield (
            "BEGIN",
            "cases" if name.endswith("cases") else "rows" if name in ("aligned", "split") else "matrix",
        )

    def _text(self) -> Iterator[tuple[str, str]]:
        inner = physics.argument(self.stack) or []
        if inner[:1] and inner[0] in (r"\boldmath", r"\bf"):
            self.stack += reversed([r"\mathbf", "{", *(token for token in inner[1:] if token != "$"), "}"])
            return
        if "$" in inner:
            # Formulas within the text come out of it.
            parts = "\0".join(inner).split("$")
            for j, part in reversed([*enumerate(parts)]):
                tokens = [token for token in part.split("\0") if token]
                self.stack += reversed(tokens if j % 2 else [r"\text", "{", *tokens, "}"])
        elif words := "".join(map(_as_text, inner)).strip():
            yield "TEXT", words

    def _decorated(self, token: str) -> None:
        first = physics.argument(self.stack) or (self.stack[-1:] and [self.stack.pop()])
        if token.endswith("brace"):
            if self._following() in ("_", "^"):
                self.stack.pop()
                if physics.argument(self.stack) is None and self.stack:
                    self.stack.pop()
            self.stack += reversed(["{", *first, "}"])
            return
        mark = [canonical(t) for t in first if _as_text(t).strip()]
        accents = {
            r"\leftrightarrow": r"\overleftrightarrow",
            r"\sim": r"\tilde",
            "=": r"\overleftrightarrow",
            r"\to": r"\vec",
            r"\rightharpoonup": r"\vec",
            r"\circ": r"\mathring",
        }
        base = physics.argument(self.stack) or (self.stack[-1:] and [self.stack.pop()])
        if len(mark) == 1 and mark[0] in accents:
            self.stack += reversed([accents[mark[0]], "{", *base, "}"])
        elif [t for t in base if t != " "] == ["="] and ("def" in "".join(mark) or mark == [r"\Delta"]):
            self.stack.append(r"\coloneqq")
        else:
            raise Unreadable(f"this {token} is not understood")
