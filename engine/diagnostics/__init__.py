"""Residual tests and the verdict."""
