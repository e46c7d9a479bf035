"""Seeded random campaigns against the prover and the solvers. They are not in the wheel."""
