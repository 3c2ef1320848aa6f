"""How long a changed control takes to redraw in Chromium, beside a bare Streamlit page with one Plotly chart.

Run it with `python -m benchmarks.redraw`. The two pages take turns, so that a busy machine slows both.
"""

import sys
import tempfile
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright

from tests.browser.harness import CHROMIUM_FLAGS, Visitor, find_chromium, serving

ROUNDS = 10
BARE_PAGE = """
import numpy as np, plotly.graph_objects as go, streamlit as st
st.title("Bare")
seed = st.number_input("Seed", 0, key="seed")
st.plotly_chart(go.Figure(go.Scatter(y=np.random.default_rng(seed).normal(size=144).cumsum())))
"""
SERVE_BARE = (
    "import sys; from streamlit.web import cli; cli.main(['run', 'bare.py', '--server.address=127.0.0.1', "
    "'--browser.gatherUsageStats=false', '--server.port', sys.argv[-1]])"
)
# From the click until the run has ended and the chart's marks have changed.
TIMED_CLICK = """async (button) => {
    const marks = () => [...document.querySelectorAll(".cartesianlayer path")].map(p => p.getAttribute("d")).join();
    const idle = () => document.querySelector("[data-test-script-state=notRunning]");
    const before = marks(), start = performance.now();
    button.click();
    while (!(idle() && marks() && marks() !== before)) await new Promise(requestAnimationFrame);
    return performance.now() - start;
}"""


def stepper(visitor: Visitor, key: str) -> list:
    return [visitor.widget(key).get_by_test_id(f"stNumberInputStep{way}") for way in ("Up", "Down")]


def options(visitor: Visitor, key: str, *labels: str) -> list:
    return [visitor.widget(key).get_by_text(label, exact=True) for label in labels]


def timed(visitor: Visitor, button) -> float:
    visitor.page.bring_to_front()
    with visitor.redrawing():
        return button.evaluate(TIMED_CLICK)


def compare(name: str, app: Visitor, buttons: list, bare: Visitor) -> None:
    pairs = [(timed(app, buttons[k % 2]), timed(bare, stepper(bare, "seed")[0])) for k in range(ROUNDS)]
    ours, theirs = (median(times) for times in zip(*pairs, strict=True))
    print(f"{name:<22}{ours:6.0f} ms   bare page {theirs:4.0f} ms   ratio {ours / theirs:.2f}")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        (Path(folder) / "bare.py").write_text(BARE_PAGE)
        with serving() as ours, serving((sys.executable, "-c", SERVE_BARE), folder) as theirs:
            browser = playwright.chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS)
            app, bare = Visitor(browser.new_page(), ours), Visitor(browser.new_page(), theirs)
            bare.open()
            app.open("transform")
            app.press("recommended")
            compare("Transform: d", app, options(app, "d", "0", "1"), bare)
            app.press("recommended")
            compare("Identify: bands", app, options(app, "bands", "Bartlett", "±1.96/√N"), bare)
            app.press("recommended")
            compare("Estimate: p", app, stepper(app, "p"), bare)
            app.go("Forecast")
            compare("Forecast: horizon", app, stepper(app, "horizon"), bare)


if __name__ == "__main__":
    main()
