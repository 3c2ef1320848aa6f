"""Why a forecast looks as it does."""

import numpy as np
import pandas as pd

from engine.estimation.result import Fit

# A forecast looks flat when it moves less than this share of the data's range.
FLAT = 0.01


def why_flat(fit: Fit, forecast: pd.DataFrame) -> str | None:
    """An explanation where the later half of the forecast is a level line, else None."""
    later = forecast["forecast"].to_numpy()[len(forecast) // 2 :]
    if len(later) < 2 or np.ptp(later) > FLAT * (fit.y.max() - fit.y.min()):
        return None
    model = fit.model
    if fit.problem.is_exact:
        return "The forecast is flat because the series is."
    if model.trend or model.constant_name == "drift" or model.differences > 1:
        return "The forecast is nearly flat because the trend that the model finds is slight beside the data's range."
    season = " If the series has a season, add seasonal terms." if model.period > 1 and not any(model.seasonal) else ""
    if model.differences:
        return (
            "The forecast is flat because the model sees no lasting direction: from the latest level, a rise is as "
            "likely as a fall. The series will still move, and the prediction intervals show how far. "
            "If you expect the "
            f"trend to go on, add a drift.{season}"
        )
    return (
        f"The forecast flattens because a stationary model forgets: the latest values stop mattering, and the best "
        f"guess becomes {'the mean' if model.constant_name else 'its fixed level'}. The series will still move, and "
        f"the prediction intervals show how far.{season}"
    )
