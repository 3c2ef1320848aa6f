"""Learn: name the model behind an unlabelled series."""

from workbench.learning import simulations
from workbench.learning.settings import Practice
from workbench.ui import address, page, show
from workbench.ui.panels.identify import identification
from workbench.ui.panels.learn import practice

page.begin("practice", "Which model made this series?")
settings = address.settings(Practice)
with show.spinner("Drawing a series"):
    exercise = simulations.draw_exercise(settings.level, settings.series)

if given := practice.grades().get(settings):
    practice.verdict(settings, given)
else:
    practice.question(settings, exercise)

card, main = page.workspace()
with card:
    orders = practice.choices(settings)
with main:
    if given:
        practice.solution(exercise)
    else:
        practice.series_and_correlograms(exercise, orders["d"], orders["D"])

show.lazy_expander("Guide: what decays and what cuts off", "menu_book", identification.guide)
