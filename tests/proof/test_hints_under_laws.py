"""What a reader is shown when laws do not imply a claim."""

import sympy as sp

import symgf as sg

X = sg.Cartesian()
E, H = X.unknown("E"), X.unknown("H")


def test_a_counterexample_names_its_zero_components_once():
    verdict = sg.verify(X.div(E), 1, laws=[sp.Eq(X.curl(E), H)])
    place = dict(verdict.details())["at"]
    assert "Lambda" not in place
    assert place.endswith("H_x=H_y=H_z=0")


def test_no_hint_makes_a_side_vanish_for_every_field():
    graded = sp.Eq(X.curl(H), (1 + X.coords[2] ** 2) * E)
    verdict = sg.verify(X.div(E), 0, laws=[graded])
    assert verdict.status == "refuted"
    assert verdict.corrected is None or not sg.verify(verdict.corrected.lhs, verdict.corrected.rhs)


def test_no_hint_empties_a_range():
    a, t = sp.symbols("a t", positive=True)
    verdict = sg.verify(sp.Integral(sp.log(1 - 2 * a * sp.cos(t) + a**2), (t, 0, sp.pi)), 0, [a > 2])
    assert verdict.status == "refuted"
    assert "-pi" not in (verdict.hint or "")
