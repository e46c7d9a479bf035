import mpmath
import pytest
import sympy as sp
from sympy import Derivative, I, Subs, cos, pi, sin, sqrt

import symgf as sg

S = sg.Spherical()
r, theta, phi = S.coords
er, et, ep = S.basis
k, x, y, a, b = sp.symbols("k x y a b")
n, m = sp.symbols("n m", integer=True, nonnegative=True)
f, g = sp.symbols("f g", cls=sp.Function)
xi = sp.Dummy("xi")
A, B = sg.named("A", r * er), sg.named("B", r * et)
G = sg.named("G", sg.outer(A, B))


def slope(function, *parameters, at, order=1):
    return Subs(Derivative(function(*parameters, xi), (xi, order)), xi, at)


def airy(latex):
    return sg.Family("Airy", (x,), (1, 0, -x), [sg.Solution(sp.airyai, mpmath.airyai, latex=latex)])


def bare(tex):
    return tex.replace(r"\,", "").replace(" ", "")


FUNCTIONS = [
    (sp.jn(n, k * r), r"j_{n}(k r)"),
    (sp.hn1(n + sp.S.Half, x), r"h_{n + 1/2}^{(1)}(x)"),
    (sp.assoc_legendre(n, m, cos(theta)) ** 2, r"[P_{n}^{m}(\cos\theta)]^{2}"),
    (sg.riccati_h2(n, x), r"\hat{H}_{n}^{(2)}(x)"),
    (sp.Ynm(n, m, theta, phi), r"Y_{n}^{m}(\theta, \phi)"),
    (sqrt(n * (n + 1)), r"\sqrt{n (n + 1)}"),
    (sqrt(x) * sqrt(y), r"\sqrt{x} \sqrt{y}"),
    (sp.exp(I * k * S.distance), r"\mathrm{e}^{\mathrm{i} k \lvert\mathbf{R} - \mathbf{R}'\rvert}"),
    (1 / S.distance**2, r"\frac{1}{\lvert\mathbf{R} - \mathbf{R}'\rvert^{2}}"),
    (sp.exp(sin(x) / 2), r"\mathrm{e}^{\sin(x)/2}"),
    (sp.Heaviside(x, 1), r"\mathrm{H}(x, 1)"),
    (sp.DiracDelta(r - S.primed.coords[0], 1), r"\delta'(r - r')"),
    (sp.Symbol("delta") * (x + 1), r"\delta \cdot (x + 1)"),
    (sp.Symbol("f") * (x + 1) + f(x + 1), r"f \cdot (x + 1) + f(x + 1)"),
    (sp.Mul(2, 3, evaluate=False), r"2 \cdot 3"),
    (1.25e-12 * x, r"1.25 \times 10^{-12} x"),
    (sp.Matrix([[x, 1], [0, I]]), r"\begin{pmatrix} x & 1 \\ 0 & \mathrm{i} \end{pmatrix}"),
]
DERIVATIVES = [
    (Derivative(sp.jn(n, x), x), r"j_{n}'(x)"),
    (Derivative(sp.jn(n, k * r), r), r"\frac{\mathrm{d} j_{n}(k r)}{\mathrm{d}r}"),
    (slope(sp.hn1, n, at=k * r), r"h_{n}^{(1)\prime}(k r)"),
    (slope(sg.ferrers_p, n, m, at=cos(theta)), r"P_{n}^{\prime m}(\cos\theta)"),
    (f(k * r).diff(r, 2), r"k^{2} f''(k r)"),
    (f(g(x)).diff(x), r"f'(g(x)) g'(x)"),
    (f(k * x, y).diff(x), r"k (\partial_{1} f)(k x, y)"),
    (f(y, k * x).diff(x), r"k (\partial_{2} f)(y, k x)"),
    (Derivative(f(x, x), x), r"\frac{\partial f(x, x)}{\partial x}"),
    (Derivative(sp.besselj(a, x), a), r"\frac{\partial J_{a}(x)}{\partial a}"),
    (Derivative(sp.besselj(x, x), x), r"\frac{\mathrm{d} J_{x}(x)}{\mathrm{d}x}"),
    (
        Subs(Derivative(sp.besselj(xi, x), xi), xi, n),
        r"\frac{\partial J_{t}(x)}{\partial t}\bigg\vert_{t = n}",
    ),
    (Derivative(f(x), x) * sp.Function("f'")(x), r"\widetilde{f}'(x) f'(x)"),
    (y / Subs(xi**2 - xi, xi, a - b), r"\frac{y}{(a - b)^{2} - (a - b)}"),
    (sp.exp(x) * Subs(sin(xi), xi, a), r"\sin(a) \mathrm{e}^{x}"),
    (y * Subs(f(x) + x, x, 0), r"y \{[x + f(x)]\big\vert_{x = 0}\}"),
]
FIELDS = [
    (S.curl(S.curl(A)), r"\nabla \times \nabla \times \mathbf{A}"),
    (S.primed.curl(G.T), r"\nabla' \times (\bar{\mathbf{G}}^{\mathsf{T}})"),
    (S.primed.curl(G).T, r"(\nabla' \times \bar{\mathbf{G}})^{\mathsf{T}}"),
    (S.curl(r * A), r"\nabla \times (r \mathbf{A})"),
    (r * S.curl(A), r"r \nabla \times \mathbf{A}"),
    (S.div(A) * B, r"(\nabla \cdot \mathbf{A}) \mathbf{B}"),
    (S.div(sg.outer(A, B)), r"\nabla \cdot (\mathbf{A} \mathbf{B})"),
    (S.div(A) ** 2, r"(\nabla \cdot \mathbf{A})^{2}"),
    (sg.cross(sg.cross(A, B), A), r"(\mathbf{A} \times \mathbf{B}) \times \mathbf{A}"),
    (sg.cross(A, sg.cross(B, A)), r"\mathbf{A} \times (\mathbf{B} \times \mathbf{A})"),
    (sg.dot(S.grad(A), B), r"(\nabla \mathbf{A}) \cdot \mathbf{B}"),
    (S.vector(0, x - y, -1), r"(x - y) \hat{\boldsymbol{\theta}} - \hat{\boldsymbol{\phi}}"),
    (sg.outer(er, S.primed.basis[1]).doit(), r"\hat{\mathbf{r}} \hat{\boldsymbol{\theta}}'"),
    (er.subs(theta, a), r"(\hat{\mathbf{r}}\big\vert_{\theta = a})"),
    (S.identity * S.delta, r"\bar{\mathbf{I}} \delta(\mathbf{R} - \mathbf{R}')"),
    (S.position - S.primed.position, r"\mathbf{R} - \mathbf{R}'"),
    (sg.waves.spherical(S.primed, n, m, k).N.subs(n, 2), r"\mathbf{N}_{e m 2}^{(1)\prime}(k)"),
    (sp.Sum(n, (n, 0, m)) ** 2 * A, r"\biggl(\sum_{n = 0}^{m} n\biggr)^{2} \mathbf{A}"),
    (sp.Sum(n + 1, (n, 0, m)) * A, r"\mathbf{A} \sum_{n = 0}^{m} (n + 1)"),
]
NAMES = [
    ("theta0", r"\theta_{0}"),
    ("θ₀", r"\theta_{0}"),
    ("theta'", r"\theta'"),
    ("C_m_mu", r"C_{m \mu}"),
    ("E_inc^+", r"E_{\mathrm{inc}}^{+}"),
    (r"\hat{k}_{z}", r"\hat{k}_{z}"),
    ("radius", r"\mathrm{radius}"),
    (r"\input{x}", r"\mathrm{\backslash input\{x\}}"),
    (r"x_{\input}", r"x_{\mathrm{\backslash input}}"),
    ("5%&#$", r"\mathrm{5\%\&\#\$}"),
]


@pytest.mark.parametrize(
    ("expr", "tex"), [*FUNCTIONS, *DERIVATIVES, *FIELDS, *((sp.Symbol(name), tex) for name, tex in NAMES)]
)
def test_what_an_author_would_write(expr, tex):
    assert bare(sg.latex(expr)) == bare(tex)


def test_a_convention_changes_the_letter_and_no_sign():
    wave = sp.exp(-I * k * r) / (1 + I)
    assert sg.latex(wave, "engineering") == sg.latex(wave).replace(r"\mathrm{i}", r"\mathrm{j}")
    assert r"-\mathrm{j}" in sg.latex(wave, convention="engineering")


@pytest.mark.parametrize(
    "things",
    [
        [sp.Symbol("theta0"), sp.Symbol("theta_0"), sp.Symbol("θ₀"), sp.Symbol("theta_{0}"), sp.Symbol("θ0")],
        [x, sp.Symbol("x", positive=True), sp.Dummy("x"), sp.Dummy("x"), sp.Symbol("t")],
        [theta, sp.Symbol("theta")],
        [pi, sp.Symbol("pi")],
        [x**2, sp.Symbol("x^2")],
        [sp.IndexedBase("a")[n], sp.Symbol("a_n")],
        [sp.jn(n, x), sp.Function("j_n")(x)],
        [sin(x + 1), sp.Function("sin")(x + 1)],
        [sp.gamma(x), sp.Function("Gamma")(x)],
        [a, sg.named("a", x + 1), sg.named("a", x + 2)],
        [er, sg.named("rhat", et)],
        [S.position, sg.named("R", er), S.position.xreplace({r: a})],
        [sg.waves.conical(S, n, m, k).M, sg.waves.conical(S, n, m, k, angular="Q").M],
    ],
    ids=str,
)
def test_different_things_print_differently(things):
    printed = sg.latex(things, width=None)[1:-1].split(", ")
    looks = {
        bare(tex).replace("\\mathbf", "").replace("\\boldsymbol", "").translate({123: "", 125: ""})
        for tex in printed
    }
    assert len(looks) == len(things)


def test_one_definition_serves_for_other_indices_and_for_the_source_point():
    waves = [sg.waves.spherical(at, degree, m, k).M for at in (S, S.primed) for degree in (n, 3)]
    assert sg.latex(sum(waves), where=True, width=None).count(" = ") == 1


def test_a_name_that_does_not_follow_the_pattern_gets_its_own_definition():
    first, second = sg.named("c", n**2, indices=n), sg.named("c", m**3, indices=m)
    tex = sg.latex(first + second, where=True)
    assert "c_{n} = n^{2}" in tex and "c_{m} = m^{3}" in tex
    # c_2 could be either, so one of them is marked.
    tex = sg.latex(first + second + second.subs(m, 2), where=True)
    assert r"\widetilde{c}" in tex


def test_a_definition_shows_the_primes_that_sympy_has_written_out():
    ratio = -sg.riccati_j(n, x).diff(x) / sp.besselj(n, x).diff(x)
    assert sg.latex(sg.named("R", ratio), where=True) == r"R = -\frac{\hat{J}_{n}'(x)}{J_{n}'(x)}"
    assert "'" not in sg.latex(ratio)


def test_a_mode_sum_names_its_set():
    mu, wall = sp.symbols("mu theta0", positive=True)
    sums = [
        sg.mode_sum(mu, sg.formulas.cone.ConeModes(m, mu, wall, kind)) for kind in ("dirichlet", "neumann")
    ]
    assert sg.latex(sums[0]) == r"\sum_{(m, \mu) \in \mathcal{D}(\theta_{0})} \mu"
    assert bare(r"P_{\mu}^{\prime m}(-\cos\theta_{0}) \sin\theta_{0} = 0") in bare(
        sg.latex(sums[1], where=True)
    )


def test_a_dyad_does_not_break_as_a_cross_product():
    wide = S.vector(f(r, theta, phi), g(r, theta, phi), 0)
    tex = sg.latex(sg.outer(wide, wide), width=20)
    assert r"\\" in tex and r"\times" not in tex


def test_sympy_and_notebooks_print_fields_alike():
    assert sp.latex(S.curl(r * A)) == sg.latex(S.curl(r * A))
    assert sp.latex(sg.ferrers_q(n, m, x) ** 2) == "[Q_{n}^{m}(x)]^{2}"
    assert bare(r"\left(\nabla \cdot \mathbf{A}\right)") in bare(sp.latex(sp.Mul(S.div(A), f(x))))
    assert sp.latex(I * A, imaginary_unit="j").startswith(r"\mathrm{j}")
    assert bare(A._repr_latex_()) == bare(r"$\displaystyle \mathbf{A} = r \hat{\mathbf{r}}$")


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: sg.latex("x + 1"), "sympify"),
        (lambda: sg.latex(object()), "is not a formula"),
        (lambda: sg.latex(sp.Mul(er, et)), "ambiguous"),
        (lambda: sg.latex(x, "j"), "'physics', 'engineering'"),
        (lambda: sg.latex(x, width=3), "at least 12"),
        (lambda: sg.register_family(airy("A_{#1}")), "of its 0 parameters"),
        (lambda: sg.register_family(airy("A_{")), "must be a name"),
        (lambda: sg.named(er, "A"), "label first"),
    ],
)
def test_bad_input(action, message):
    with pytest.raises(sg.InputError, match=message):
        action()


def test_a_definition_shows_a_riccati_slope_with_a_prime():
    def shown(sign, function):
        slope = function(n - 1, k * a) + sign * n * function(n, k * a) / (k * a)
        return sg.latex(sg.named("D", x / slope), where=True)

    assert r"\hat{J}_{n}'(a k)" in shown(-1, sg.riccati_j)
    assert "'" not in shown(1, sg.riccati_j) + shown(-1, sg.riccati_k)


def test_round_numbers_and_powers_of_the_unit_stay_legible():
    assert sg.latex(sp.Float(2.5e9)) == r"2.5 \times 10^{9}"
    assert sg.latex(sp.Float(1234567000000.0)) == "1234567000000.0"
    assert bare(sg.latex(I * I**n)) == r"\mathrm{i}\cdot\mathrm{i}^{n}"


def test_a_named_field_at_the_source_point_gets_a_prime():
    C = sg.Cartesian()
    (x, _, _), (xp, _, _), ez = C.coords, C.primed.coords, C.basis[2]
    here, there = (sg.named("A", system.curl(system.coords[0] ** 2 * ez)) for system in (C, C.primed))
    assert sg.latex(sg.outer(here, there)) == r"\mathbf{A}\,\mathbf{A}'"
    assert sg.named("A'", xp * ez).label == "A'"
    unprimed = (
        sg.named("A", x * xp * ez),
        sg.named("A", xp * ez, arguments=xp),
        sg.named("A", xp),
        sg.named("A", ez),
    )
    assert {field.label for field in unprimed} == {"A"}
