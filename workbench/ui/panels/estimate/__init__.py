"""The panels of the Estimate page."""
