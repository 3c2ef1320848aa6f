"""How fast the Learn pages answer in Chromium: a playground control beside a workflow one, and the first experiment.

Run it with `python -m benchmarks.learning`. The controls take turns, so that a busy machine slows them all.
"""

import time
from statistics import median

from playwright.sync_api import sync_playwright

from benchmarks.redraw import ROUNDS, stepper, timed
from tests.browser.harness import CHROMIUM_FLAGS, Visitor, find_chromium, serving


def main() -> None:
    with serving() as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS)
        workflow, learner = (Visitor(browser.new_page(), address) for _ in range(2))
        workflow.open("transform")
        workflow.press("recommended")
        workflow.press("recommended")
        workflow.press("recommended")
        learner.open("playground")
        turns = [(workflow, stepper(workflow, "p")), (learner, stepper(learner, "playground_d"))]
        rounds = [[timed(visitor, buttons[k % 2]) for visitor, buttons in turns] for k in range(2 * ROUNDS)]
        estimate, playground = (median(times) for times in zip(*rounds, strict=True))
        print(f"Estimate: p {estimate:.0f} ms   Playground: d {playground:.0f} ms   ratio {playground / estimate:.2f}")

        learner.open("lab?preset=yule-walker-bias&reps=50")
        start = time.perf_counter()
        learner.type("lab_reps", 1000)
        print(f"The lab's first preset, 1,000 replications of three methods: {time.perf_counter() - start:.1f} s")


if __name__ == "__main__":
    main()
