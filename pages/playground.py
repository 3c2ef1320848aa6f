"""Learn: set a model's coefficients, and see what it does."""

import streamlit as st

from engine.estimation.equation import process_latex
from workbench.charts import learning
from workbench.learning import presets, simulations, wording
from workbench.learning.settings import Playground
from workbench.ui import address, page, show
from workbench.ui.panels.learn import playground, process
from workbench.ui.panels.shared import teaching

page.begin("playground", "What does this model look like?")
settings = address.settings(Playground)
answer = st.container()
card, main = page.workspace()
with card:
    playground.choices(settings)

with answer, process.stop_on_error(answer, "This series cannot be drawn."):
    realisation = simulations.realisation(settings)
    roots = realisation.roots
    detail = presets.lesson(settings) or " ".join(roots.explanation)
    tone: page.Tone = "plain" if roots.causal and roots.invertible else "doubtful"
    with page.answer(wording.properties(settings.process, roots), detail, tone):
        playground.buttons(settings, realisation)

with main:
    st.latex(process_latex(settings.process))
    show.chart(learning.process_overview(realisation))
    show.caption(wording.OVERVIEW_LEGEND)
    show.notes(realisation.notes)

show.lazy_expander("The roots, and what they mean", "target", playground.roots, realisation)
teaching.how_this_works("playground")
