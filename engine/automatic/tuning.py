"""Every constant of the automatic forecast that was tuned or set by judgement, with its reason.

`docs/automatic.md` says what they were tuned on.
"""

# Candidates

# The weight of each kind of trend before the data are seen. A drift is usually the safest, and a slope that is
# estimated from the last few values the riskiest.
TREND_PRIORS = {"mean": 3, "level": 2, "drift": 3, "damped": 1, "changing slope": 1}
# The tests choose between a fixed and an adapting season fairly well, so the other kind starts behind.
OTHER_SEASON_PRIOR = 1 / 3
# A fit to the latest third forgets old regimes, but its estimates are noisier.
RECENT_SHARE = 1 / 3
RECENT_PRIOR = 1 / 2
MIN_RECENT_VALUES = 16  # fewer gave worse forecasts of yearly series
MIN_RECENT_CYCLES = 3
MAX_RECENT_SHARE = 0.6  # a longer stretch would repeat the fit to the whole
# Over a narrower range of values the log is so nearly a straight line that it adds nothing.
MIN_LOG_RANGE = 1.1
# The fewest values, after differencing, from which to extrapolate a slope, and one that changes or fades.
MIN_FOR_DRIFT = 4
MIN_FOR_CURVE = 8
# A shorter series gives KPSS too little power for its acceptance to rule out a trend.
MIN_FOR_STATIONARITY = 50
# A seasonal difference over a long cycle needs so many rounds of it, and its cost grows with the cycle and the gaps.
MIN_DIFFERENCED_CYCLES = 2.5
MAX_DIFFERENCED_PERIOD = 400
MAX_GAPS_TIMES_PERIOD = 5_000

# Orders

MIN_N_FOR_HIGH_ORDERS = 150  # from this length, a series can support higher orders
ORDERS_PER_CANDIDATE = 2
# How far above the lowest BIC an order may be, and how far exponential smoothing may be.
MAX_BIC_GAP = 6
MAX_SMOOTHING_BIC_GAP = 15
ORDER_TEMPERATURE = 2  # weights from BIC are too sure of themselves, so its differences are divided by this
DAMPED_START = (0.9, -0.7)  # AR and MA: a slope that fades slowly, a peak which a start from zero often misses
MAX_OPERATIONS = 3e9  # multiplications for each candidate

# The recent past

# It is four horizons long, or 24 steps if that is more, and at most the last third: earlier origins know too little.
RECENT_HORIZONS = 4
MIN_RECENT_STEPS = 24
MAX_ORIGINS = 24  # more would overlap so much as to add nothing
HALF_LIFE = 1 / 4  # of the recent past: an origin so much older counts half as much
MIN_WEIGHT = 0.005  # a lighter model changes nothing, and would only lengthen the list
# The recommended scale stays on show with this much of the weight, so that a near tie does not unseat it.
MIN_SHOWN_WEIGHT = 0.4

# The combination and its prediction intervals

TRIM_SHARE = 0.25  # of the weight, from each end: the interquartile mean
# A model's own variance counts for as much as this many horizons of recent errors.
VARIANCE_PRIOR_HORIZONS = 4
DISAGREEMENT_TRIM_SHARE = 0.05
# The models share their data and so their errors, and differ less from each other than from the truth.
DISAGREEMENT_WEIGHT = 2
MAX_DISAGREEMENT = 3  # standard errors; more comes only from a model that has exploded
# A log model's upper bound grows without bound. Above the data, it reaches only so many times as far as the lower one.
MAX_SKEW = 2

# Awkward series

SHORT_SERIES_LENGTH = 12  # fewer values show neither that a series is never negative nor how it moves
SPIKE_THRESHOLD = 12  # standard deviations: far beyond any heavy tail, so only a blunder reaches it
MIN_FOR_SPIKES = 20  # values, to know the usual movement
MAX_SPIKES = 3  # more are part of how the series behaves, and belong in its prediction intervals
