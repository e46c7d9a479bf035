"""Expressions: trees, functions and fields; their values in balls, their normal form and their LaTeX."""

from . import sympy_hooks

sympy_hooks.attach()
