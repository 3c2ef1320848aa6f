"""Evidence for a model: correlograms, unit-root tests, the periodogram, suggested orders."""
