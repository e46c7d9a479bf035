"""Drop the assignments that nothing reads."""

import re
from collections import defaultdict


def without_dead_lines(lines: list[str]) -> list[str]:
    """Compilers warn of a variable that nothing reads."""
    assigning: dict[str, list[int]] = defaultdict(list)
    for position, line in enumerate(lines):
        found = re.match(r" *(\w+) = ", line)
        assigning[found[1] if found else ""].append(position)
    live, pending = set[int](), assigning.pop("", [])
    while pending:
        live.add(position := pending.pop())
        words = re.findall(r"[A-Za-z_]\w*", lines[position])
        pending += [other for word in words for other in assigning.pop(word, [])]
    return [line for position, line in enumerate(lines) if position in live]
