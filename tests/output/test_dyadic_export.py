"""`Medium.export` gives the stored values and the solver's, also at the awkward points."""

import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import sympy as sp

import symgf as sg

DATA = Path(__file__).parents[1] / "data"
PROGRAMS = {"c": "cc", "fortran": "gfortran", "octave": "octave-cli", "julia": "julia"}
A, B, Z = np.array([2, 3, 6]) / 7, np.array([-6, 2, -3]) / 7, np.array([0, 0, 1.0])
k0, eps, h = sp.symbols("k0 eps h")


@pytest.fixture
def export(exported, need, tmp_path):
    """`exported` sets the compilers' flags."""

    def run(medium, language="python", **options):
        if language in PROGRAMS:
            need(PROGRAMS[language])
        return medium.export(language, name="g", directory=tmp_path, **options)

    return run


def stored(name):
    """The medium, the two points and the dyadic."""
    cases = (
        case
        for topic in ("sphere", "buried")
        for case in json.loads((DATA / f"{topic}.json").read_text())["cases"]
    )
    case = next(case for case in cases if case["id"] == name)
    given = case["inputs"]
    kind, boundaries = (sg.LayeredSphere, "radii") if "radii" in given else (sg.LayeredPlane, "interfaces")
    materials = [value if value == "pec" else complex(*value) for value in given["eps"]]
    medium = kind(given["k0"], given[boundaries], materials)
    return medium, given["r"], given["r_src"], np.array(case["expected"]) @ [1, 1j]


def assert_close(found, expected):
    gaps, sizes = (abs(part).max(axis=(-2, -1)) for part in (found - expected, expected))
    assert np.all(gaps <= 1e-9 * sizes), gaps / sizes


def assert_as_solver(function, medium, pairs, **options):
    r, r_src = np.moveaxis(np.array(pairs, float), 1, 0)
    assert_close(function(r, r_src), medium.green(r, r_src, rtol=1e-10, **options))


def test_a_coated_conductor(export):
    medium, r, r_src, expected = stored("green-paper-both-in-coating")
    function = export(medium).load()
    assert_close(function(r, r_src), expected)
    on_one_interface, in_the_metal = (1.125 * A, 1.125 * B), (A / 2, 2 * B)
    assert_as_solver(function, medium, [on_one_interface, in_the_metal, (2 * Z, -3 * Z), (3 * A, A)])
    with pytest.raises(sg.ConvergenceError, match=r"status 1 .* not inside the conductor"):
        function(2 * A, B / 2)


def test_a_grounded_slab(export):
    medium, r, r_src, expected = stored("lossy_slab_on_pec")
    function, (top, bottom) = export(medium).load(errors="nan"), medium.interfaces
    assert_close(function(r, r_src), expected)
    inside = [0, 0, (top + bottom) / 2]
    pairs = [([0.3, 0.1, top], [0, 0, top]), ([0, 0, top + 0.2], inside), ([0.2, 0, bottom - 1], inside)]
    assert_as_solver(function, medium, pairs)
    assert np.isnan(function(inside, [0, 0, bottom - 0.1])).all()


@pytest.mark.slow
def test_a_ball_in_the_other_convention(export):
    """The scattered part has a value at the source, which may be the centre."""
    medium, options = (
        sg.LayeredSphere(2.3, [0.7], [3 - 0.2j, 1.4], [1.6, 1], convention="engineering"),
        {"field": "magnetic", "part": "scattered"},
    )
    pairs = [
        (0 * A, 2 * B),
        (1.3 * A, 0 * B),
        (A / 3, A / 3),
        (A / 3, B / 3),
        (1.2 * A, 1.2 * A),
        (0.7 * A, B / 4),
    ]
    assert_as_solver(export(medium, **options).load(), medium, pairs, **options)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "language"),
    [
        *(("halfspace_air_to_ground", language) for language in PROGRAMS),
        # Julia takes too long to compile a sphere.
        *(("green-outside-dielectric-sphere", language) for language in ("c", "fortran", "octave")),
    ],
)
def test_each_language_gives_a_stored_value(export, name, language):
    medium, r, r_src, expected = stored(name)
    assert_close(export(medium, language).load()(r, r_src), expected)


def test_symbols_become_arguments(export):
    frequency = sp.Symbol("f")
    medium = sg.LayeredPlane(sg.wavenumber(frequency=frequency), [h], [1, eps], convention="engineering")
    code = export(medium, field="magnetic")
    function, r, r_src = code.load(), [0.02, 0.01, -0.01], [0, 0, 0.03]
    assert function.args == (frequency, h, eps)
    expected = medium.subs({frequency: 3e9, h: 0.01, eps: 4 - 0.3j}).green(r, r_src, "magnetic")
    assert_close(function(r, r_src, [3e9], 0.01, eps=4 - 0.3j), expected[None])
    with pytest.raises(sg.ConvergenceError, match="gain under the time convention"):
        function(r, r_src, 3e9, 0.01, 4 + 0.3j)


def test_free_space(export):
    medium = sg.FreeSpace(1.7, lambda k: 2 + 0.3j / k, 1.2)
    code = export(medium.at(k0), "c")
    function = code.load()
    assert "3 of 3" in code.check()
    assert_close(
        function(np.array([A, Z])[:, None], [B, 0 * B], 1.7),
        medium.green(np.array([A, Z])[:, None], [B, 0 * B]),
    )
    with pytest.raises(sg.ConvergenceError, match="status 2"):
        function(A, A, 1.7)
    assert not export(medium, part="scattered").load()(A, A).any()


def test_the_order_of_the_symbols_may_be_chosen(export):
    assert export(sg.FreeSpace(k0, eps), args=[eps, k0]).args[6:] == (eps, k0)


@pytest.mark.parametrize(
    ("medium", "options", "message"),
    [
        (sg.FreeSpace([1, 2]), {}, "k0 is a sweep"),
        (sg.Cone(2.0, 0.3), {}, "no formula to export"),
        (sg.FreeSpace(k0, eps), {"args": [eps]}, "each once"),
        (sg.FreeSpace(k0, np.sqrt), {}, "eps is a function that cannot take"),
        (sg.FreeSpace(k0, 2 - 1j), {}, "means gain"),
        (sg.FreeSpace(2.0), {"field": "E"}, "'electric', 'magnetic'"),
        (sg.LayeredPlane(2.0, [0], [1, 2 - 1j], allow_gain=True), {}, "move poles"),
        (sg.LayeredSphere(k0, [1], [1, 2, 3]), {}, "must list 2 layers"),
        (sg.LayeredSphere(k0, [2, 1], [1, 2, 3]), {}, "from the core outwards"),
        (sg.LayeredSphere(k0, [1], [1, "pec"]), {}, "only the core"),
    ],
)
def test_what_cannot_be_exported_is_named(export, tmp_path, medium, options, message):
    with pytest.raises(sg.InputError, match=message):
        export(medium, **options)
    assert not any(tmp_path.iterdir())


def test_a_medium_of_symbols_computes_nothing():
    medium = pickle.loads(pickle.dumps(sg.LayeredSphere(k0, [1], [eps, 1])))
    with pytest.raises(sg.InputError, match="green needs numbers"):
        medium.green(A, B)
    assert isinstance(medium.at(2).subs(eps, 3), sg.LayeredSphere)


@pytest.mark.slow
def test_sympy_is_imported_by_the_export_and_not_before(tmp_path):
    script = """
import sys, symgf as sg
medium = sg.FreeSpace(2.0)
print("sympy" in sys.modules, len(medium.export("python").files))
"""
    result = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True, cwd=tmp_path
    )
    assert result.stdout.split() == ["False", "2"]
