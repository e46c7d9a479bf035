"""Numeric functions, generated from `symgf.formulas`. A test fails when they are stale."""
