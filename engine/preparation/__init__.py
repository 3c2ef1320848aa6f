"""Transforms, trend and season removal, and differencing, each with its inverse."""
