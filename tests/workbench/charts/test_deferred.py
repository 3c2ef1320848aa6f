import copy
import json

import plotly.graph_objects as go
import plotly.io
import pytest

from tests.results import MAKERS, result
from workbench.charts.deferred import description
from workbench.charts.dispatch import plot


def sent(figure):
    return json.loads(plotly.io.to_json(figure.to_dict(), validate=False))


@pytest.mark.parametrize("name", MAKERS)
def test_a_figure_sends_the_same_whether_or_not_plotly_has_built_it(name):
    figure = plot(result(name))
    unbuilt, described = sent(figure), description(figure)
    assert described == figure.layout.meta
    assert unbuilt == sent(figure)


def test_it_can_be_changed_and_copied_like_any_figure():
    figure = plot(result("fit"))
    assert isinstance(figure, go.Figure)
    figure.update_layout(height=123).add_scatter(y=[1, 2], name="Mine")
    changed = sent(copy.deepcopy(figure))
    assert (changed["layout"]["height"], changed["data"][-1]["name"]) == (123, "Mine")
    assert not hasattr(figure, "nonsense")
