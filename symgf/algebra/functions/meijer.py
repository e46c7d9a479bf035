"""Values of Meijer's G function, which Arb lacks, by Slater's theorem (DLMF 16.17.2)."""

from collections.abc import Callable
from math import prod

from flint import acb, arb, ctx

from ...numerics.balls import NAN, precision, widened
from .elementary import hypergeometric

# Arbitrary: an error is taken to be this many times the difference between two perturbed values.
_SAFETY = 16
# Arbitrary: the highest precision at which the parameters are perturbed.
_MOST_BITS = 1500


def meijer_g(an: list[acb], ap: list[acb], bm: list[acb], bq: list[acb], z: acb) -> acb:
    """Of SymPy's four groups of parameters. Where two rows of poles meet, its error is an estimate."""
    excess = len(bm + bq) - len(an + ap)
    if excess < 0 or (excess == 0 and not abs(z) < 1):
        # On the negative axis 1/z is on the other bank of the cut. At p = q, the two sides may not join.
        if not (z.real > 0 or not z.imag.contains(0)) or (excess == 0 and not abs(z) > 1):
            return NAN
        an, ap, bm, bq = ([1 - value for value in group] for group in (bm, bq, an, ap))
        z = 1 / z
    if not any((b - c).contains_integer() for j, b in enumerate(bm) for c in bm[:j] + bq):
        return _residues(an, ap, bm, bq, z)
    if any((a - b).contains_integer() and (a - b).real > 0.5 for a in an for b in bm):
        return NAN
    if ctx.prec > _MOST_BITS:
        return NAN
    # It is analytic in its parameters, and each row after the first cancels as many bits as the shift has.
    bits = ctx.prec

    def perturbed(point: Callable[[acb], acb], shift: arb) -> acb:
        moved = [point(b) + (j + 1) * shift for j, b in enumerate(bm)]
        return _residues([*map(point, an)], [*map(point, ap)], moved, [*map(point, bq)], point(z))

    with precision(bits * (len(bm) + 1)):
        # The cancellation would swamp a ball, so its radius enters as a second point.
        fine = perturbed(acb.mid, arb(2) ** -bits)
        rough = perturbed(lambda value: (value.mid() + value.rad()).mid(), arb(2) ** (1 - bits))
        return widened(fine, _SAFETY * abs(rough - fine))


def _residues(an: list[acb], ap: list[acb], bm: list[acb], bq: list[acb], z: acb) -> acb:
    total, signed = acb(0), -z if (len(ap) - len(bm)) % 2 else z
    for j, b in enumerate(bm):
        others = bm[:j] + bm[j + 1 :]
        top = [*(c - b for c in others), *(1 + b - a for a in an)]
        bottom = [*(1 + b - c for c in bq), *(a - b for a in ap)]
        series = hypergeometric([1 + b - a for a in an + ap], [1 + b - c for c in others + bq], signed)
        total += prod(map(acb.gamma, top), start=z**b) * prod(map(acb.rgamma, bottom), start=series)
    return total
