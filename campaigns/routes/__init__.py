"""Textbook calculations that share no code with the solvers. The campaigns and the tests use both.

Fields are six numbers, E and Z₀H, and currents are Z₀J and M. A route takes a `fineness`: at 1 it aims at the
precision of a double, and at 0.5 at half the digits. Its own error is the difference between two of them.
"""
