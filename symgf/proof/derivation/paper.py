"""A paper as a list of numbered steps."""

import inspect
import sys
import traceback
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from types import FrameType
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import UndefinedFunction

from ..._errors import InputError
from ...algebra.latex import imaginary_unit
from ...algebra.theory import Theory, theory_or_default
from ...algebra.tree import PickledAsStated, require_depth
from ...parallel import Progress, require_runners
from .. import DEFAULT_MUTANTS
from ..decide import DEFAULT_TIMEOUT, Status, Verdict, require_timeout
from ..premises import quantified
from ..reports import Report, Step
from ..solving import Solved
from .dependencies import in_order
from .running import Selection, run_each
from .solutions import Problem, solved, unsolved

# In a module's globals: the derivations that its own code states, each with the line that began it.
STATED = "__symgf_derivations__"
Labels = str | int | Iterable[str | int]


class _Entry(NamedTuple):
    step: Step
    timeout: float | None
    # Of a solution that has not been sought yet.
    problem: Problem | None = None


class Derivation(PickledAsStated):
    """A paper, step by step. Nothing is verified until `run`.

    Each step has a label of its own, such as the paper's equation number, and a note of one sentence.
    `given`, `laws` and `timeout` are as for `symgf.verify`. `using` has the labels of other steps, which the
    step may use at any indices and arguments that meet their conditions. It is no stronger than they are.

    `convention` records the time factor: "physics" for exp(−iωt), "engineering" for exp(+jωt). Documents
    state it, and print the imaginary unit as i or j. It changes no formula. A step takes the value that the
    attribute has when the step is stated.

    `theory` holds the function families and the axioms. With None, it is the default at the time of the run.
    """

    def __init__(
        self, title: str, source: str = "", *, convention: str = "physics", theory: Theory | None = None
    ) -> None:
        imaginary_unit(convention)
        self.title, self.source, self.convention = str(title), str(source), convention
        self.theory = None if theory is None else theory_or_default(theory)
        self._entries: dict[str, _Entry] = {}
        _record(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # One that another process made arrives by pickling.
        vars(self).update(state)
        _record(self)

    def __repr__(self) -> str:
        return f"<Derivation {self.title!r} with {len(self._entries)} steps>"

    @property
    def labels(self) -> list[str]:
        """Those of the steps, in order."""
        return list(self._entries)

    def define(self, label: str, symbol: Any, expr: Any, note: str = "") -> Any:
        """Record what a symbol stands for, and return `expr`. It claims nothing.

        A step that names this one in `using` has the symbol, or the undefined function, replaced by `expr`.
        """
        symbol = sp.Symbol(symbol) if isinstance(symbol, str) else symbol
        self._add(Step(label, "definition", symbol, expr, note), None)
        return expr

    def assume(
        self,
        label: str,
        lhs: Any,
        rhs: Any = 0,
        note: str = "",
        *,
        given: Any = (),
        using: Labels = (),
        for_all: Any = None,
        timeout: float | None = DEFAULT_TIMEOUT,
    ) -> None:
        """Take lhs = rhs on trust, as a law or a cited result. It fails only if a sample refutes it.

        Parameters
        ----------
        using
            The definitions of the names in it.
        for_all
            If it has unknown functions: the symbols, and any functions, for all of which it holds. The rest
            are fixed. By default they are its coordinates, and the functions' indices and variables.
        """
        general = None if for_all is None else _listed(for_all)
        for each in general or ():
            if not isinstance(each, sp.Symbol | UndefinedFunction):
                raise InputError(f"for_all takes symbols and undefined functions, not {each!r}")
        self._add(Step(label, "assumption", lhs, rhs, note, _listed(given), for_all=general), timeout, using)

    def claim(
        self,
        label: str,
        lhs: Any,
        rhs: Any = 0,
        note: str = "",
        *,
        given: Any = (),
        using: Labels = (),
        laws: Any = (),
        timeout: float | None = DEFAULT_TIMEOUT,
    ) -> None:
        """Claim that lhs = rhs."""
        step = Step(label, "claim", lhs, rhs, note, _listed(given))
        self._add(step, timeout, using, laws)

    def reading(
        self,
        label: str,
        lhs: Any,
        rhs: Any = 0,
        note: str = "",
        *,
        given: Any = (),
        using: Labels = (),
        laws: Any = (),
        timeout: float | None = DEFAULT_TIMEOUT,
    ) -> None:
        """A claim that records how damaged or ill-typed text was read."""
        step = Step(label, "reading", lhs, rhs, note, _listed(given))
        self._add(step, timeout, using, laws)

    def erratum(
        self,
        label: str,
        printed: Sequence[Any],
        corrected: Sequence[Any],
        note: str = "",
        *,
        given: Any = (),
        using: Labels = (),
        laws: Any = (),
        timeout: float | None = DEFAULT_TIMEOUT,
    ) -> None:
        """Claim that the printed form is false and the corrected one true.

        Each is (lhs, rhs), or (lhs, rhs, given) with conditions that apply to that form alone.
        """
        forms = []
        for name, form in (("printed", printed), ("corrected", corrected)):
            if not isinstance(form, tuple | list) or len(form) not in (2, 3):
                raise InputError(f"{name} must be (lhs, rhs) or (lhs, rhs, given), not {form!r}")
            forms.append((form[0], form[1], _listed(given) + (_listed(form[2]) if len(form) == 3 else ())))
        (*wrong, wrong_given), (lhs, rhs, right_given) = forms
        step = Step(
            label, "erratum", lhs, rhs, note, right_given, printed=tuple(wrong), printed_given=wrong_given
        )
        self._add(step, timeout, using, laws)

    def approximation(
        self,
        label: str,
        lhs: Any,
        rhs: Any,
        note: str = "",
        *,
        over: Mapping[sp.Symbol, tuple[Any, Any]],
        rtol: float = 0.0,
        atol: float = 0.0,
        given: Any = (),
        timeout: float | None = DEFAULT_TIMEOUT,
    ) -> None:
        """Claim that |lhs − rhs| ≤ atol + rtol |lhs| for each symbol within its (low, high) in `over`.

        The inequalities in `given` narrow that box. It is `checked` once ball arithmetic has bounded the
        error over the whole range.
        """
        if not all(isinstance(tol, int | float) and tol >= 0 for tol in (rtol, atol)) or not rtol + atol > 0:
            raise InputError(
                f"an approximation needs its error: a positive rtol or atol, not {rtol!r} and {atol!r}"
            )
        if not isinstance(over, Mapping):
            raise InputError(f"over must map each symbol to its bounds (low, high), not {over!r}")
        step = Step(
            label,
            "approximation",
            lhs,
            rhs,
            note,
            _listed(given),
            over=tuple(over.items()),
            rtol=rtol,
            atol=atol,
        )
        self._add(step, timeout)

    def solve(
        self,
        label: str,
        conditions: Any,
        unknowns: Any,
        note: str = "",
        *,
        given: Any = (),
        using: Labels = (),
        laws: Any = (),
        variables: Any = (),
        timeout: float | None = DEFAULT_TIMEOUT,
        deferred: bool = False,
    ) -> Any:
        """Return what `symgf.solve` does, and record a step that shows the conditions and their solution.

        A step that names this one in `using` has each unknown replaced by its value. With `deferred`, nothing
        is solved until the step is run or printed, and None is returned.

        Raises
        ------
        InputError
            As `symgf.solve` does. A deferred step is undecided instead.
        """
        step = Step(label, "solution", 0, 0, note, _listed(given), for_all=_listed(variables))
        label = self._add(step, timeout, using, laws)
        self._entries[label] = self._entries[label]._replace(
            problem=Problem(*map(_kept, (conditions, unknowns)))
        )
        try:
            return None if deferred else self._solve(label, self._used_by(label))
        except BaseException:
            del self._entries[label]
            raise

    def _used_by(self, label: str) -> dict[str, Step]:
        uses = {name: entry.step.using for name, entry in self._entries.items()}
        return self._stated(in_order([label], uses)[:-1])

    def _solve(self, label: str, rests_on: dict[str, Step]) -> Solved:
        step, timeout, problem = self._entries[label]
        assert problem is not None
        step, values = solved(
            replace(step, theory=theory_or_default(self.theory)), problem, rests_on, timeout
        )
        self._entries[label] = _Entry(step, timeout)
        return values

    def include(self, other: "Derivation") -> None:
        """Append the steps that another derivation has now. Each keeps its convention and its location."""
        if not isinstance(other, Derivation):
            raise InputError(f"include takes a Derivation, not {other!r}")
        if other.theory not in (None, self.theory):
            raise InputError(f"{other!r} has a theory of its own, which {self!r} must be given too")
        if repeated := [label for label in other.labels if label in self._entries]:
            raise InputError(f"both {self!r} and {other!r} have a step labelled {repeated[0]!r}")
        self._entries |= other._entries
        _record(self)

    def _add(self, step: Step, timeout: float | None, using: Labels = (), laws: Any = ()) -> str:
        if not isinstance(step.label, str | int) or step.label == "":
            raise InputError(f'a step starts with its label, such as "15b", not with {step.label!r}')
        label = str(step.label)
        if label in self._entries:
            raise InputError(f"two steps are labelled {label!r}; call the second {label + '.2'!r}")
        if not isinstance(step.note, str):
            raise InputError(f"the note of step {label} must be text, not {step.note!r}")
        if isinstance(step.rhs, str):
            raise InputError(f"the right side of step {label} is text; write 0 before the note, or use note=")
        step = replace(step, using=_labels(using, label), laws=_listed(laws))
        stated = [step.lhs, step.rhs, *step.given, *step.laws, *(step.printed or ()), *step.printed_given]
        require_depth([*stated, step.over], f"step {label}")
        require_timeout(timeout)
        caller = inspect.currentframe().f_back.f_back  # type: ignore[union-attr]
        location = step.location or (f"{caller.f_code.co_filename}, line {caller.f_lineno}" if caller else "")
        self._entries[label] = _Entry(
            replace(step, label=label, location=location, convention=self.convention),
            timeout,
        )
        _record(self)
        return label

    def _stated(self, labels: Iterable[str]) -> dict[str, Step]:
        """These steps and all that they rest on, each after those that it uses, with no verdicts yet."""
        theory, stated = theory_or_default(self.theory), dict[str, Step]()
        uses = {label: entry.step.using for label, entry in self._entries.items()}
        for label in in_order(labels, uses):
            step, _, problem = self._entries[label]
            if problem is not None:
                try:
                    self._solve(label, self._used_by(label))
                    step = self._entries[label].step
                except InputError as error:
                    reason = f"bad input ({step.location}): {error}"
                    step = unsolved(step, problem, Verdict(Status.UNDECIDED, reason=reason))
            beside = (entry.step for entry in self._entries.values())
            stated[label] = quantified(replace(step, theory=theory), beside)
        return stated

    def run(
        self,
        labels: Iterable[str] | None = None,
        *,
        timeout: float | None = None,
        executor: Any = None,
        progress: Progress | None = None,
        mutate: bool = False,
        mutants: int | None = DEFAULT_MUTANTS,
    ) -> Report:
        """Verify the steps. One that is ill-formed is undecided, with the cause as its reason.

        Parameters
        ----------
        labels
            Only these steps. Those that they use are verified too, and are the report's `rests_on`.
        timeout
            Seconds for each claim, in place of the steps' own limits.
        executor
            A `concurrent.futures` executor or a Dask client, which is given one task for each step. The
            report is the same. Only processes make it faster, and they need none of your files.
        progress
            Called with the number of steps done and their total, at the start and after each.
        mutate
            Also put one slip at a time into each claim that holds. The step's `mutation` lists those that
            go unnoticed, and a claim that says nothing fails.
        mutants
            How many slips to try in each claim; None for all.

        Raises
        ------
        InputError
            If a step uses a label that no step has, or if steps use each other in a circle.
        """
        if not isinstance(mutate, bool):
            raise InputError(f"mutate = {mutate!r} must be True or False; give a count as mutants=")
        if mutants is not None and (type(mutants) is not int or mutants < 1):
            raise InputError(f"mutants = {mutants!r} must be a positive integer, or None for all")
        require_runners(executor, progress)
        wanted = (
            self.labels if labels is None else [labels] if isinstance(labels, str) else [*map(str, labels)]
        )
        for label in wanted:
            if label not in self._entries:
                raise InputError(f"no step is labelled {label!r}; the labels are {', '.join(self._entries)}")
        (report,) = run_each([Selection(self, wanted, progress)], timeout, executor, mutants if mutate else 0)
        return report


def _record(derivation: Derivation) -> None:
    """With the module that is being run, so that its steps are found whatever becomes of its variable."""
    modules = list(_modules_being_run(inspect.currentframe()))[:1]
    if not modules:
        # A thread does not know who started it, so it may work for any module that another thread runs.
        modules = [module for top in sys._current_frames().values() for module in _modules_being_run(top)]
    for variables, line in modules:
        # Nothing looks for those of a script, which may make any number.
        if variables.get("__name__") != "__main__":
            variables.setdefault(STATED, {}).setdefault(derivation, line)


def _modules_being_run(top: FrameType | None) -> Iterator[tuple[dict[str, Any], int]]:
    """The globals and the current line of each, from the innermost."""
    for frame, line in traceback.walk_stack(top):
        if frame.f_code.co_name == "<module>" and "__file__" in frame.f_globals:
            yield frame.f_globals, line


def add_step(derivation: Derivation, step: Step) -> None:
    """One that was read from a file, and has its own location."""
    derivation._add(step, DEFAULT_TIMEOUT, step.using)


def with_present_theory(derivation: Derivation) -> Derivation:
    """The same steps, to which no later change of the default theory applies."""
    fixed = object.__new__(type(derivation))
    vars(fixed).update(vars(derivation), theory=theory_or_default(derivation.theory))
    return fixed


def stated_steps(derivation: Derivation) -> dict[str, Step]:
    """By label, as they were written. Their verdicts mean nothing yet."""
    stated = derivation._stated(derivation.labels)
    return {label: stated[label] for label in derivation.labels}


def require_known_labels(derivation: Derivation) -> None:
    """Raises `InputError` if a step uses one that is not there, or if steps use each other in a circle."""
    in_order(derivation.labels, {label: entry.step.using for label, entry in derivation._entries.items()})


def _kept(items: Any) -> Any:
    """A list may be changed, and a generator used up, before they are read."""
    return tuple(items) if isinstance(items, list | Iterator) else items


def written_steps(derivation: Derivation) -> list[Step]:
    """As `stated_steps`, but at no cost: a solution may not have been sought."""
    return [entry.step for entry in derivation._entries.values()]


def _labels(using: Labels, label: str) -> tuple[str, ...]:
    for each in (items := _listed(using)):
        if not isinstance(each, str | int) or isinstance(each, bool):
            advice = " Pass an equation in laws or in given." * isinstance(each, sp.Eq)
            raise InputError(f'using of step {label} takes labels, such as ["1", "2"], not {each!r}.{advice}')
    return tuple(dict.fromkeys(map(str, items)))


def _listed(given: Any) -> tuple[Any, ...]:
    return tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)
