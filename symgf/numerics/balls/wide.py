"""Operations on balls whose radius is not small beside their midpoint."""

from flint import acb, arb

from .basics import NAN


def disc(radius: arb) -> acb:
    """A box that holds every number of that modulus or less."""
    spread = arb(0, radius.abs_upper())
    return acb(spread, spread)


def _square(x: arb) -> arb:
    return (x.abs_lower() ** 2).union(x.abs_upper() ** 2)


def whole_power(value: acb, power: int) -> acb:
    """A tight integer power. Products of a wide ball soon hold zero, where its logarithm stays narrow."""
    if not value.is_finite() or power in (-1, 1):
        return value**power
    if power == 2:
        x, y = value.real, value.imag
        return acb(_square(x) - _square(y), 2 * x * y)
    if value.contains(0) or value.imag.is_zero():
        if power > 0 and value.contains(0) and not value.imag.is_zero():
            return disc(value.abs_upper() ** power)
        return acb(value.real**power) if value.imag.is_zero() else NAN
    centre = value.mid()
    return centre**power * (power * (value / centre).log()).exp()


def meets_cut(value: acb, point: complex) -> bool:
    """Whether the ball may touch the cut from `point`. It runs away from 0, and from 0 itself to the left."""
    turned = value / acb(complex(point or -1))
    return bool(turned.imag.contains(0) and not turned.real < abs(complex(point)))
