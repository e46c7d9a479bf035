"""Solutions of Mathieu's equation y″ + (a − 2q cos 2z) y = 0, by Taylor steps with bounded remainders."""

from flint import acb, arb, ctx

from .basics import NAN, precision, widened

# Derived: with so many steps to a unit of z, each moves exp(2iz) by less than an eighth of itself.
_FEWEST_STEPS = 18
# Arbitrary: the most steps, and the bits that are spared for rounding.
_MOST_STEPS, _GUARD_BITS = 1500, 30


def _solution(a: acb, q: acb, z: acb, value: acb, slope: acb) -> tuple[acb, acb]:
    """y and y′ at z, from their values at 0."""
    if z.is_zero():
        return value, slope
    # No solution grows faster than this, within 0.35 of the path.
    rate = (a.abs_upper() + 2 * q.abs_upper() * (2 * z.imag.abs_upper() + 0.7).cosh()).sqrt().upper()
    length = z.abs_upper() * rate.max(arb(_FEWEST_STEPS))
    if not length < _MOST_STEPS:
        return NAN, NAN
    steps = int(float(length)) + 2
    # A ball grows as a solution may, even where the solution oscillates.
    with precision(ctx.prec + _GUARD_BITS + 2 * int(float(z.abs_upper() * (rate + 1)))):
        turn = acb(0, 2) * z / steps
        shift = turn.expm1()
        for j in range(steps):
            value, slope = _step(a, q, (j * turn).exp(), shift, rate, value, slope)
    return value, slope


def _step(a: acb, q: acb, w: acb, s: acb, rate: arb, value: acb, slope: acb) -> tuple[acb, acb]:
    """From exp(2iz) = w to w (1 + s). In s the equation has polynomial coefficients."""
    p0, p1, p2 = (a - q * w - q / w) / 4, (a - 2 * q * w) / 4, -q * w / 4
    count = ctx.prec // 2
    c = [acb(0), acb(0), value, slope / acb(0, 2)]
    for k in range(count):
        known = (p0 - k * (3 * k - 1)) * c[-2] + (p1 - (k - 1) ** 2) * c[-3] + p2 * c[-4]
        c.append((known - (k + 1) * (3 * k + 1) * c[-1]) / ((k + 1) * (k + 2)))
    total = derivative = acb(0)
    for coefficient in reversed(c[2:]):
        total, derivative = total * s + coefficient, derivative * s + total
    # Cauchy's estimate on the circle of radius 4|s|, on which z moves by less than 0.7 times that.
    radius = 4 * s.abs_upper()
    tail = (
        2 * (value.abs_upper() + radius * slope.abs_upper()) * (0.7 * radius * rate).exp() / arb(4) ** count
    )
    return widened(total, tail), acb(0, 2) * (1 + s) * widened(derivative, tail * count / radius)


def mathieu_c(a: acb, q: acb, z: acb) -> tuple[acb, acb]:
    """The even solution, which is 1 at 0, and its derivative."""
    return _solution(a, q, z, acb(1), acb(0))


def mathieu_s(a: acb, q: acb, z: acb) -> tuple[acb, acb]:
    """The odd solution, whose slope at 0 is √a, and its derivative."""
    return _solution(a, q, z, acb(0), a.sqrt())
