import numpy as np
import pytest

import engine
from engine import Model
from engine.updating.monitoring import judge

CASES = {
    "autoregression": (Model((1, 0, 0)), {"ar1": 0.6}),
    "smoothing": (Model((0, 1, 1)), {"ma1": -0.5}),
    "airline": (Model((0, 1, 1), (0, 1, 1), 12), {"ma1": -0.4, "sma1": -0.6}),
    "trend": (Model((1, 0, 0), trend=1), {"ar1": 0.3}),
    "random walk": (Model((0, 1, 0)), {}),
}
N = 120


def fitted(case, seed):
    model, coefficients = CASES[case]
    y = engine.simulate(Model(model.order, model.seasonal, model.period), coefficients, N + 12, seed).to_numpy()
    return engine.fit(y[:N], model), y


def status(fit, y, old, new):
    return judge(fit.apply(y[:new]), old, N).status


def rates(case, runs):
    """The shares of alarms: in true updates of 1, 3 and 12 values and a twelfth single one, and after a shift."""
    alarms = []
    for seed in range(runs):
        fit, y = fitted(case, seed)
        shifted = y + 3 * (-1) ** seed * (np.arange(len(y)) >= N)
        false = [status(fit, y, old, new) for old, new in ((N, N + 1), (N, N + 3), (N, N + 12), (N + 11, N + 12))]
        singly = any(status(fit, shifted, N + k, N + k + 1) != "holds" for k in range(3))
        alarms.append([*(one != "holds" for one in false), singly, status(fit, shifted, N, N + 3) != "holds"])
    return np.mean(alarms, axis=0)


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_false_alarms_are_rare_and_a_shift_of_three_errors_is_caught(case):
    runs = 1000
    *false, singly, _ = rates(case, runs)
    assert max(false) <= 0.05 + 2 * np.sqrt(0.05 * 0.95 / runs)
    assert singly >= 0.8


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (np.zeros(12), ("holds", None, ())),
        (6.0 * (np.arange(12) >= 5), ("broke", N + 5, ("step", "pulse"))),
        (-8.0 * (np.arange(12) == 4), ("broke", N + 4, ("pulse", "step"))),
        (np.full(12, 1.2), ("drifts", None, ())),
    ],
)
def test_the_verdict_names_what_happened_and_when(change, expected):
    noise = np.random.default_rng(0).normal(size=N)
    y = np.r_[noise, 0.3 * (-1.0) ** np.arange(12) + change]
    y[N + 2] = np.nan
    verdict = judge(engine.fit(noise, Model((0, 0, 0))).apply(y), N)
    assert (verdict.status, verdict.position, verdict.kinds) == expected


def test_one_new_value_of_white_noise_is_judged_by_the_textbook_interval():
    y, model = np.random.default_rng(1).normal(size=20), Model((0, 0, 0))
    reach = 2.1138 * y.std(ddof=1) * np.sqrt(1 + 1 / 20)  # Student's t with 19 degrees of freedom, at 4.8%
    found = [judge(engine.fit(y, model).apply(np.r_[y, y.mean() + k * reach]), 20).status for k in (0.99, 1.01)]
    assert found == ["holds", "broke"]
