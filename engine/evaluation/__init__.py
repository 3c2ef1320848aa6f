"""How well a model forecasts: backtests, accuracy measures and the comparison of models."""
