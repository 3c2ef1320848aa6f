"""The panels of the Transform page."""
