"""The claim that a seed and an index stand for."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import sympy as sp

from . import (
    _approximations,
    _closed_forms,
    _distributions,
    _exchanges,
    _faults,
    _laws,
    _overlooked,
    _readings,
    _sums,
    _vectors,
)
from ._claims import Claim
from ._closed_forms import from_laws
from ._terms import Terms

Fault = Callable[[Terms, Claim], Claim]

_SLIPS = (_faults.slipped,)
_SLIGHT = (_faults.slipped, _faults.slightly_off)
_ANY = (*_SLIGHT, *_SLIGHT, _faults.off_in_a_region, _faults.off_in_a_region, _faults.off_at_an_integer)


class Kind(NamedTuple):
    share: float
    generate: Callable[[Terms], Claim]
    # Empty if the generator makes its own false claims.
    faults: Sequence[Fault] = ()


KINDS = {
    "branch cuts": Kind(19, from_laws(_laws.BRANCHES, 0.4), _ANY),
    "Bessel": Kind(7, from_laws(_laws.BESSEL), _ANY),
    "Legendre": Kind(2.5, from_laws(_laws.LEGENDRE), _ANY),
    "analytic": Kind(6, from_laws(_laws.ANALYTIC), _ANY),
    "sampled only": Kind(3, from_laws(_laws.SAMPLED, 0.7), _ANY),
    "integers": Kind(10, from_laws(_laws.INTEGERS), (*_ANY, *[_faults.off_at_an_integer] * 3)),
    "removable poles": Kind(7, from_laws(_laws.REMOVABLE), _ANY),
    "pieces": Kind(9, from_laws(_laws.PIECES), _ANY),
    "derivatives": Kind(1.5, _closed_forms.derivative, _SLIGHT),
    "given inequalities": Kind(5, _closed_forms.conditional, _SLIGHT),
    "given equations": Kind(1.5, _closed_forms.under_equation, _SLIPS),
    "distributions": Kind(7, _distributions.in_one_variable, _SLIGHT),
    "products of δ": Kind(1.5, _distributions.in_two_variables, _SLIGHT),
    "integrals of δ": Kind(2, _distributions.sifted, _SLIGHT),
    "point sources": Kind(0.6, _vectors.point_source, _SLIPS),
    "finite sums": Kind(3, _sums.finite_sum, _SLIGHT),
    "orthogonality": Kind(0.5, _sums.orthogonality, _SLIPS),
    "integrals": Kind(1, _sums.integral, _SLIPS),
    "numeric sums": Kind(0.3, _sums.summed_numerically, _SLIPS),
    "vectors": Kind(4, _vectors.vector_identity, _SLIGHT),
    "under integrals": Kind(0.8, _exchanges.under_integral),
    "under series": Kind(0.6, _exchanges.under_series),
    "unwritten kinks": Kind(1, _exchanges.unwritten_kink),
    "origin and axis": Kind(0.6, _exchanges.origin_or_axis),
    "narrow peaks": Kind(0.6, _overlooked.peak),
    "far regions": Kind(0.6, _overlooked.far_region),
    "late terms": Kind(0.6, _overlooked.late_terms),
    "divergent sums": Kind(0.6, _overlooked.divergent_sum),
    "SymPy's rules": Kind(1.5, _readings.rewritten),
    "declared ranges": Kind(0.8, _readings.declared_range),
    "floats": Kind(1, _readings.floats),
    "given ODEs": Kind(0.8, _readings.differential_equation),
    "approximations": Kind(1, _approximations.approximation),
}
_BROKEN = 0.45


def generated(seed: int, index: int, kinds: Sequence[str] = tuple(KINDS)) -> tuple[str, Claim]:
    terms = Terms(f"{seed}/{index}")
    [name] = terms.choices(kinds, [KINDS[name].share for name in kinds])
    while True:
        try:
            claim = KINDS[name].generate(terms)
            if claim.label and KINDS[name].faults and terms.chance(_BROKEN):
                claim = terms.choice(KINDS[name].faults)(terms, claim)
        except Exception:
            continue  # SymPy will not build it, as with Max of a complex number
        if _says_something(claim):
            return name, claim


def _says_something(claim: Claim) -> bool:
    """SymPy may have made the sides alike, or found a pole, as they were typed."""
    whole = sp.Tuple(claim.lhs, claim.rhs, *claim.given)
    is_infinite = any(
        node.is_Atom and node in (sp.oo, -sp.oo)
        for e in whole.atoms(sp.Expr)
        for node in (e, *e.args)
        if e.args
    )
    is_broken = (
        is_infinite
        or whole.has(sp.nan, sp.zoo, sp.AccumBounds)
        or bool({sp.oo, -sp.oo, sp.false} & set(whole))
    )
    return claim.lhs != claim.rhs and not is_broken
