import json
from dataclasses import replace

import pytest
from numpy.testing import assert_allclose

from workbench import results
from workbench.learning import simulations, truth
from workbench.learning.presets import PLAYGROUND
from workbench.learning.settings import Playground
from workbench.state.analysis import example_dataset
from workbench.state.changes import changed, opening_analysis


def sent(settings):
    return changed(opening_analysis(), **truth.workflow_choices(settings, simulations.realisation(settings).path))


def remarks(analysis):
    return truth.remarks(analysis, results.fit(analysis))


@pytest.mark.parametrize("name", ["airline", "arma22", "explosive", "white-noise"])
def test_the_series_and_its_model_arrive_whole_as_plain_data(name):
    settings = PLAYGROUND[name].settings
    analysis = sent(settings)
    assert_allclose(results.series(analysis.data), simulations.realisation(settings).path, rtol=1e-12)
    restored = replace(analysis, truth=tuple(map(tuple, json.loads(json.dumps(analysis.truth)))))
    assert replace(truth.true_process(restored), period=12) == settings.process


def test_the_truth_outlasts_a_change_of_model_but_not_of_data():
    analysis = sent(PLAYGROUND["ar1"].settings)
    assert changed(analysis, p=2, method="burg").truth == analysis.truth
    assert changed(analysis, data=example_dataset("nile")).truth == ()
    assert changed(analysis, options=replace(analysis.data.options, end="100")).truth == ()


def test_a_needless_term_is_truly_zero_and_other_differencing_has_no_true_values():
    analysis = sent(Playground(ar=(0.7,), constant=10.0))
    values = truth.true_values(changed(analysis, p=2))
    assert (values["ar1"], values["ar2"], values["mean"]) == (0.7, 0, 10)
    assert truth.true_values(changed(analysis, d=1)) == {}


def test_the_remarks_say_how_the_fit_stands_to_the_truth():
    analysis = sent(PLAYGROUND["arma11"].settings)
    assert "hold every true value" in remarks(analysis)
    assert "leaves out ma1" in remarks(changed(analysis, q=0))
    assert "do not compare" in remarks(changed(analysis, d=1))
    assert "miss the true ar1" in remarks(changed(sent(PLAYGROUND["ar4"].settings), method="yule-walker"))
    assert "cannot find this one" in remarks(sent(PLAYGROUND["non-invertible"].settings))
    assert "cancel" in remarks(sent(PLAYGROUND["cancelling"].settings))
