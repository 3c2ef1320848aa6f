"""The panels of the Diagnose page."""
