"""Each preset shows what its lesson claims, at its own seed and size."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from workbench import results
from workbench.learning import presets, simulations, truth, wording
from workbench.state.changes import changed, opening_analysis


def scores(name, n=None, coefficient=None):
    settings = presets.LAB[name].settings
    result = simulations.experiment_result(simulations.experiment(settings))
    rows = result.scores(n or settings.n, coefficient or result.coefficients[0])
    return [row for _, row in rows.iterrows()]


def played(name):
    return simulations.realisation(presets.PLAYGROUND[name].settings)


@pytest.mark.parametrize("coefficient", ["ar1", "ar2"])
@pytest.mark.slow
def test_near_the_unit_circle_yule_walker_shrinks_and_burg_keeps_up_with_ml(coefficient):
    yule_walker, burg, ml = scores("yule-walker-bias", coefficient=coefficient)
    assert yule_walker["bias"] * yule_walker["true"] < 0
    assert abs(yule_walker["bias"]) > 3 * abs(burg["bias"])
    assert yule_walker["coverage"] < 0.8 < 0.92 < burg["coverage"]
    assert burg["rmse"] == pytest.approx(ml["rmse"], rel=0.05)


@pytest.mark.slow
def test_for_an_ma1_ml_beats_innovations_which_beats_moments():
    moments, innovations, ml = scores("ma1")
    assert moments["rmse"] > 1.5 * innovations["rmse"] > 1.5 * 1.2 * ml["rmse"]
    assert moments["failed"] > 0.15 and innovations["failed"] == ml["failed"] == 0
    assert ml["std_dev"] == pytest.approx(np.sqrt((1 - 0.7**2) / 200), rel=0.1)


@pytest.mark.slow
def test_a_needless_ar_term_raises_the_variance_to_one_over_n():
    right, overfitted = scores("overfitting")
    theory = np.sqrt([(1 - 0.8**2) / 200, 1 / 200])
    assert_allclose([right["asymptotic"], overfitted["asymptotic"]], theory)
    assert_allclose([right["std_dev"], overfitted["std_dev"]], theory, rtol=0.07)
    assert abs(overfitted["bias"]) < 0.01


@pytest.mark.slow
def test_the_methods_converge_as_the_series_grows():
    short, middle, long = (scores("convergence", n) for n in (50, 200, 800))
    assert short[0]["efficiency"] < middle[0]["efficiency"] < long[0]["efficiency"]
    assert short[0]["efficiency"] < 0.8 < 0.9 < long[0]["efficiency"]
    assert_allclose([row["rmse"] for row in long], np.sqrt((1 - 0.32**2) / 800), rtol=0.07)
    assert long[2]["rmse"] / middle[2]["rmse"] == pytest.approx(0.5, abs=0.05)


@pytest.mark.slow
def test_only_least_squares_gives_explosive_models():
    least_squares, yule_walker, burg = scores("stability")
    assert least_squares["unstable"] > 0.05
    assert yule_walker["unstable"] == burg["unstable"] == 0


@pytest.mark.slow
def test_ml_estimates_of_an_invertible_ma1_pile_up_on_the_circle():
    conditional, _, ml = scores("pile-up")
    assert ml["unstable"] > 0.25 > 2 * conditional["unstable"]


@pytest.mark.parametrize(
    ("name", "verdict"),
    [
        ("ar4", "is stationary, causal and invertible."),
        ("ma-unit-root", "is stationary, causal but not invertible."),
        ("explosive", "explodes: it is not causal, but invertible."),
        ("random-walk", "is not stationary. Differenced, it is stationary, causal and invertible."),
        ("over-differenced", "is not stationary. Differenced, it is stationary, causal but not invertible."),
    ],
)
def test_the_playground_names_a_models_properties(name, verdict):
    assert wording.properties(presets.PLAYGROUND[name].settings.process, played(name).roots).endswith(verdict)


def test_arima_011_is_exponential_smoothing():
    found = played("smoothing")
    assert_allclose(-found.pi[1:], 0.3 * 0.7 ** np.arange(len(found.pi) - 1))
    assert_allclose(found.psi[1:], 0.3)


def test_the_non_invertible_ma1_is_the_twin_of_the_invertible_one():
    assert_allclose(played("non-invertible").theory.spectrum, played("ma1").theory.spectrum)


def test_cancelling_factors_and_over_differencing_are_white_noise_in_disguise():
    assert_allclose(played("cancelling").theory.acf, 0, atol=1e-12)
    needless = played("over-differenced")
    assert_allclose(needless.psi[1:], 0)
    assert needless.theory.acf[0] == pytest.approx(-0.5)


def test_the_other_numbers_in_the_lessons_hold():
    assert_allclose(played("cycle").roots.table["cycle"], 12)
    assert_allclose(played("ar4").roots.table["modulus"], 1.02, atol=2e-4)
    assert_allclose(played("ma-unit-root").theory.pacf[:3], [1 / 2, -1 / 3, 1 / 4])
    assert_allclose(played("arma11").roots.table["real"], [2, -2.5])
    assert list(np.flatnonzero(np.abs(played("airline").theory.acf) > 1e-12) + 1) == [1, 11, 12, 13]
    assert (np.abs(played("ar4").sample.pacf - played("ar4").theory.pacf)[2:4] > 0.2).all()


def test_the_teaching_guides_answers_are_what_the_pages_show():
    def fitted(name, **choices):
        settings = presets.PLAYGROUND[name].settings
        return results.fit(
            changed(opening_analysis(), **truth.workflow_choices(settings, played(name).path), **choices)
        )

    twin, (yule_walker, burg, _) = fitted("non-invertible"), scores("yule-walker-bias")
    guide = " ".join((Path(__file__).parents[3] / "docs" / "teaching.md").read_text(encoding="utf-8").split())
    assert f"θ = {twin.process.ma[0]:.3f} and σ² = {twin.sigma2:.3f}" in guide
    assert f"{fitted('cancelling', p=0, q=0).aicc:.2f} against {fitted('cancelling').aicc:.2f}" in guide
    assert f"{yule_walker['coverage']:.0%} of the time, against {burg['coverage']:.0%}" in guide
    assert "finds {:.3f} and {:.3f}".format(*(row["std_dev"] for row in scores("overfitting"))) in guide
