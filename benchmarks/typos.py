"""Slips of the pen in the text of a formula. They know nothing of the operators by which hints are found."""

import random
import re

_FAMILIES = (
    ("besselj", "bessely", "hankel1", "besseli"), ("hankel1", "hankel2"), ("besseli", "besselk"),
    ("jn", "yn", "hn1"), ("hn1", "hn2"), ("spherical_i", "spherical_k"), ("ferrers_p", "ferrers_q"),
    ("sin", "cos"), ("sinh", "cosh"), ("sin", "sinh"), ("cos", "cosh"), ("gamma", "factorial"),
)  # fmt: skip
_ATOM = r"(?:\w+\((?:[^()]|\([^()]*\))*\)|\((?:[^()]|\([^()]*\))*\)|\w+)"


def _other_functions(name):
    return [other for family in _FAMILIES if name in family for other in family if other != name]


def _other_numbers(digits):
    return [str(number) for number in (int(digits) + 1, 2 * int(digits) or 2, abs(int(digits) - 1))]


def _edits(symbols):
    """Each kind of slip, with the pattern of its places and what may be written at one."""
    names = "|".join(map(re.escape, symbols)) or "$^"
    return {
        "sign": (r" [+-] |(?<=[(,] )-|(?<=\()-|^-", lambda old: [{" + ": " - ", " - ": " + "}.get(old, "")]),
        "number": (r"(?<![\w.])\d+", _other_numbers),
        "lost factor": (rf" [*/] {_ATOM}(?![\w(]| \*\*)", lambda old: [""]),
        "lost power": (rf" \*\* {_ATOM}", lambda old: [""]),
        "lost term": (rf" [+-] {_ATOM}(?: ?(?:\*\*|[*/]) ?{_ATOM})*(?= [+-] |[,)\]]|$)", lambda old: [""]),
        "quotient": (r"(?<!\*)[*/](?!\*)", lambda old: ["*" if old == "/" else "/"]),
        "function": (r"\w+(?=\()", _other_functions),
        "symbol": (rf"\b(?:{names})\b", lambda old: [name for name in symbols if name != old]),
        "shift": (rf"\b(?:{names})\b(?=,)", lambda old: [f"{old} + 1", f"{old} - 1"]),
    }


def with_a_typo(case, seed):
    """The kind of slip, and this case of tests/data/dlmf.json with it. None if it has no place for one."""
    generator = random.Random(f"{case['id']} {seed}")
    options = {}
    for side in ("lhs", "rhs"):
        for kind, (pattern, written) in _edits(list(case["symbols"])).items():
            found = [(side, m, new) for m in re.finditer(pattern, case[side]) for new in written(m[0])]
            options.setdefault(kind, []).extend(found)
    kinds = [kind for kind, found in options.items() if found]
    if not kinds:
        return None
    kind = generator.choice(kinds)
    side, match, new = generator.choice(options[kind])
    return kind, {**case, side: case[side][: match.start()] + new + case[side][match.end() :]}
