"""Simulations to learn from: one known process, a race of estimators, and identification practice."""
