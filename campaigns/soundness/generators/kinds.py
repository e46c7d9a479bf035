"""The claim that a seed and an index stand for."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import sympy as sp

from ..claims import RandomClaim
from . import (
    approximations,
    closed_forms,
    continuation,
    distributions,
    exchanged_limits,
    faults,
    field_laws,
    finite_integrals,
    hypergeometric,
    infinite_series,
    laws,
    legendre_series,
    linear_systems,
    mode_sums,
    narrow_features,
    rewritten_input,
    sources,
    spectra,
    sums,
    transforms,
    vectors,
    whole_numbers,
)
from .closed_forms import from_laws
from .random_terms import Terms

Fault = Callable[[Terms, RandomClaim], RandomClaim]

_SLIPS = (faults.slipped,)
_SLIGHT = (faults.slipped, faults.slightly_off)
_ANY = (*_SLIGHT, *_SLIGHT, faults.off_in_a_region, faults.off_in_a_region, faults.off_at_an_integer)


class ClaimKind(NamedTuple):
    share: float
    generate: Callable[[Terms], RandomClaim]
    # Empty if the generator makes its own false claims.
    faults: Sequence[Fault] = ()


KINDS = {
    "branch cuts": ClaimKind(19, from_laws(laws.BRANCHES, 0.4), _ANY),
    "Bessel": ClaimKind(7, from_laws(laws.BESSEL), _ANY),
    "Legendre": ClaimKind(2.5, from_laws(laws.LEGENDRE), _ANY),
    "analytic": ClaimKind(6, from_laws(laws.ANALYTIC), _ANY),
    "sampled only": ClaimKind(3, from_laws(laws.SAMPLED, 0.7), _ANY),
    "integers": ClaimKind(10, from_laws(laws.INTEGERS), (*_ANY, *[faults.off_at_an_integer] * 3)),
    "removable poles": ClaimKind(7, from_laws(laws.REMOVABLE), _ANY),
    "pieces": ClaimKind(9, from_laws(laws.PIECES), _ANY),
    "derivatives": ClaimKind(1.5, closed_forms.derivative, _SLIGHT),
    "given inequalities": ClaimKind(5, closed_forms.conditional, _SLIGHT),
    "given equations": ClaimKind(1.5, closed_forms.under_equation, _SLIPS),
    "distributions": ClaimKind(7, distributions.in_one_variable, _SLIGHT),
    "products of δ": ClaimKind(1.5, distributions.in_two_variables, _SLIGHT),
    "integrals of δ": ClaimKind(2, distributions.sifted, _SLIGHT),
    "point sources": ClaimKind(0.6, vectors.point_source, _SLIPS),
    "fundamental solutions": ClaimKind(0.6, sources.fundamental_solution),
    "finite sums": ClaimKind(3, sums.finite_sum, _SLIGHT),
    "induction": ClaimKind(0.8, whole_numbers.induction, _SLIPS),
    "higher derivatives": ClaimKind(0.4, whole_numbers.higher_derivative, _SLIPS),
    "3j symbols": ClaimKind(0.3, whole_numbers.coupling, _SLIPS),
    "orthogonality": ClaimKind(0.5, sums.orthogonality, _SLIPS),
    "integrals": ClaimKind(1, sums.integral, _SLIPS),
    "antiderivatives": ClaimKind(0.3, finite_integrals.antiderivative, _SLIPS),
    "Beta integrals": ClaimKind(0.3, finite_integrals.beta, _SLIPS),
    "norms": ClaimKind(0.2, finite_integrals.norm, _SLIPS),
    "integral representations": ClaimKind(0.2, finite_integrals.representation, _SLIPS),
    "changes of variable": ClaimKind(0.2, finite_integrals.change_of_variable, _SLIPS),
    "numeric sums": ClaimKind(0.3, sums.summed_numerically, _SLIPS),
    "series of functions": ClaimKind(0.5, infinite_series.of_special_functions, _SLIPS),
    "radius of a series": ClaimKind(0.3, infinite_series.near_its_radius),
    "rational series": ClaimKind(0.3, infinite_series.with_rational_terms, _SLIPS),
    "Fourier series": ClaimKind(0.3, infinite_series.of_waves),
    "series of angles": ClaimKind(0.2, legendre_series.on_the_circle),
    "Legendre radius": ClaimKind(0.1, legendre_series.beyond_the_cut),
    "Mellin transforms": ClaimKind(0.4, transforms.mellin, _SLIPS),
    "Sommerfeld integrals": ClaimKind(0.2, transforms.sommerfeld, _SLIPS),
    "residues": ClaimKind(0.3, transforms.residues, _SLIPS),
    "Hankel resolvents": ClaimKind(0.2, spectra.resolvent, _SLIPS),
    "whole turns": ClaimKind(0.2, transforms.whole_turn, _SLIPS),
    "series of exponentials": ClaimKind(0.2, transforms.over_exponentials, _SLIPS),
    "mode sums": ClaimKind(0.3, mode_sums.over_roots),
    "outgoing poles": ClaimKind(0.2, mode_sums.marked_pole),
    "contiguous relations": ClaimKind(0.5, hypergeometric.contiguous, _SLIPS),
    "hypergeometric laws": ClaimKind(0.5, hypergeometric.transformed, _SLIPS),
    "vectors": ClaimKind(4, vectors.vector_identity, _SLIGHT),
    "under integrals": ClaimKind(0.8, exchanged_limits.under_integral),
    "under series": ClaimKind(0.6, exchanged_limits.under_series),
    "unwritten kinks": ClaimKind(1, exchanged_limits.unwritten_kink),
    "origin and axis": ClaimKind(0.6, exchanged_limits.origin_or_axis),
    "narrow peaks": ClaimKind(0.6, narrow_features.peak),
    "far regions": ClaimKind(0.6, narrow_features.far_region),
    "late terms": ClaimKind(0.6, narrow_features.late_terms),
    "divergent sums": ClaimKind(0.6, narrow_features.divergent_sum),
    "SymPy's rules": ClaimKind(1.5, rewritten_input.rewritten),
    "declared ranges": ClaimKind(0.8, rewritten_input.declared_range),
    "floats": ClaimKind(1, rewritten_input.floats),
    "given ODEs": ClaimKind(0.8, rewritten_input.differential_equation),
    "consequences of laws": ClaimKind(1, field_laws.consequence),
    "degenerate laws": ClaimKind(1, field_laws.degenerate),
    "fluxes": ClaimKind(0.3, field_laws.flux),
    "continuation": ClaimKind(2, continuation.in_a_region),
    "linear systems": ClaimKind(0.3, linear_systems.solved, _SLIPS),
    "approximations": ClaimKind(1, approximations.approximation),
}
# Arbitrary: the share of true claims that get a fault.
_BROKEN = 0.45
# Arbitrary: far more than a working generator needs.
_ATTEMPTS = 1000


def generated(seed: int, index: int, kinds: Sequence[str] = tuple(KINDS)) -> tuple[str, RandomClaim]:
    terms = Terms(f"{seed}/{index}")
    [name] = terms.choices(kinds, [KINDS[name].share for name in kinds])
    for _ in range(_ATTEMPTS):
        try:
            claim = KINDS[name].generate(terms)
            if claim.label and KINDS[name].faults and terms.chance(_BROKEN):
                claim = terms.choice(KINDS[name].faults)(terms, claim)
        except Exception:
            continue  # SymPy will not build it, as with Max of a complex number
        if _says_something(claim):
            return name, claim
    raise RuntimeError(f"the generator of {name!r} made no claim in {_ATTEMPTS} attempts")


def _says_something(claim: RandomClaim) -> bool:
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
