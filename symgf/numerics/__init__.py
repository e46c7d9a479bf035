"""Special functions, sums, integrals and roots in ball arithmetic. Knows no physics and no SymPy."""
