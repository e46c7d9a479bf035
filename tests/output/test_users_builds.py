"""Exported code inside a user's own program: two exports at once, threads, C++ and strict compilers."""

import ast
import runpy
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import sympy as sp

import symgf as sg
from symgf.output.compiler import runtime
from symgf.output.targets import c, julia, octave

n, t = sp.Symbol("n", integer=True), sp.Symbol("t", real=True)
x, z = sp.Symbol("static_cast", positive=True), sp.Symbol("std")
# Both use the same routines of the runtime. The first is named as a function of the maths library is, and
# the second as a routine of the runtime.
FORMULAS = {
    "jn": ((x, z), sp.Sum((2 * n + 1) * sp.jn(n, x) * z**n, (n, 0, sp.oo))),
    "widen": ((x,), sp.jn(2, x) / x**2 + sp.Integral(sp.exp(-t) * sp.besselj(0, x * t), (t, 0, 3))),
}
# The first point takes the slow path.
POINTS, Z = np.arange(200) / 16, 0.3 + 0.4j
STRICT = "-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror"

C_MAIN = """
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include "jn.h"
#include "widen.h"
#include "jn.h"
int main(void) {
    double complex first[200];
    double second[200];
    int status = 0;
    #pragma omp parallel for num_threads(4) schedule(static, 1) reduction(|: status)
    for (int j = 0; j < 200; j++)
        status |= jn(j / 16.0, CMPLX(0.3, 0.4), &first[j]) | widen(j / 16.0, &second[j]);
    for (int j = 0; j < 200; j++) printf("%.17g %.17g %.17g\\n", creal(first[j]), cimag(first[j]), second[j]);
    return status;
}
"""
CPP_MAIN = """
#include "widen.h"
#include "jn.h"
#include <cmath>
#include <cstdio>
using namespace std;
int main() {
    for (int j = 0; j < 200; j++) {
        complex<double> first, again, z(0.3, 0.4);
        double second, x = j / 16.0;
        int status;
        jn_many(1, &x, &z, &again, &status);
        if (status || jn(x, z, &first) || widen(x, &second) || first != again) return 1;
        printf("%.17g %.17g %.17g\\n", first.real(), first.imag(), second);
    }
}
"""
FORTRAN_MAIN = """
program main
use jn_module
use widen_module
implicit none
complex(kind(1d0)) :: first(0:199)
double precision :: second(0:199)
integer :: j, status(2, 0:199)
!$omp parallel do num_threads(4) schedule(static, 1)
do j = 0, 199
    call both(j / 16d0, first(j), second(j), status(:, j))
end do
print "(3es26.17e3)", (first(j), second(j), j = 0, 199)
if (any(status /= 0)) stop 1
contains
pure subroutine both(x, one, other, outcome)
    double precision, intent(in) :: x
    complex(kind(1d0)), intent(out) :: one
    double precision, intent(out) :: other
    integer, intent(out) :: outcome(2)
    call jn(x, (0.3d0, 0.4d0), one, outcome(1))
    call widen(x, other, outcome(2))
end subroutine
end program
"""
JULIA_MAIN = """
include("jn.jl"); include("widen.jl")
using .jn_module
using .widen_module: widen
rows = Vector{Any}(undef, 200)
Threads.@threads for j in 1:200
    rows[j] = (reim(jn((j - 1) // 16, 0.3 + 0.4im))..., widen((j - 1) / 16))
end
foreach(row -> println(join(row, " ")), rows)
@assert Base.return_types(jn_with_status, (Int, Float32)) == [Tuple{ComplexF64, Int}]
@assert widen.([1, 2]) == [rows[17][3], rows[33][3]]
@assert try widen(-1) catch failure; failure isa DomainError end
for library in (jn_module, widen_module), name in names(library, all=true)
    method = getfield(library, name)
    method isa Function && parentmodule(method) == library && nameof(method) != :eval || continue
    for signature in (Tuple(m.sig.parameters[2:end]) for m in methods(method))
        @assert !all(isconcretetype, signature) || isconcretetype(only(Base.return_types(method, signature)))
    end
end
"""
OCTAVE_MAIN = (
    "x = (0:199) / 16; y = jn(x, 0.3 + 0.4i); fprintf('%.17g %.17g %.17g\\n', [real(y); imag(y); widen(x)]);"
)


@pytest.fixture(scope="module")
def expected():
    first, second = (sg.lambdify(*formula) for formula in FORMULAS.values())
    values = first(POINTS, Z)
    return pytest.approx(np.stack([values.real, values.imag, second(POINTS)], axis=1), rel=1e-11, abs=1e-14)


@pytest.fixture
def both(tmp_path):
    def export(language):
        return [sg.export(*formula, language, name, tmp_path) for name, formula in FORMULAS.items()]

    return export


def output_of(line, folder):
    result = subprocess.run(line, shell=True, cwd=folder, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr
    return result.stdout


def table_of(line, folder):
    return np.loadtxt(output_of(line, folder).splitlines())


def writable_data(folder):
    """What threads would share. The compiler's own tables for a derived type are never written."""
    symbols = [line.split() for line in output_of("nm -P jn.o widen.o", folder).splitlines()]
    writable = [name for name, *rest in symbols if rest and rest[0] in "bBdDC"]
    return [name for name in writable if "__vtab_" not in name and "__def_init_" not in name]


def test_c_in_threads_and_from_cpp(both, expected, need, tmp_path):
    need("cc"), need("c++")
    both("c")
    (tmp_path / "main.c").write_text(C_MAIN)
    (tmp_path / "main.cpp").write_text(CPP_MAIN)
    output_of(f"cc -D_GNU_SOURCE {STRICT} -c jn.c widen.c", tmp_path)
    assert not writable_data(tmp_path)
    assert table_of(f"cc {STRICT} -fopenmp main.c jn.o widen.o -lm && ./a.out", tmp_path) == expected
    for compiler in filter(shutil.which, ("c++", "clang++")):
        build = f"{compiler} -std=c++11 {STRICT} -Wold-style-cast main.cpp jn.o widen.o"
        assert table_of(f"{build} && ./a.out", tmp_path) == expected


@pytest.mark.slow
def test_fortran_in_threads(both, expected, need, tmp_path):
    need("gfortran")
    both("fortran")
    (tmp_path / "main.f90").write_text(FORTRAN_MAIN)
    # A library is often built without -fopenmp, which would put every array on the stack.
    output_of("gfortran -std=f2008 -Wall -Werror -fmax-stack-var-size=1 -c jn.f90 widen.f90", tmp_path)
    assert not writable_data(tmp_path)
    assert table_of("gfortran -fopenmp main.f90 jn.o widen.o && ./a.out", tmp_path) == expected


@pytest.mark.slow
def test_julia_in_threads_and_its_types(both, expected, need, tmp_path):
    need("julia")
    both("julia")
    (tmp_path / "main.jl").write_text(JULIA_MAIN)
    assert table_of("julia -O0 --startup-file=no --threads=4 main.jl", tmp_path) == expected


@pytest.mark.slow
def test_two_octave_files(both, expected, need, tmp_path):
    need("octave-cli")
    both("octave")
    (tmp_path / "main.m").write_text(OCTAVE_MAIN)
    assert table_of("octave-cli --norc --no-history main.m", tmp_path) == expected


def test_python_in_threads(both, expected):
    first, second = (runpy.run_path(code.files[0])[code.name] for code in both("python"))

    def rows(points):
        values = first(points, Z)
        return np.stack([values.real, values.imag, second(points)], axis=1)

    with ThreadPoolExecutor(2) as pool:
        assert np.concatenate([*pool.map(rows, np.split(POINTS, 2))]) == expected


@pytest.mark.slow
def test_loaded_julia_outlives_its_process(exported):
    code = exported((x, z), sp.Matrix([[x, z, 1], [x * z, 2, 3]]), "julia")
    function = code.load()
    assert function(np.ones((0, 2)), 1).shape == (0, 2, 2, 3)
    julia = next(
        cell.cell_contents for cell in function._kernel.__closure__ if hasattr(cell.cell_contents, "exchange")
    )
    julia._process.kill()
    with pytest.raises(sg.InputError, match="failed"):
        function(2, 1j)
    assert function(2, 1j).tolist() == [[2, 1j, 1], [2j, 2, 3]]
    code.files[0].write_text("x = )")
    with pytest.raises(sg.InputError, match="ParseError"):
        code.load()


@pytest.mark.parametrize(
    ("language", "first", "second"),
    [
        ("c", "g", "g_many"),
        ("c", "g_check", "g"),
        ("fortran", "G", "g"),
        ("fortran", "g", "G_module"),
        ("octave", "g", "g_check"),
        ("python", "g", "g_check"),
        ("julia", "g_with_status", "g"),
    ],
)
def test_names_that_cannot_share_a_program(language, first, second, tmp_path):
    files = sg.export(x, x, language, first, tmp_path).files
    with pytest.raises(sg.InputError, match=f"clashes with the export .*{first}"):
        sg.export(x, 2 * x, language, second, tmp_path)
    assert sorted(tmp_path.iterdir()) == sorted(files)
    sg.export(x, 2 * x, language, second, tmp_path / "alone")


@pytest.mark.parametrize(
    ("language", "variable", "compiler"), [("c", "CC", "cc"), ("fortran", "FC", "gfortran")]
)
def test_fast_math_stops_the_build(exported, monkeypatch, language, variable, compiler):
    code = exported(x, 1 / x, language)
    monkeypatch.setenv(variable, f"{compiler} -ffast-math")
    with pytest.raises(sg.InputError, match="Compile it with -fno-fast-math"):
        code.load()
    monkeypatch.setenv(variable, f"{compiler} -ffast-math -fno-fast-math")
    assert np.isnan(code.load(errors="nan")(0.0))


@pytest.mark.parametrize("name", ["write", "time", "math", "std"])
def test_c_does_not_replace_the_systems_own(name, tmp_path):
    with pytest.raises(sg.InputError, match="already means something"):
        sg.export(x, x, "c", name, tmp_path)


def test_no_variable_of_the_runtime_is_a_keyword():
    nodes = [node for routine in runtime().values() for node in ast.walk(routine)]
    names = {node.arg for node in nodes if isinstance(node, ast.arg)}
    names |= {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
    keywords = {*julia._KEYWORDS.split(), *octave._KEYWORDS.split(), *c._KEYWORDS.split()}
    assert sorted(names & keywords) == []
