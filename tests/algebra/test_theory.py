"""A user's family: one entry proves, prints and exports, and only in the theories that hold it."""

import dataclasses
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import cloudpickle
import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy import special

import symgf as sg
from symgf.algebra.theory import set_default_theory, theory_or_default
from symgf.parallel import pickled

z, nu, a = sp.symbols("z nu a")
x, n, k = sp.Symbol("x", positive=True), sp.Symbol("n", integer=True), sp.Symbol("k", integer=True)
half, root_pi = sp.S.Half, sp.sqrt(sp.pi)
H, U = sp.Function("H"), sp.Function("U")

# As the guide in docs/architecture.md has it.
term = (-1) ** k * (z / 2) ** (2 * k + nu + 1) / (sp.gamma(k + 3 * half) * sp.gamma(k + nu + 3 * half))
STRUVE_H = sg.Solution(
    H,
    mpmath.struveh,
    recurrences={nu: (nu / z, -1, (z / 2) ** nu / (root_pi * sp.gamma(nu + 3 * half)))},
    latex=r"\mathbf{H}_{#1}",
    formula=sp.Sum(term, (k, 0, sp.oo)),
)
STRUVE = sg.Family(
    "Struve",
    arguments=(nu, z),
    ode=(z**2, z, z**2 - nu**2, 4 * (z / 2) ** (nu + 1) / (root_pi * sp.gamma(nu + half))),
    solutions=[STRUVE_H],
)
AIRY = sg.Family(
    "Airy",
    arguments=(z,),
    ode=(1, 0, -z),
    solutions=[
        sg.Solution(sp.airyai, mpmath.airyai, derivative=sp.airyaiprime),
        sg.Solution(sp.airybi, mpmath.airybi, derivative=sp.airybiprime),
    ],
    wronskian=1 / sp.pi,
)
WEBER = sg.Family(
    "parabolic cylinder",
    arguments=(a, z),
    ode=(1, 0, -(z**2 / 4 + a)),
    solutions=[sg.Solution(U, mpmath.pcfu, recurrences={a: (-z / (2 * a + 1), -2 / (2 * a + 1))})],
)
f = sp.Function("f")
SINE = sg.Family("sine", (z,), (1, 0, 1), [sg.Solution(f, lambda z: mpmath.sin(z))])
SINH = sg.Family("sine", (z,), (1, 0, -1), [sg.Solution(f, mpmath.sinh)])
SOURCE = (x / 2) ** nu / (root_pi * sp.gamma(nu + 3 * half))


@pytest.fixture(scope="module")
def struve():
    return sg.Theory([STRUVE])


@pytest.fixture(scope="module")
def airy():
    return sg.Theory([AIRY])


@pytest.fixture
def own_default():
    before = theory_or_default()
    yield
    set_default_theory(before)


@pytest.mark.parametrize(
    ("lhs", "rhs", "status"),
    [
        (H(nu - 1, x) + H(nu + 1, x), 2 * nu / x * H(nu, x) + SOURCE, "proved"),
        (H(nu - 1, x) - H(nu + 1, x), 2 * H(nu, x).diff(x) - SOURCE, "proved"),
        ((x**nu * H(nu, x)).diff(x), x**nu * H(nu - 1, x), "proved"),
        (H(0, 2 * x).diff(x), 4 / sp.pi - 2 * H(1, 2 * x), "proved"),
        (x * H(0, x).diff(x, 2) + H(0, x).diff(x) + x * H(0, x), 2 / sp.pi, "proved"),
        (H(nu - 1, x) + H(nu + 1, x), 2 * nu / x * H(nu, x), "refuted"),
        (x * H(0, x).diff(x, 2) + H(0, x).diff(x) + x * H(0, x), 0, "refuted"),
        (H(half, x), sp.sqrt(2 / (sp.pi * x)) * (1 - sp.cos(x)), "checked"),
    ],
)
def test_an_inhomogeneous_family_proves(struve, lhs, rhs, status):
    assert sg.verify(lhs, rhs, theory=struve).status == status


def test_it_prints_simplifies_and_evaluates(struve):
    assert sg.latex(H(nu, x).diff(x), theory=struve) == r"\mathbf{H}_{\nu}'(x)"
    assert sg.latex(H(nu, x)) == r"H(\nu, x)"
    assert sg.simplify(H(-1, x) + H(1, x) + H(0, x), theory=struve).expand() == H(0, x) + 2 / sp.pi
    assert float(sg.evaluate(H(1, x), {x: 2.5}, theory=struve)) == pytest.approx(
        special.struve(1, 2.5), 1e-13
    )


@pytest.mark.parametrize("language", ["c", "python"])
def test_it_exports(struve, language, tmp_path):
    code = sg.export(x, [H(1, x), H(0, x).diff(x)], language, directory=tmp_path, theory=struve)
    points = np.array([1e-3, 0.7, 6.1])
    expected = np.transpose([special.struve(1, points), 2 / np.pi - special.struve(1, points)])
    assert code.load()(points) == pytest.approx(expected, rel=1e-11)


def test_where_its_series_cancels_lambdify_is_still_right(struve):
    points = np.array([0.7, 35.0, 90.0])
    assert sg.lambdify(x, H(1, x), theory=struve)(points) == pytest.approx(
        special.struve(1, points), rel=1e-11
    )


def test_without_a_formula_export_names_what_is_missing(tmp_path):
    with pytest.raises(sg.InputError, match="f, whose Solution has no formula"):
        sg.export(x, f(x), directory=tmp_path, theory=sg.Theory([SINE]))


def test_the_source_term_enters_the_bounds_of_an_approximation(struve):
    paper = sg.Derivation("Small", theory=struve)
    for label, rtol in (("holds", 3e-2), ("fails", 2e-2)):
        paper.approximation(label, H(0, x), 2 * x / sp.pi, over={x: (0.4, 0.5)}, rtol=rtol)
    assert [step.status for step in paper.run()] == ["checked", "refuted"]


def test_a_function_of_sympy_keeps_what_is_known_of_it(airy):
    wronskian = sp.airyai(z) * sp.airybi(z).diff(z) - sp.airyai(z).diff(z) * sp.airybi(z)
    assert "Airy: Wronskian" in sg.verify(wronskian, 1 / sp.pi, theory=airy).relations
    assert sg.simplify(sp.Derivative(sp.airyai(z), z, 3), theory=airy) == sp.airyai(z).diff(z, 3)
    slope = sg.lambdify(x, sp.airyai(x).diff(x), theory=airy)
    assert slope(1.3) == pytest.approx(special.airy(1.3)[1], rel=1e-13)


def test_theories_side_by_side_share_no_conclusions():
    theories = [sg.Theory([SINE]), sg.Theory([SINH]), sg.Theory()] * 2
    with ThreadPoolExecutor(3) as pool:
        verdicts = pool.map(lambda theory: sg.verify(f(x).diff(x, 2), -f(x), theory=theory), theories)
    assert [verdict.status for verdict in verdicts] == ["proved", "refuted", "refuted"] * 2


def test_registering_changes_only_the_default(own_default):
    earlier = sg.Theory()
    papers = sg.Derivation("Default"), sg.Derivation("Fixed", theory=earlier)
    for paper in papers:
        paper.claim("1", f(x).diff(x, 2), -f(x))
    sg.register_family(SINE)
    reports = [paper.run() for paper in papers]
    assert [report["1"].status for report in reports] == ["proved", "refuted"]
    sg.register_family(SINH)
    assert sg.verify(f(x).diff(x, 2), f(x)).status == "proved"
    assert float(sg.evaluate(reports[0]["1"], {x: 1})) == pytest.approx(-np.sin(1))
    with pytest.raises(dataclasses.FrozenInstanceError):
        earlier.axioms = ()


def test_an_entry_cannot_be_changed_after_its_test():
    ode = [1, 0, 1]
    theory = sg.Theory([replace(SINE, ode=ode)])
    ode[2] = -1
    assert sg.verify(f(x).diff(x, 2), f(x), theory=pickle.loads(pickle.dumps(theory))).status == "refuted"


def test_a_report_keeps_its_theory_for_mutants_documents_and_pickles(struve, tmp_path):
    paper = sg.Derivation("Struve", theory=struve)
    paper.claim("1", H(0, 2 * x).diff(x), 4 / sp.pi - 2 * H(1, 2 * x))
    report = pickle.loads(pickle.dumps(paper.run(mutate=True, mutants=4)))
    assert report.ok and report["1"].mutation.killed == 4
    sg.write_report(report, tmp_path / "struve.md")
    assert r"\mathbf{H}_{\nu}(z)$: Struve function" in (tmp_path / "struve.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("dumps", [pickle.dumps, cloudpickle.dumps, pickled])
def test_a_numeric_function_travels_with_its_family(dumps):
    function = sg.lambdify(x, f(x).diff(x) + f(2 * x), theory=sg.Theory([SINE]))
    assert pickle.loads(dumps(function))(0.7) == pytest.approx(np.cos(0.7) + np.sin(1.4), rel=1e-14)


def test_a_theory_without_an_axiom_does_not_use_it():
    t, K = sp.symbols("t K", real=True)
    claim = sp.Integral(sp.exp(sp.I * K * t), (K, -sp.oo, sp.oo)), 2 * sp.pi * sp.DiracDelta(t)
    assert sg.verify(*claim).axioms == ("completeness",)
    assert sg.verify(*claim, theory=sg.Theory(axioms=())).status == "undecided"


def test_a_family_on_an_undefined_function():
    theory = sg.Theory([WEBER])
    assert sg.verify(z * U(a, z), U(a - 1, z) - (a + half) * U(a + 1, z), theory=theory).status == "proved"
    assert sg.verify(z * U(a, z), U(a - 1, z) - a * U(a + 1, z), theory=theory).status == "refuted"


def solved_by(**changes):
    return replace(SINE, solutions=[replace(SINE.solutions[0], **changes)])


@pytest.mark.parametrize(
    ("family", "message"),
    [
        (replace(AIRY, ode=(1, 0, z)), "the ODE of airyai fails"),
        (replace(AIRY, wronskian=2 / sp.pi), "the Wronskian fails"),
        (replace(AIRY, wronskian=n), "arguments lack"),
        (replace(AIRY, solutions=[sg.Solution(sp.airyai, mpmath.airybi)], wronskian=None), "SymPy's airyai"),
        (replace(WEBER, solutions=[sg.Solution(U, mpmath.pcfu, {a: (z, 1)})]), "recurrence of U in a fails"),
        (replace(WEBER, solutions=[sg.Solution(sp.besselj, mpmath.pcfu)]), "already known"),
        (replace(WEBER, name="Bessel"), "built in"),
        (replace(STRUVE, ode=STRUVE.ode[:3]), "the ODE of H fails"),
        (replace(STRUVE, solutions=[replace(STRUVE_H, recurrences={nu: (nu / z, -1)})]), "recurrence of H"),
        (replace(SINE, solutions=SINE.solutions * 2), "already known"),
        (solved_by(formula=sp.cos(z)), "the formula of f fails"),
        (solved_by(formula=sp.sin(sp.sqrt(z**2))), "the formula of f fails"),
        (solved_by(formula=sp.Piecewise((sp.sin(z), abs(z) < 9), (0, True))), "with no cases"),
        (solved_by(formula=f(z)), "its own functions"),
        ("Airy", "takes a symgf.Family"),
    ],
)
def test_a_wrong_entry_is_refused(family, message):
    before = theory_or_default()
    with pytest.raises(sg.InputError, match=message):
        sg.register_family(family)
    assert theory_or_default() is before


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: sg.Theory(axioms=["choice"]), "not one of the axioms"),
        (lambda: sg.verify(1, 1, theory=SINE), "must be a symgf.Theory"),
        (lambda: sg.verify(f(x, x), 1, theory=sg.Theory([SINE])), "wrong number of arguments"),
    ],
)
def test_bad_input(action, message):
    with pytest.raises(sg.InputError, match=message):
        action()


def test_under_pytest_a_file_keeps_its_family_for_its_own_tests_alone(tmp_path):
    header = "import mpmath, sympy as sp, symgf as sg\nf, x = sp.Function('f'), sp.Symbol('x')\n"
    family = "sg.register_family(sg.Family('sine', (x,), (1, 0, 1), [sg.Solution(f, mpmath.sin)]))\n"
    checks = (
        "paper = sg.Derivation('P')\npaper.claim('1', f(x).diff(x, 2), -f(x))\n"
        "def test_own():\n    assert sg.verify(f(x).diff(x, 2), -f(x))\n"
    )
    (tmp_path / "derivation_a.py").write_text(header + family + checks, encoding="utf-8")
    (tmp_path / "derivation_b.py").write_text(header + checks, encoding="utf-8")
    command = [sys.executable, "-m", "pytest", "-rA", "derivation_a.py", "derivation_b.py"]
    lines = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout.splitlines()
    outcomes = sorted(line.partition("::")[0] for line in lines if line.startswith(("PASSED", "FAILED")))
    assert outcomes == ["FAILED derivation_b.py"] * 2 + ["PASSED derivation_a.py"] * 2
