"""An exported table gives the values of the table, in every language, and guards its data."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

import symgf as sg

SLOW = [pytest.param(key, marks=pytest.mark.slow) for key in ("fortran", "octave", "julia")]
PROGRAMS = {"c": "cc", "fortran": "gfortran", "octave": "octave-cli", "julia": "julia"}
SLAB = sg.LayeredPlane(3.7, [0.05, -0.02], [1, 4 - 0.3j, "pec"], [1, 1.5, 1], convention="engineering")
# Across the layers both ways, within each, on the interface, beside an image, on the axis, and in the metal.
R = [[0.1, 0.05, 0.07], [0.1, -0.1, 0.03], [-0.1, 0, 0.06], [0, 0.1, 0.04], [0.1, 0.1, 0.05]]
R += [[1e-7, 0, 0.05 + 1e-7], [0, 0, 0.08], [0.1, 0, -0.03]]
R_SRC = np.outer([0.04, 0.06, 0.055, 0.045, 0.05, 0.05, 0.04, 0.06], [0, 0, 1])


@pytest.fixture(scope="module")
def table():
    return SLAB.tabulate((0, 0.2), (-0.04, 0.08), (0.04, 0.06), rtol=1e-3)


@pytest.fixture(scope="module")
def small():
    return SLAB.tabulate((0.1, 0.2), 0.05, rtol=1e-3)


@pytest.fixture
def export(exported, need, tmp_path):
    """`exported` has made warnings errors."""

    def export(table, language, name="g", **options):
        if language in PROGRAMS:
            need(PROGRAMS[language])
        return table.export(language, name, tmp_path, **options)

    return export


def agree(found, expected):
    return (abs(found - expected).max(axis=(-2, -1)) <= 1e-12 * abs(expected).max(axis=(-2, -1))).all()


@pytest.mark.parametrize("language", ["c", "python", *SLOW])
def test_every_language_gives_the_values_and_the_statuses(table, export, language):
    green = export(table, language).load("nan")
    outside = [[0.3, 0, 0.06], [0.1, 0, 0.09], [np.nan, 0, 0.06], [0.1, 0, np.nan], [0, 0, 0.05]]
    found = green(R + outside, [*R_SRC, *[[0, 0, 0.05]] * len(outside)])
    assert agree(found[: len(R)], table.green(R, R_SRC)) and np.isnan(found[len(R) :]).all()


@pytest.mark.parametrize("language", ["c", *SLOW, pytest.param("python", marks=pytest.mark.slow)])
def test_the_self_check_passes_and_notices_other_data(small, export, language):
    code = export(small, language)
    assert code.check().startswith("OK")
    data = bytearray(code.files[-2].read_bytes())
    data[len(data) // 2] ^= 1
    code.files[-2].write_bytes(data)
    with pytest.raises(sg.ConvergenceError, match=r"g\.dat"):
        code.check()
    with pytest.raises(sg.InputError, match=r"g\.dat exists, and .* has been edited"):
        export(small, language)
    assert export(small, language, overwrite=True).files == export(small, language).files


def test_the_field_and_the_part_are_chosen_at_export(small, export):
    green = export(small, "python", field="magnetic", part="scattered").load()
    assert agree(green(R[4], R_SRC[4]), small.green(R[4], R_SRC[4], "magnetic", "scattered"))


def test_the_decay_into_a_conductor_is_put_back(export):
    table = sg.LayeredPlane(3.7, [0], [1, 1e6j]).tabulate(0.1, (-0.1, -0.01), 0.05, rtol=1e-3)
    ends = [[0.1, 0, -0.011], [0, 0.1, -0.09]], [0, 0, 0.05]
    assert table.nbytes < 5000 and agree(export(table, "c").load()(*ends), table.green(*ends))


def test_a_status_is_an_error(small, export):
    green = export(small, "python").load()
    with pytest.raises(sg.InputError, match=r"status 1 at r = \[0.3, 0.0, 0.05\].*outside"):
        green([[0.15, 0, 0.05], [0.3, 0, 0.05]], [0, 0, 0.05])
    with pytest.raises(sg.InputError, match="real Cartesian points"):
        green([0.15, 0], [0, 0])
    lossy = sg.LayeredPlane(5.3, [0], [4 + 3j, 9 + 5j]).tabulate((0.4, 4), 0.1, rtol=1e-8)
    with pytest.raises(sg.ConvergenceError, match="status 4"):
        export(lossy, "python", part="scattered").load()([3.9, 0, 0.1], [0, 0, 0.1])


def test_the_code_is_as_short_for_any_table(table, small, export):
    first, second = (export(each, "c", name).files for each, name in ((table, "g_1"), (small, "g_2")))
    assert first[-2].stat().st_size > 100 * second[-2].stat().st_size
    assert first[0].stat().st_size < second[0].stat().st_size + 100


@pytest.mark.parametrize("name", ["direct", "e", "rho"])
def test_the_function_may_have_a_name_that_the_evaluator_uses(small, export, name):
    assert agree(export(small, "python", name).load()(R[4], R_SRC[4]), small.green(R[4], R_SRC[4]))


@pytest.mark.parametrize(
    "options", [{"name": "word"}, {"language": "cobol"}, {"field": "E"}, {"part": "direct"}]
)
def test_bad_input_writes_nothing(small, tmp_path, options):
    with pytest.raises(sg.InputError, match=next(iter(options))):
        small.export(directory=tmp_path, **options)
    assert not [*tmp_path.iterdir()]


def test_two_tables_link_into_one_program_and_each_knows_its_own_data(small, export, need, tmp_path):
    export(small, "c", "ge"), export(small, "c", "gm", field="magnetic")
    program = """#include "ge.h"
#include "gm.h"
int main(void) {
    double complex g[9];
    if (ge(0.15, 0, 0.05, 0, 0, 0.05, g) != 3 || !ge_load("gm.dat") || !ge_load("none")) return 1;
    if (ge_load("ge.dat") || gm_load("gm.dat")) return 2;
    ge_unload();
    return ge(0.15, 0, 0.05, 0, 0, 0.05, g) != 3 || gm(0.15, 0, 0.05, 0, 0, 0.05, g);
}
"""
    (tmp_path / "main.c").write_text(program)
    subprocess.run(f"{need('cc')} ge.c gm.c main.c -lm && ./a.out", shell=True, cwd=tmp_path, check=True)


@pytest.mark.slow
def test_the_fortran_example_fills_its_matrix(export, need, tmp_path):
    ground = sg.LayeredPlane(2 * np.pi, [0], [1, 9 + 1j])
    table = ground.tabulate(rho=(0, 0.2), z=(-0.2, -0.1))
    export(table, "fortran"), export(table, "fortran", "g_self", part="scattered")
    shutil.copy(Path(__file__).parents[2] / "examples" / "moment_matrix.f90", tmp_path)
    command = f"{need('gfortran')} -std=f2008 -Wall -Werror g.f90 g_self.f90 moment_matrix.f90 && ./a.out"
    words = subprocess.check_output(command, shell=True, cwd=tmp_path, text=True).split()
    first, last, factor = [0.02, 0.02, -0.11], [0.1, 0.1, -0.19], (2 * np.pi) ** 2 * (5 + 1j) * 0.02**3
    own = 1 + (4 / (9 + 1j) - 1) / 3 + factor * ground.green(first, first, part="scattered")[0, 0]
    expected = [own, factor * ground.green(first, last)[0, 2]]
    assert np.allclose(np.array(words[-4:], float).view(complex), expected, rtol=1e-7, atol=0)
