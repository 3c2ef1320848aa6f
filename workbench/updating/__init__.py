"""Bringing new data to an analysis, and keeping the record of its forecasts."""
