"""Simulations to learn from: one known process, a Monte Carlo experiment, and identification practice."""
