"""Exported C is called from C++, and exported Octave keeps to what plain MATLAB has."""

import re
import subprocess

import mpmath
import numpy as np
import pytest
import sympy as sp

z, new = sp.Symbol("z"), sp.Symbol("new", real=True)

MAIN = """
#include "f.h"
#include "g.h"
int main() {
    std::complex<double> value;
    double real;
    int status = f({1, 2}, 3, &value) + g(3, &real);
    return status != 0 || value != std::complex<double>(-9, 12) || real != 9;
}
"""


def test_the_header_serves_cpp(exported, need, tmp_path):
    need("c++")
    exported((z, new), new * z**2, "c")
    exported(new, new**2, "c", name="g")
    (tmp_path / "main.cpp").write_text(MAIN)
    build = "cc -c f.c g.c && c++ -Wall -Wextra -Werror -pedantic main.cpp f.o g.o && ./a.out"
    result = subprocess.run(build, shell=True, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize(
    ("function", "reference"),
    [(sp.erf, mpmath.erf), (sp.erfc, mpmath.erfc), (sp.Si, mpmath.si), (sp.Ci, mpmath.ci)],
)
def test_matlab_needs_no_toolbox_and_no_complex_erf(exported, function, reference):
    code = exported(z, function(z), "octave")
    assert not re.search(
        r"\b(sinint|cosint|erf\(|erfc\((?!real))", code.files[0].read_text().split("\n\n", 1)[1]
    )
    sizes = [1e-9, 0.3, 1.9, 2.1, 3.9, 4.1, 6.5, 12, 25] + [44, 46, 300] * (function in (sp.Si, sp.Ci))
    turns = [1, 1j, -1, -1j, *np.exp(1j * np.array([0.1, 0.7, 1.2, 1.5, 1.57, 2.5, -0.9, -1.6, -3.1]))]
    points = np.outer(sizes, turns).ravel() + 0
    with mpmath.workdps(30):
        expected = [complex(reference(point if point.imag else point.real)) for point in points]
    assert code.load()(points) == pytest.approx(expected, rel=2e-13, abs=0)
