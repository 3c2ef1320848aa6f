"""Learn: compare the estimators on series from a known model."""

import streamlit as st

from engine.estimation.equation import process_latex
from workbench.charts import learning
from workbench.learning import presets, wording
from workbench.learning.settings import Lab
from workbench.ui import address, page, show
from workbench.ui.panels.learn import lab, process
from workbench.ui.panels.shared import teaching

page.begin("lab", "Which estimator comes closest to the truth?")
settings = address.settings(Lab)
answer = st.container()
card, main = page.workspace()
with card:
    lab.choices(settings)

with main, process.stop_on_error(answer, "This experiment cannot be run."):
    result = lab.run_experiment(settings)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.latex(process_latex(settings.process))
        n, coefficient = lab.length_and_coefficient(result)
    show.chart(learning.distributions(result.distributions(n, coefficient), coefficient, n))
    show.table(wording.scores(result, n, coefficient))
    show.caption(wording.caveats(result, n, coefficient))
    show.notes(result.experiment.notes)
    if settings.grow:
        show.chart(learning.convergence(result, coefficient))

with answer:
    page.answer(wording.conclusion(result, n, coefficient), presets.lesson(settings) or wording.RMSE_EXPLANATION)

teaching.how_this_works("lab")
