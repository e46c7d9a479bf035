"""Put the blocks' multiples together, and decide which factors keep a name in print."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import combinations
from typing import NamedTuple

import sympy as sp

from ...algebra.fields import Abbreviation, Named, abbreviation
from ...algebra.functions import ALIAS_OF, evaluated, is_member, prime, with_stated_functions
from ...algebra.latex import PAGE_WIDTH, Printer
from ...algebra.tree import Jet, Switch, call, free, ordered, split_jet, walk
from ...algebra.typesetting import parse_name
from .elimination import Block
from .factors import SIGN_WIDTH, SYMBOL_WIDTH, Factors

# Arbitrary, in ems: a sum that is narrower is written out each time, as 1 + A or k₁ − k₂ is.
_SHORT = 6.5
# Arbitrary, in ems: an argument that is wider may get a name.
_LONG_ARGUMENT = 2.4
# Derived: the printer breaks up a wider fraction. It sets a wide numerator beside the rest, as A = (1/Δ)[…].
_FRACTION_ROOM, _LINE_ROOM = 0.8 * PAGE_WIDTH - 2, PAGE_WIDTH - 6
# Fitted to print, in ems: a name such as Aₙ, and the space between two factors.
_NAME_WIDTH, _GAP = 1.3, 0.1
_LETTERS = {
    "quotient": ("A", "B", "C", "R", "Gamma", "Lambda"),
    "denominator": ("Delta", "D", "Theta"),
    "sum": ("U", "V", "W", "X", "F", "G", "S", "T"),
    "argument": ("x", "u", "zeta"),
    "root": ("kappa", "gamma", "q", "chi"),
}


class Answer(NamedTuple):
    values: list[sp.Expr]
    # The product of the blocks' determinants.
    determinant: sp.Expr
    # For each block, the named factors whose meaning its rows depend on.
    needed: list[set[Named]]
    # The factors that have their names wherever they stand, but for roots.
    names: set[Named]


class Naming:
    """`stated` holds the nodes of the conditions, whose names are taken or may be used again."""

    def __init__(
        self,
        factors: Factors,
        blocks: list[Block],
        values: list[sp.Expr],
        stated: list[sp.Basic],
        originals: dict[sp.Expr, sp.Expr],
    ) -> None:
        self._factors, self._blocks, self._originals = factors, blocks, originals
        self._definitions: dict[sp.Symbol, sp.Expr] = {}
        self._determinant = sp.Mul(*(block.determinant for block in blocks))
        # With no source every value is zero, and it is the determinant that a user wants to read.
        self._is_trivial = not any(values)
        self._values = values = [*values, *[self._determinant] * self._is_trivial]
        self._define([*self._values, self._determinant])
        scalars = [node for node in stated if isinstance(node, Named) and not node.rank]
        self._stated = {node.field: Abbreviation(*node.args) for node in scalars if not node.field.is_Atom}
        labels = (
            n.label if isinstance(n, Named) else n.name for n in stated if isinstance(n, Named | sp.Symbol)
        )
        self._taken = {parse_name(label).base for label in labels}
        self._shown: dict[sp.Expr, sp.Expr] = {}
        self._roots = self._named_roots()
        self._arguments: dict[sp.Expr, sp.Expr] = {}
        definitions = dict(self._definitions)
        self._keep_names()
        is_wide = any(self._widths[name] > _FRACTION_ROOM for name in self._aliases)
        if is_wide and (arguments := self._named_arguments()):
            self._definitions, self._values, self._arguments, self._shown = definitions, values, arguments, {}
            self._keep_names()
        self._labels = self._labelled()

    def answer(self) -> Answer:
        values = [*map(self._show, self._values)]
        determinant = values.pop() if self._is_trivial else self._show(self._determinant)
        needed, totals = [], set[sp.Symbol]()
        for block in self._blocks:
            multiples = (m for row in block.multiples.values() for m in row.values())
            totals |= block.totals
            names = totals.union(self._reached(multiples, block.inherited))
            needed.append({self._show(name) for name in names & self._kept})
        return Answer(values, determinant, needed, {*map(self._show, self._kept)})

    def _define(self, roots: list[sp.Expr]) -> None:
        factors = self._factors
        pending = list(dict.fromkeys(symbol for root in roots for symbol in ordered(free(root))))
        for name in pending:
            if name in factors.sums:
                self._definitions[name] = factors.regrouped(name, pending)
            elif (body := factors.quotients.get(name, factors.totals.get(name))) is not None:
                self._definitions[name] = body
            pending += [s for s in ordered(free(self._definitions.get(name, name))) if s not in pending]

    def _reached(self, roots: Iterable[sp.Expr], stop: frozenset[sp.Symbol] = frozenset()) -> list[sp.Symbol]:
        """The names that these expressions hold at any depth, each after those that it holds."""
        found: dict[sp.Symbol, None] = {}

        def visit(expr: sp.Expr) -> None:
            for name in ordered(free(expr)):
                if name in self._definitions and name not in found and name not in stop:
                    visit(self._definitions[name])
                    found[name] = None

        for root in roots:
            visit(root)
        return list(found)

    def _uses(self, value: sp.Expr) -> Counter[sp.Symbol]:
        """How often each symbol stands in a value and its definitions."""
        bodies = (value, *(self._definitions[name] for name in self._reached([value])))
        return Counter(symbol for body in bodies for term in sp.Add.make_args(body) for symbol in free(term))

    def _repeated(self, value: sp.Expr) -> set[sp.Symbol]:
        """A paper does not name the denominator of Aₙ for its standing in one other coefficient."""
        uses = self._uses(value)
        quotients = (self._definitions[name] for name in uses if name in self._factors.quotients)
        uses.subtract(free(value) & frozenset().union(*map(free, quotients)))
        return {name for name, count in uses.items() if count > 1}

    def _keep_names(self) -> None:
        """What is repeated in one value, would nest two fractions, or would not fit in one."""
        self._kept: set[sp.Symbol] = set()
        self._aliases: dict[sp.Symbol, sp.Symbol] = {}
        self._widths: dict[sp.Symbol, float] = {}
        symbols = frozenset().union(*map(free, (*self._values, *self._definitions.values())))
        self._atoms = {
            symbol: self._show(symbol) for symbol in ordered(symbols.difference(self._definitions))
        }
        self._printer = Printer(self._atoms.values())
        repeated = set[sp.Symbol]().union(*map(self._repeated, self._values))
        for name in self._reached(self._values):
            body = self._definitions[name] = self._fitted(self._definitions[name])
            self._widths[name] = self._width(body)
            if name in repeated and self._widths[name] > _SHORT:
                self._kept.add(name)
            if body.is_Add:
                self._kept.update(free(body).intersection(self._factors.quotients))
        self._values = [*map(self._fitted, self._values)]

    def _width(self, expr: sp.Expr) -> float:
        if expr.is_Symbol and expr in self._widths and expr not in self._kept:
            return self._widths[expr] + SYMBOL_WIDTH
        if expr in self._atoms:
            return _GAP + self._printer.box(self._atoms[expr]).width
        if not expr.args:
            return _GAP + (_NAME_WIDTH if expr.is_Symbol else SYMBOL_WIDTH / 2)
        return sum(map(self._width, expr.args)) + SIGN_WIDTH * (len(expr.args) - 1) * bool(expr.is_Add)

    def _fitted(self, product: sp.Expr) -> sp.Expr:
        """Its widest sums get names until it fits on a line. Elsewhere they are still written out."""
        top, bottom = sp.fraction(product)
        for part, room in ((bottom, _FRACTION_ROOM), (top, _LINE_ROOM)) if bottom != 1 else ():
            sums = sorted(ordered(free(part).intersection(self._widths) - self._kept), key=self._width)
            while sums and self._width(part) > room and self._width(sums[-1]) > _SHORT:
                name = sums.pop()
                alias = self._aliases.setdefault(name, sp.Dummy())
                self._definitions[alias] = name
                part, product = (expr.xreplace({name: alias}) for expr in (part, product))
        return product

    def _free_letters(self, role: str) -> list[str]:
        letters = [letter for letter in _LETTERS[role] if parse_name(letter).base not in self._taken]
        return letters or [_LETTERS[role][0]]

    def _labelled(self) -> dict[sp.Symbol, str]:
        names = self._reached(self._values)
        below = frozenset().union(
            *(free(sp.denom(e)) for e in (*self._values, *map(self._definitions.get, names)))
        )
        roles: dict[str, list[sp.Symbol]] = {role: [] for role in _LETTERS}
        for name in filter({*self._kept, *self._aliases.values()}.__contains__, names):
            is_quotient = name in self._factors.quotients
            roles["quotient" if is_quotient else "denominator" if name in below else "sum"].append(name)
        labels: dict[sp.Symbol, str] = {}
        for role, members in roles.items():
            letters = self._free_letters(role)
            if len(members) > (1 if role == "denominator" else len(letters)):
                letters = [f"{letters[0]}_{number + 1}" for number in range(len(members))]
            labels.update(zip(members, letters, strict=False))
        return labels

    def _named_roots(self) -> dict[sp.Symbol, sp.Expr]:
        """Roots are named if one value repeats any. The subscript of each is that of its medium."""
        factors, counts = self._factors, Counter[sp.Symbol]()
        for value in self._values:
            inside = (free(factors.basis.meanings.get(s, s)) for s in self._uses(value).elements())
            counts |= Counter(s for found in inside for s in found if s in factors.roots.meanings)
        shown = {symbol: self._plain(meaning) for symbol, meaning in factors.roots.meanings.items()}
        shown = {symbol: self._stated.get(root, root) for symbol, root in shown.items()}
        symbols = [s for s in counts if not isinstance(shown[s], Named)]
        if any(counts[symbol] > 1 for symbol in symbols):
            symbols.sort(key=lambda symbol: sp.default_sort_key(shown[symbol]))
            letter, marks = self._free_letters("root")[0], _subscripts([shown[s] for s in symbols])
            for symbol, mark in zip(symbols, marks, strict=True):
                shown[symbol] = abbreviation(f"{letter}_{mark}".rstrip("_"), shown[symbol])
        return shown

    def _named_arguments(self) -> dict[sp.Expr, sp.Expr]:
        """Names for the arguments of the special functions, such as x₁ = k₀a√ε₁, if any is long."""
        found = {_argument_of(atom) for atom in self._atoms.values()} - {None}
        arguments = sorted((a for a in found if isinstance(a, sp.Mul | sp.Add)), key=sp.default_sort_key)
        if not any(self._printer.box(argument).width > _LONG_ARGUMENT for argument in arguments):
            return {}
        letter = self._free_letters("argument")[0]
        return {argument: abbreviation(f"{letter}_{j + 1}", argument) for j, argument in enumerate(arguments)}

    def _plain(self, meaning: sp.Expr) -> sp.Expr:
        """An atom as ordinary SymPy, with its primes."""
        function_call, orders = split_jet(meaning)
        if isinstance(meaning, Jet) and _is_tabulated(function_call.func) and sum(orders) == orders[-1] == 1:
            slot, (*parameters, argument) = sp.Dummy("xi"), map(self._plain, function_call.args)
            general = with_stated_functions(function_call.func(*parameters, slot))
            if isinstance(general, sp.Function):
                return prime(call(general.func, *parameters, argument))
        deltas = {
            node: _kronecker(self._plain(node.args[0]))
            for node in walk(meaning)
            if isinstance(node, Switch) and node.args[1:] == (0, 1, 0)
        }
        return with_stated_functions(evaluated(meaning, deltas)).xreplace(self._originals)

    def _show(self, expr: sp.Expr) -> sp.Expr:
        if expr not in self._shown:
            self._shown[expr] = self._build(expr)
        return self._shown[expr]

    def _build(self, expr: sp.Expr) -> sp.Expr:
        if expr in self._definitions:
            body = self._show(self._definitions[expr])
            if expr not in self._labels:
                return body
            return abbreviation(self._labels[expr], body, self._orders(expr))
        if expr.is_Symbol:
            atom = self._plain(self._factors.basis.meanings.get(expr, expr))
            return self._with_stated_names(atom).xreplace(self._roots).xreplace(self._arguments)
        parts = [*map(self._show, expr.args)]
        if expr.is_Pow and expr.exp.is_even and parts[0].is_Pow and parts[0].base is sp.I:
            return sp.S.NegativeOne ** (parts[0].exp * expr.exp / 2)
        return _product(parts) if expr.is_Mul else expr.func(*parts) if parts else expr

    def _with_stated_names(self, atom: sp.Expr) -> sp.Expr:
        """If the user has named k₁ = sk₀, the argument sk₀a is k₁a."""
        names, argument = dict(self._stated), _argument_of(atom)
        for value, name in self._stated.items() if argument is not None and argument not in names else ():
            if value.is_Mul and set(value.args) < set(sp.Mul.make_args(argument)):
                names[argument] = argument / value * name
        return atom.xreplace(names)

    def _orders(self, name: sp.Symbol) -> list[sp.Symbol]:
        """The symbols in the orders of its special functions, as the n of Aₙ."""
        meanings = self._factors.basis.meanings
        calls = (split_jet(meanings[atom])[0] for atom in self._uses(name) if atom in meanings)
        orders = (order for f in calls if _is_tabulated(f.func) for order in f.args[:-1])
        return [self._originals.get(s, s) for s in ordered(frozenset().union(*map(free, orders)))]


def _is_tabulated(function: sp.FunctionClass) -> bool:
    return is_member(function) or function in ALIAS_OF


def _kronecker(difference: sp.Expr) -> sp.Expr:
    terms = sp.Add.make_args(difference)
    negative = sp.Add(*(term for term in terms if term.could_extract_minus_sign()))
    return sp.KroneckerDelta(difference - negative, -negative)


def _argument_of(atom: sp.Expr) -> sp.Expr | None:
    """That of a special function, or of its prime."""
    if isinstance(atom, sp.Subs):
        return atom.point[0]
    return atom.args[-1] if _is_tabulated(atom.func) else None


def _subscripts(roots: list[sp.Expr]) -> list[str]:
    common = set.intersection(*(root.free_symbols for root in roots))
    names = [" ".join(symbol.name for symbol in ordered(root.free_symbols - common)) for root in roots]
    marks = [next(iter(re.findall(r"(?<=_)[^\W_]+\b|\d+\b", name)), "") for name in names]
    return marks if len(set(marks)) == len(marks) else [str(number + 1) for number in range(len(marks))]


def _difference_of_squares(first: sp.Expr, second: sp.Expr) -> sp.Expr | None:
    """(u + v)(u − v), in which the squares of two roots may cancel further."""
    if not all(part.is_Add and len(part.args) == 2 for part in (first, second)):
        return None
    u, v = (first + second) / 2, (first - second) / 2
    if u.is_Add or v.is_Add:
        return None
    short = u**2 - v**2
    squares = {node: node.field for node in (u, v, -u, -v) if isinstance(node, Abbreviation)}
    written = short.xreplace(squares)
    return written if len(sp.Add.make_args(written)) <= 2 else short


def _product(factors: list[sp.Expr]) -> sp.Expr:
    """With one exponent for each base, a² − b² unfactored, and a minus sign taken into a difference."""
    exponents: dict[sp.Expr, sp.Expr] = {}
    for factor in (part for each in factors for part in sp.Mul.make_args(each)):
        base, exponent = (factor, sp.S.One) if factor.is_number else factor.as_base_exp()
        exponents[base] = exponents.get(base, sp.S.Zero) + exponent
    for first, second in combinations(list(exponents), 2):
        is_pair = first in exponents and exponents[first] == exponents.get(second)
        if is_pair and (joined := _difference_of_squares(first, second)) is not None:
            exponents[joined] = exponents.get(joined, 0) + exponents.pop(first)
            del exponents[second]
    parts = [
        base ** (sp.factor_terms(e) if base is sp.E and e.is_Add else e) for base, e in exponents.items()
    ]
    # Above and below the bar, two differences keep their terms in the same order.
    differences = [part for part in parts if _is_difference(part.as_base_exp()[0])]
    if sp.Mul(*parts).as_coeff_Mul()[0].is_negative and differences and all(d.is_Add for d in differences):
        return sp.Mul(*(-part if part is differences[0] else part for part in parts), -1)
    return sp.Mul(*parts)


def _is_difference(expr: sp.Expr) -> bool:
    return bool(expr.is_Add) and len({term.as_coeff_Mul()[0].is_negative for term in expr.args}) > 1
