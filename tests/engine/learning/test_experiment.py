import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from engine import InputError, limits
from engine.learning.experiment import Replications, design_experiment, run_batch
from engine.learning.sampling_distributions import summarise
from engine.theory.process import Process
from engine.theory.simulation import simulate

AR1 = Process(ar=(0.5,))


def run_experiment(*arguments, **options):
    experiment = design_experiment(*arguments, **options)
    return summarise(experiment, [run_batch(experiment, part) for part in experiment.batches])


def test_each_replication_is_the_textbook_estimate_of_its_own_seeded_series():
    (trials,) = run_experiment(AR1, ("yule-walker",), (60,), 53, 7).trials.values()
    paths = np.array([simulate(AR1, 60, np.random.default_rng([7, 60, k])) for k in range(53)])
    r = (paths[:, 1:] * paths[:, :-1]).sum(axis=1) / (paths**2).sum(axis=1)
    assert_allclose(trials.estimates[:, 0], r)
    assert_allclose(trials.errors[:, 0], np.sqrt((1 - r**2) / 60))


def test_the_scores_match_a_case_worked_on_paper():
    experiment = design_experiment(AR1, ("burg", "ml"), (75,), 50, 1)
    first, second = experiment.estimators
    column = lambda *values: np.array(values)[:, None]  # noqa: E731
    trials = {
        (75, first): Replications(
            column(0.3, 0.5, 1.0, np.nan), column(0.1, 0.1, np.nan, np.nan), np.array([0, 0, 1, 0])
        ),
        (75, second): Replications(column(0.4, 0.6, 0.4, 0.6), column(0.1, 0.1, 0.1, 0.1), np.zeros(4)),
    }
    rows = summarise(experiment, [trials]).scores(75, "ar1")
    scores = ["bias", "rmse", "coverage", "efficiency", "unstable", "failed", "asymptotic"]
    assert_allclose(rows.loc["Burg", scores], [0.1, np.sqrt(0.29 / 3), 0.5, 0.03 / 0.29, 0.25, 0.25, 0.1])
    assert_allclose(rows.loc["Maximum likelihood", scores], [0, 0.1, 1, 1, 0, 0, 0.1], atol=1e-12)


def test_estimating_the_mean_gives_kendalls_bias():
    row = run_experiment(AR1, ("least-squares",), (50,), 600, 1, mean=True).scores(50, "ar1").iloc[0]
    assert row["bias"] == pytest.approx(-(1 + 3 * 0.5) / 50, abs=3 * row["bias_error"])


def test_histograms_and_normal_curves_are_densities():
    found = run_experiment(Process(ma=(0.4,), sma=(-0.5,), period=4), ("css", "ml"), (120,), 100, 1).distributions(
        120, "sma1"
    )
    assert found.true == -0.5
    assert_allclose(found.histograms.sum() * np.diff(found.histograms.index)[0], 1, atol=0.021)
    assert_allclose(np.trapezoid(found.normal, found.normal.index, axis=0), 1, atol=0.002)


@pytest.mark.parametrize("process", [Process(ma=(-1.0,)), Process(ar=(0.5,), ma=(-0.5,))])
def test_a_race_runs_without_a_normal_curve_where_the_theory_fails(process):
    found = run_experiment(process, ("ml",), (40,), 50, 1).distributions(40, "ma1")
    assert found.normal.isna().all(axis=None)
    assert found.histograms.sum().item() > 0


def test_the_batches_hold_every_replication_once():
    assert_array_equal(np.concatenate(design_experiment(AR1, ("ml",), (50,), 1234, 1).batches), np.arange(1234))


def test_a_method_that_does_not_suit_is_left_out_with_a_note():
    experiment = design_experiment(AR1, ("burg", "ml"), (50,), 50, 1, extra="ma")
    labels = ["Burg, AR(1)", "Maximum likelihood, AR(1)", "Maximum likelihood, ARMA(1,1)"]
    assert [estimator.label for estimator in experiment.estimators] == labels
    assert experiment.notes == ("Burg cannot fit ARMA(1,1), so it is left out.",)


def test_a_large_experiment_is_cut_to_size_and_says_so():
    experiment = design_experiment(AR1, ("burg", "ml"), (2000, 8000, 32000), limits.MAX_REPLICATIONS, 1)
    assert experiment.replications < 1000
    assert f"cut to {experiment.replications} replications" in experiment.notes[0]


@pytest.mark.parametrize(
    ("process", "methods", "n", "replications", "message"),
    [
        (Process(), ("ml",), 50, 50, "Add an AR or MA term"),
        (Process(ar=(1.0,)), ("ml",), 50, 50, "causal"),
        (Process(ma=(2.0,)), ("ml",), 50, 50, "invertible model with the same ACF"),
        (Process(ma=(0.5,)), ("burg",), 50, 50, "No method chosen can fit MA"),
        (AR1, (), 50, 50, "at least one method"),
        (AR1, ("ml",), 50, 10**9, "from 50 to 5,000"),
        (Process(ar=(0.1,) * 6, ma=(0.1,) * 6), ("ml",), 32_000, 50, "too long"),
    ],
)
def test_a_race_that_cannot_be_run_says_why(process, methods, n, replications, message):
    with pytest.raises(InputError, match=message):
        design_experiment(process, methods, (n,), replications, 1)
