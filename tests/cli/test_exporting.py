import runpy

import pytest
from scipy.special import spherical_jn
from typer.testing import CliRunner

from symgf.cli.commands import app

SOURCE = """import sympy as sp
import symgf as sg

n, x = sp.Symbol("n", integer=True), sp.Symbol("θ'", real=True)
slope = sp.Derivative(sp.jn(n, x), x)
paper = sg.Derivation("Notes", convention="engineering")
paper.claim("1.2", slope, n / x * sp.jn(n, x) - sp.jn(n + 1, x))
paper.claim("2", slope, sp.jn(n, x))
paper.claim("3", sp.Derivative(x * sp.sign(x), x, 2) + x, 2 * sp.DiracDelta(x) + x)
"""


@pytest.fixture
def export(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.py").write_text(SOURCE, encoding="utf-8")
    return lambda line: CliRunner().invoke(app, ["export", *line.split()], catch_exceptions=False)


def test_a_step_is_verified_written_and_checked(export, tmp_path):
    result = export("a.py --step 1.2 -l python -o out --args theta_prime,n --range n=2:3 --check")
    assert result.exit_code == 0
    assert "Step 1.2 is proved" in result.output and "OK: step_1_2 agrees" in result.output
    path = tmp_path / "out" / "step_1_2.py"
    assert "exp(+j omega t)" in path.read_text(encoding="utf-8")
    assert runpy.run_path(str(path))["step_1_2"](1.5, 2) == pytest.approx(
        spherical_jn(2, 1.5, derivative=True)
    )


def test_a_bundled_step(export, tmp_path):
    assert export("identities --step spherical-even.3 --name wave").exit_code == 0
    assert sorted(path.name for path in tmp_path.glob("wave*")) == ["wave.c", "wave.h", "wave_check.c"]


@pytest.mark.parametrize(
    ("line", "status", "message", "mend"),
    [
        ("a.py --step 2", 1, "is refuted", "--allow-refuted"),
        ("a.py --step 3", 2, "δ term", "--regular"),
        ("a.py --step 1.2 -l python --name a", 2, "a.py exists", "--overwrite"),
        ("a.py --step 9", 2, "no step is labelled '9'", "--step 1.2"),
        ("a.py --step 1.2 --args n,y", 2, "no symbol 'y'", "--args n,θ'"),
        ("a.py --step 1.2 --args n", 2, "also depends on θ'", "--args n,θ'"),
        ("a.py --step 1.2 -l rust", 2, "'rust' is not one of", "-l octave"),
    ],
)
def test_refusals(export, tmp_path, line, status, message, mend):
    result = export(line)
    assert result.exit_code == status and message in result.output
    assert [path.name for path in tmp_path.iterdir()] == ["a.py"]
    assert export(f"{line} {mend}").exit_code == 0
