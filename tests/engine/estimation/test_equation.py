import numpy as np
import pandas as pd

from engine import Model, fit
from engine.estimation.equation import equation_latex, equation_text, process_latex
from engine.theory.process import Process


def test_ar_signs_flip_and_zero_terms_are_left_out():
    latex = process_latex(Process(ar=(0.5, 0, -0.25), ma=(0.4,), d=2))
    assert latex == r"(1 - 0.500\,B + 0.250\,B^{3})(1 - B)^{2} y_t = (1 + 0.400\,B) \varepsilon_t"


def test_regression_terms_get_a_line_of_their_own_and_names_stay_text():
    x = np.random.default_rng(0).normal(size=20)
    fitted = fit(3 - 2 * x, Model((0, 0, 0)), regressors=pd.DataFrame({r"a_b} \href{$": x}))
    parts = fitted.problem, fitted.estimate, fitted.process
    assert equation_text(*parts) == "y_t = 3.000 - 2.000 [a_b} \\href{$] + u_t\nu_t = e_t"
    assert r"\text{a\_b\} \textbackslash{}href\{\textdollar{}}" in equation_latex(*parts)[0]


def test_the_mean_of_a_detrended_series_is_not_shown_as_rounding_error(lake_huron):
    assert "y_t = [trend] + 0 + u_t" in str(fit(lake_huron, Model((2, 0, 0), trend=1), "burg"))
