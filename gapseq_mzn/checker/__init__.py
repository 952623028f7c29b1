"""The oracle. It imports nothing from modelling or solving, so it cannot share their mistakes."""
