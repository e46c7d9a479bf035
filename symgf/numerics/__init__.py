"""Special functions, sums, integrals and roots, in doubles and on Arb balls. No physics and no SymPy."""
