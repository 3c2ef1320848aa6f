"""How sure the estimates are: covariances, likelihood profiles and surfaces."""
