"""Evidence for a model: correlograms, unit-root tests, suggested orders."""
