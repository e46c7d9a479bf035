"""Special functions, sums, integrals, roots and the layer recursion, in doubles and on balls. No SymPy."""
