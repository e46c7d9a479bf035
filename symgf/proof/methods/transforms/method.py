"""Put the value of each integral that a transform gives in its place, and prove what is left."""

from itertools import chain, takewhile

import sympy as sp
from sympy import I, pi

from ...._errors import Unsupported
from ....algebra.functions import is_unknown
from ....algebra.normal import NEGATIVE, NIL, POSITIVE, Domain, Split, in_terms_of_hyper, tidy
from ....algebra.tree import (
    BINDERS,
    ZERO,
    Binder,
    Jet,
    Switch,
    add,
    bound,
    call,
    contains,
    free,
    mul,
    power,
    rewrite,
    walk,
)
from ...series import NeedsCases
from ...sums import (
    OpenContour,
    bessel_integral,
    fourier_integral,
    linear_parts,
    rational_root,
    real_part,
)
from .. import integrals
from ..goals import Goals, Lacks, Violates, is_roomy, require_generic_divisors
from ..ranges import Ranged
from .dirichlet import dirichlet_value
from .integrands import in_exponential_variable
from .meijer import cancels
from .mellin import as_barnes_integrals, barnes_value, mellin_value
from .mixtures import mixture_value
from .slater import sides
from .turns import turn_value
from .variables import other_forms

# Arbitrary: series whose equations have a higher order in all are too costly for the other methods.
_MOST_ORDER = 12


def by_transforms(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    if not contains(expr, sp.Integral) or contains(expr, Binder) or any(map(is_unknown, walk(expr))):
        return False
    values, kept, integrals_met = [], [], []
    for extent, stated in linear_parts(expr).items():
        term, value = _without_steps(_collected(stated), free(expr), domain), None
        if isinstance(extent, sp.Integral):
            integrals_met.append(Ranged(sp.Integral, term, *extent.args[1]))
            value = transform_value(goals, integrals_met[-1], domain)
        if value is None:
            kept.append(term if extent is None else call(extent.func, term, extent.args[1]))
        else:
            values.append(value)
    rest, total = add(*kept), add(*values)
    if len(integrals_met) == 1 and (
        not values or (contains(total, sp.hyper) and not contains(rest, sp.hyper))
    ):
        closed = add(*(term for term in kept if term != integrals_met[0].node))
        if not contains(closed, *BINDERS) and _by_equation(goals, closed, integrals_met[0], domain):
            return True
    if not values:
        return False
    _require_value(total, domain)
    whole = _with_principal_roots(add(rest, _in_functions_of(rest, total, domain)), domain)
    series = {node for node in walk(total) if isinstance(node, sp.hyper)}
    if sum(len(node.args[1].args) + 1 for node in series) > _MOST_ORDER:
        return goals.prover.vanishes(whole, domain)
    return goals.proves(whole, domain)


def _collected(term: sp.Expr) -> sp.Expr:
    """A name that stands for a sum leaves a sum within a sum, such as (a + b) − a."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not (node.is_Add and any(part.is_Add for part in node.args)):
            return None
        terms = [each for part in node.args for each in sp.Add.make_args(part)]
        collected = sp.Add(*terms)
        return collected if len(sp.Add.make_args(collected)) < len(terms) else None

    return rewrite(term, rule)


def _require_value(value: sp.Expr, domain: Domain) -> None:
    """A goal is exempt where it has no value, but the integral that gave sin(πn)/n has one at n = 0."""
    for node in walk(value, enter=lambda node: not isinstance(node, Switch)):
        is_divisor = node.is_Pow and not domain.is_nonnegative(node.exp)
        if is_divisor and (not is_roomy(domain) or any(map(domain.is_integer, free(node.base)))):
            require_generic_divisors([power(node.base, -1)], frozenset(), domain)


def _by_equation(goals: Goals, closed: sp.Expr, integral: Ranged, domain: Domain) -> bool:
    if contains(integral.term, *BINDERS):
        return False
    try:
        found = zip(*(sides(*each, domain) for each in as_barnes_integrals(integral, domain)), strict=False)
        holds = any(cancels(goals, in_terms_of_hyper(closed, domain), side, domain) for side in found)
    except (Lacks, Unsupported):
        return False
    if holds:
        goals.prover.note("differential equation of a Mellin–Barnes integral")
    return holds


def _without_steps(term: sp.Expr, parameters: frozenset[sp.Symbol], domain: Domain) -> sp.Expr:
    """Continuity settles the special values of the parameters, so nothing may jump with them."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if not contains(node, Switch):
            return node
        if parameters.intersection(bound(node)):
            raise Unsupported("a variable has the name of a parameter")
        if not isinstance(node, Switch):
            return None
        if not free(node.args[0]) <= parameters:
            if parameters.isdisjoint(free(node.args[0])):
                return None
            raise Unsupported("a step moves with a parameter")
        if (settled := domain.without_settled_steps(node)).func is Switch and settled.args[0] == node.args[0]:
            if not domain.is_real(node.args[0]):
                raise Unsupported("a step moves with a complex parameter")
            raise NeedsCases(Split(node.args[0], (POSITIVE, NEGATIVE, NIL)))
        return rewrite(settled, rule)

    return rewrite(term, rule)


def transform_value(goals: Goals, integral: Ranged, domain: Domain) -> sp.Expr | None:
    """It is shown to converge. The formula may fail at isolated values of the parameters."""
    lacking: list[Lacks] = []
    is_nested = contains(integral.term, *BINDERS)
    last_resort = None
    for form in chain([integral], () if is_nested else other_forms(integral, domain)):
        # The conditions of another form would name its variable and its ends.
        if (value := _by_a_transform(goals, form, domain, lacking if form is integral else [])) is not None:
            # Little is known of a series at one number, such as ₃F₂(−1).
            if all(free(node.args[2]) for node in walk(value) if isinstance(node, sp.hyper)):
                return value
            last_resort = value if last_resort is None else last_resort
    if last_resort is not None:
        return last_resort
    if integral.term.is_Add and not is_nested:
        # Two integrals over one range have been joined, and each may need its own way.
        parts = (
            _by_a_transform(goals, integral._replace(term=term), domain, []) for term in integral.term.args
        )
        if len(values := list(takewhile(lambda value: value is not None, parts))) == len(integral.term.args):
            return add(*values)
    goals.lacking += lacking
    if lacking and not is_nested and not any(isinstance(each, Violates) for each in lacking):
        _note_divergence(goals, integral, domain)
    return None


def _by_a_transform(goals: Goals, integral: Ranged, domain: Domain, lacking: list[Lacks]) -> sp.Expr | None:
    ways = {
        "Mellin transform": lambda: mellin_value(goals, integral, domain),
        "Mellin transform in exp t": lambda: _in_exponential(goals, integral, domain),
        "mixture of Gaussians": lambda: mixture_value(goals, integral, domain),
        "Mellin–Barnes integral": lambda: barnes_value(integral, domain),
        "residues": lambda: _by_residues(goals, integral, domain),
        "series of exponentials": lambda: dirichlet_value(goals, integral, domain),
    }
    for name in ["mixture of Gaussians"] if contains(integral.term, *BINDERS) else ways:
        try:
            value = ways[name]()
        except Lacks as condition:
            lacking.append(condition)
        except Unsupported:
            continue
        else:
            goals.prover.note(name)
            return value
    return None


def _note_divergence(goals: Goals, integral: Ranged, domain: Domain) -> None:
    """Where a condition is not shown, the integral may be known to diverge."""
    try:
        integrals.require_convergence(goals, integral, domain)
    except Violates as condition:
        goals.lacking.append(condition)
    except (Lacks, NeedsCases, Unsupported):
        pass


def _in_exponential(goals: Goals, integral: Ranged, domain: Domain) -> sp.Expr:
    try:
        return mellin_value(goals, in_exponential_variable(integral), domain)
    except Lacks:
        # Its own words would name the ends of the other variable.
        raise Lacks("the integral converges") from None


def _by_residues(goals: Goals, integral: Ranged, domain: Domain) -> sp.Expr:
    """Here poles may meet at special values of the parameters, which the termwise reduction cannot allow."""
    has_bessel = contains(integral.term, sp.besselj, sp.bessely, sp.jn, sp.yn)
    if integral.stop is not sp.oo:
        return turn_value(goals, integral, domain)
    close = bessel_integral if has_bessel else fourier_integral
    try:
        value = close(integral.term, integral.node.args[1], domain, is_roomy(domain))
    except OpenContour as condition:
        raise Lacks(str(condition)) from None
    if contains(value, sp.DiracDelta):
        raise Unsupported("the integral is a distribution")
    return value


def _in_functions_of(closed: sp.Expr, value: sp.Expr, domain: Domain) -> sp.Expr:
    """K as a Hankel function (DLMF 10.27.8), if the other side has one or the argument is imaginary."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if isinstance(node, Jet):
            return node
        if not isinstance(node, sp.besselk) or contains(closed, sp.besselk):
            return None
        order, x = node.args
        real, imaginary = map(tidy, domain.real_and_imaginary(x))
        for kind, unit in ((sp.hankel1, I), (sp.hankel2, -I)):
            is_across = domain.is_positive(tidy(mul(I * unit, imaginary)))
            is_wanted = contains(closed, kind) or (real is ZERO and not tidy(mul(2 * sp.S.One, order)).is_odd)
            if is_wanted and (is_across or (contains(closed, kind) and domain.is_positive(real))):
                phase = call(sp.exp, mul(unit * pi / 2, order))
                return mul(unit * pi / 2, phase, call(kind, order, mul(unit, x)))
        return None

    return rewrite(value, rule)


def _with_principal_roots(expr: sp.Expr, domain: Domain) -> sp.Expr:
    """(p²)ᵃ is p²ᵃ where Re p > 0, and the values are written so."""

    def rule(node: sp.Basic) -> sp.Basic | None:
        if isinstance(node, BINDERS):
            return node
        if node.is_Pow and not node.exp.is_Integer and free(node.base) and not domain.is_real(node.base):
            root = rational_root(node.base, domain)
            if root is not None and domain.is_positive(real_part(root, domain)):
                return power(root, tidy(add(node.exp, node.exp)))
        return None

    return rewrite(expr, rule)
