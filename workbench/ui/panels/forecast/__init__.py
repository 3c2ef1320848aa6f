"""The panels of the Forecast page."""
