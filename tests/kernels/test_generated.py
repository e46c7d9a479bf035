"""The formula that is proved is the formula that runs."""

from importlib import import_module

import numpy as np
import pytest
import sympy as sp

import symgf as sg
from symgf.formulas.kernels.kernel import Kernel, real_kernel
from symgf.numerics.precision.arithmetic import Arithmetic, as_mpmath
from symgf.output import kernel_generator as generator

KERNELS = [(group, kernel) for group, kernels in sg.formulas.KERNELS.items() for kernel in kernels.values()]
each_kernel = pytest.mark.parametrize(
    ("group", "kernel"), KERNELS, ids=[kernel.name for _, kernel in KERNELS]
)


def test_the_kernels_are_not_stale():
    sources = generator.sources()
    assert set(generator.FOLDER.glob("[a-z]*.py")) == set(sources)
    for path, source in sources.items():
        assert path.read_text(encoding="utf-8") == source, f"run python -m {generator.__name__}"


@each_kernel
def test_the_code_is_its_formula_to_50_digits(group, kernel):
    random, arithmetic = np.random.default_rng(0), Arithmetic(200)
    doubles = random.uniform(0.5, 2, (len(kernel.arguments), 2)) @ [1, 0 if kernel.is_real else 1j]
    with arithmetic.active():
        balls = arithmetic.real(doubles) if kernel.is_real else arithmetic.complex(doubles)
        got = as_mpmath(np.atleast_1d(getattr(import_module(f"symgf.kernels.{group}"), kernel.name)(*balls)))
    exact = [sp.Rational(value.real) + sp.I * sp.Rational(value.imag) for value in doubles]
    for value, expression in zip(got, kernel.expressions, strict=True):
        expected = expression.xreplace(dict(zip(kernel.arguments, exact, strict=True))).evalf(60)
        real, imaginary = (sp.Float(part, 60) for part in (value.real, value.imag))
        assert abs((real + sp.I * imaginary - expected).evalf(60)) < 1e-50 * abs(expected)


@pytest.mark.parametrize(
    "formula", [lambda x: x + sp.Rational(1, 3), lambda x: 0.1 * x, lambda x: sp.sqrt(x), lambda x: sp.sin(x)]
)
def test_what_would_lose_digits_or_fail_to_compile_is_refused(formula):
    with pytest.raises(ValueError, match=r"cannot hold|rounded"):
        generator.module_source("test", {"test": Kernel(formula)})


def test_a_real_kernel_divides_and_a_complex_one_inverts():
    def third(x):
        """A third of 1/x²."""
        return 1 / (3 * x**2)

    assert "return 1/(x*x)/3" in generator.module_source("test", {"test": real_kernel(third)})
    assert "return (inverse(x)*inverse(x))/3" in generator.module_source("test", {"test": Kernel(third)})
