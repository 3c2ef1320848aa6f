"""The compiled kernels: the exact likelihood, its optimiser and its curvature."""
