"""Passes over the patterns that an engine found. checker/selected.py defines what they must keep."""
