"""The functions that can be read. Each is recognised by the form in which the printer sets it."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

import sympy as sp

from ...algebra.fields import det, trace
from ...algebra.functions import ALIAS_OF, BUILTIN_MEMBERS, ferrers_q, member_of
from ...algebra.latex import OPERATORS, Printer
from ...algebra.theory import Theory
from ...algebra.tree import call
from ..syntax import Item, Items, Kind, Unreadable, is_sign, parsed, sign
from .names import Stem, arguments_of, indices_in, pieces_of, plain, stem_of

# Letters that no function's name holds. They stand for its arguments, in order.
_SLOTS = ("varsigma", "varpi", "varkappa", "iota", "upsilon", "hbar")
_SLOT_OF = {"\\" + name: j for j, name in enumerate(_SLOTS)}
# SymPy's functions that have a letter of their own, with the number of their arguments.
_OTHERS = {
    getattr(sp, name): count
    for count, names in {
        1: "gamma elliptic_k elliptic_e zeta LambertW fresnelc fresnels airyai airybi",
        2: "laguerre chebyshevt chebyshevu hermite expint uppergamma lowergamma beta",
        3: "gegenbauer assoc_laguerre mathieuc mathieus",
        4: "jacobi",
    }.items()
    for name in names.split()
}
# In a document these letters more often stand for something else.
_ONLY_LITERAL = (
    sp.elliptic_k, sp.elliptic_e, sp.LambertW, sp.fresnelc, sp.fresnels, sp.mathieuc, sp.mathieus,
    sp.lowergamma, sp.beta, sp.zeta, sp.chebyshevu, sp.expint, sp.hermite,
)  # fmt: skip
_DOUBTFUL = (sp.laguerre, sp.assoc_laguerre, sp.chebyshevt, sp.uppergamma)
_OTHER_SPELLINGS: dict[str, Callable[..., sp.Expr]] = {
    r"Y_{#1 #2}(#3, #4)": sp.Ynm,
    r"Q_{#1}(#2)": lambda degree, x: ferrers_q(degree, 0, x),
}
_WORDS: dict[str, Callable[..., sp.Expr]] = {
    **{
        name: getattr(sp, name)
        for name in [
            "erf",
            "erfc",
            "erfi",
            "Si",
            "Ci",
            "Ei",
            "Shi",
            "Chi",
            "li",
            "exp",
            "log",
            "sign",
            "harmonic",
        ]
    },
    **{
        name: getattr(sp, name)
        for name in ["polygamma", "polylog", "loggamma", "asec", "acsc", "acot", "asin", "acos", "atan"]
    },
    **{
        f"{a}{f}h": getattr(sp, f"a{f}h")
        for a in ("a", "ar", "arc")
        for f in ["sin", "cos", "tan", "cot", "sec", "csc"]
    },
    **{re.sub(r"\\operatorname|[\\{}]", "", tex): function for function, tex in OPERATORS.items()},
    "lg": lambda x: sp.log(x, 10),
    "arccot": sp.acot,
    "cosec": sp.csc,
    "tg": sp.tan,
    "tr": trace,
    "Tr": trace,
    "det": det,
}


class Form(NamedTuple):
    """How one function is written. `start` holds the letters before the last, as in ce_n."""

    function: Callable[..., sp.Expr]
    start: Items
    name: Item
    arguments: list[Items]
    is_only_literal: bool = False
    is_doubtful: bool = False


class Match(NamedTuple):
    form: Form
    arguments: list[Items]
    # The slots that stand in a script.
    indices: list[Items]
    # What is left of the superscript, and of the primes.
    sup: Items | None
    primes: int


def tokens_in(tex: str) -> list[str]:
    return re.findall(r"\\(?:begin|end)\{\w+\*?\}|\\[A-Za-z]+|\\.|\S", tex, re.DOTALL)


class Notation:
    def __init__(self, theory: Theory) -> None:
        self.theory, self.words = theory, _WORDS
        self.forms: dict[Stem, list[Form]] = defaultdict(list)
        counts = {solution.function: len(f.arguments) for f in theory.families for solution in f.solutions}
        counts = {**counts, **{f: len(member_of(f).family.arguments) for f in BUILTIN_MEMBERS}}
        counts |= {function: len(alias.arguments) for function, alias in ALIAS_OF.items()} | _OTHERS
        for function, count in counts.items():
            example = call(function, *sp.symbols(_SLOTS[:count]))
            self._add(function, Printer([example], theory=theory).box(example).tex)
        for template, built in _OTHER_SPELLINGS.items():
            self._add(built, re.sub(r"#(\d)", lambda slot: f"\\{_SLOTS[int(slot[1]) - 1]} ", template))
        for forms in self.forms.values():
            forms.sort(key=lambda form: (form.name.sup is None, _is_slot(form.name.sup)))

    def _add(self, function: Callable[..., sp.Expr], tex: str) -> None:
        try:
            *start, name, bracket = parsed(tokens_in(tex))
        except (Unreadable, ValueError):
            return
        if name.kind is Kind.LETTER and bracket.kind is Kind.FENCE:
            flags = function in _ONLY_LITERAL, function in _DOUBTFUL
            form = Form(function, tuple(start), name, arguments_of(bracket), *flags)
            self.forms[stem_of((*start, name)[0])].append(form)

    def matches(self, items: Items, at: int) -> Iterator[tuple[Match, int]]:
        """Each function whose call may begin there, with the place of its bracket."""
        for form in self.forms.get(stem_of(items[at]), ()):
            end = at + len(form.start) + 1
            if end < len(items) and items[end].kind is Kind.FENCE and items[end].text in ("(", "[", r"\{"):
                is_named = plain(items[at : end - 1]) == plain(form.start)
                if is_named and (match := _match(form, items[end - 1], arguments_of(items[end]))):
                    yield match, end


def _is_slot(pattern: Items | None) -> bool:
    return pattern is not None and len(pattern) == 1 and pattern[0].text in _SLOT_OF


def _match(form: Form, name: Item, arguments: list[Items]) -> Match | None:
    pattern, found, sup = form.name, dict[int, Items](), name.sup or ()
    is_alike = stem_of(name) == stem_of(pattern) and (pattern.sub is None) == (name.sub is None)
    if not is_alike or name.primes < pattern.primes or len(arguments) != len(form.arguments):
        return None
    # A star or a power may follow the kind, as in H^{(1)*}.
    own = len(sup) - (sup[-1:] == (sign("*"),)) if _is_slot(pattern.sup) else len(pattern.sup or ())
    if not (_bind(pattern.sub or (), name.sub or (), found) and _bind(pattern.sup or (), sup[:own], found)):
        return None
    indices = [*found.values()]
    if not all(_bind(*pair, found) for pair in zip(form.arguments, arguments, strict=True)):
        return None
    slots = [found[slot] for slot in sorted(found)]
    return Match(form, slots, indices, sup[own:] or None, name.primes - pattern.primes)


def _bind(pattern: Items, items: Items, found: dict[int, Items]) -> bool:
    if _is_slot(pattern):
        found[_SLOT_OF[pattern[0].text]] = items
        return bool(items) and not any(is_sign(item, ",") for item in items)
    if len(pattern) == len(items) == 1 and pattern[0].kind is items[0].kind is Kind.FENCE:
        is_alike = pattern[0].text == items[0].text and items[0].is_bare
        return is_alike and _bind(pattern[0].content, items[0].content, found)
    if len(pattern) < 2:
        return plain(pattern) == plain(items)
    wanted, given = pieces_of(pattern), indices_in(items)
    return len(wanted) == len(given) > 1 and all(
        _bind(*pair, found) for pair in zip(wanted, given, strict=True)
    )


@cache
def notation_of(theory: Theory) -> Notation:
    return Notation(theory)
