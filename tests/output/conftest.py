from ctypes.util import find_library

import pytest

import symgf as sg

BACKENDS = ("numpy", "numba", "mpmath")
PROGRAMS = {"c": "cc", "fortran": "gfortran", "octave": "octave-cli", "python": None}


@pytest.fixture
def exported(need, tmp_path, monkeypatch):
    """sg.export into a new folder, once the language's tools are there. Warnings are errors."""
    monkeypatch.setenv("CC", "cc -Werror -pedantic")
    monkeypatch.setenv("FC", "gfortran -Werror -pedantic")

    def export(args, expr, language, **options):
        if PROGRAMS[language]:
            need(PROGRAMS[language])
        code = sg.export(args, expr, language, **{"directory": tmp_path, **options})
        if "flint" in code.build and not any(map(find_library, ("flint-arb", "arb", "flint"))):
            need("Arb (libflint-arb-dev)")
        return code

    return export


@pytest.fixture(params=PROGRAMS)
def language(request):
    return request.param


@pytest.fixture(params=BACKENDS)
def backend(request):
    return request.param


@pytest.fixture(params=[*BACKENDS, *PROGRAMS])
def numeric(request, exported):
    """Makes a function by each back end and each language in turn."""

    def make(args, expr, **options):
        if request.param in BACKENDS:
            options.pop("ranges", None)
            return sg.lambdify(args, expr, request.param, **options)
        return exported(args, expr, request.param, **options).load()

    return make
