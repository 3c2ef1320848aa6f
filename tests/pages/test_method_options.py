from tests.pages.driving import analysis, charts, choose, opened, unfold, words
from workbench.saving.links import from_link, to_link


def test_depth_and_refine_give_the_textbooks_estimates_and_go_with_their_method():
    app = opened("estimate", "lake_huron", order=(1, 0, 1), method="hannan-rissanen")
    app = choose(choose(app, "depth", 22), "refine", False)
    assert "Hannan-Rissanen (depth 22, unrefined)" in words(app)
    assert "ar1 0.696" in words(app)  # Brockwell and Davis print 0.6961
    assert from_link(to_link(analysis(app))) == analysis(app)
    app = choose(app, "method", "Innovations")
    assert (analysis(app).depth, analysis(app).refine) == (22, True)
    assert "Choose one from 2 to 93" in words(choose(app, "depth", 500))
    app = choose(app, "method", "Maximum likelihood")
    assert analysis(app).depth is None
    assert "Depth" not in [control.label for control in app.number_input]


def test_the_ar_spectrum_follows_its_controls():
    def names(app):
        return [trace.get("name") for chart in charts(app) for trace in chart["data"]]

    app = unfold(opened("identify", "lynx", transform="log", period=1), "panel_periodogram")
    assert "AR(11) spectrum (Modified covariance)" in names(app)
    assert "9.5 steps long" in words(app)
    app.get_by_key("spectrum_method").set_value("burg")
    app.get_by_key("spectrum_order").set_value(2)
    assert "AR(2) spectrum (Burg)" in names(unfold(app, "panel_periodogram"))
