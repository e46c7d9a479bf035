"""Textbook calculations that share no code with the solvers. The campaigns and the tests use both.

Fields are six numbers, E and Z₀H, and currents are Z₀J and M. A route takes `fineness`, 1 or more, and is run
at two of them: their difference is its own error.
"""
