"""Routines from templates, in which `$name` is a variable and `$name#` is one for each integral.

A line that has a `#` is written once for each integral. In braces it is repeated in place instead: joined by
commas, or by the operator that comes first, as in `{+ $size#}`.
"""

import re
import textwrap
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..dead_lines import without_dead_lines
from ..names import Names


def words_in(lines: Sequence[str]) -> set[str]:
    return set(re.findall(r"[A-Za-z_]\w*", "\n".join(lines)))


def assigned_in(lines: Sequence[str]) -> list[str]:
    targets = (found[1] for line in lines if (found := re.match(r" *([\w, ]+) = ", line)))
    return list(dict.fromkeys(name for listed in targets for name in listed.split(", ")))


class Signature(NamedTuple):
    name: str
    parameters: list[str]


class Templates:
    """The routines of a formula's integrals. `sources` has the text of each, by its name."""

    def __init__(self, names: Names) -> None:
        self._names, self._variables = names, dict[str, str]()
        self.sources: dict[str, str] = {}
        # How many integrals share the routines that are being written.
        self.count = 0

    def variable(self, wish: str) -> str:
        if wish not in self._variables:
            self._variables[wish] = self._names.new(wish)
        return self._variables[wish]

    def lines(self, template: str, **slots: str | Sequence[str]) -> list[str]:
        """A slot replaces the variable of its name. A list gives lines, or the entries of `$name#`."""

        def numbered(text: str, position: int) -> str:
            def entry(found: re.Match[str]) -> str:
                return slots[found[1]][position] if found[1] in slots else f"${found[1]}{position + 1}"

            return re.sub(r"\$(\w+)#", entry, text)

        def joined(found: re.Match[str]) -> str:
            joint = f" {found[1]} " if found[1] else ", "
            return joint.join(numbered(found[2], position) for position in range(self.count))

        def filled(found: re.Match[str]) -> str:
            return str(slots[found[1]]) if found[1] in slots else self.variable(found[1])

        lines = []
        for line in textwrap.dedent(template).strip("\n").split("\n"):
            margin, _, word = line.partition("$")
            if not margin.strip() and not isinstance(block := slots.get(word, ""), str):
                lines += [margin + own for own in block]
                continue
            line = re.sub(r"\{(?:(\+|and|or) )?([^{}]*)\}", joined, line)
            for text in [numbered(line, j) for j in range(self.count)] if "#" in line else [line]:
                lines.append(re.sub(r"\$(\w+)", filled, re.sub(r"\$(\w+)", filled, text)))
        return lines

    def text(self, template: str, **slots: str | Sequence[str]) -> str:
        (line,) = self.lines(template, **slots)
        return line

    def declared(self, template: str, **slots: str | Sequence[str]) -> dict[str, str]:
        """From a list such as `$start: Real, {$total#: Complex}`."""
        return dict(entry.split(": ") for entry in self.text(template, **slots).split(", "))

    def define(
        self, name: str, summary: str, parameters: Mapping[str, str], lines: list[str], results: str
    ) -> Signature:
        """It takes only the parameters that it reads. One with no type has that of its argument."""
        lines = without_dead_lines(lines)
        read = words_in(lines)
        taken = {parameter: kind for parameter, kind in parameters.items() if parameter in read}
        declared = ", ".join(
            f"{parameter}: {kind}" if kind else parameter for parameter, kind in taken.items()
        )
        returns = f"tuple[{results}]" if "," in results else results
        self.sources[name] = "\n    ".join(
            [f"def {name}({declared}) -> {returns}:", f'"""{summary}"""', *lines]
        )
        return Signature(name, [*taken])

    def call(self, routine: Signature, **given: str) -> str:
        """Each argument is the variable of its parameter's name, unless another is `given`."""
        values: dict[str, str] = {}
        for wish, template in given.items():
            # A name that ends in _ stands for one for each integral.
            form = f"${wish[:-1]}# = {template}" if wish.endswith("_") else f"${wish} = {template}"
            values.update(line.partition(" = ")[::2] for line in self.lines(form))
        return f"{routine.name}({', '.join(values.get(name, name) for name in routine.parameters)})"
