"""Learn: name the model behind a mystery series."""

from workbench.learning import simulations
from workbench.learning.settings import Practice
from workbench.ui import address, page, show
from workbench.ui.panels.identify import identification
from workbench.ui.panels.learn import practice

page.begin("practice", "Which model made this series?")
settings = address.settings(Practice)
with show.working("Drawing a series"):
    mystery = simulations.mystery(settings.level, settings.series)

if given := practice.marks().get(settings):
    practice.verdict(settings, given)
else:
    practice.question(settings, mystery)

card, main = page.workspace()
with card:
    orders = practice.choices(settings)
with main:
    if given:
        practice.solution(mystery)
    else:
        practice.clues(mystery, orders["d"], orders["D"])

show.folded("Guide: what decays and what cuts off", "menu_book", identification.guide)
