"""The conditions on the parameters of a transform: inequalities, and poles that continuity passes over."""

from collections.abc import Iterator

import sympy as sp

from ...._errors import Unsupported
from ....algebra.functions import shown
from ....algebra.normal import NEGATIVE, NIL, NONNEGATIVE, POSITIVE, Domain, Split, linear_form, tidy
from ....algebra.tree import Switch, add, contains, free, walk
from ...series import NeedsCases
from ...sums import real_part
from ..goals import Lacks, Violates, is_roomy

# Arbitrary: the most moduli in the given conditions that are taken apart.
_MOST_MODULI = 3


def is_right_of_zero(value: sp.Expr, domain: Domain) -> bool:
    margin = real_part(value, domain)
    return domain.is_positive(margin) or all(part.is_positive(margin) for part in _without_moduli(domain))


def require_right_of_zero(value: sp.Expr, what: str, domain: Domain, is_sharp: bool = True) -> None:
    """Re `value` > 0, so that `what` holds. If the condition `is_sharp`, that fails without it."""
    if is_right_of_zero(value, domain):
        return
    margin = real_part(value, domain)
    if all(map(domain.is_integer, free(margin))) and domain.sign(margin) & POSITIVE and free(margin):
        raise NeedsCases(Split(margin, (POSITIVE, NIL, NEGATIVE)))
    fails = is_sharp and any(_may_fail(margin, part) for part in _without_moduli(domain))
    raise (Violates if fails else Lacks)(f"{what}, which takes {shown(margin)} > 0" if free(margin) else what)


def _may_fail(margin: sp.Expr, domain: Domain) -> bool:
    """Elimination decides linear inequalities, so among those a sign that it leaves open does occur."""
    linked = [margin, *(e for e, _ in domain.facts if free(e) & free(margin) and not contains(e, Switch))]
    atoms = (atom for expr in linked for atom in linear_form(expr).terms)
    is_linear = all(
        atom.is_Atom or (isinstance(atom, sp.re | sp.im) and atom.args[0].is_Atom) for atom in atoms
    )
    return is_linear and not domain.equations and not domain.is_positive(margin)


def _without_moduli(domain: Domain, done: frozenset[sp.Expr] = frozenset()) -> Iterator[Domain]:
    """Parts that cover the domain, in which a condition such as |Re ν| < 1 is linear."""
    steps = (node.args[0] for expr, _ in domain.facts for node in walk(expr) if isinstance(node, Switch))
    argument = next((each for each in steps if each not in done and domain.is_real(each)), None)
    if argument is None or len(done) == _MOST_MODULI:
        yield domain
        return
    for side in (NONNEGATIVE, NEGATIVE):
        part = domain.assume(argument, side)
        for expr, signs in domain.facts:
            if part is not None and contains(expr, Switch):
                part = part.assume(part.without_settled_steps(expr), signs)
        if part is not None:
            yield from _without_moduli(part, done | {argument})


def misses_poles(argument: sp.Expr, domain: Domain) -> bool:
    """Γ has no pole there, but for values of a continuous parameter that others lie arbitrarily near to."""
    terms = sp.Add.make_args(sp.expand(argument))
    whole = {symbol for symbol in free(argument) if domain.is_integer(symbol)}
    fraction = tidy(add(*(term for term in terms if not domain.is_integer(term))))
    if fraction.is_Rational and not fraction.is_Integer:
        return True
    # A symbol that an integer multiplies may drop out.
    moves = free(argument).difference(*(free(term) for term in terms if whole & free(term)))
    if moves and is_roomy(domain) and domain.is_continuous(argument):
        return True
    return is_right_of_zero(argument, domain) or domain.is_nonzero(
        tidy(domain.real_and_imaginary(argument)[1])
    )


def require_no_pole(argument: sp.Expr, domain: Domain) -> None:
    if not misses_poles(argument, domain):
        raise Unsupported("two poles of the transform may meet, which gives logarithms")


def sign_of(value: sp.Expr, domain: Domain) -> int:
    """The one sign of a real value. The goal is split into cases if it may have several."""
    signs = domain.sign(value)
    if not domain.is_real(value):
        raise Unsupported("a scale is not real")
    if signs not in (POSITIVE, NEGATIVE) and value.is_Rational is not True:
        raise NeedsCases(Split(value, (POSITIVE, NEGATIVE, NIL)))
    return signs
