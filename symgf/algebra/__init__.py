"""Expressions: trees, functions and fields; their values in balls, their normal form and their LaTeX."""

from . import sympy_hooks, tree

tree.install_pickling()
sympy_hooks.attach()
