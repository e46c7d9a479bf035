"""Adaptive quadrature. `compiler.integrals` writes the loops that call these routines."""
