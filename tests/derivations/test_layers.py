"""The recursion that the solvers call is the one that is proved."""

import inspect
import runpy
import textwrap
from importlib import import_module

import numpy as np
import pytest

import symgf as sg
from symgf.derivations.layers import paper
from symgf.formulas import plane, sphere_dyadics, stratified
from symgf.media.sphere import loops
from symgf.numerics import layers
from symgf.proof.decide import decide
from symgf.proof.derivation import stated_steps


@pytest.mark.parametrize("geometry", ["plane", "sphere", "cylinder"])
def test_every_step_is_proved_with_no_axiom(geometry):
    report = paper.run([label for label in paper.labels if label.startswith(geometry)], timeout=300)
    kinds = [step.label.split(".")[1] for step in report]
    assert [kinds.count(kind) for kind in ("continuity", "conductor", "jump")] == [6, 3, 3]
    for step in report:
        assert step.status == "proved" and not step.verdict.axioms, step.label


def test_the_whole_dyadics_are_proved_with_no_axiom():
    report = paper.run([label for label in paper.labels if label.startswith("dyadics")], timeout=300)
    assert {"source", "wave", "continuity", "reciprocity"} <= {
        w for step in report for w in step.label.split(".")
    }
    assert [step.label for step in report if step.status != "proved" or step.verdict.axioms] == []


def put_slip(monkeypatch, function, right, wrong):
    """Into the function itself, so that whoever holds it runs the slip."""
    source, namespace = textwrap.dedent(inspect.getsource(function)), dict(function.__globals__)
    assert right in source
    exec(source.replace(right, wrong), namespace)
    monkeypatch.setattr(function, "__code__", namespace[function.__name__].__code__)


def status(label):
    """Of a step that is stated afresh."""
    first, second, *_ = label.split(".")
    module = import_module(f"symgf.derivations.layers.{second + '_dyadics' if first == 'dyadics' else first}")
    step = stated_steps(runpy.run_path(module.__file__, {}, module.__name__)["paper"])[label]
    return decide(step.lhs, step.rhs, step.given, step.theory, 300).status


EPS = [2 + 0.3j, 3 + 0.2j, 4 + 0.1j, 1]
MEDIA = {
    "plane": lambda: sg.LayeredPlane(2, [0, -0.3, -0.7], EPS[::-1]).far_field(
        sg.ElectricDipole([0, 0, -0.5], [1, 2, 3]), 0.4
    ),
    "cylinder": lambda: sg.LayeredCylinder(2, [0.2, 0.4, 0.6], EPS).far_field(
        sg.ElectricDipole([0.3, 0, 0], [1, 2, 3]), 0.9
    ),
    "sphere": lambda: sg.LayeredSphere(2, [0.2, 0.4, 0.6], EPS).far_field(
        sg.ElectricDipole([0.3, 0, 0], [1, 2, 3]), 0.9
    ),
}


@pytest.mark.parametrize(
    ("function", "right", "wrong", "label"),
    [
        (layers.generalized_reflections, "(reflection, *", "(-reflection, *", "plane.continuity.0.01"),
        (layers.transport, "= transmission * layers", "= -transmission * layers", "plane.continuity.0.12"),
        (layers.multiple_reflections, "identity - ", "identity + ", "plane.jump.1"),
        (layers.multiple_reflections, "(back, there)", "(there, back)", "cylinder.jump.1"),
        (layers.SphericalMultilayer.source_weights, "layer - 1, 0", "layer - 1, 1", "sphere.jump.1"),
        pytest.param(
            layers.CoaxialMultilayer.interface,
            "value[::-1]",
            "value",
            "cylinder.open.1",
            marks=pytest.mark.slow,
        ),
    ],
)
def test_a_slip_changes_the_solver_and_refutes_the_derivation(function, right, wrong, label, monkeypatch):
    solve = MEDIA[label.split(".")[0]]
    before = solve()
    put_slip(monkeypatch, function, right, wrong)
    assert not np.allclose(solve(), before, rtol=1e-6, atol=0)
    assert status(label) == "refuted"


def test_the_source_of_the_compiled_sweep_is_what_is_proved(monkeypatch):
    assert loops._sweep.__code__ in layers.spherical_sweep.__code__.co_consts
    put_slip(monkeypatch, layers.spherical_sweep, "T[n] * ratio", "T[n]")
    assert status("sphere.continuity.3.23") == "refuted"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("function", "right", "wrong", "label"),
    [
        (sphere_dyadics.degree_terms, "dP + c * ddP", "dP - c * ddP", "dyadics.sphere.curl"),
        (plane.azimuthal_mean, "* J_2 / 2", "* J_2", "dyadics.plane.curl"),
        (
            stratified.Coupling._transported,
            "1) + propagation",
            "1) - propagation",
            "dyadics.sphere.continuity.31",
        ),
    ],
)
def test_a_slip_in_a_whole_dyadic_refutes_the_derivation(function, right, wrong, label, monkeypatch):
    put_slip(monkeypatch, function, right, wrong)
    assert status(label) == "refuted"
