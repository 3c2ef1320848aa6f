import io

import pandas as pd
import pytest

from tests.pages.driving import analysis, go, opened, press, unfold, words
from tests.series import EXAMPLES
from workbench import results
from workbench.cli.main import main
from workbench.exports.report import report

RETURNS = {"transform": "log", "d": 1, "constant": True}


def test_a_changing_variance_is_offered_a_remedy_that_reaches_the_forecast_and_the_report():
    app = opened("diagnose", "stock_indices", **RETURNS)
    plain = results.forecast(analysis(app))
    app = unfold(press(app, "use_garch"))
    assert "second step" in words(app)
    followed = analysis(go(app, "forecast"))
    assert results.forecast(followed)["forecast"].equals(plain["forecast"])
    assert results.forecast(followed)["std_error"].iloc[0] > 1.3 * plain["std_error"].iloc[0]  # August 1998 was stormy
    assert "alpha1" in str(report(followed))


def test_a_steady_variance_sees_nothing_of_it():
    assert "GARCH" not in words(opened("diagnose", "lake_huron", p=2))


def test_the_command_follows_the_volatility_too(capsys):
    flags = ["--column", "DAX", "--order", "0,1,0", "--transform", "log", "--horizon", "1", "--uncertainty", "garch"]
    assert main(["forecast", str(EXAMPLES / "stock_indices.csv"), *flags]) == 0
    wanted = results.forecast(analysis(opened("data", "stock_indices", transform="log", d=1, uncertainty="garch")))
    assert pd.read_csv(io.StringIO(capsys.readouterr().out))["upper_95"][0] == pytest.approx(wanted["upper_95"].iloc[0])
