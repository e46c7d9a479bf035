"""The identity theorem: what vanishes on a segment vanishes throughout a region in which it is analytic.

A goal in a complex symbol becomes goals in a real one. Conditions of other shapes than those below are
dropped, which only enlarges the region.
"""

import sympy as sp

from ..._errors import Unsupported
from ...algebra.normal import NEGATIVE, NIL, POSITIVE, Domain, Fact, linear_form, tidy
from ...algebra.tree import ZERO, Binder, call, contains, free, ordered, rewrite, split_jet, substitute, walk
from .goals import Goals
from .planes import Plane


def by_continuation(goals: Goals, expr: sp.Expr, domain: Domain) -> bool:
    for z in _complex_symbols(expr, domain):
        try:
            plane = Plane(goals, expr, z, domain)
        except Unsupported:
            continue
        if _holds(plane, [fact for fact in domain.facts if z in free(fact[0])]):
            goals.prover.note("analytic continuation")
            return True
        # The goal on the line has gone on to the other symbols.
        if plane.has_reached_a_line:
            break
    return False


def _complex_symbols(expr: sp.Expr, domain: Domain) -> list[sp.Symbol]:
    """First those in arguments, and then those in orders and exponents. A mere coefficient can stay."""
    symbols = {symbol for symbol in free(expr) if not domain.is_real(symbol)}
    if not symbols or contains(expr, Binder):
        return []
    arguments, parameters = set[sp.Symbol](), set[sp.Symbol]()
    for node in (split_jet(node)[0] for node in walk(expr)):
        if node.is_Pow and not node.exp.is_Integer:
            arguments |= free(node.base)
            parameters |= free(node.exp)
        elif isinstance(node, sp.gamma | sp.factorial | sp.polygamma):
            parameters |= free(node)
        elif isinstance(node, sp.Function):
            arguments |= free(node)
            parameters |= free(sp.Tuple(*node.args[:-1]))
        elif isinstance(node, sp.Sum | sp.Integral):
            arguments.update(
                *(free(part.base) for part in walk(node) if part.is_Pow and part.exp.is_negative)
            )
    symbols -= frozenset().union(*map(free, domain.equations))
    return [*ordered(symbols & arguments - parameters), *ordered(symbols & parameters)]


def _holds(plane: Plane, facts: list[Fact]) -> bool:
    z, outside = plane.z, plane.outside
    strip = _bounds_on(call(sp.re, z), facts, z, outside)
    discs = [fact for fact in facts if _is_disc_off_the_origin(fact, z, outside)]
    rings = _bounds_on(call(sp.Abs, z), facts, z, outside)
    is_bounded = not all(_is_lower_bound(call(sp.Abs, z), fact) for fact in rings)
    # A half-plane whose edge runs through the origin is a sector.
    is_strip = any(len(form.terms) > 1 or form.constant for form in (linear_form(e) for e, _ in strip))
    band = [fact for fact in facts if _holds_down_to_real_axis(fact, plane)]
    if discs or ((is_strip or band) and not is_bounded):
        is_rightward = not discs and all(_is_lower_bound(call(sp.re, z), fact) for fact in strip)
        if plane.holds_about_real_axis([*strip, *discs, *band], is_rightward):
            return True
    return not plane.has_reached_a_line and plane.holds_in_sector(rings, plane.domain.sector(z))


def _bounds_on(atom: sp.Expr, facts: list[Fact], z: sp.Symbol, outside: Domain) -> list[Fact]:
    """Inequalities that are linear in `atom`, and that leave it an interval with more than one point."""
    bounds = [fact for fact in dict.fromkeys(facts) if _moving_atom(fact, z, outside) == atom]
    closed = [fact for fact in bounds if fact[1] & NIL]
    if isinstance(atom, sp.Abs):
        closed = [fact for fact in closed if outside.is_nonzero(tidy(rewrite(fact[0], {atom: ZERO}.get)))]
    return [*(fact for fact in bounds if not fact[1] & NIL), *closed[:1]]


def _moving_atom(fact: Fact, z: sp.Symbol, outside: Domain) -> sp.Expr | None:
    """The one term of a real inequality that holds z."""
    terms = linear_form(fact[0]).terms
    moving = [atom for atom in terms if z in free(atom)]
    is_inequality = fact[1] & ~NIL in (POSITIVE, NEGATIVE) and all(map(outside.is_real, terms))
    return moving[0] if is_inequality and len(moving) == 1 else None


def _is_lower_bound(atom: sp.Expr, fact: Fact) -> bool:
    return bool(linear_form(fact[0]).terms[atom] > 0) == bool(fact[1] & POSITIVE)


def _holds_down_to_real_axis(fact: Fact, plane: Plane) -> bool:
    """It is a strict bound on Im z, and the real axis lies within it."""
    height = call(sp.im, plane.z)
    if fact[1] & NIL or _moving_atom(fact, plane.z, plane.outside) != height:
        return False
    return plane.domain.sign(tidy(rewrite(fact[0], {height: ZERO}.get))) == fact[1]


def _is_disc_off_the_origin(fact: Fact, z: sp.Symbol, outside: Domain) -> bool:
    """It is open, and its centre is real."""
    atom = _moving_atom(fact, z, outside)
    if not isinstance(atom, sp.Abs) or atom.args[0] == z or fact[1] & NIL or _is_lower_bound(atom, fact):
        return False
    inner = atom.args[0]
    is_linear = [term for term in linear_form(inner).terms if z in free(term)] == [z]
    return is_linear and outside.is_real(substitute(inner, {z: ZERO}))
