"""New data for a fitted model: merging it, judging the last forecast by it, and the record of past forecasts."""
