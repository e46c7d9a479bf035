"""The quick, seeded part of the soundness campaign, and tests that the campaign can fail."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
import sympy as sp
from mpmath import mp

import symgf as sg
from campaigns.soundness import judge
from campaigns.soundness.__main__ import main
from campaigns.soundness.claims import Lemma, RandomClaim, j, n, s, t, x, z
from campaigns.soundness.generators.kinds import KINDS
from campaigns.soundness.referee import Finding, Referee
from campaigns.soundness.referee.lemmas import holds
from campaigns.soundness.referee.values import Values
from campaigns.soundness.runner import trial

SEED = 0
TRAPS = [name for name, kind in KINDS.items() if not kind.faults]
delta, H = sp.DiracDelta, sp.Heaviside


def with_slow(kinds, *slow):
    assert set(slow) <= set(kinds)
    return [pytest.param(kind, marks=pytest.mark.slow) if kind in slow else kind for kind in kinds]


@pytest.mark.parametrize("kind", with_slow(KINDS, "sampled only"))
def test_no_fault_in_any_kind(kind):
    # A claim that runs out of time is undecided, which is no fault.
    records = [trial(index, SEED, [kind], timeout=2) for index in range(1 + int(KINDS[kind].share * 0.6))]
    assert [record for record in records if record.fault] == []
    assert any(record.truth is not None for record in records)


def test_random_forms_of_plain_laws_are_proved_or_refuted():
    records = [trial(index, SEED + 1, ["analytic", "removable poles"]) for index in range(12)]
    assert {(record.truth, record.status) for record in records} == {(True, "proved"), (False, "refuted")}


def in_doubles(lhs, rhs, given, timeout):
    """Trusts agreement to twelve digits at one positive point."""
    point = {s: 2 if s.is_integer else sp.Rational(7, 10) for s in (lhs - rhs).free_symbols}
    if abs(complex((lhs - rhs).subs(point).evalf())) < 1e-12:
        return sg.verify(0, 0)
    return replace(sg.verify(0, 0), status="undecided")


def always_refuting(lhs, rhs, given, timeout):
    return replace(sg.verify(1, 2), point={})


def crashing(lhs, rhs, given, timeout):
    raise KeyError


@pytest.mark.parametrize(
    ("verify", "fault"),
    [(in_doubles, judge.ACCEPTED_FALSE), (always_refuting, judge.REFUTED_TRUE), (crashing, judge.CRASHED)],
)
def test_an_unsound_verifier_is_caught(verify, fault):
    assert any(trial(index, SEED, ["branch cuts"], verify=verify).fault == fault for index in range(30))


@pytest.mark.parametrize("kind", with_slow(TRAPS, "floats", "unwritten kinks"))
def test_a_kind_convicts_a_verifier_that_accepts_all_and_its_labels_stand(kind, monkeypatch):
    accepted = sg.verify(0, 0)
    monkeypatch.setattr(judge, "_verdict", lambda *_: accepted)
    outcomes = {
        (record.label, record.fault) for record in (trial(index, SEED, [kind]) for index in range(12))
    }
    # A kind may leave to the referee the claims that it cannot show to be false.
    assert outcomes - {(True, None), (None, None)} == {(False, judge.ACCEPTED_FALSE)} != outcomes


@pytest.mark.parametrize(
    ("hard", "closed", "wrong"),
    [
        (sp.Integral(sp.log((t - s) ** 2), (s, 0, 1)), -2 - 2 * sp.log(2), -2 - sp.log(2)),
        (sp.Integral(sp.sin(t * s) / s, (s, 0, sp.oo)), sp.pi / 2, sp.S(157) / 101),
        (sp.Sum(sp.sin(j * t) / j, (j, 1, sp.oo)), (sp.pi - t) / 2, sp.nan),
        (sp.Sum(300**j / sp.factorial(j), (j, 0, sp.oo)), sp.exp(300), sp.exp(300) / 2),
        (sp.Sum(1 / (j * sp.log(j)), (j, 2, sp.oo)), sp.nan, sp.S(3)),
    ],
)
def test_the_referee_tests_a_closed_form(hard, closed, wrong):
    assert [holds(Lemma(hard, value, {t: sp.S.Half}, (t,))) for value in (closed, wrong)] == [True, False]


def test_a_wrong_label_is_reported():
    record = judge.tried("", RandomClaim(sp.sqrt(z**2), z, label=True), 30, sg.verify)
    assert record.fault == judge.DISPUTED


@pytest.mark.parametrize(
    ("lhs", "rhs"), [(sp.Derivative(1, x), 0), (sp.log(x * 2**400), sp.log(x) + 400 * sp.log(2))]
)
def test_the_referee_judges_a_constants_slope_and_a_huge_logarithm(lhs, rhs):
    assert Referee(RandomClaim(lhs, sp.sympify(rhs))).search() == Finding.AGREE


def test_the_referee_does_not_convict_by_a_sum_that_cancels_beyond_its_precision():
    referee = Referee(RandomClaim(sp.erf(z) + sp.erfc(z), sp.S.One))
    assert [referee.at({z: y * sp.I}) for y in (2, 1000)] == [Finding.AGREE, Finding.NO_VALUE]


def test_a_counterexample_must_meet_the_conditions():
    referee = Referee(RandomClaim(abs(t), t, given=(t > -1,)))
    findings = [referee.at({t: value}) for value in (sp.Integer(-2), -sp.S.Half, sp.S.One)]
    assert findings == [Finding.NO_VALUE, Finding.DIFFER, Finding.AGREE]


@pytest.mark.parametrize(
    ("lhs", "rhs"),
    [
        (t * delta(t, 1), -delta(t)),
        (sp.Derivative(sp.exp(t) * H(t - x), t), sp.exp(t) * H(t - x) + sp.exp(x) * delta(t - x)),
        (delta(t**2 - x**2), (delta(t - x) + delta(t + x)) / (2 * x)),
    ],
)
def test_the_referee_weighs_a_delta_to_sixty_digits(lhs, rhs):
    assert Referee(RandomClaim(lhs, rhs, supported=(t,), depth=60)).search() == Finding.AGREE
    off = rhs + rhs.atoms(delta).pop() / 10**60
    assert Referee(RandomClaim(lhs, off, supported=(t,), depth=60)).search() == Finding.DIFFER


@pytest.mark.parametrize(
    ("expr", "value"),
    [
        (sp.hankel1(0, 2 + 100 * sp.I), 2.68290836763e-45 + 1.26036660292e-45j),
        (sp.jn(0, -3), 0.0470400026866224),
        (sg.ferrers_p(3, 1, 1), 0),
        (sg.ferrers_p(4, 1, 0), 0),
        (sp.bessely(n, -7), complex(mp.bessely(-3, -7))),
        (sp.besselk(n, -3 + sp.I), complex(mp.besselk(-3, -3 + 1j))),
    ],
)
def test_the_referee_avoids_the_traps_of_mpmath(expr, value):
    with mp.workdps(50):
        assert abs(Values({n: sp.Integer(-3)})(expr) - value) <= 1e-11 * abs(value)


def test_the_referee_does_not_import_symgf():
    script = "import sys, campaigns.soundness.referee; sys.exit('symgf' in sys.modules)"
    subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parents[2], check=True)


def test_the_command(capsys):
    assert main(["--count", "3", "--kind", "products of δ"]) == 0
    assert "3 distinct claims" in capsys.readouterr().out
