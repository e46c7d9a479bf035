"""A derivation as a document, apart from any format: what each step shows, and where each name is defined."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import sympy as sp

from ..._errors import InputError
from ...algebra.fields import Coordinate, Named, named, rank_of
from ...algebra.latex import Printer, imaginary_unit, without_indices
from ...algebra.tree import ordered, require_depth, walk
from ...algebra.typesetting import Box, Break, Level, Line, broken, conditions, parse_name, row
from ...proof.decide import Status, Verdict, laws_of
from ...proof.derivation import Derivation, stated_steps
from ...proof.reports import Report, Step
from .prose import Detail, Math, Prose, details, inline, mentioned_by, separated

UNVERIFIED = "not verified"
_Sides = tuple[sp.Basic, sp.Basic]


@dataclass(frozen=True)
class Display:
    """Displayed formulas. Each is built anew for each width, since a fraction may then not fit."""

    printer: Printer
    builds: Sequence[Callable[[], Box]]

    def lines(self, width: float) -> list[Line]:
        with self.printer.within(width):
            return [line for build in self.builds for line in broken(build(), width)]


@dataclass(frozen=True)
class Statement:
    """An equation with its verdict. An erratum has two."""

    equation: Display
    conditions: Display | None
    status: str
    details: list[Detail]


class Citation(NamedTuple):
    """Another step. Its `number` is 0 if the document does not hold it."""

    label: str
    number: int


@dataclass
class Entry:
    """One step. `printed` is the form that an erratum refutes, and `where` defines the names that are new."""

    step: Step
    printer: Printer
    form: Statement
    printed: Statement | None
    failed: bool
    where: list[Display] = field(default_factory=list)
    # Names that earlier entries defined, with those entries.
    recalled: list[tuple[Prose, "Entry"]] = field(default_factory=list)
    remarks: list[Prose] = field(default_factory=list)
    # Its time factor, if that is not the document's.
    time_factor: Math | None = None
    number: int = 0
    # The conditions that a solution meets, and the laws under which the step is stated.
    problem: Display | None = None
    laws: Display | None = None
    # The steps that it uses, and the assumptions on which it rests.
    uses: list[Citation] = field(default_factory=list)
    assumptions: list[Citation] = field(default_factory=list)

    @property
    def citation(self) -> Citation:
        return Citation(self.step.label, self.number)

    @property
    def mark(self) -> str | None:
        """Its kind, unless the verdict says as much."""
        is_plain = self.step.kind in ("claim", "definition", "assumption") or self.step.source is not None
        return None if is_plain else self.step.kind


@dataclass(frozen=True)
class Document:
    title: str
    source: str
    # The derivation's own, which fixes the sign in its time factor.
    convention: str
    # The convention that chooses between i and j, which may be the other.
    letter: str
    entries: list[Entry]
    report: Report | None


def report_document(report: Report, letter: str | None = None) -> Document:
    convention = report.convention
    entries = _entries(report.steps, convention, letter, verified=True)
    return Document(report.title, report.source, convention, letter or convention, entries, report)


def unverified_document(
    derivation: Derivation, labels: Iterable[str] | None = None, letter: str | None = None
) -> Document:
    """The steps as they are stated, with no verdicts."""
    stated, convention = stated_steps(derivation), derivation.convention
    entries = _entries([stated[label] for label in labels or stated], convention, letter, verified=False)
    return Document(derivation.title, derivation.source, convention, letter or convention, entries, None)


def step_entry(step: Step, letter: str | None = None) -> Entry:
    return _entries([step], step.convention, letter, verified=True)[0]


def time_factor(convention: str, letter: str | None) -> Math:
    sign = "-" if convention == "physics" else "+"
    return Math(rf"\mathrm{{e}}^{{{sign}{imaginary_unit(letter or convention)}\omega t}}")


def printable(value: object) -> sp.Basic:
    """Raises InputError for what is not well-formed mathematics."""
    require_depth(value, "the formula")
    if isinstance(value, list | tuple):
        return sp.Tuple(*map(printable, value))
    try:
        node = (
            sp.ImmutableMatrix(value) if isinstance(value, sp.MatrixBase) else sp.sympify(value, strict=True)
        )
    except sp.SympifyError:
        node = None
    if not isinstance(node, sp.Basic):
        raise InputError(f"the {type(value).__name__} {value!r} is not a formula")
    for part in walk(node):
        rank_of(part)
    return node


def _formula_or_text(value: object) -> sp.Basic:
    """A step that is ill-formed still has its place in the document."""
    try:
        return printable(value)
    except InputError:
        return sp.core.symbol.Str(str(value))


def _sides(lhs: object, rhs: object) -> tuple[sp.Basic, sp.Basic]:
    left, right = _formula_or_text(lhs), _formula_or_text(rhs)
    return tuple(left.args) if isinstance(left, sp.Eq) and right == 0 else (left, right)


def _defined(step: Step) -> tuple[sp.Basic, sp.Basic]:
    """A symbol that stands for a vector is set as one, and a name is not defined as itself."""
    left, right = _formula_or_text(step.lhs), _formula_or_text(step.rhs)
    if isinstance(right, Named) and (
        left == right or (left.is_Symbol and parse_name(left.name) == parse_name(right.label))
    ):
        return right, right.field
    return (named(left.name, right) if left.is_Symbol and rank_of(right) else left), right


def _conditions(step: Step, given: Sequence[object]) -> list[sp.Basic]:
    stated = [
        part
        for item in map(_formula_or_text, given)
        for part in (item.args if isinstance(item, sp.And) else [item])
    ]
    for symbol, ends in step.over:
        bounds = _formula_or_text(ends)
        if isinstance(bounds, sp.Tuple) and len(bounds) == 2 and isinstance(symbol, sp.Symbol):
            stated += [sp.Le(bounds[0], symbol, evaluate=False), sp.Le(symbol, bounds[1], evaluate=False)]
    return [item for item in stated if item is not sp.true]


def _conditions_box(printer: Printer, given: list[sp.Basic]) -> Box:
    """a < x and x < b are joined as a < x < b."""
    chains: list[Box] = []
    last = None
    for item in given:
        if isinstance(item, sp.Gt | sp.Ge) and not item.rhs.is_number:
            item = item.reversed
        box = printer.box(item)
        is_rising = isinstance(item, sp.Lt | sp.Le)
        if is_rising and item.lhs == last:
            chains[-1] = printer.equation(
                chains[-1], "<" if item.rel_op == "<" else r"\le", printer.box(item.rhs), True
            )
        else:
            chains.append(box)
        last = item.rhs if is_rising else None
    return row(r"\text{for}\;", Break(20), conditions(chains), level=Level.RELATION)


class _Equation(NamedTuple):
    pairs: list[_Sides]
    given: list[sp.Basic]
    verdict: Verdict | None


def _claims(step: Step) -> list[_Equation]:
    """The form that should hold, and then any that was printed."""
    if step.source is not None and step.lhs is None:
        return [_Equation([], [], step.verdict)]
    sides = _defined(step) if step.kind == "definition" else _sides(step.lhs, step.rhs)
    pairs = [_sides(*pair) for pair in step.values] if step.kind == "solution" else [sides]
    claims = [_Equation(pairs, _conditions(step, step.given), step.verdict)]
    if step.printed is not None:
        claims.append(
            _Equation([_sides(*step.printed)], _conditions(step, step.printed_given), step.printed_verdict)
        )
    return claims


def _laws(step: Step) -> list[_Sides]:
    try:
        return [_sides(law, 0) for law in laws_of(step.laws)]
    except InputError:
        return []


def _equations(printer: Printer, pairs: list[_Sides], sign: str = "=") -> Display:
    def build(left: sp.Basic, right: sp.Basic) -> Box:
        return printer.equation(printer.box(left), sign, printer.box(right))

    return Display(printer, [partial(build, *pair) for pair in pairs])


def _form(printer: Printer, step: Step, claim: _Equation, verified: bool) -> Statement:
    pairs, given, verdict = claim
    if not verified and step.kind == "assumption":
        verdict = Verdict(Status.ASSUMED)
    is_known = verified or step.kind in ("definition", "assumption")
    # The entry cites the assumptions itself.
    shown = replace(verdict, assumptions=()) if verdict is not None and is_known else None
    return Statement(
        _equations(printer, pairs, r"\approx" if step.is_approximate else "="),
        Display(printer, [partial(_conditions_box, printer, given)]) if given else None,
        UNVERIFIED if shown is None else str(shown.status),
        [] if shown is None else [*_scope_of(printer, step), *details(shown, printer)],
    )


def _scope_of(printer: Printer, step: Step) -> list[Detail]:
    """How an assumption about unknown functions was read, unless its variables are all coordinates."""
    if step.kind != "assumption" or step.for_all is None:
        return []
    symbols = ordered(sp.Tuple(*_sides(step.lhs, step.rhs)).free_symbols)
    variables = [each for each in step.for_all if not isinstance(each, Coordinate)]
    fixed = [each for each in symbols if each not in step.for_all and not isinstance(each, Coordinate)]
    return [
        Detail(heading, separated(inline(printer, s) if isinstance(s, sp.Basic) else [str(s)] for s in items))
        for heading, items in (("for all", variables), ("fixed", fixed))
        if items
    ]


def _parts(step: Step, forms: list[_Equation]) -> list[sp.Basic]:
    pairs = [*step.conditions, *(pair for form in forms for pair in form.pairs), *_laws(step)]
    return [*(side for pair in pairs for side in pair), *(item for form in forms for item in form.given)]


def _entries(steps: Sequence[Step], convention: str, letter: str | None, verified: bool) -> list[Entry]:
    claims = [_claims(step) for step in steps]
    roots = [_parts(step, forms) for step, forms in zip(steps, claims, strict=True)]
    numbers = {step.label: number for number, step in enumerate(steps, 1)}
    library = [node for node in walk(*(part for parts in roots for part in parts)) if isinstance(node, Named)]
    shown: dict[tuple[sp.Basic, str], Entry] = {}
    entries = []
    for step, forms, parts in zip(steps, claims, roots, strict=True):
        printer = Printer(
            [*parts, *(part for form in forms for part in mentioned_by(form.verdict))],
            letter or step.convention,
            library=library,
            explained={node for node, _ in shown},
            theory=step.theory,
            position=step.source.position if step.source else "R",
        )
        form, *printed = (_form(printer, step, claim, verified) for claim in forms)
        entry = Entry(step, printer, form, printed[0] if printed else None, verified and not step.ok)
        if step.convention != convention:
            entry.time_factor = time_factor(step.convention, letter)
        entry.problem, entry.laws = (
            _equations(printer, pairs) if pairs else None for pairs in (list(step.conditions), _laws(step))
        )
        entry.uses, entry.assumptions = (
            [Citation(label, numbers.get(label, 0)) for label in labels]
            for labels in (step.using, step.verdict.assumptions)
        )
        subject, body = forms[0].pairs[0] if step.kind == "definition" else (None, None)
        if isinstance(subject, Named) and subject.field == body:
            shown[_as_seen(printer, subject)] = entry
            # Its own definition is the equation itself.
            parts = [body, *subject.parameters]
        _explain_names(entry, parts, shown)
        entries.append(entry)
        entry.number = len(entries)
    return entries


def _as_seen(printer: Printer, node: sp.Basic) -> tuple[sp.Basic, str]:
    """A definition is given again if its name, or a symbol in it, is marked differently here."""
    marked = (printer.notation.name(thing).tex for thing in printer.notation.renamed if node.has(thing))
    return node, " ".join([printer.box(node).tex, *marked])


def _explain_names(entry: Entry, parts: list[sp.Basic], shown: dict[tuple[sp.Basic, str], Entry]) -> None:
    """Define each name that is not yet `shown`, and refer to the entries that define the rest."""
    printer = entry.printer
    new, old = [], []
    pending = printer.cited(*parts)
    for node in pending:
        earlier = shown.setdefault(_as_seen(printer, node), entry)
        if earlier is entry:
            new.append(node)
            inner = printer.cited(*printer.notation.in_definition(node))
            pending += [item for item in inner if item not in pending]
        else:
            old.append((node, earlier))
    entry.where = [Display(printer, [partial(printer.definitions, group)]) for group in printer.grouped(new)]
    # The bare letter will do, unless it leads to two places.
    places = {(without_indices(printer, node), shown[_as_seen(printer, node)].number) for node in pending}
    uses = Counter(letter for letter, _ in places)
    recalled: dict[int, tuple[set[str], Entry]] = {}
    for node, earlier in old:
        letter = without_indices(printer, node)
        names = recalled.setdefault(earlier.number, (set(), earlier))[0]
        names.add(letter if uses[letter] == 1 else printer.box(node).tex)
    entry.recalled = [
        (separated([Math(tex)] for tex in sorted(names)), earlier)
        for _, (names, earlier) in sorted(recalled.items())
    ]
    for thing in printer.notation.renamed:
        kind = "symbol" if isinstance(thing, sp.Basic) else "function"
        entry.remarks.append(
            [Math(printer.notation.name(thing).tex), f" is the {kind} named “{thing.name}”."]
        )
