"""A test that asks for `numeric` runs on every `target`, and one that asks for `language` in every language.

Parametrize `target`, `backend` or `language` to choose others, or to mark some as slow.
"""

import pytest

import symgf as sg
from symgf.output.targets import LANGUAGES, NumpyKernel

BACKENDS = ("numpy", "numba", "mpmath")
PROGRAMS = {"c": "cc", "fortran": "gfortran", "octave": "octave-cli", "python": None, "julia": "julia"}
COMPILERS = {"CC": "cc", "FC": "gfortran"}
NUMBA, FORTRAN, OCTAVE, JULIA = (
    pytest.param(key, marks=pytest.mark.slow) for key in ("numba", "fortran", "octave", "julia")
)


@pytest.fixture
def exported(need, tmp_path, monkeypatch):
    """sg.export into a new folder, once the language's tools are there. Warnings are errors.

    The optimiser takes most of a build's time, so a last -O0 turns it off. `optimised` leaves it on.
    """
    for variable, compiler in COMPILERS.items():
        monkeypatch.setenv(variable, f"""sh -c 'exec {compiler} "$@" -Werror -pedantic -O0' {compiler}""")
    monkeypatch.setenv("JULIA", "julia -O0")

    def export(args, expr, language, **options):
        if PROGRAMS[language]:
            need(PROGRAMS[language])
        return sg.export(args, expr, language, **{"directory": tmp_path, **options})

    return export


@pytest.fixture
def optimised(exported, monkeypatch):
    """`exported`, built with the flags that a user gets."""
    for variable, compiler in COMPILERS.items():
        monkeypatch.setenv(variable, f"{compiler} -Werror -pedantic")
    monkeypatch.delenv("JULIA")
    return exported


@pytest.fixture
def short_series(monkeypatch):
    """The interpreters give a series up early, since they take seconds to reach their usual limit."""
    for target in (NumpyKernel, LANGUAGES["octave"], LANGUAGES["python"]):
        monkeypatch.setattr(target, "most_terms", 50)


@pytest.fixture(params=["c", "fortran", "octave", "python", JULIA])
def language(request):
    return request.param


@pytest.fixture(params=["numpy", NUMBA, "mpmath"])
def backend(request):
    return request.param


@pytest.fixture(params=["numpy", NUMBA, "mpmath", "c", FORTRAN, OCTAVE, "python"])
def target(request):
    return request.param


@pytest.fixture
def numeric(target, exported):
    """Makes a function by each back end and each language in turn."""

    def make(args, expr, **options):
        if target in BACKENDS:
            options.pop("ranges", None)
            return sg.lambdify(args, expr, target, **options)
        return exported(args, expr, target, **options).load()

    return make
