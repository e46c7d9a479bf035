"""Turn any symbol's name into an identifier that means nothing else."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain, count

# Derived: with a suffix it stays within the 63 characters of Fortran and MATLAB.
_LONGEST = 40


def _spelt(character: str) -> str:
    if character in "'′":
        return "_prime"
    plain = unicodedata.normalize("NFKD", character)[0]
    words = unicodedata.name(plain, "").replace("LAMDA", "LAMBDA").split()
    if words[:1] == ["GREEK"]:
        return words[-1].title() if "CAPITAL" in words else words[-1].lower()
    if plain.isascii():
        return plain if plain.isalnum() else "_"
    return f"u{ord(character):x}" if character.isalpha() else "_"


@lru_cache(maxsize=1024)
def identifier(name: str) -> str:
    """In ASCII, with Greek letters and primes spelt out."""
    text = re.sub("_+", "_", "".join(map(_spelt, name)))[:_LONGEST].strip("_")
    return text if text[:1].isalpha() else f"v{text}"


class Names:
    """Hands out identifiers, each one once. `forbidden` matches those that a language keeps in bulk."""

    def __init__(self, reserved: Iterable[str], ignore_case: bool = False, forbidden: str = "") -> None:
        self._fold = str.lower if ignore_case else str
        self._taken = {self._fold(name) for name in reserved}
        self._forbidden = re.compile(forbidden or "(?!)", re.IGNORECASE if ignore_case else 0)
        self._numbers: dict[str, Iterator[int]] = defaultdict(lambda: count(1))
        self.handed_out: list[str] = []

    def is_free(self, name: str) -> bool:
        return self._fold(name) not in self._taken and not self._forbidden.fullmatch(name)

    def reserve(self, *names: str) -> None:
        self._taken.update(map(self._fold, names))

    def new(self, wish: str, numbered: bool = False) -> str:
        """A free name like the wish. If `numbered`, it ends in a number, as t1 does."""
        stem = identifier(wish)
        # Such as cos_theta, which says enough by itself.
        numbered = numbered and "_" not in stem
        if any(self._forbidden.fullmatch(stem + ending) for ending in ("", "_", "_2", "1")):
            stem = f"v_{stem}_"
        if numbered:
            candidates: Iterable[str] = (f"{stem}{number}" for number in self._numbers[stem])
        else:
            candidates = chain([stem, f"{stem}_"], (f"{stem}_{number}" for number in count(2)))
        name = next(filter(self.is_free, candidates))
        self.reserve(name)
        self.handed_out.append(name)
        return name

    def replacements(self, names: Iterable[str]) -> dict[str, str]:
        """Take those of these names that are free, in order, and give a new name for each of the rest."""
        taken = []
        for name in names:
            if self.is_free(name):
                self.reserve(name)
            else:
                taken.append(name)
        return {name: self.new(name) for name in taken}
