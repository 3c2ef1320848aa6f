import io
import shutil
import subprocess

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import engine
from engine import Event
from tests.series import EXAMPLES
from tests.transfers import SALES
from workbench import results
from workbench.cli.main import main
from workbench.examples import example
from workbench.exports.python_script import python_script
from workbench.exports.r_script import r_script
from workbench.results import inputs
from workbench.state.analysis import Scenario, example_dataset
from workbench.state.changes import analysis_of, changed


@pytest.fixture
def sales():
    chosen = {"events": (Event("pulse", 90, 1),), "scenarios": (Scenario("High", ((0, "lead", 14.0),)),)}
    return changed(analysis_of(example_dataset("sales_lead")), model=SALES, forecast_inputs=("lead",), **chosen)


def test_the_python_script_repeats_the_forecast_and_the_scenarios(sales):
    exec(python_script(sales), names := {})
    assert_allclose(names["forecast"], results.forecast(sales))
    assert_allclose(names["scenarios"]["High"], inputs.scenario_forecasts(sales)["High"])


@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R")
def test_the_r_script_repeats_the_likelihood_and_says_what_it_cannot(sales, tmp_path):
    script = r_script(sales)
    assert "cannot estimate the denominator" in script
    assert "forecast some inputs" in script
    (tmp_path / "model.R").write_text(f'{script}cat("\\n", fit$loglik, forecast$forecast)')
    printed = subprocess.run(["Rscript", tmp_path / "model.R"], capture_output=True, text=True, check=True).stdout
    loglik, *forecast = map(float, printed.splitlines()[-1].split())
    assert loglik == pytest.approx(results.fit(sales).loglik, abs=0.01)
    assert_allclose(forecast, results.forecast(sales)["forecast"], rtol=1e-5)


def test_the_command_finds_the_transfer_function_and_forecasts_its_input(capfd):
    flags = "--order 0,1,1 --constant --transfer lead --forecast-input lead --horizon 6"
    assert main(["forecast", str(EXAMPLES / "sales_lead.csv"), *flags.split()]) == 0
    printed = capfd.readouterr()
    fit = engine.fit(example("sales_lead"), SALES, regressors=example("sales_lead", "lead"))
    wanted = engine.forecast(fit, 6, regressors=engine.future_inputs(fit, 6))
    assert_allclose(pd.read_csv(io.StringIO(printed.out)).iloc[:, 1:], wanted, rtol=1e-5)
    assert "lead with a delay of 3 steps" in printed.err


def test_the_command_totals_an_event(capfd):
    assert main(["forecast", str(EXAMPLES / "nile.csv"), "--order", "0,0,0", "--event", "step@1899"]) == 0
    assert "The total effect of the step 1899 is -17,840" in capfd.readouterr().err
