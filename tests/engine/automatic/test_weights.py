import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from engine import auto_forecast, fit
from engine.automatic.weights import earned_weights

NOISE = np.random.default_rng(0).normal(size=90)
PRIORS = np.array([3.0, 1.0])


@pytest.fixture(scope="module")
def turned():
    """Up by 2 a step for 55 steps, and down by 1 since."""
    y = 200 + np.cumsum(np.where(np.arange(90) < 55, 2, -1) + NOISE / 2)
    return y, auto_forecast(y, 6, 1)


def test_weights_are_the_priors_times_a_laplace_likelihood():
    errors = np.array([[2.0, -1, 3, -2], [1, -1, 2, 0.5]])
    scales = np.abs(errors).mean(axis=1)
    posterior = PRIORS * stats.laplace.pdf(errors, scale=scales[:, None]).prod(axis=1)
    assert_allclose(earned_weights(PRIORS, scales, 4), posterior / posterior.sum())


@pytest.mark.parametrize(("errors", "horizons"), [([1, 9], 0), ([np.nan, np.nan], 4), ([0, 0], 4)])
def test_without_evidence_the_priors_stand(errors, horizons):
    assert_allclose(earned_weights(PRIORS, np.array(errors, float), horizons), [0.75, 0.25])


def test_a_trend_that_has_turned_is_followed(turned):
    _, found = turned
    assert_allclose(np.diff(found.forecast["forecast"]), -1, atol=0.3)
    whole, recent = (found.candidates.query(f"trend == 'drift' and steps == {steps}") for steps in (90, 30))
    assert recent["recent_error"].max() < whole["recent_error"].min()
    assert recent["weight"].sum() > whole["weight"].sum()


def test_the_members_are_distinct_models_of_the_whole_series(turned):
    y, found = turned
    assert sum(dict(found.members).values()) == pytest.approx(1)
    assert found.candidates["weight"].sum() == pytest.approx(1)
    assert all(fit(y, model).model == model for model, _ in found.members)
    assert (found.start, len(found.best.y)) == (0, 90)


def test_a_stormy_recent_past_widens_the_intervals():
    """The same values, with the storm first or last, give a mean model the same variance."""
    y = np.where(np.arange(90) < 70, 1, 4) * NOISE
    late, early = (auto_forecast(values, 1, 1) for values in (y, y[::-1]))
    assert late.forecast["std_error"].item() > 1.4 * early.forecast["std_error"].item()
    assert early.forecast["std_error"].item() == pytest.approx(y.std(), rel=0.15)
    assert "widened" in " ".join(late.reasons)


def test_a_regressor_that_lately_stood_still_keeps_its_whole_effect():
    x = {"strike": 1.0 * (np.arange(90) % 10 == 3) * (np.arange(90) < 50)}
    y = np.cumsum(1 + NOISE) - 30 * x["strike"]
    found = auto_forecast(y, 1, 1, regressors=x, future_regressors={"strike": [1]})
    assert set(found.candidates["steps"]) == {90}
    assert found.forecast["forecast"].item() == pytest.approx(y[-1] + 1 - 30, abs=1.5)
