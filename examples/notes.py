import sympy as sp

import symgf as sg

S = sg.Spherical()
n, m, k = sp.Symbol("n", integer=True), sp.Symbol("m", integer=True), sp.Symbol("k", positive=True)
L, M, N = sg.waves.spherical(S, n, m, k, kind="h1", parity="even")
paper = sg.Derivation("My notes")
paper.claim("1", S.curl(N), k * M, "The curl of N.")
paper.claim("2", S.curl(M), N, "The curl of M, with a slip.")
