"""Predictions, intervals and backtests."""
