import pytest

from engine import Model, fit, forecast
from engine.forecasting.shape import why_flat


@pytest.mark.parametrize(("order", "reason"), [((0, 1, 1), "add a drift"), ((1, 0, 0), "becomes the mean")])
def test_a_flat_forecast_is_explained(order, reason, lake_huron):
    fitted = fit(lake_huron, Model(order))
    assert reason in why_flat(fitted, forecast(fitted, 60))


def test_a_seasonal_forecast_is_not_called_flat(air_passengers):
    fitted = fit(air_passengers, Model((0, 1, 1), (0, 1, 1), 12))
    assert why_flat(fitted, forecast(fitted, 24)) is None
