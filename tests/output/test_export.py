import itertools
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import sympy as sp

import symgf as sg

n, m = sp.symbols("n m", integer=True, nonnegative=True)
x, t, z = sp.Symbol("x", positive=True), sp.Symbol("t", real=True), sp.Symbol("z")
S = sg.Spherical()
C, FORTRAN, OCTAVE, JULIA = (
    pytest.param(key, marks=pytest.mark.slow) for key in ("c", "fortran", "octave", "julia")
)
NAMES = [
    *("lambda", "int", "I", "θ", "theta", "r'", "r′", "k", "K", "end", "if", "real", "double", "sin", "size"),
    *("f", "F", "f_many", "result", "status", "t1", "out1", "active1", "np", "pi", "PI", "NAN", "dp", "i"),
    *(
        "EDOM",
        "M_PI",
        "size_t",
        "wide",
        "Wide",
        "1st",
        "a b",
        "_x",
        "__class__",
        "\\alpha_{1}",
        "波",
        "ϕ",
        "φ",
    ),
    *("long" * 30, "long" * 31, "*/ #error", "x\n1/0", '"""', "a\\", "??/", "%{", "direct", "point", "None"),
    *("tolerance", "TOLERANCE", "MOST_TERMS", "trial", "where", "fast_path"),
    *("begin", "im", "in", "Base", "Float64", "local", "#= =#", "$x", "real_sin", "tuple"),
]
SYMBOLS = [sp.Symbol(name, real=True) for name in NAMES] + [sp.Dummy("k"), sp.Dummy("k")]


@pytest.mark.parametrize("language", [C, FORTRAN, "octave", "python", JULIA])
def test_the_build_line_runs_the_self_check(optimised, language, tmp_path):
    wave = sg.waves.conical(S, t, m, z).N
    code = optimised((t, m, z, *S.coords), wave, language, name="wave", directory=tmp_path / "新 folder")
    assert code.build in code.files[0].read_text(encoding="utf-8")
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    result = subprocess.run(
        code.build,
        shell=True,
        cwd=code.files[0].parent,
        env=os.environ | path,
        capture_output=True,
        text=True,
        check=False,
    )
    assert (result.returncode, result.stdout.strip()) == (0, "OK: wave agrees at 5 of 5 points"), (
        result.stderr
    )


def test_the_self_check_can_fail(exported, language):
    code = exported(t, 1.25 * sp.sin(t), language)
    assert code.check().startswith("OK")
    code.files[0].write_text(code.files[0].read_text().replace("1.25", "1.25000000001"))
    with pytest.raises(sg.ConvergenceError, match="FAILED"):
        code.check()


def test_a_formula_that_is_nothing_but_rounding(exported):
    code = exported(x, sp.jn(1, x) * sp.yn(0, x) - sp.jn(0, x) * sp.yn(1, x) - 1 / x**2, "c")
    assert code.check().startswith("OK") and abs(code.load()(1.7)) < 1e-15


@pytest.mark.parametrize("language", [C, FORTRAN, "octave", "python", JULIA])
def test_any_symbol_name(exported, language):
    code = exported(SYMBOLS, sum(sp.sin(j * s) / s for j, s in enumerate(SYMBOLS, start=1)), language)
    values = np.linspace(0.1, 0.9, len(SYMBOLS))
    assert code.load()(*values) == pytest.approx(
        np.sum(np.sin(np.arange(1, len(values) + 1) * values) / values)
    )
    assert code.check().startswith("OK")


@pytest.mark.parametrize("name", ["spherical_whole", "direct", "widen"])
def test_a_name_that_the_code_itself_uses(exported, language, name):
    assert exported(x, sp.jn(0, x), language, name=name).load()(2.0) == pytest.approx(np.sin(2) / 2)


def test_the_header(exported, language):
    paper = sg.Derivation("Notes")
    paper.claim("7*/", sp.Derivative(sp.jn(0, x), x), -sp.jn(1, x), "Ends */ here\n#error ??/\n%} \\")
    code = exported(x, paper.run()["7*/"], language, convention="engineering")
    header = code.files[0].read_text(encoding="utf-8").split("\n\n")[0]
    for text in ("-jn(1, x)", "x: real, at least 0", "exp(+j omega t)", "Verdict: proved", "3: a series"):
        assert text in header
    assert code.check().startswith("OK")


def test_whole_orders_need_no_library(language, tmp_path):
    code = sg.export((n, m, z, *S.coords), sg.waves.spherical(S, n, m, z).N, language, directory=tmp_path)
    assert not re.search("library|scipy|flint", code.files[0].read_text(encoding="utf-8") + code.build)


def test_exported_python_stands_alone(tmp_path):
    sg.export((n, z), sp.besselj(n, z) / z, "python", directory=tmp_path)
    script = """
import sys
import f
print(f.f_with_status([1, 0, -1, 1.5], 0)[1].tolist(), f.f(1, 0), end=" ")
print(sorted({"symgf", "sympy", "mpmath"} & set(sys.modules)))
f.f(0, 0)
"""
    result = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=False
    )
    assert result.stdout.strip() == "[0, 2, 1, 1] (0.5+0j) []"
    assert "ArithmeticError" in result.stderr


def test_octave_without_the_status_raises(exported, tmp_path):
    exported((n, t), S.vector(n, 1 / t, 2), "octave")
    script = """
disp(size(f(1, [1 2]))); disp(size(f([1; 2], [1 2 3])));
[~, status] = f([1 1 -1 1], [1 0 1 1i]); disp(status);
f(1, 0)"""
    result = subprocess.run(
        ["octave-cli", "--norc", "--eval", script], cwd=tmp_path, capture_output=True, text=True, check=False
    )
    assert result.stdout.split() == list("232330211")
    assert "no finite value" in result.stderr


@pytest.mark.parametrize(
    ("expr", "value", "status"),
    [
        (sp.exp(t), 1000, 2),
        (sp.Sum(t**n / (n + 1), (n, 0, sp.oo)), -1, 3),
        (sp.Sum(t**n / sp.factorial(n), (n, 0, sp.oo)), -40, 4),
    ],
)
@pytest.mark.parametrize("language", ["c", "fortran", OCTAVE, "python"])
def test_a_failure_has_a_status(exported, language, expr, value, status, short_series):
    with pytest.raises(sg.ConvergenceError, match=f"status {status} at t = {value}"):
        exported(t, expr, language).load()([0.5, value])


def test_a_failure_can_be_nan(exported, language):
    f = exported(t, [sp.exp(t), 1 - sp.cos(t)], language).load(errors="nan")
    assert np.isnan(f([0.5, 1000, 1e-9])).tolist() == [[False, False], [True, True], [True, True]]


def test_only_untouched_files_of_ours_are_replaced(language, tmp_path):
    first = sg.export(x, x, language, directory=tmp_path)
    last = first.files[-1]
    last.write_bytes(last.read_bytes().replace(b"\n", b"\r\n"))
    assert sg.export(x, 2 * x, language, directory=tmp_path).files == first.files
    for text in (last.read_text() + "mine", "mine\n" + last.read_text(), "mine", ""):
        last.write_text(text)
        before = [path.read_bytes() for path in first.files]
        with pytest.raises(sg.InputError, match=rf"{last.name} exists.*overwrite=True"):
            sg.export(x, 3 * x, language, directory=tmp_path)
        assert [path.read_bytes() for path in first.files] == before
    sg.export(x, 3 * x, language, directory=tmp_path, overwrite=True)
    assert last.read_text() and sorted(tmp_path.iterdir()) == sorted(first.files)


def test_a_new_export_is_loaded_anew(exported, language):
    functions = [exported(x, factor * x, language).load() for factor in (2, 3)]
    assert [f(1.5) for f in functions] == [3, 4.5]


@pytest.mark.slow
def test_the_files_are_the_same_in_every_run(tmp_path):
    script = """
import sys, sympy as sp, symgf as sg
S, (n, m), k = sg.Spherical(), sp.symbols("n m", integer=True), sp.Symbol("k")
sg.export(None, S.curl(sg.waves.spherical(S, n, m, k).N), directory=sys.argv[1])
"""
    for seed in "12":
        subprocess.run(
            [sys.executable, "-c", script, tmp_path / seed],
            env=os.environ | {"PYTHONHASHSEED": seed},
            check=True,
        )
    assert (tmp_path / "1" / "f.c").read_text() == (tmp_path / "2" / "f.c").read_text()


def test_a_missing_compiler(tmp_path, monkeypatch):
    monkeypatch.setenv("CC", "no-such-compiler")
    with pytest.raises(sg.InputError, match="no-such-compiler is needed"):
        sg.export(x, x, directory=tmp_path).load()


@pytest.mark.parametrize(
    ("expr", "options", "message"),
    [
        (sp.bernoulli(x), {}, "bernoulli cannot be exported"),
        (sp.hyper([1, 2], [], x), {}, "a hyper whose series diverges cannot be exported"),
        (sp.besselj(sp.I, x), {}, "besselj of a complex order"),
        (sp.Function("g")(x), {}, "g is an undefined function"),
        (sp.Sum(x / (n + 1) ** 2, (n, 0, sp.oo)), {}, "converges too slowly"),
        (x, {"language": "rust"}, "language = 'rust'"),
        (x, {"name": "../f"}, "must be a letter"),
        (x, {"name": "f; rm"}, "must be a letter"),
        (x, {"name": "double"}, "already means something in C11"),
        (x, {"name": "Gamma", "language": "fortran"}, "already means something in Fortran"),
        (x, {"convention": "minus"}, "convention = 'minus'"),
        (x, {"ranges": {t: (0, 1)}}, "t is not one of those"),
    ],
)
def test_refusals_write_nothing(tmp_path, expr, options, message):
    with pytest.raises(sg.InputError, match=message):
        sg.export(x, expr, directory=tmp_path / "out", **options)
    assert not list(tmp_path.iterdir())


def test_a_directory_that_is_a_file(tmp_path):
    (tmp_path / "out").write_text("mine")
    with pytest.raises(sg.InputError, match="cannot write in"):
        sg.export(x, x, directory=tmp_path / "out")


def test_the_curl_of_a_wave_has_its_limit_on_the_axis(exported):
    S, (degree, order) = sg.Spherical(), sp.symbols("n m", integer=True)
    _, M, N = sg.waves.spherical(S, degree, order, 2, kind="j", parity="even")
    arguments = (degree, order, *S.coords)
    curl, expected = exported(arguments, S.curl(M), "c").load(), sg.lambdify(arguments, 2 * N)
    for point in itertools.product((1, 2), (-1, 0, 1), (0, 0.8), (0, 1e-7, np.pi), (0.4,)):
        assert abs(curl(*point) - expected(*point)).max() < 1e-14, point
