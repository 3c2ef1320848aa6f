"""Automatic forecasts: the candidates, their weights, their combination, and batches."""
