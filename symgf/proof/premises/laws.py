"""Which used steps are laws: differential equations that hold throughout the claim's region."""

from collections.abc import Sequence

import sympy as sp

from ..._errors import InputError, Unsupported
from ...algebra.fields import Coordinate
from ...algebra.functions import is_unknown
from ...algebra.normal import NIL, Domain, Undefined, equate
from ...algebra.tree import ZERO, At, call, contains, free, mul, split_jet, substitute, walk
from ..decide import Analysis
from .nests import RANGED
from .schemas import Schema
from .scope import Scope, Unmet, exemptions, rarer_assumptions

Signatures = dict[sp.FunctionClass, tuple[sp.Expr, ...]]


def laws_among(schemas: Sequence[Schema], analysis: Analysis) -> list[Schema]:
    """Those that take each unknown at one general point, as the claim's own laws do."""
    signatures = _signatures(analysis.claim.laws)
    found = []
    for schema in schemas:
        if not schema.premise.functions or schema.stated is None:
            continue
        own = _signatures(schema.stated.gaps)
        is_alike = all(
            signatures.get(function, arguments) == arguments for function, arguments in own.items()
        )
        if is_alike and _is_differential(schema, own) and _holds_throughout(schema, analysis):
            signatures |= own
            found.append(schema)
    return found


def with_steps(schema: Schema) -> list[sp.Expr]:
    """Its equations, and each of its unknowns times a step at every edge of its region."""
    edges = (expr for expr, signs in schema.claim.conditions if signs != NIL and not _calls([expr]))
    steps = [call(sp.Heaviside, expr, ZERO) for expr in edges if Domain().is_real(expr)]
    gaps = schema.stated.gaps if schema.stated is not None else ()
    plain = [gap for gap in gaps if not contains(gap, *RANGED)]
    # A step may not multiply a δ at its own edge.
    return [*plain, *(mul(node, *steps) for node in dict.fromkeys(_calls(plain)))]


def _calls(gaps: Sequence[sp.Expr]) -> list[sp.Expr]:
    return [split_jet(node)[0] for node in walk(*gaps) if is_unknown(node)]


def _signatures(gaps: Sequence[sp.Expr]) -> Signatures:
    return {node.func: node.args for node in _calls(gaps)}


def _is_differential(schema: Schema, signatures: Signatures) -> bool:
    assert schema.stated is not None
    gaps, variables = schema.stated.gaps, set(schema.variables)
    # A series or an integral for a function is best put in as it stands.
    if any(contains(gap, *RANGED) for gap in gaps) and not any(contains(gap, sp.Derivative) for gap in gaps):
        return False
    for node in walk(*gaps):
        if isinstance(node, (*RANGED, At)) and _calls([node]):
            return False
    arguments = {argument for each in signatures.values() for argument in each}
    sides = {each.is_primed for each in arguments if isinstance(each, Coordinate)} or {False}
    coordinates = {s for gap in gaps for s in free(gap) if isinstance(s, Coordinate) and s.is_primed in sides}
    is_general = all(signatures[c.func] == c.args and len(set(c.args)) == len(c.args) for c in _calls(gaps))
    return is_general and arguments | coordinates <= variables and not _has_gaps(schema, arguments)


def _has_gaps(schema: Schema, arguments: set[sp.Expr]) -> bool:
    """It may say nothing at some whole values of an index, as at the odd ones or at a pole."""
    assert schema.stated is not None
    indices = {argument for argument in arguments if argument.is_rational}
    poles = (pole for gap in schema.stated.gaps for pole, _ in exemptions(gap) if free(pole) <= indices)
    return any(map(rarer_assumptions, arguments)) or (
        bool(indices) and not all(map(Domain().is_nonzero, poles))
    )


def _holds_throughout(schema: Schema, analysis: Analysis) -> bool:
    """Its conditions on its variables follow from the claim's inequalities, which bound the region."""
    tabulator, names = analysis.tabulator, schema.premise.fixed
    values = {**schema.as_stated, **schema.fixed_at(Scope(tabulator, Domain(), names))}
    variables = frozenset(schema.as_stated.values())
    region = Scope(tabulator, tabulator.domain, names, moving=variables)
    try:
        cases = [tabulator.domain]
        for expr, signs in analysis.claim.conditions:
            if signs == NIL and variables.isdisjoint(free(expr)):
                cases = [
                    part for case in cases for part in equate(case, tabulator.function(expr, "a condition"))
                ]
        for expr, signs in schema.claim.conditions:
            placed = substitute(expr, values)
            is_local = not variables.isdisjoint(free(placed))
            for scope in [region] if is_local else (Scope(tabulator, case, names) for case in cases):
                scope.require(placed, signs)
        for symbol, value in values.items():
            region.require_assumptions(symbol, value)
    except (Unmet, Unsupported, Undefined, InputError):
        return False
    return not any(contains(expr, *RANGED) for expr, _ in schema.claim.conditions)
