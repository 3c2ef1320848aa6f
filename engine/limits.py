"""The largest inputs and requests that the engine accepts."""

# Data
MAX_OBSERVATIONS = 2_000_000
MAX_FILE_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 400_000_000  # a workbook or archive, once decompressed
MAX_DECODED_BYTES = 250_000_000  # the cells of any file but plain text, written out
MAX_DECODING_BYTES = 1_200_000_000  # the memory of the process that decodes them
MAX_DECODING_SECONDS = 120
MAX_DECODING_PROCESSES = 2  # at once; other files wait their turn
MAX_ROWS = 5_000_000
MAX_COLUMNS = 20_000
MAX_CELLS = 30_000_000  # rows times columns, in the file and on the time grid
MAX_LISTED_PROBLEMS = 10_000  # unread cells and dropped rows named one by one; the rest are only counted

# Models
MAX_ORDER = 40
MAX_DIFFERENCES = 3
MAX_SEASONAL_ORDER = 4
MAX_SEASONAL_DIFFERENCES = 2
MAX_PERIOD = 1_000
MAX_LAG = 1_500  # the longest lag in the model's equation, which sets the size of the filter's state
MAX_DEPTH = 1_000  # the lags of a preliminary estimator's long predictor
MAX_DELAY = 1_000  # of a transfer function
MAX_NUMERATOR = 40
MAX_DENOMINATOR = 3
MAX_TREND_DEGREE = 5
MAX_LAMBDA = 3.0  # Box-Cox, either sign
MAX_REGRESSORS = 100
MAX_REGRESSOR_CELLS = 30_000_000  # regression terms times observations
MAX_MAGNITUDE = 1e100  # and its reciprocal; beyond them squares overflow
MAX_FIT_OPERATIONS = 3e11  # about a minute

# Forecasts
MAX_HORIZON = 10_000
MAX_PATHS = 1_000
MAX_ORIGINS = 100  # of a backtest
MAX_SEARCHED_ORDER = 8
MAX_BATCH_SERIES = 100_000
MAX_BATCH_ROWS = 10_000_000  # series times steps ahead

# Learning
MAX_REPLICATIONS = 5_000
MAX_LAB_EFFORT = 30_000  # in small fits, of about a millisecond each
