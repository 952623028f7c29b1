"""Judges results by the checker."""
