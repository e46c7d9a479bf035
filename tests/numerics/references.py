"""Arb's own functions as references, and errors counted in roundings. Nothing here calls symgf's tables."""

from flint import acb, arb

from symgf.numerics.balls import precision

LONG_BITS = 120
_REFERENCE_BITS = LONG_BITS + 20


def exact(evaluate):
    """The balls that `evaluate` lists, at a precision that makes each good to more bits than any table."""
    for doubling in range(9):
        with precision(200 << doubling):
            values = [acb(value) for value in evaluate()]
        if all(value.rel_accuracy_bits() >= _REFERENCE_BITS for value in values):
            return values
    raise AssertionError(f"Arb gives no reference: {values}")


def assert_close(arithmetic, found, expected, roundings, scales=None):
    """Each is within so many roundings of its scale, which is its own modulus unless one is given."""
    # Arb rounds towards zero, so its errors are twice as large and add up in step.
    roundings *= 1 if arithmetic.is_double else 4
    with precision(_REFERENCE_BITS):
        scales = map(abs, expected) if scales is None else scales
        for index, (value, reference, scale) in enumerate(zip(found, expected, scales, strict=True)):
            error, unit = abs(acb(value).mid() - reference).mid(), (scale * arb(2) ** -arithmetic.bits).mid()
            assert error.is_finite() and error <= roundings * unit, (
                f"entry {index} is {value}, not {reference.str(20)}: {(error / unit).str(3)} roundings"
            )


def hankel(order, z):
    """H⁽¹⁾, for −π/2 < arg z ≤ π."""
    i = acb(0, 1)
    return 2 / (arb.pi() * i) * (-acb(order) / 2).exp_pi_i() * (-i * z).bessel_k(order)


def psi(degree, z):
    return (arb.pi() * z / 2).sqrt() * z.bessel_j(acb(degree) + 0.5)


def xi(degree, z):
    return (arb.pi() * z / 2).sqrt() * hankel(acb(degree) + 0.5, z)


def ferrers(degree, order, angle, kind=acb.legendre_p):
    """A Ferrers function of cos(angle), and its derivative in the angle."""
    degree, (sine, x) = acb(degree), acb(angle).sin_cos()
    value, above = kind(x, degree, order), kind(x, degree + 1, order)
    return value, ((degree - order + 1) * above - (degree + 1) * x * value) / sine
