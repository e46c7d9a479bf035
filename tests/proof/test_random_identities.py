"""True identities are built at random and then mutated. mpmath, through SymPy, judges the mutants."""

import random

import mpmath
import pytest
import sympy as sp

import symgf as sg

x, y = sp.symbols("x y", positive=True)
t, nu = sp.symbols("t nu", real=True)
z = sp.Symbol("z")
n = sp.Symbol("n", integer=True, positive=True)
CYLINDRICAL = (sp.besselj, sp.bessely, sp.hankel1, sp.hankel2)


def textbook_identity(choose):
    u = choose([x, x * y, 2 * x + y, z, y * z, t, x**2])
    v = choose([y, t, 3 * x, z / 2])
    order = choose([nu, nu + 2, n, n - 1, sp.Rational(1, 3)])
    Z, cosine = choose(CYLINDRICAL), sp.cos(choose([t, x]))
    J, Y, P = sp.besselj, sp.bessely, sp.legendre
    return choose(
        [
            (Z(order - 1, u) + Z(order + 1, u), 2 * order * Z(order, u) / u),
            (J(order + 1, u) * Y(order, u) - J(order, u) * Y(order + 1, u), 2 / (sp.pi * u)),
            (sp.besselk(order + 1, u) - sp.besselk(order - 1, u), 2 * order * sp.besselk(order, u) / u),
            (sp.hankel1(order, u) - sp.hankel2(order, u), 2 * sp.I * Y(order, u)),
            ((n + 1) * P(n + 1, cosine) + n * P(n - 1, cosine), (2 * n + 1) * cosine * P(n, cosine)),
            (sp.sin(u + v), sp.sin(u) * sp.cos(v) + sp.cos(u) * sp.sin(v)),
            (sp.cosh(2 * u), 1 + 2 * sp.sinh(u) ** 2),
            (sp.gamma(u + 2), u * (u + 1) * sp.gamma(u)),
            ((sp.sqrt(u) + v) ** 2, u + 2 * v * sp.sqrt(u) + v**2),
            (sp.log(x * u), sp.log(x) + sp.log(u)),
            (sp.sqrt(x + 1) * sp.sqrt(u), sp.sqrt(x * u + u)),
        ]
    )


def true_identity(generator):
    lhs, rhs = textbook_identity(generator.choice)
    for _ in range(generator.randint(0, 2)):
        other_lhs, other_rhs = textbook_identity(generator.choice)
        weight = generator.choice([1, -2, x, t, sp.I * y, sp.Rational(3, 7)])
        lhs, rhs = generator.choice(
            [
                (lhs + weight * other_rhs, rhs + weight * other_lhs),
                (lhs * other_lhs, rhs * other_rhs),
                (lhs * other_rhs + rhs, rhs * other_lhs + lhs),
                (sp.Derivative(weight * lhs, x), sp.diff(weight * rhs, x)),
            ]
        )
    return lhs, rhs


def mutated(expr, generator):
    node = generator.choice([node for node in sp.preorder_traversal(expr) if isinstance(node, sp.Expr)])
    changes = [
        -node,
        2 * node,
        node + 1,
        node * (1 + sp.Rational(1, 10**30)),
        sp.sqrt(node**2),
        sp.conjugate(node),
    ]
    if node.func in CYLINDRICAL:
        changes += [generator.choice(CYLINDRICAL)(*node.args), node.func(-node.args[0], node.args[1])]
    if node.is_Symbol or node.has(sp.legendre, sp.Derivative):
        return generator.choice([-expr, expr + node / 10**40, expr * x])
    return expr.xreplace({node: generator.choice(changes)})


def differ(lhs, rhs, point):
    """None where the referee has no finite value."""
    values = [side.doit().xreplace(point).evalf(80, maxn=400) for side in (lhs, rhs)]
    if not all(value.is_finite and value.is_number for value in values):
        return None
    with mpmath.workdps(80):
        a, b = (mpmath.mpmathify(value._to_mpmath(300)) for value in values)
        return abs(a - b) > mpmath.mpf(10) ** -65 * max(abs(a), abs(b), 1e-3)


def referee_points(generator):
    def number():
        return sp.Rational(generator.randint(20, 300), 101)

    for real, imaginary in ((1, 1), (-1, 1), (-1, -1), (-1, 0)):
        values = {x: number(), y: number(), t: real * number(), nu: imaginary * number() + sp.Rational(1, 7)}
        yield {
            **values,
            z: real * number() + sp.I * imaginary * number(),
            n: sp.Integer(generator.randint(1, 4)),
        }


@pytest.mark.parametrize("seed", range(120))
def test_true_ones_are_proved_and_false_mutants_never_accepted(seed):
    generator = random.Random(seed)
    lhs, rhs = true_identity(generator)
    assert sg.verify(lhs, rhs).status == "proved", (lhs, rhs)

    mutant = mutated(rhs, generator)
    try:
        verdict = sg.verify(lhs, mutant)
    except sg.InputError:
        assert all(differ(lhs, mutant, point) is None for point in referee_points(generator))
        return
    if verdict:
        assert not any(differ(lhs, mutant, point) for point in referee_points(generator)), (lhs, mutant)
    else:
        assert verdict.status == "refuted", (lhs, mutant, verdict)
        point = {**next(referee_points(generator)), **verdict.point}
        assert differ(lhs, mutant, point), (lhs, mutant, verdict)
