"""Random campaigns that test the prover and the solvers. They are not shipped in the wheel."""
