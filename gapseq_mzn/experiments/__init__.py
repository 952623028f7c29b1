"""Measured runs of our engines and of other miners."""
