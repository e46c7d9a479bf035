"""What a document says before its first step: the outcome, the errata, and how to read its notation."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from ...algebra.fields import Chart, Coordinate, Field, Named
from ...algebra.functions import ALIAS_OF, evaluated, ferrers_p
from ...algebra.latex import Printer, needs_definition
from ...algebra.theory import Theory
from ...algebra.tree import call
from .outline import Citation, Document, Entry, time_factor
from .prose import Math, Prose, inline, separated

_MEANINGS = {
    "proved": "The two sides are equal, exactly, for all values that the symbols and conditions allow.",
    "checked": "There is no proof, but the sides agree at every point that was sampled.",
    "refuted": "The sides differ at a stated point.",
    "undecided": "Neither shown nor refuted.",
    "assumed": "A law or a cited result, which is taken on trust.",
    "defined": "A definition, which claims nothing.",
    "shown": "An approximation with no limit or range, or no equation. It is not judged.",
}


# SymPy keeps the side of a limit as a symbol.
_DIRECTIONS = ("+", "-", "+-")


class StatusCount(NamedTuple):
    status: str
    steps: int
    meaning: str


class Assumption(NamedTuple):
    citation: Citation
    note: str
    dependents: list[Citation]


class Summary(NamedTuple):
    outcome: str
    counts: list[StatusCount]
    # Each axiom, with the steps that assume it.
    axioms: list[tuple[str, list[Entry]]]
    assumptions: list[Assumption]
    failures: list[Entry]
    errata: list[Entry]
    notation: list[Prose]


def summarise(document: Document) -> Summary:
    entries, report = document.entries, document.report
    failures = [entry for entry in entries if entry.failed]
    if report is None:
        outcome = "These steps have not been verified."
    else:
        failing = f"{len(failures)} of {len(entries)} steps fail{'s' * (len(failures) == 1)}"
        outcome = f"{failing if failures else 'Every step passes'}: {report.summary()}."
    counts = Counter(entry.form.status for entry in entries)
    axioms = defaultdict(list)
    for entry in entries:
        verdicts = (entry.step.verdict, entry.step.printed_verdict)
        for axiom in sorted(
            {axiom for verdict in verdicts if verdict is not None for axiom in verdict.axioms}
        ):
            axioms[axiom].append(entry)
    return Summary(
        outcome,
        [
            StatusCount(status, counts[status], meaning)
            for status, meaning in _MEANINGS.items()
            if counts[status]
        ],
        list(axioms.items()),
        list(_assumptions(document)),
        failures,
        [entry for entry in entries if entry.printed],
        [*_conventions(document), *_functions(document), *_symbols(document)],
    )


def _assumptions(document: Document) -> Iterator[Assumption]:
    entries, others = document.entries, document.report.rests_on if document.report else ()
    assumed = [(Citation(step.label, 0), step.note) for step in others if step.status == "assumed"]
    assumed += [
        (entry.citation, entry.step.note or entry.step.location * bool(entry.step.source))
        for entry in entries
        if entry.form.status == "assumed"
    ]
    for citation, note in assumed:
        yield Assumption(
            citation, note, [entry.citation for entry in entries if citation in entry.assumptions]
        )


def _nodes(document: Document) -> dict[sp.Basic, None]:
    return {node: None for entry in document.entries for node in entry.printer.notation.nodes}


def _conventions(document: Document) -> Iterator[Prose]:
    nodes = _nodes(document)
    other = next((entry.time_factor for entry in document.entries if entry.time_factor), None)
    exception: Prose = [", except in the steps that say it is ", other] if other else []
    yield ["The time factor is ", time_factor(document.convention, document.letter), *exception, "."]
    if any(isinstance(node, Field) and node.rank == 2 for node in nodes):
        yield [
            "Vectors are bold, unit vectors have hats, and dyadics have bars. "
            "Two vectors side by side are a dyad. ",
            Math(r"\nabla"),
            " acts on a dyadic's first index.",
        ]
    if any(isinstance(node, Coordinate) and node.is_primed for node in nodes):
        yield [
            "A prime on a coordinate, a vector or a named quantity puts it at the source point ",
            Math(document.entries[0].printer.position + "'"),
            ". On a function it is the derivative in its whole argument.",
        ]
    if any(isinstance(node, Named) and needs_definition(node) and node.parameters for node in nodes):
        yield ["Each step says where its names are defined. A definition holds for other indices too."]
    if any(isinstance(node, sp.Heaviside) for node in nodes):
        yield [Math(r"\mathrm{H}(x)"), " is the unit step."]


def _functions(document: Document) -> Iterator[Prose]:
    used = {node.func for node in _nodes(document)}
    theory = document.entries[0].step.theory if document.entries else Theory()
    families = defaultdict(list)
    is_legendre = bool(used & {sp.legendre, sp.assoc_legendre})

    def typeset(node: sp.Basic) -> Prose:
        return inline(Printer([node], document.letter, theory=theory), node)

    for family, solution in ((f, s) for f in theory.families for s in f.solutions):
        if {solution.function, solution.derivative} & used or (
            is_legendre and solution.function is ferrers_p
        ):
            families[family.name].append(typeset(call(solution.function, *family.arguments)))
    for name, members in families.items():
        kind = "Ferrers (Legendre) function" if name == "Legendre" else f"{name} function"
        phase = ", with the Condon–Shortley phase" * (name == "Legendre")
        yield [*separated(members), f": {kind}{'s' * (len(members) > 1)}{phase}."]
    for function, alias in ALIAS_OF.items():
        if function in used - {sp.legendre, sp.assoc_legendre}:
            sides = call(function, *alias.arguments), evaluated(alias.definition)
            yield [*typeset(sp.Eq(*sides, evaluate=False)), "."]


def _kind_of(symbol: sp.Symbol) -> str:
    signs = ("positive", "negative", "nonnegative", "nonpositive", "nonzero")
    sign = next((sign for sign in signs if getattr(symbol, f"is_{sign}")), "")
    sets = ("even", "odd", "integer", "rational", "real", "imaginary")
    kind = next((kind for kind in sets if getattr(symbol, f"is_{kind}")), "complex")
    if isinstance(symbol, Coordinate) and symbol.range:
        return "between 0 and π"
    return sign if kind == "real" and sign in signs[:4] else f"{sign} {kind}".strip()


def _symbols(document: Document) -> Iterator[Prose]:
    """What a proof may assume of each. A name that changes its kind says in which steps it has each."""
    uses: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    ranges: dict[sp.Basic, Printer] = {}
    for entry in document.entries:
        for node in entry.printer.notation.nodes:
            if node.is_Symbol and not node.is_Dummy and node.name not in _DIRECTIONS:
                uses[entry.printer.box(node).tex][_kind_of(node)].append(entry.step.label)
            elif isinstance(node, Chart):
                ranges.update(dict.fromkeys(node.ranges, entry.printer))
    kinds: dict[str, list[Prose]] = defaultdict(list)
    for tex in sorted(uses, key=lambda tex: (tex.startswith("\\"), tex.lower())):
        usual = max(uses[tex], key=lambda kind: len(uses[tex][kind]))
        for kind, labels in uses[tex].items():
            kinds[kind].append([Math(tex), *([] if kind == usual else [f" (in {', '.join(labels)})"])])
    for kind in sorted(kinds):
        yield [f"{kind[0].upper()}{kind[1:]}: ", *separated(kinds[kind]), "."]
    if ranges:
        yield ["Coordinates keep to ", *separated(inline(ranges[item], item) for item in ranges), "."]
