from workbench.examples import example

SALES = example("shop_sales").to_csv().encode()
TRACES = "() => Object.fromEntries(document.querySelector('.js-plotly-plot')._fullData.map(t => [t.name, t]))"


def traces(visitor, name, *fields):
    values = ", ".join(f"Array.from(trace.{field})" for field in fields)
    return visitor.page.evaluate(f"() => {{ const trace = ({TRACES})()[{name!r}]; return [{values}] }}")


def test_a_daily_file_gets_a_forecast_that_dips_on_thanksgiving(visitor):
    visitor.open()
    visitor.upload("sales.csv", SALES)
    visitor.widget("country").get_by_role("combobox").fill("United States")
    with visitor.redrawing():
        visitor.page.get_by_role("option", name="United States", exact=True).click()
    visitor.press("forecast_automatically")
    visitor.sees("What comes next?")
    visitor.main.locator(".legendtext", has_text="Holidays").wait_for()

    (forecast,) = traces(visitor, "Forecast", "y")
    names, heights = traces(visitor, "Holidays", "text", "y")
    assert names == ["Thanksgiving Day"]
    assert forecast.index(min(forecast)) == 11  # the line starts on 17 November, and the holiday is on the 28th
    assert heights[0] == min(forecast) < 0.6 * forecast[4]  # the Thursday before
