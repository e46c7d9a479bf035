"""What the sentences about an equation say: definitions, conditions, and words that restrict it."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .meaning import head_of, letters_in
from .statements import EQUALITIES, is_a_place
from .syntax import RELATIONS, Items, Kind, Unreadable, canonical, is_sign, parsed, sign, split
from .tex import Place, Prose

_SENTENCE_END = re.compile(
    r"(?<!\be\.g)(?<!\bi\.e)(?<!\b[Ee]q)(?<!\b[Ee]qs)(?<!\bFig)(?<!\bRef)[.!?](?=\s|$)|。|\n"
)
_DEFINING = re.compile(
    r"\b(where|with|here|let|in which|defin\w+|denot\w+|introduc\w+|abbreviat\w+|put(ting)?)\b"
    r"|式中|其中|这里|令",
    re.IGNORECASE,
)
# These end the words before a condition, or before a list of conditions.
_CONDITIONAL = re.compile(
    r"(\b(for( all| any)?|if|when(ever)?|at|on|as|provided( that)?|case|region|limit|assum\w+)|当|若|在|\()"
    r"([ ,$]|\band\b)*$",
    re.IGNORECASE,
)
_NAMING = re.compile(r"\b[Tt]he( [\w-]+){1,3},? *$")
_TURNING = re.compile(
    r"\b(for|while|whereas|instead|similarly|likewise|now|(an)?other|units|dimensions?)\b", re.IGNORECASE
)
_DERIVING = re.compile(
    r"\b(thus|hence|so|then|therefore|or|i\.e|that is|gives?|becomes?|yields?|follows|leads?|obtain\w*|finds?"
    r"|gets?|have|(re)?writ\w+|simplif\w+|equivalent\w*|explicit\w*|express\w+|substitut\w+|expand\w+"
    r"|using|also|relat\w+|identit\w+|satisf\w+|propert\w+|note|closed|form|carr\w+|evaluat\w+|result\w*)\b|得|即",
    re.IGNORECASE,
)
_WALL = re.compile(r"\b(boundary|surface|walls?|interface)\b|边界", re.IGNORECASE)
_CONTINUING = re.compile(r"\W*([a-z(]|Here\b|In (this|these)\b|式中|其中|这里)")
_RESTRICTING = re.compile(
    r"\b(large|small|limit|asymptot\w*|far|near|approximat\w*|leading|neglect\w*|if|when|case|special|roots?|zeros"
    r"|conditions?|eigen\w*|boundary|surface|wall|integers?|even|odd|dispersion|resonan\w*|requir\w*|solv\w+"
    r"|determin\w+|transcendental|characteristic|equat(e|ing)|setting|demand\w*|impos\w+|must|match\w*|law"
    r"|truncat\w+|retain\w*|keeping|(first|second|lowest)[ -]order"
    r"|provided|valid|suppos\w+|assum\w+|outside|inside|away|not|wrong|incorrect)\b|条件|边界|渐[进近]",
    re.IGNORECASE,
)


class Inline(NamedTuple):
    """A formula with a relation, within a sentence. `items` is None if it cannot be read."""

    items: Items | None
    place: Place
    # The name and its value, if the sentence defines it.
    definition: tuple[Items, Items] | None = None
    # The words before it make it a condition.
    is_cued: bool = False


class Sentence(NamedTuple):
    words: str
    formulas: list[Inline]

    @property
    def defines(self) -> bool:
        """It ends in "where" or its like, so the display after it gives new names."""
        return (
            bool(_DEFINING.search(" ".join(self.words.split()[-4:])))
            and "with" not in self.words.split()[-4:-1]
        )

    @property
    def continues(self) -> bool:
        return bool(_CONTINUING.match(self.words))

    @property
    def turns(self) -> bool:
        """It may go on to another case, in which a name means something else."""
        is_derived = _DERIVING.search(self.words) or not re.search(r"\w", self.words)
        return bool(_TURNING.search(self.words) or not is_derived)

    @property
    def names_a_wall(self) -> bool:
        return bool(_WALL.search(self.words))

    @property
    def conditions(self) -> list[Inline]:
        return [formula for formula in self.formulas if formula.definition is None]

    @property
    def restriction(self) -> str | None:
        found = _RESTRICTING.search(self.words)
        return found[0] if found else None


def sentences_of(prose: Prose) -> list[Sentence]:
    """There is at least one."""
    sentences, words, formulas = list[Sentence](), "", list[Inline]()
    for part in prose.parts:
        if isinstance(part, str):
            first, *rest = _SENTENCE_END.split(part)
            words += first
            for text in rest:
                if words.strip(" ,.") or formulas:
                    sentences.append(Sentence(words, formulas))
                words, formulas = text, []
        else:
            if part and any(canonical(token) in RELATIONS for token in part):
                formulas += _inline(part[0].place, part, words)
            words += "$"
    return sentences + [Sentence(words, formulas)] * bool(words.strip(" ,.") or not sentences)


def _inline(place: Place, tokens: Sequence[str], before: str) -> Iterator[Inline]:
    try:
        items = parsed(tokens)
    except Unreadable:
        yield Inline(None, place)
        return
    pieces = [piece for piece in split(items, (",", ";", ".", r"\quad"))[0] if piece]
    found = [None] if _CONDITIONAL.search(before) else [_definition(piece) for piece in pieces]
    is_named = _NAMING.search(before) and not (_RESTRICTING.search(before) or _TURNING.search(before))
    if all(found) and (_DEFINING.search(before) or is_named or all(map(_is_a_function, found))):
        yield from (Inline(piece, place, each) for piece, each in zip(pieces, found, strict=True))
    elif any(is_sign(item, *RELATIONS) or item.kind is Kind.FENCE for item in items):
        is_bound = _DEFINING.search(before) and sign("=") not in items
        yield Inline(items, place, is_cued=bool(_CONDITIONAL.search(before) or is_bound))


def _is_a_function(definition: tuple[Items, Items] | None) -> bool:
    """ψₙ(x) = x jₙ(x) needs no word to make it a definition."""
    head = definition and head_of(definition[0])
    if not (definition and head and head.arguments):
        return False
    return all(len(each) == 1 and each[0] in letters_in(definition[1]) for each in head.arguments)


def _definition(items: Items) -> tuple[Items, Items] | None:
    (left, *rights), signs = split(items, RELATIONS)
    head = head_of(left)
    if head is None or not signs or signs[0] not in EQUALITIES or not rights[0]:
        return None
    is_value = all(item.kind in (Kind.NUMBER, Kind.SIGN) for item in rights[0])
    return None if is_value or is_a_place(left, rights[0]) else (left, rights[0])
