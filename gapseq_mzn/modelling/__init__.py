"""Presolve, and a problem rendered as a MiniZinc model and its data."""
