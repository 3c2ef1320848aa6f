"""The panels of the Identify page."""
