"""Exported Octave keeps to what plain MATLAB has."""

import re

import mpmath
import numpy as np
import pytest
import sympy as sp

import symgf as sg
from symgf.output.compiler import Kind, runtime
from symgf.output.compiler.program import Program
from symgf.output.targets import LANGUAGES

z, n = sp.Symbol("z"), sp.Symbol("n", integer=True)
# Each is in MATLAB with no toolbox, and means there what it does in Octave.
MATLAB_FUNCTIONS = """
abs acos acosh all any asin asinh atan atan2 atanh besseli besselk cell cellfun complex conj cos deal disp
double erf erfc error exp false fclose fileparts find floor fopen fread fullfile imag isempty isfinite
islogical isscalar isstruct isvector kron log logical max mfilename min mod NaN nargout num2cell numel ones
pi power real repmat reshape sin size sqrt struct structfun sum true typecast xor zeros
"""
MATLAB_KEYWORDS = "break else elseif end for function if persistent return while"
OCTAVE_SYNTAX = {
    "a character that MATLAB lacks": r"[#!\"\\$?`]|[^\x00-\x7f]",
    "an operator that MATLAB lacks": r"\*\*|\+\+|--|[-+*/^|&]=|\.[+-](?!\d)",
    "an index on a result": r"(?<!@)\)[({]|\][({.]\w",
    "a field of what is in brackets": r"(?<![\w)])\([^()]*\)\.[a-z]",
    "a name that MATLAB cannot take": r"\b_|\w{64}",
    "a chained assignment": r"(?m)^[^=\n]*[^=~<>\n]=[^=\n][^=\n]*[^=~<>\n]=(?!=)",
    "a line broken inside brackets": r"[(,+*/&|-] *\n",
}


def outside_matlab(text):
    """The names and the syntax in a function file that plain MATLAB does not know."""
    code = re.sub(r"(?<![\w)\]}.])'(?:[^'\n]|'')*'|%.*|\.\.\.\n", " ", text)
    faults = {fault for fault, pattern in OCTAVE_SYNTAX.items() if re.search(pattern, code)}
    known = {*MATLAB_FUNCTIONS.split(), *MATLAB_KEYWORDS.split()}
    known |= set(re.findall(r"(?m)^function (?:.*= *)?(\w+)\(", code))
    for function in re.split(r"(?m)^(?=function )", code):
        defining = re.findall(r"(?m)^function .*|^ *(?:for )?(?:\w+|\[[\w, ~]*\]) *=(?!=)|@\(.*?\)", function)
        variables = set(re.findall(r"\w+", " ".join(defining)))
        faults |= set(re.findall(r"(?<![\w.])[A-Za-z]\w*", function)) - variables - known
    return faults


@pytest.mark.parametrize(
    "line",
    [
        *("y = rows(x);", "y = x != 1;", "y += 1;", "y = size(x)(1);", "y = x ** 2;", 'y = "a";', "endif"),
        *("y = x = 1;", "y = max(x,\n1);", "y = sinint(x);", "y = (x).a;", "y = 1; # note"),
    ],
)
def test_octaves_own_dialect_is_noticed(line):
    assert not outside_matlab("function y = f(x)\n    y = abs(x.a); % 'x' # y\nend\n")
    assert outside_matlab(f"function y = f(x)\n    {line}\nend\n")


def test_the_whole_runtime_is_plain_matlab(tmp_path):
    printer = LANGUAGES["octave"].printer()
    program = Program({}, {}, printer.provided)
    routines = {
        program.routine(name, [kind] * 20) for name in runtime() for kind in (Kind.REAL, Kind.COMPLEX)
    }
    series = sp.Sum(sp.jn(n, z) * z**n, (n, 0, sp.oo))
    t = sp.Symbol("t", positive=True)
    integral = sp.Integral(sp.exp(-t) * sp.besselj(0, t) / (t + z), (t, 0, sp.oo))
    code = sg.export(z, [integral, series, sp.erf(z), sp.Si(z)], "octave", directory=tmp_path)
    text = "\n".join([*(path.read_text() for path in code.files), *map(printer.printed, routines)])
    assert not outside_matlab(text)


@pytest.mark.slow
def test_a_table_is_plain_matlab(tmp_path):
    table = sg.LayeredPlane(1.0, [0], [2, 1]).tabulate(rho=(0, 0.2), z=(1, 1.1), z_src=(1, 1.1), rtol=1e-4)
    files = table.export("octave", directory=tmp_path).files
    assert not outside_matlab("\n".join(path.read_text() for path in files if path.suffix == ".m"))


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
