"""Learn: race the estimators on series from a known model."""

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

with main, process.refusal(answer, "This race cannot be run."):
    race = lab.raced(settings)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.latex(process_latex(settings.process))
        n, coefficient = lab.focus(race)
    show.chart(learning.distributions(race.distributions(n, coefficient), coefficient, n))
    show.table(wording.standings(race, n, coefficient))
    show.caption(wording.small_print(race, n, coefficient))
    show.notes(race.experiment.notes)
    if settings.grow:
        show.chart(learning.convergence(race, coefficient))

with answer:
    page.answer(wording.result(race, n, coefficient), presets.lesson(settings) or wording.READING_A_RACE)

teaching.how_this_works("lab")
