"""Takes the pictures of the README and the tutorials. From the project's root: `python -m docs.screenshots [NAME...]`.

The names are "readme" and those of the journeys. It needs what the browser tests need.
"""

import io
import sys
from functools import partial
from pathlib import Path

from PIL import Image
from playwright.sync_api import Locator, sync_playwright

from tests.browser.harness import CHROMIUM_FLAGS, Visitor, find_chromium, serving
from tests.browser.journeys import JOURNEYS

DOCS = Path(__file__).parent
WIDTH, HEIGHT = 1280, 800
COLOURS = 256  # a palette keeps the files small


def save(visitor: Visitor, path: Path, part: Locator | None = None) -> None:
    visitor.page.mouse.move(0, 0)  # or a chart shows its toolbar
    visitor.page.evaluate("document.activeElement.blur()")
    visitor.main.evaluate("main => main.scrollTo(0, 0)")
    if part:  # tall enough that the bar at the top covers none of it
        visitor.page.set_viewport_size({"width": WIDTH, "height": 3 * HEIGHT})
    visitor.settle()
    visitor.page.wait_for_function(
        "[...document.querySelectorAll('.stPlotlyChart')].every(chart => chart.querySelector('.main-svg'))"
    )
    picture = Image.open(io.BytesIO((part or visitor.page).screenshot())).convert("RGB")
    visitor.page.set_viewport_size({"width": WIDTH, "height": HEIGHT})
    path.parent.mkdir(exist_ok=True)
    picture.quantize(COLOURS, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(path, optimize=True)


def look(visitor: Visitor, journey: str, screen: str, part: Locator | None = None) -> None:
    save(visitor, DOCS / "pictures" / f"{journey}-{screen}.png", part)


def readme(visitor: Visitor) -> None:
    visitor.open()
    visitor.press("example_model")
    visitor.go("Forecast")
    save(visitor, DOCS / "forecast.png")


def main(names: list[str]) -> None:
    with serving() as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS)
        for name in names:
            with browser.new_context(viewport={"width": WIDTH, "height": HEIGHT}) as context:
                visitor = Visitor(context.new_page(), address)
                if name == "readme":
                    readme(visitor)
                else:
                    JOURNEYS[name](visitor, partial(look, visitor, name))


if __name__ == "__main__":
    main(sys.argv[1:] or ["readme", *JOURNEYS])
