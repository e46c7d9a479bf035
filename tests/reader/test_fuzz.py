import random

import pytest
import sympy as sp

import symgf as sg
from symgf.reader.meaning import tokens_in

PIECES = [
    r"x", r"y", r"k", r"n", r"m", r"r", r"a", r"e", r"i", r"j", r"d", r"J", r"P", r"H", r"O", r"0", r"1",
    r"2", r"10", r".5", r"+", r"-", r"=", r"/", r"!", r"'", r",", r";", r"(", r")", r"(", r")", r"[", r"]",
    r"{", r"}", r"{", r"}", r"|", r"|", r"^", r"_", r"^", r"_", r"&", r"\\", r"<", r"#", r"~", r"$", r"%",
    r"\theta", r"\phi", r"\pi", r"\delta", r"\nu", r"\psi", r"\Gamma", r"\Omega", r"\infty", r"\frac",
    r"\sqrt", r"\sum", r"\int", r"\lim", r"\to", r"\partial", r"\nabla", r"\times", r"\cdot", r"\pm",
    r"\sin", r"\ln", r"\exp", r"\mathbf", r"\hat", r"\bar", r"\mathrm", r"\text", r"\left", r"\right",
    r"\prime", r"\dots", r"\binom", r"\over", r"\atop", r"\dv", r"\abs", r"\qty", r"\quad", r"\le", r"\in",
    r"\begin{cases}", r"\end{cases}", r"\begin{pmatrix}", r"\end{pmatrix}", r"\begin{aligned}",
    r"\end{aligned}", r"\begin{array}", r"\overset", r"\substack", r"\mathbf{r}", r"\mathbf{E}", r"J_n(x)",
    r"P_n^m(x)", r"dx", r"dV", r"\frac{d}{dx}", r"\int_0^1", r"\sum_{n=0}^\infty", r"_{n}", r"^{2}", r"(x)",
    r"\def", r"\let", r"\input",
]  # fmt: skip
SEEDS = [
    r"\int_0^\infty e^{-at} J_0(kt) \, dt = \frac{1}{\sqrt{a^2+k^2}} , \quad n = 0, 1, \dots",
    r"\left( \bar{\mathbf{I}} + \frac{\nabla\nabla}{k^2} \right) \frac{e^{ik|\mathbf{r}-\mathbf{r}'|}}{4\pi} = \hat r\hat r",
    r"f_n(kr) = \begin{cases} [x j_n(x)]' & n \ge 1 \\ \lim_{x\to 0^+} \sin x/x & \text{otherwise} \end{cases}",
    r"\sum_{m=-n}^{n} \left. \frac{\partial^2 P_n^m(\cos\theta)}{\partial\theta^2} \right|_{\theta=0} = \delta_{n0} + O(x^2)",
]


def damaged(rng):
    if rng.random() < 0.4:
        return " ".join(rng.choices(PIECES, k=rng.randint(1, 9)))
    tokens = tokens_in(rng.choice(SEEDS))
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(tokens))
        tokens[at : at + rng.choice((0, 1, 1, 2))] = rng.choices(PIECES, k=rng.choice((0, 1, 1)))
    return " ".join(tokens)


@pytest.mark.parametrize("seed", [0, pytest.param(1, marks=pytest.mark.slow)])
def test_any_text_is_read_or_is_an_input_error(seed, paper, count=400):
    rng, read, texts = random.Random(seed), 0, []
    for _ in range(count):
        texts.append(damaged(rng))
        try:
            read += isinstance(sg.from_latex(texts[-1]), sp.Basic)
        except sg.InputError as error:
            assert str(error)
    assert 0 < read < count
    plain = [text for text in texts if not any(word in text for word in ("$", "%", r"\def", r"\let"))]
    assert len(paper("\n\n".join(rf"\[ {text} \]" for text in plain)).labels) > len(plain) / 2


n, m = sp.symbols("n m", integer=True, nonnegative=True)
k, x, z = sp.Symbol("k", positive=True), sp.Symbol("x", real=True), sp.Symbol("z")
LEAVES = [
    n,
    m,
    k,
    x,
    z,
    *sp.symbols("nu theta0 k_z A R^TM x' epsilon_r j e d"),
    sp.pi,
    sp.I,
    *map(sp.S, (2, 3, -1, "1/2")),
]
f, t, p = sp.Function("f"), sp.Symbol("t", real=True), sp.Symbol("p", integer=True)
BUILDERS = [
    *[lambda a, b: a + b, lambda a, b: a * b, lambda a, b: a * b, lambda a, b: a - b, lambda a, b: a / b],
    *[lambda a, b: a**b, lambda a, b: sp.sqrt(a), lambda a, b: f(a), lambda a, b: sp.rf(a, n)],
    *[lambda a, b, g=g: g(a) for g in (sp.sin, sp.cos, sp.exp, sp.log, sp.Abs, sp.gamma, sp.factorial, sp.atan, sp.erf, sp.conjugate, sp.airyai)],
    *[lambda a, b, g=g: g(a, b) for g in (sp.besselj, sp.hankel2, sp.jn, sp.besselk, sg.riccati_h1, sg.spherical_k, sp.binomial, sp.legendre)],
    lambda a, b: sg.ferrers_q(a, m, b),
    lambda a, b: sg.prime(sp.hn1(n, a, evaluate=False)),
    lambda a, b: sp.Derivative(a * sp.sin(x), x),
    lambda a, b: sp.Integral(a * sp.cos(t), (t, 0, b)),
    lambda a, b: sp.Sum(a**p / sp.factorial(p), (p, 0, n)),
    lambda a, b: sp.hyper([a], [n + 1], b),
]  # fmt: skip


def expression(rng, depth):
    if not depth or rng.random() < 0.15:
        return rng.choice(LEAVES)
    return rng.choice(BUILDERS)(expression(rng, depth - 1), expression(rng, depth - 1))


@pytest.mark.parametrize("seed", [0, pytest.param(1, marks=pytest.mark.slow)])
def test_what_is_printed_is_read_back(seed, count=120):
    rng, same = random.Random(seed), 0
    for _ in range(count):
        expr = expression(rng, 3)
        if expr.has(sp.zoo, sp.nan, sp.oo):
            continue
        text = sg.latex(expr)
        back = sg.from_latex(text, [f, *(each for each in expr.atoms(sp.Symbol) if not each.is_Dummy)])
        same += back == expr
        assert (
            back == expr
            or sg.latex(back.expand()) == sg.latex(expr.expand())
            or sg.verify(back, expr).status == "proved"
        ), text
    assert same > 0.9 * count


def test_a_vanishing_loss_is_read_back():
    h, k = sp.Symbol("h", real=True), sp.Symbol("k", positive=True)
    integral = sp.Integral(1 / (h**2 - sg.outgoing(k) ** 2), (h, -sp.oo, sp.oo))
    assert sg.from_latex(sg.latex(integral), [h, k]) == integral
