"""Runs MiniZinc, and builds the native solver."""
