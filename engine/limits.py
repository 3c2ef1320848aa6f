"""The largest inputs and requests that the engine accepts."""

# Data
MAX_OBSERVATIONS = 2_000_000

# Models
MAX_ORDER = 40
MAX_DIFFERENCES = 3
MAX_SEASONAL_ORDER = 4
MAX_SEASONAL_DIFFERENCES = 2
MAX_PERIOD = 1_000
MAX_LAG = 1_500  # the longest lag in the model's equation, which sets the size of the filter's state
MAX_TREND_DEGREE = 5
MAX_LAMBDA = 3.0  # Box-Cox, either sign
MAX_REGRESSORS = 100

# Forecasts
MAX_HORIZON = 10_000
