import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest
import sympy as sp
from sympy import Derivative, Eq, Integral, Sum, cos, exp, oo, pi, sin

import symgf as sg
from symgf.proof.decide.claim import conditions_of, read, sides_of
from symgf.proof.decide.verification import decide
from symgf.proof.mutants import Statement, change_of, place_of
from symgf.proof.mutation.probe import NumericProbe

S, C = sg.Spherical(), sg.Cartesian()
r, theta, phi = S.coords
a, b, t, x, y = sp.symbols("a b t x y", real=True)
k, u = sp.symbols("k u", positive=True)
n, m, j = sp.symbols("n m j", integer=True, nonnegative=True)
f, g = sp.Function("f"), sp.Function("g")
L, M, N = sg.waves.spherical(S, n, m, k, "h1")
A = sg.named("A", C.vector(*(sp.Function(name)(*C.coords) for name in "uvw")))
NOUGHT = sin(x) ** 2 + cos(x) ** 2 - 1


def mutated(lhs, rhs=0, given=(), mutants=None):
    paper = sg.Derivation("Test")
    paper.claim("1", lhs, rhs, given=given)
    (step,) = paper.run(mutate=True, mutants=mutants)
    assert step.verdict, step.verdict
    return step


def statement(lhs, rhs=0, given=()):
    return Statement(*sides_of(lhs, rhs), conditions_of(given))


def described(*claim):
    own = statement(*claim)
    return [f"{place_of(own, site)}: {change_of(own, site)}" for site in own.sites()]


VACUOUS = {
    "0 = 0": ((0, 0), "0 = 0"),
    "a cancelled scalar": ((sp.jn(n, u) - sp.jn(n, u), 0), "0 = 0"),
    "a cancelled vector": ((S.curl(N) - S.curl(N), 0 * M), "0 = 0"),
    "a cancelled matrix": ((sp.Matrix([x, y]) - sp.Matrix([x, y]), 0), "0 = 0"),
    "one call": ((S.curl(N), S.curl(N)), "same expression"),
    "evaluated by SymPy": ((sin(x).diff(x), cos(x)), "same expression"),
    "an equation": ((Eq(sin(x), sin(x), evaluate=False), 0), "same expression"),
    "not yet cancelled": ((sp.Add(exp(x), -exp(x), evaluate=False), 0), "same expression"),
    "in another order": ((sp.Mul(y, sin(x), evaluate=False), sp.Mul(sin(x), y, evaluate=False)), "same expression"),
    "under a name": ((sg.named("B", k * M), k * M), "same expression"),
    "times zero": ((NOUGHT * a, NOUGHT * b), "both sides are zero"),
    "zero by a condition": ((sin(x), 7 * x, Eq(x, 0)), "both sides are zero"),
    "assumed": ((a, b + 1, Eq(a - 1, b)), "its own given"),
    "assumed, and scaled": ((k * f(x), k * g(x), Eq(f(x), g(x))), "given equation is put in"),
    "unbreakable": ((x * sin(y), 0, Eq(x, 0)), "no change"),
    "constant": ((Derivative(exp(k), x), 0), "no change"),
}  # fmt: skip


@pytest.mark.parametrize(("claim", "reason"), VACUOUS.values(), ids=VACUOUS)
def test_a_claim_that_says_nothing_fails(claim, reason):
    step = mutated(*claim, mutants=1)
    assert reason in step.vacuous
    assert not step.ok


MEANINGFUL = {
    "curl grad": (S.curl(S.grad(f(r, theta, phi))), 0),
    "div curl": (C.div(C.curl(A)), 0),
    "div M": (S.div(M), 0),
    "div I": (S.div(S.identity), 0),
    "a cross a": (sg.cross(A, A), 0),
    "orthogonal directions": (sg.dot(S.basis[0], S.basis[1]), 0),
    "Pythagoras": (NOUGHT + 1, 1),
    "multiplied out": (x * (a + b), x * a + x * b),
    "a definition put in": (k * sg.named("w", x / k), x),
    "a wall": (sp.jn(n, k * r) * sp.besselj(n, u), 0, Eq(sp.besselj(n, u), 0)),
    "two equations": (a, 0, [Eq(a + b, 0), Eq(a - b, 0)]),
    "sifting": (x * sp.DiracDelta(x), 0),
    "a period": (Integral(sin(x), (x, 0, 2 * pi)), 0),
}


@pytest.mark.parametrize("claim", MEANINGFUL.values(), ids=MEANINGFUL)
def test_a_claim_that_says_something_passes_whatever_the_limit(claim):
    step = mutated(*claim, mutants=1)
    assert step.ok and step.mutation.killed == 1


SURVIVORS = [
    ((sin(2 * x) + NOUGHT * exp(y), 2 * sin(x) * cos(x)), "y is doubled", "zero"),
    ((NOUGHT + 1, 1), "x changes sign", "symmetry"),
    ((Derivative(x**2 + y, x), 2 * x), "y is doubled", "operator"),
    ((Integral(x**2 + a * x, (x, -1, 1)), sp.Rational(2, 3)), "a is squared", "sum"),
    ((sp.Subs(sin(2 * x) * t, t, 1), 2 * sin(x) * cos(x)), "t is squared", "values"),
    ((k * sin(2 * x), 2 * sin(x) * cos(x), Eq(k, 1)), "k is squared", "given"),
    ((sin(2 * x), 2 * sin(x) * cos(x), Eq(x * y, 3)), "3 is doubled", "condition"),
]


@pytest.mark.parametrize(("claim", "change", "cause"), SURVIVORS, ids=[row[2] for row in SURVIVORS])
def test_a_survivor_is_listed_with_what_absorbs_it(claim, change, cause):
    step = mutated(*claim)
    assert step.ok
    assert (change, cause) in [(mutant.change, mutant.cause) for mutant in step.mutation.survivors]


def test_every_slip_breaks_a_wronskian():
    J, Y = sp.besselj(n, u), sp.bessely(n, u)
    mutation = mutated(J * Derivative(Y, u) - Y * Derivative(J, u), 2 / (pi * u)).mutation
    assert mutation.killed == mutation.possible > 20


def test_what_is_undecided_or_ill_formed_is_counted_apart():
    mutation = mutated(Sum(u**j / sp.factorial(j), (j, 0, oo)) / (NOUGHT + 2), exp(u) / 2).mutation
    assert mutation.killed + len(mutation.spared) == mutation.possible
    (pole,) = [mutant for mutant in mutation.spared if mutant.change == "1 changes sign"]
    assert pole.outcome == "ill-formed" and pole not in mutation.survivors


def test_a_mutant_that_holds_only_for_want_of_a_value_is_no_survivor():
    terms = sp.factorial(n - j) * sp.factorial(j) * sp.binomial(n, j)
    own = statement(Sum(terms, (j, 0, n)), sp.factorial(n + 1))
    (site,) = [site for site in own.sites() if change_of(own, site) == "-j is doubled"]
    probe = NumericProbe(read(*own.stated, sg.Theory()))
    assert probe.loses_a_value(read(*own.changed(site), sg.Theory()))
    assert not probe.loses_a_value(read(*own.changed(own.opposite), sg.Theory()))


def test_nested_integrals_are_compared_in_closed_form_where_modes_meet():
    p, q = sp.symbols("p q", integer=True, positive=True)
    overlap = Integral(a * sin(p * x) * sin(q * x), (x, 0, pi), (a, 0, 2))
    mutation = mutated(overlap, pi * sp.KroneckerDelta(p, q), mutants=8).mutation
    assert mutation.killed >= 7 and not mutation.survivors


def test_a_changed_condition_that_nothing_meets_is_no_survivor():
    odd = Eq((-1) ** n, -1)
    mutation = mutated(Integral(a * cos(n * x / 2), (x, 0, 2 * pi), (a, 0, 1)), 0, odd).mutation
    (contradiction,) = [mutant for mutant in mutation.spared if "right side of given" in mutant.place]
    assert contradiction.outcome != "survived"


def test_a_changed_mode_sum_is_neither_killed_nor_a_sign_of_an_empty_claim():
    modes = sg.formulas.cone.ConeModes(m, u, sp.Symbol("theta0", positive=True))
    step = mutated(sg.mode_sum(Derivative(sin(u * x), x), modes), sg.mode_sum(u * cos(u * x), modes))
    assert step.ok and step.mutation.counts["undecided"] == step.mutation.possible


@pytest.mark.parametrize(
    ("claim", "expected"),
    [
        ((S.curl(N), k * M), "left side: curl(N_e^(1)) becomes laplacian(N_e^(1))"),
        ((S.curl(N), k * M), "right side > k*M_e^(1): hn1 becomes hn2 throughout M_e^(1)"),
        ((S.curl(N), k * M), "right side > k*M_e^(1): n becomes n + 1 throughout M_e^(1)"),
        ((S.div(M), 0), "M_e^(1)[m, n] > component phi"),
        ((C.dyadic([[0, a, 0], [0, 0, 0], [b, 0, 0]]).T, 0), "component z, x: b changes sign"),
        ((sg.outer(A, M).T, 0), "the operands of outer(A, M_e^(1)) change places"),
        ((sp.Matrix([x, exp(y)]), sp.Matrix([a, b])), "right side > entry 1: b is doubled"),
        ((sp.Matrix([x, exp(y)]), sp.Matrix([a, b])), "right side: Matrix([a, b]) is doubled"),
        ((Sum(j * x**j, (j, 1, n)), 0), "n becomes n + 1"),
        ((sp.Piecewise((x, x > 0), (y, True)), sp.Max(a, b)), "Max(a, b) becomes Min(a, b)"),
        ((sp.IndexedBase("c")[n] * sp.conjugate(f(x)), 0), "conjugate(f(x)) becomes f(x)"),
        ((sp.hyper([a, 2], [b], x), sp.legendre(n, x)), "legendre(n, x) becomes ferrers_q(n, 0, x)"),
        ((sp.DiracDelta(x - y), sp.Heaviside(x)), "DiracDelta(x - y) becomes DiracDelta(x - y, 1)"),
        ((sp.Subs(Derivative(f(t), t), t, x), 0), "left side > value of t: x is doubled"),
    ],
)
def test_slips_reach_into_every_kind_of_node(claim, expected):
    assert any(expected in line for line in described(*claim)), described(*claim)


@pytest.mark.parametrize(
    "claim",
    [
        (
            Derivative(sp.Heaviside(x - y) * sin(x), x),
            sp.Heaviside(x - y) * cos(x) + sp.DiracDelta(x - y) * sin(y),
        ),
        (sp.Abs(x) * sp.KroneckerDelta(n, m) * n, sp.sqrt(x**2) * sp.KroneckerDelta(n, m) * m),
        (Integral(cos(k * t) + t, (t, -u, u)), 2 * sin(k * u) / k),
        (cos(2 * u) * x, x + sin(u) * y, Eq(sin(u), 0)),
    ],
)
def test_the_shortcut_kills_only_what_the_prover_refutes(claim):
    own = statement(*claim)
    probe, killed = NumericProbe(read(*own.stated, sg.Theory())), []
    for site in own.sites():
        if probe.verdict(read(*own.changed(site), sg.Theory())) is not None:
            killed.append(decide(*own.changed(site), sg.Theory(), 300).status)
    assert len(killed) > 5 and set(killed) == {"refuted"}


def test_a_limit_takes_the_same_mutants_of_every_kind_from_a_vast_tree():
    tree = sp.jn(n, x)
    for _ in range(40):
        tree = sg.named(
            "T", sp.Add(sp.Mul(x, tree, evaluate=False), sin(tree, evaluate=False), evaluate=False)
        )
    own, again = Statement(tree, y, []), Statement(tree, y, [])
    assert own.counts().total() > 2**40
    assert own.chosen(20) == again.chosen(20) and len(set(own.chosen(20))) == 20
    assert {own.mutation(site).kind for site in own.chosen(20)} == {"sign", "factor", "index", "function"}


def test_drawing_by_rank_finds_each_mutant_once():
    own = statement(S.curl(N), k * M)
    sites = list(own.sites())
    assert len(sites) == own.counts().total()
    assert len(set(own.chosen(len(sites) - 1)) & set(sites)) == len(sites) - 1


@pytest.fixture(scope="module")
def paper():
    paper = sg.Derivation("Every kind of step")
    paper.define("1", "w", x)
    paper.reading("2", sin(2 * x), 2 * sin(x) * cos(x))
    paper.erratum("3", printed=(x, 2 * x), corrected=(x, x))
    paper.approximation("4", sin(u), u - u**3 / 6, over={u: (0.01, 0.1)}, rtol=1e-2)
    paper.approximation("5", u**5, 2 * u**5, over={u: (0.01, 0.1)}, atol=1e-3)
    paper.claim("6", x, 2 * x)
    return paper


def test_every_kind_of_step(paper):
    report = paper.run(mutate=True, mutants=4)
    assert [step.ok for step in report] == [True, True, False, True, False, False]
    assert report["1"].mutation is None and report["6"].mutation is None
    assert report["2"].mutation.summary() == "4 of 11 mutants tried: 4 killed"
    assert {mutant.cause for mutant in report["4"].mutation.survivors} == {"tolerance"}
    assert "error that it allows" in report["5"].vacuous
    assert "2 claims say nothing" in report.summary() and "says nothing: both sides" in repr(report)
    assert pickle.loads(pickle.dumps(report["4"].mutation)) == report["4"].mutation


def test_nothing_is_mutated_unless_asked(paper):
    assert all(step.ok and step.mutation is None for step in paper.run(["2", "3"]))


def test_an_executor_gives_the_same_mutants(paper):
    with ThreadPoolExecutor(2) as executor:
        there = paper.run(["2", "3"], mutate=True, executor=executor)
    assert [step.mutation for step in there] == [step.mutation for step in paper.run(["2", "3"], mutate=True)]


@pytest.mark.parametrize("options", [{"mutate": 5}, {"mutants": 0}, {"mutants": "all"}, {"mutants": True}])
def test_bad_options(paper, options):
    with pytest.raises(sg.InputError, match=next(iter(options))):
        paper.run(**options)
