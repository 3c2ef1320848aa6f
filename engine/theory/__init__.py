"""What a known model implies: polynomials, roots, weights, autocovariance, spectrum, simulation."""
