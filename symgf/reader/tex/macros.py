"""Expand the author's own macros, and follow `\\input`. No other command is carried out."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import takewhile
from pathlib import Path
from typing import Any

from ..._errors import InputError
from .files import MOST_BYTES, File, opened
from .groups import Groups
from .tokens import Definition, NewCommand, Place, TeX, Token, text_of, tokens_of

# Stands in the stream for an `\input` that could not be read. The next token is the reason.
PROBLEM = "\\symgf@problem"
# Arbitrary: the tokens that macros may make from one token of a file, and in all for each of its characters.
_MOST_AT_ONCE, _MOST_IN_ALL = 50_000, 20
_MOST_FILES = 500
# After \let, a command keeps the meaning that it had, whatever is done to its old name.
_AS_IT_WAS = "@before"
_IN_FILE_NAMES = (Token.CC_LETTER, Token.CC_OTHER, Token.CC_SUB)
# These keep their meaning, however a file defines them.
_PROTECTED = (
    r"\begin \end \par \label \tag \\ \[ \] \( \) \section \subsection \chapter \left \right \nonumber \vec"
    r" \hat \Re \Im \sin \cos \tan \exp \sum \int \frac \sqrt \nabla \partial \overline \bar"
)
_DISPLAYS = ("equation", "align", "eqnarray", "gather", "multline", "subequations")


class Macros(TeX):
    """A stack of tokens, from which plasTeX's macros take their arguments."""

    def __init__(self, folders: Iterable[Path] = ()) -> None:
        self._folders = [folder.resolve() for folder in folders]
        self._stack: list[Token] = []
        self._macros: dict[str, Any] = {}
        self._groups = Groups(self._macros)
        # For each file, those through which it came to be read.
        self._chains: dict[File, tuple[Path, ...]] = {}
        self._fixed = set(_PROTECTED.split())
        self._inputs: list[Path] = []
        self._size = self._made = self._made_at_once = 0
        self._last: Place | None = None
        # For each open conditional, whether it is known to be true. Of any other, both branches are read.
        self._branches: list[bool] = []

    def itertokens(self) -> Iterator[Token]:
        while self._stack:
            self._last = self._stack[-1].place
            yield self._stack.pop()

    def pushToken(self, token: Token) -> None:
        self._stack.append(token)

    def readArgument(self, spec: str | None = None, default: Any = None, **_: Any) -> Any:
        while self._stack and self._stack[-1] == " ":
            self._stack.pop()
        tokens, _source = self.readGrouping(spec) if spec else self.readToken()
        return default if tokens is None else tokens

    def source(self, tokens: Any) -> str:
        return ""

    def expanded(self, file: File) -> list[Token]:
        """Its definitions stay in force for the files that follow."""
        self._push(file)
        result: list[Token] = []
        for token in self.itertokens():
            if not token.is_command:
                if token == "{":
                    is_argument = result and (
                        result[-1] in "}]" or (result[-1].is_command and result[-1] != "\\par")
                    )
                    self._groups.open("{", is_local=not is_argument)
                elif token == "}":
                    self._groups.close("{")
                result.append(token)
            elif token in self._macros:
                self._expand(token, self._macros[token])
            elif token in _COMMANDS:
                _COMMANDS[token](self, token)
            elif token in ("\\begin", "\\end"):
                result += self._environment(token)
            elif token.endswith(_AS_IT_WAS):
                result.append(Token(token.removesuffix(_AS_IT_WAS), token.catcode, token.place))
            else:
                self._branches += [False] * _is_conditional(token)
                result.append(token)
        return result

    def fix(self, definitions: Iterable[str]) -> None:
        """Make these definitions, which no file can then change."""
        for text in definitions:
            before = dict(self._macros)
            self.expanded(File("a declaration", text))
            self._fixed |= {name for name, macro in self._macros.items() if before.get(name) is not macro}

    def _push(self, file: File) -> None:
        self._size += len(file.text)
        if self._size > MOST_BYTES:
            raise InputError(f"with {file.name}, the files hold more than {MOST_BYTES // 10**6} MB")
        # An argument that lacks its closing brace takes this in, and so does not pass for a formula.
        end = Token("\\par", Token.CC_ESCAPE, Place(file, len(file.text), len(file.text)))
        self._stack += [end, *reversed(tokens_of(file))]

    def _expand(self, use: Token, macro: Any) -> None:
        if not use.is_from_body:
            self._made_at_once = 0
        self._last = use.place
        # plasTeX would drop what stands in place of the characters with which a \\def's use must begin.
        start = [*takewhile(lambda token: token != "#", macro.args)] if isinstance(macro, Definition) else []
        try:
            if start != self._stack[: -len(start) - 1 : -1]:
                raise ValueError
            body = macro.invoke(self) or []
        except ValueError:
            body = [Token(use + "@malformed", use.catcode, use.place)]
        last = self._last if self._last.file is use.place.file else use.place
        place = use.place._replace(end=max(use.place.end, last.end))
        for token in reversed(body):
            is_body = getattr(token, "place", None) is None
            self._stack.append(Token(token, token.catcode, place) if is_body else token)
            self._stack[-1].is_from_body |= is_body
        self._made += len(body) + 1
        self._made_at_once += sum(getattr(token, "place", None) is None for token in body) + 1
        if self._made_at_once > _MOST_AT_ONCE or self._made > 2 * _MOST_AT_ONCE + _MOST_IN_ALL * self._size:
            raise InputError(f"{use.place}: the macro {use} expands without end")

    def _word(self, spec: str | None = None) -> str:
        return text_of(self.readArgument(spec, []))

    def _spend(self, tokens: int, refusal: str) -> None:
        self._made += tokens
        if self._made > 2 * _MOST_AT_ONCE + _MOST_IN_ALL * self._size:
            raise InputError(refusal)

    def _report(self, command: Token, reason: str) -> None:
        self._stack += [
            Token(reason, Token.CC_OTHER, command.place),
            Token(PROBLEM, command.catcode, command.place),
        ]

    def _body(self, command: Token) -> list[Token] | None:
        """None if it has no closing brace, in which case it takes only the rest of its line."""
        self._skip(" ")
        depth = count = 0
        for count, token in enumerate(reversed(self._stack), 1):
            depth += (token == "{") - (token == "}")
            if depth <= 0:
                return list(self.readArgument(default=[]))
            if count > _MOST_AT_ONCE:
                break
        self._spend(count, f"{command.place}: too many definitions have no closing brace")
        end = command.place.file.text.find("\n", command.place.start) % (len(command.place.file.text) + 1)
        while self._stack and self._stack[-1] != "\\par" and self._stack[-1].place.start < end:
            self._stack.pop()
        self._report(command, f"a brace of this {command} is not closed")
        return None

    def _define(self, name: str, body: list[Token] | None, count: str = "", default: Any = None) -> None:
        if name not in self._fixed and body is not None:
            fields = {"definition": _unplaced(body), "opt": default and _unplaced(default)}
            fields["nargs"] = int(count) if count in tuple("123456789") else 0
            self._groups.define(name, type("Macro", (NewCommand,), fields)())

    def _skip(self, character: str) -> None:
        while self._stack and self._stack[-1] in (character, " "):
            self._stack.pop()

    def _newcommand(self, command: Token) -> None:
        self._skip("*")
        name, count, default = self._word(), self._word("[]"), self.readArgument("[]")
        body = self._body(command)
        if command != "\\providecommand" or name not in self._macros:
            self._define(name, body, count, default)

    def _newenvironment(self, command: Token) -> None:
        self._skip("*")
        name, count, default = self._word(), self._word("[]"), self.readArgument("[]")
        opening = self._body(command)
        closing = None if opening is None else self._body(command)
        if name.rstrip("*") not in _DISPLAYS:
            self._define(f"\\begin{{{name}}}", opening, count, default)
            self._define(f"\\end{{{name}}}", closing)

    def _def(self, command: Token) -> None:
        name, parameters = self._word(), []
        while self._stack and self._stack[-1] not in ("{", "\\par"):
            parameters.append(self._stack.pop())
        body = self._body(command)
        if name not in self._fixed and body is not None:
            fields = {"definition": _unplaced(body), "args": parameters}
            macro = type("Macro", (Definition,), fields)()
            self._groups.define(name, macro, is_global=command in ("\\gdef", "\\xdef"))

    def _let(self, command: Token) -> None:
        name = self._word()
        self._skip("=")
        if self._stack and (target := self._stack.pop()) != "\\relax" and name not in self._fixed:
            if target in self._macros:
                self._groups.define(name, self._macros[target])
            elif target.is_command and target not in (*_COMMANDS, "\\begin", "\\end"):
                self._define(name, [Token(target + _AS_IT_WAS, target.catcode, target.place)])
            else:
                self._define(name, [target])

    def _operator(self, command: Token) -> None:
        self._skip("*")
        name, word = self._word(), self._body(command)
        self._define(name, word and [*_typed("\\operatorname{"), *word, *_typed("}")])

    def _delimiters(self, command: Token) -> None:
        name, left, right = self._word(), self.readArgument(default=[]), self.readArgument(default=[])
        body = [*_typed("\\left"), *left, *_typed("#2\\right"), *right]
        self._define(name, body, "2", _typed(" "))
        if name not in self._fixed:
            self._macros[name] = _Starred(self._macros[name])

    def _iffalse(self, command: Token) -> None:
        depth, skipped = 1, []
        for token in self.itertokens():
            skipped.append(token)
            depth += _is_conditional(token)
            depth -= token == "\\fi" or (token == "\\else" and depth == 1)
            if not depth:
                self._branches += [False] * (token == "\\else")
                return
        self._spend(len(skipped), f"{command.place}: too many conditionals have no \\fi")
        self._stack += reversed(skipped)
        self._report(command, "this conditional has no \\fi")

    def _iftrue(self, command: Token) -> None:
        self._branches.append(True)

    def _else(self, command: Token) -> None:
        if self._branches[-1:] == [True]:
            self._branches.pop()
            self._iffalse(command)

    def _fi(self, command: Token) -> None:
        del self._branches[-1:]

    def _newif(self, command: Token) -> None:
        name = self._word()
        if not _is_conditional(name):
            return
        self._define(name, _typed("\\iffalse"))
        for value in ("true", "false"):
            self._define(f"\\{name[3:]}{value}", _typed(f"\\def{name}{{\\if{value}}}"))

    def _document_command(self, command: Token) -> None:
        """Of xparse's arguments, those that \\newcommand has too."""
        name, kinds, body = self._word(), self._word().replace(" ", ""), self._body(command)
        if found := re.fullmatch(r"(?:O\{([^{}]*)\})?(m*)", kinds):
            default = None if found[1] is None else _typed(found[1] or "{}")
            self._define(name, body, str(len(found[2]) + (default is not None)), default)

    def _environment(self, command: Token) -> list[Token]:
        name = self._word()
        whole = Token(
            f"{command}{{{name}}}",
            command.catcode,
            command.place._replace(end=(self._last or command.place).end),
        )
        whole.is_from_body = command.is_from_body
        if whole in self._macros:
            self._expand(whole, self._macros[whole])
            return []
        if name != "document":
            (self._groups.open if command == "\\begin" else self._groups.close)(name)
        return [whole]

    def _group(self, command: Token) -> None:
        (self._groups.open if command in ("\\begingroup", "\\bgroup") else self._groups.close)("group")

    def _global(self, command: Token) -> None:
        self._groups.is_next_global = True

    def _input(self, command: Token) -> None:
        self._skip(" ")
        letters = []
        while self._stack and self._stack[-1].catcode in _IN_FILE_NAMES:
            letters.append(self._stack.pop())
        letters = letters or self.readArgument(default=[])
        name = "".join(letters).strip()
        try:
            path = self._found(name, (".tex", ""))
            file = command.place.file
            chain = (*self._chains.get(file, ()), Path(file.name).resolve())
            if path.resolve() in chain:
                raise InputError("it reads itself")
            if len(self._inputs) > _MOST_FILES:
                raise InputError(f"more than {_MOST_FILES} files are read")
            self._inputs.append(path)
            self._chains[inner := opened(path)] = chain
            self._push(inner)
        except InputError as error:
            if self._size > MOST_BYTES:
                raise
            self._report(command, f"{command}{{{name}}} is not read: {error}")

    def _package(self, command: Token) -> None:
        """Only one that lies beside the file, for its macros."""
        self._word("[]")
        for name in reversed(self._word().split(",")):
            try:
                path = self._found(name.strip(), (".sty",))
            except InputError:
                continue
            if path not in self._inputs:
                self._inputs.append(path)
                self._push(opened(path))

    def _found(self, name: str, suffixes: tuple[str, ...]) -> Path:
        try:
            paths = [(folder / (name + suffix)).resolve() for folder in self._folders for suffix in suffixes]
            inside = [path for path in paths if any(map(path.is_relative_to, self._folders))]
            found = next((path for path in inside if path.is_file()), None)
        except (OSError, ValueError, RuntimeError):
            raise InputError("that is no name of a file") from None
        if found is None:
            raise InputError("there is no such file" if inside else "it lies outside the paper's folder")
        return found.relative_to(Path.cwd()) if found.is_relative_to(Path.cwd()) else found


class _Starred:
    def __init__(self, macro: Any) -> None:
        self.macro = macro

    def invoke(self, macros: Macros) -> Any:
        macros._skip("*")
        return self.macro.invoke(macros)


def _is_conditional(token: str) -> bool:
    return token.startswith("\\if") and token not in ("\\iff", "\\ifthenelse")


def _unplaced(tokens: list[Token]) -> list[Token]:
    return [Token(token, token.catcode, None) for token in tokens]  # type: ignore[arg-type]


def _typed(text: str) -> list[Token]:
    return tokens_of(File("", text))


_COMMANDS: dict[str, Callable[[Macros, Token], None]] = {
    name: method
    for names, method in (
        (r"\newcommand \renewcommand \providecommand \DeclareRobustCommand", Macros._newcommand),
        (r"\newenvironment \renewenvironment", Macros._newenvironment),
        (r"\def \gdef \edef \xdef", Macros._def),
        (r"\let", Macros._let),
        (r"\DeclareMathOperator", Macros._operator),
        (r"\DeclarePairedDelimiter", Macros._delimiters),
        (r"\NewDocumentCommand \RenewDocumentCommand \DeclareDocumentCommand", Macros._document_command),
        (r"\begingroup \endgroup \bgroup \egroup", Macros._group),
        (r"\global", Macros._global),
        (r"\newif", Macros._newif),
        (r"\iffalse", Macros._iffalse),
        (r"\iftrue", Macros._iftrue),
        (r"\else", Macros._else),
        (r"\fi", Macros._fi),
        (r"\input \include \subfile", Macros._input),
        (r"\usepackage \RequirePackage", Macros._package),
    )
    for name in names.split()
}
