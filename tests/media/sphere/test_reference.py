"""The layered sphere against values from two separately formulated multiprecision solvers."""

import json
from pathlib import Path

import numpy as np
import pytest

import symgf as sg

CASES = json.loads((Path(__file__).parents[2] / "data" / "sphere.json").read_text())["cases"]


def complex_of(pairs):
    return np.array(pairs) @ [1, 1j]


def errors(case, convention="physics", **options):
    """Relative errors, as the file defines them."""
    inputs, turned = case["inputs"], np.conj if convention == "engineering" else np.asarray
    eps = [value if value == "pec" else turned(complex_of(value)) for value in inputs["eps"]]
    sphere = sg.LayeredSphere(inputs["k0"], inputs["radii"], eps, convention=convention)
    expected, axis = case["expected"], None
    if case["kind"] == "ring_slot":
        got = sphere.far_field(sg.RingSlot(inputs["theta_slot"], 1), inputs["thetas"], 0.4, **options).theta
    elif case["kind"] == "magnetic_dipole":
        dipole = sg.MagneticDipole(inputs["position"], inputs["moment"])
        got, axis = sphere.fields(dipole, inputs["points"], **options).E, -1
    elif case["kind"] == "sphere_green":
        got = sphere.green(inputs["r"], inputs["r_src"], **options)
    else:
        got, expected, axis = sphere.mie(inputs["orders"], **options), [expected["a"], expected["b"]], ()
    expected = turned(complex_of(expected))
    return abs(np.array(got, complex) - expected).max(axis=axis) / abs(expected).max(axis=axis)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
class TestReference:
    def test_by_default(self, case):
        assert errors(case).max() < 1e-8

    def test_when_asked(self, case):
        assert errors(case, rtol=1e-11).max() < 1e-11

    def test_under_the_engineering_convention(self, case):
        assert errors(case, "engineering").max() < 1e-8

    def test_in_many_digits(self, case):
        assert errors(case, digits=20).max() < 2e-15
