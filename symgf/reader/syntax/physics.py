"""The macros of the package `physics`, and a few others, in plain LaTeX."""

import re
from collections.abc import Sequence

_TEMPLATES = {
    r"\abs": r"\left|#1\right|",
    r"\norm": r"\left|#1\right|",
    r"\vb": r"\mathbf{#1}",
    r"\va": r"\mathbf{#1}",
    r"\vu": r"\hat{\mathbf{#1}}",
    r"\vectorbold": r"\mathbf{#1}",
    r"\vectorunit": r"\hat{\mathbf{#1}}",
    r"\pqty": "(#1)",
    r"\bqty": "[#1]",
    r"\Bqty": r"\{#1\}",
    r"\vqty": r"\left|#1\right|",
    r"\order": "O(#1)",
    r"\qq": r"\quad\text{#1}\quad",
    r"\eval": r"\left.#1\right|",
    r"\flatfrac": "{#1}/{#2}",
    r"\nicefrac": r"\frac{#1}{#2}",
    r"\sfrac": r"\frac{#1}{#2}",
    r"\mqty": r"\begin{matrix}#1\end{matrix}",
    r"\pmqty": r"\begin{pmatrix}#1\end{pmatrix}",
    r"\bmqty": r"\begin{bmatrix}#1\end{bmatrix}",
    r"\vdot": r"\cdot",
    r"\dotproduct": r"\cdot",
    r"\cross": r"\times",
    r"\cp": r"\times",
    r"\crossproduct": r"\times",
    r"\grad": r"\nabla",
    r"\gradient": r"\nabla",
    r"\div": r"\nabla\cdot",
    r"\divergence": r"\nabla\cdot",
    r"\curl": r"\nabla\times",
    r"\laplacian": r"\nabla^2",
    r"\qc": r",\quad",
    r"\qif": r"\quad\text{if}\quad",
    r"\qfor": r"\quad\text{for}\quad",
    r"\qand": r"\quad\text{and}\quad",
    r"\qotherwise": r"\quad\text{otherwise}\quad",
}
_DERIVATIVES = {r"\dv": r"\mathrm{d}", r"\derivative": r"\mathrm{d}"} | dict.fromkeys(
    (r"\pdv", r"\pderivative", r"\partialderivative"), r"\partial "
)
NAMES = frozenset({*_TEMPLATES, *_DERIVATIVES, r"\dd", r"\differential", r"\qty"})
_TOKEN = re.compile(r"#\d|\\(?:begin|end)\{\w+\}|\\[A-Za-z]+|\\.|\S")


def argument(stack: list[str], brackets: str = "{}") -> list[str] | None:
    """Take it from a stack whose top comes next. None if it does not begin with that bracket."""
    while stack and stack[-1] in (" ", "*"):
        stack.pop()
    if not stack or stack[-1] != brackets[0]:
        return None
    tokens, depth = [], 0
    while stack:
        tokens.append(stack.pop())
        depth += (tokens[-1] == brackets[0]) - (tokens[-1] == brackets[1])
        if not depth:
            return tokens[1:-1]
    stack += reversed(tokens)
    return None


def expand(name: str, stack: list[str]) -> None:
    arguments: list[list[str]] = []
    if name in _TEMPLATES:
        template = _TEMPLATES[name]
        if name == r"\mqty" and (inner := argument(stack, "()") or argument(stack, "[]")):
            arguments = [inner]
        while f"#{len(arguments) + 1}" in template:
            arguments.append(argument(stack) or (stack[-1:] and [stack.pop()]))
    elif name == r"\qty":
        inner = argument(stack)
        template, arguments = ("", []) if inner is None else (r"\{#1\}", [inner])
    else:
        order = argument(stack, "[]")
        power, arguments = "^{#1}" if order else "", [order or []]
        while len(arguments) < (4 if name in _DERIVATIVES else 2) and (more := argument(stack)) is not None:
            arguments.append(more)
        d = _DERIVATIVES.get(name, r"\mathrm{d}")
        forms = [
            d + power,
            rf"\frac{{{d}{power}}}{{{d}#2{power}}}" if name in _DERIVATIVES else d + power + "#2",
            rf"\frac{{{d}{power}#2}}{{{d}#3{power}}}",
            rf"\frac{{{d}^2#2}}{{{d}#3{d}#4}}",
        ]
        template = forms[len(arguments) - 1]
    stack += reversed(_filled(template, arguments))


def _filled(template: str, arguments: Sequence[list[str]]) -> list[str]:
    pieces = _TOKEN.findall(template)
    return [
        token for piece in pieces for token in (arguments[int(piece[1]) - 1] if piece[0] == "#" else [piece])
    ]
