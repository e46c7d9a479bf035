"""Remove sums and integrals from an expression: term by term, in closed form, or by an axiom."""

from dataclasses import replace

import sympy as sp

from ..._errors import Unsupported
from ...algebra.fields import KnownSum, Range
from ...algebra.functions import ferrers_p
from ...algebra.normal import (
    NONZERO,
    Domain,
    NormalForm,
    TooLarge,
    Undefined,
    coefficients,
    equate,
    linear_root,
    tidy,
)
from ...algebra.theory import COMPLETENESS, Theory
from ...algebra.tree import (
    BINDERS,
    ONE,
    ZERO,
    Binder,
    Loss,
    Switch,
    add,
    bound,
    call,
    contains,
    free,
    is_infinite,
    mul,
    neg,
    rebuild,
    rewrite,
    sub,
    substitute,
    walk,
)
from ..distributions import Setting, Tabulator, inner_domain
from .axioms import offers
from .exact_integrals import exact_integral
from .linearity import Parts, aligned, linear_parts
from .lossless import without_loss
from .modes import NotShown, over_coefficients, over_harmonics, over_modes


class Termwise:
    def __init__(self, setting: Setting, theory: Theory, stepped: frozenset[sp.Symbol]) -> None:
        self.setting, self.prover, self.theory = setting, setting.prover, theory
        self.axioms: dict[str, None] = {}
        # The conditions for completeness that were not shown, as clauses.
        self.lacking: dict[str, None] = {}
        # The loss of k + i0 stays until the last integral about it has been taken.
        self._open_integrals = 0
        # The symbols that stand in the claim's steps and cases.
        self._stepped = stepped
        self._workbench: dict[Domain, tuple[Tabulator, NormalForm]] = {}
        self._inner: dict[tuple[Domain, Range], tuple[Domain, Domain]] = {}

    def reduce(self, expr: sp.Expr, domain: Domain) -> sp.Expr:
        """An equal expression. An axiom may bring steps and δ's into it."""
        reduced = self._reduce(expr, domain) if contains(expr, *BINDERS) else expr
        if self._open_integrals or not contains(reduced, Loss):
            return reduced
        parts = linear_parts(reduced)
        closed = parts.pop(None, ZERO)
        if (limit := without_loss(closed, domain)) is not closed:
            self.prover.note("the limit of a small loss")
        return add(limit, *(_bind(extent, term) for extent, term in parts.items()))

    def _reduce(self, expr: sp.Expr, domain: Domain) -> sp.Expr:
        parts = linear_parts(expr)
        if list(parts) == [None]:
            return self._reduce_inside(expr, domain)
        rest, terms = self._each(parts, domain)
        rest = add(rest, self._first_terms(terms, domain))
        self._cancel_mirror_images(expr, terms, domain)
        if sum(isinstance(extent, sp.Sum) for extent in terms) > 1:
            for shift in (False, True):
                extra, joined = self._each(aligned(terms, shift), domain)
                if not any(isinstance(extent, sp.Sum) for extent in joined):
                    rest, terms = add(rest, extra), joined
                    break
        for known in offers(terms, domain, self.theory):
            # The first offers are the commonest, and a small system is far cheaper to solve.
            for count in sorted({min(len(known), size) for size in (1, 6, 12, len(known))}):
                rest = add(rest, self._by_axiom(terms, known[:count], domain))
        rest = add(rest, *(self._by_cases_of_order(extent, terms, domain) for extent in list(terms)))
        closed = {
            e: v for e, term in terms.items() if (v := self._by_completeness(e, term, domain)) is not None
        }
        # Modes that are numbered by an integer make an ordinary series, which other rules may know.
        for extent, term in terms.items():
            if (
                isinstance(extent, Binder)
                and extent not in closed
                and extent.args[1].problem.first is not None
            ):
                limits = sp.Tuple(*bound(extent), extent.args[1].problem.first, sp.oo)
                closed[extent] = call(sp.Sum, term, limits)
        left = add(*(closed.get(extent, _bind(extent, term)) for extent, term in terms.items()))
        return add(self._reduce_inside(rest, domain), self.reduce(left, domain) if closed else left)

    def _reduce_inside(self, expr: sp.Expr, domain: Domain) -> sp.Expr:
        """Sums and integrals that stand in a denominator or an argument."""
        if isinstance(expr, sp.Integral):
            value = exact_integral(expr.function, expr.args[1], domain)
            return expr if value is None else value
        if isinstance(expr, BINDERS) or not contains(expr, sp.Integral):
            return expr
        return rebuild(expr, [self._reduce_inside(argument, domain) for argument in expr.args])

    def _domains(self, domain: Domain, extent: Range) -> tuple[Domain, Domain]:
        """Inside the range: without the equations that select its modes, and with them."""
        if (domain, extent) not in self._inner:
            inner = selected = inner_domain(domain, extent)
            if isinstance(extent, Binder):
                tabulator = Tabulator(self.setting, inner)
                walls = (tabulator.function(e, "a wall") for e in extent.args[1].equations)
                selected = replace(inner, equations=(*inner.equations, *walls))
            self._inner[domain, extent] = inner, selected
        return self._inner[domain, extent]

    def _each(self, parts: Parts, domain: Domain) -> tuple[sp.Expr, dict[Range, sp.Expr]]:
        """What is free of sums and integrals or can be freed, and the terms of those that remain."""
        rest, terms = [parts.get(None, ZERO)], {}
        for extent, term in parts.items():
            if extent is None:
                continue
            inner, selected = self._domains(domain, extent)
            self._open_integrals += isinstance(extent, sp.Integral)
            try:
                term = self.reduce(term, inner)
            finally:
                self._open_integrals -= isinstance(extent, sp.Integral)
            if contains(term, sp.DiracDelta, sp.Heaviside):
                terms[extent] = term  # it must be tabulated again first
            elif _has_open_range(term):
                terms[extent] = term
            elif self.prover.vanishes(term, selected if _reaches_wall(term, selected, inner) else inner):
                self.prover.note("term by term")
            elif (value := self._closed_form(extent, term, domain, inner)) is not None:
                rest.append(value)
            else:
                terms[extent] = term
        return add(*rest), terms

    def _first_terms(self, terms: dict[Range, sp.Expr], domain: Domain) -> sp.Expr:
        """Write out the order 0 of a series of Bessel integrals, since its static integral diverges."""
        values = []
        for extent, term in list(terms.items()):
            if isinstance(extent, sp.Sum) and _starts_at_order_zero(term, extent.args[1]):
                index, start, stop = extent.args[1]
                later = call(sp.Sum, ONE, sp.Tuple(index, start + 1, stop))
                rest, left = self._each({later: add(term, terms.get(later, ZERO))}, domain)
                if not any(contains(each, sp.Integral) for each in left.values()):
                    values += [rest, self.reduce(substitute(term, {index: start}), domain)]
                    del terms[extent]
                    terms.pop(later, None)
                    terms.update(left)
        return add(*values)

    def _by_cases_of_order(self, extent: Range, terms: dict[Range, sp.Expr], domain: Domain) -> sp.Expr:
        """Take a Bessel integral out of `terms`, if it closes on each side of a Kronecker δ in its order."""
        if not isinstance(extent, sp.Integral) or extent.args[1][2] is not sp.oo:
            return ZERO
        nodes = list(walk(terms[extent]))
        orders = free(sp.Tuple(*(node.args[0] for node in nodes if isinstance(node, sp.besselj))))
        tests = (node.args[0] for node in nodes if isinstance(node, Switch) and node.args[1] == node.args[3])
        test = next(
            (u for u in tests if free(u) and free(u) <= orders.difference(bound(extent), domain.kinds)), None
        )
        if test is None or len(zeros := equate(domain, test)) != 1 or zeros[0].equations != domain.equations:
            return ZERO
        cases = [zeros[0], domain.assume(test, NONZERO)]
        settled = (c and c.without_settled_steps(substitute(terms[extent], c.solved)) for c in cases)
        values = []
        for case, term in zip(cases, settled, strict=True):
            if case is None or term == terms[extent]:
                return ZERO
            values.append(self._reduce(_bind(extent, term), case))
        if contains(add(*values), sp.Integral):
            return ZERO
        del terms[extent]
        return Switch(test, values[1], values[0], values[1])

    def _cancel_mirror_images(self, expr: sp.Expr, terms: dict[Range, sp.Expr], domain: Domain) -> None:
        """Two nested sums or integrals over the whole line may be equal once one has −h for h."""
        for extent, term in list(terms.items()):
            if (
                isinstance(extent, Binder)
                or extent.args[1][1:] != (-sp.oo, sp.oo)
                or not contains(term, *BINDERS)
            ):
                continue
            outermost = walk(expr, enter=lambda node: not isinstance(node, BINDERS))
            nodes = [n for n in outermost if n.func is extent.func and n.args[1][1:] == extent.args[1][1:]]
            if len(nodes) == 2:
                body, limits = nodes[0].args
                image = call(extent.func, substitute(body, {limits[0]: neg(limits[0])}), limits)
                mirrored = linear_parts(_replaced(expr, nodes[0], image)).get(extent)
                if mirrored is not None and self._each({extent: mirrored}, domain) == (ZERO, {}):
                    self.prover.note("change of variable")
                    del terms[extent]

    def _closed_form(self, extent: Range, term: sp.Expr, domain: Domain, inner: Domain) -> sp.Expr | None:
        if isinstance(extent, sp.Sum):
            return self._single_term(extent, term, inner)
        if not isinstance(extent, sp.Integral):
            return None
        value = exact_integral(term, extent.args[1], domain)
        if value is None and not contains(term, Switch, *BINDERS):
            # The normal form turns such things as P₂¹(cos θ) into polynomials in sines and cosines.
            form = NormalForm(inner)
            try:
                plain = form.run(lambda: form.ring.expr(form.reduced(term)))
            except (TooLarge, Undefined):
                return None
            divisors = (form.ring.polynomial_expr(divisor) for divisor in form.divisors)
            if all(inner.is_nonzero(d) or free(d) <= set(bound(extent)) for d in divisors):
                value = exact_integral(plain, extent.args[1], domain)
        if value is not None:
            self.prover.note("integral of exponentials")
        return value

    def _single_term(self, extent: Range, term: sp.Expr, inner: Domain) -> sp.Expr | None:
        """A Kronecker δ leaves one term of a sum."""
        index, start, stop = extent.args[1]
        for node in walk(term):
            if isinstance(node, Switch) and node.args[1] == node.args[3] and inner.is_integer(node.args[0]):
                root, slope = linear_root(node.args[0], index, inner) or (None, None)
                elsewhere = inner.assume(node.args[0], NONZERO) if root is not None else None
                in_order = is_infinite(start) or is_infinite(stop) or inner.is_nonnegative(sub(stop, index))
                if elsewhere and slope in (1, -1) and in_order and self.prover.vanishes(term, elsewhere):
                    value = substitute(term, {index: root})
                    for gap in (sub(root, start), sub(stop, root)):
                        value = value if gap.has(sp.oo, -sp.oo) else Switch(gap, ZERO, value, value)
                    return value
        return None

    def _by_completeness(self, extent: Range, term: sp.Expr, domain: Domain) -> sp.Expr | None:
        """The sum over a set of modes, or over the spherical harmonics."""
        if COMPLETENESS not in self.theory.axioms or contains(term, sp.DiracDelta, sp.Heaviside):
            return None
        try:
            if isinstance(extent, Binder):
                value = _over_modes(term, extent, self._domains(domain, extent)[0], self._stepped)
            elif isinstance(extent, sp.Sum) and (nested := _harmonic_sum(term, extent)) is not None:
                value = over_harmonics(*nested, extent.args[1], domain, self._stepped)
            else:
                return None
        except NotShown as condition:
            self.lacking[str(condition)] = None
            return None
        except (Unsupported, Undefined, TooLarge):
            return None
        self.axioms[COMPLETENESS] = None
        return value

    def _by_axiom(self, terms: dict[Range, sp.Expr], known: list[KnownSum], domain: Domain) -> sp.Expr:
        """Take the ranges that the known sums account for out of `terms`, and return their value."""
        extents = list({extent: None for item in known for extent in item.terms})
        if not extents or any(
            e not in terms or contains(terms[e], sp.DiracDelta, sp.Heaviside) for e in extents
        ):
            return ZERO
        inner = domain
        for extent in extents:
            inner = self._domains(inner, extent)[0]
        if inner not in self._workbench:
            self._workbench[inner] = Tabulator(self.setting, inner), NormalForm(inner)
        tabulator, form = self._workbench[inner]
        columns = [
            [tabulator.function(item.terms.get(e, ZERO), "an axiom") for e in extents] for item in known
        ]
        variables = frozenset(symbol for extent in extents for symbol in bound(extent))
        weights = coefficients([terms[extent] for extent in extents], columns, variables, form)
        if weights is None:
            return ZERO
        for row, extent in enumerate(extents):
            combination = add(
                *(mul(weight, column[row]) for weight, column in zip(weights, columns, strict=True))
            )
            if not self.prover.vanishes(sub(terms[extent], combination), inner):
                return ZERO
        for extent in extents:
            del terms[extent]
        used = [(weight, item) for weight, item in zip(weights, known, strict=True) if weight is not ZERO]
        self.axioms.update((item.axiom, None) for _, item in used if item.axiom)
        if not all(item.axiom for _, item in used):
            self.prover.note("residues")
        return add(*(mul(weight, item.value) for weight, item in used))


def _over_modes(term: sp.Expr, extent: Range, inner: Domain, stepped: frozenset[sp.Symbol]) -> sp.Expr:
    values = []
    for inside, part in linear_parts(term, frozenset(bound(extent))).items():
        if inside is None:
            values.append(over_modes(part, extent.args[1], inner, stepped))
        elif isinstance(inside, sp.Integral):
            values.append(over_coefficients(part, inside.args[1], extent.args[1], inner, stepped))
        else:
            raise Unsupported("the term holds another sum")
    return add(*values)


def _harmonic_sum(term: sp.Expr, extent: Range) -> tuple[sp.Expr, sp.Tuple] | None:
    """The term and the range of an inner sum, if it is the only one and holds Legendre functions."""
    if not (contains(term, sp.Sum) and contains(term, ferrers_p, sp.assoc_legendre, sp.Ynm)):
        return None
    (inner, body), *others = linear_parts(term, frozenset(bound(extent))).items()
    return (body, inner.args[1]) if isinstance(inner, sp.Sum) and not others else None


def _has_open_range(term: sp.Expr) -> bool:
    """A sum or an integral is left in a reduced term, and nothing beside it could cancel it."""
    nested = [part for part in sp.Add.make_args(term) if contains(part, *BINDERS)]
    return bool(nested) and all(isinstance(part, BINDERS) for part in nested)


def _starts_at_order_zero(term: sp.Expr, limits: sp.Tuple) -> bool:
    index, start, stop = limits
    if not start.is_Integer or stop is not sp.oo:
        return False
    integrals = (node for node in walk(term) if isinstance(node, sp.Integral) and node.args[1][2] is sp.oo)
    orders = {node.args[0] for node in walk(*integrals) if isinstance(node, sp.besselj)}
    return any(index in free(order) and tidy(substitute(order, {index: start})) is ZERO for order in orders)


def _replaced(expr: sp.Expr, old: sp.Expr, new: sp.Expr) -> sp.Expr:
    return rewrite(expr, lambda node: new if node == old else node if isinstance(node, BINDERS) else None)


def _reaches_wall(term: sp.Expr, selected: Domain, inner: Domain) -> bool:
    """The equation that selects the modes can help only a term that is evaluated on that wall."""
    walls = selected.equations[len(inner.equations) :]
    if not walls:
        return False
    symbols = {
        node for node in walk(term, enter=lambda node: not isinstance(node, sp.Integral)) if node.is_Symbol
    }
    return any(free(wall) <= symbols for wall in walls)


def _bind(extent: Range, term: sp.Expr) -> sp.Expr:
    return call(extent.func, term, extent.args[1])
