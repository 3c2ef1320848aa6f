"""A class at once: visitors with different uploads go through the six pages of a server that this script starts.

Run it with `python -m benchmarks.classroom`. It fails if a page shows an error, if anyone's forecast is not that of
their own data, or if memory is still growing at the end. With `--against`, another checkout's server takes
the same class, turn about. All traffic stays on the loopback address.
"""

import argparse
import asyncio
import io
import os
import sys
import time
import tomllib
from collections import defaultdict
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

import engine
from benchmarks.protocol import Client
from tests.browser.harness import PATIENCE, ROOT, Server, running_server
from workbench.saving import files

MAX_VISITORS, MAX_ROUNDS, MAX_SECONDS = 100, 30, 1_800
GROWTH_ALLOWED = 0.05  # of the memory, over the last third of the rounds
ROUNDS_TO_LEVEL = 9  # with 30 visitors; by then the cache and Streamlit's store of ended sessions are full


def own_file(seed):
    """Twelve years of a monthly series with a trend and a season, different for each seed."""
    random, months = np.random.default_rng(seed), np.arange(144)
    season = random.uniform(0.05, 0.2) * np.sin(2 * np.pi * months / 12 + random.uniform(0, 6))
    values = random.uniform(100, 10_000) * np.exp(random.normal(0.005, 0.02, len(months)).cumsum() + season)
    dates = pd.date_range("2010-01-01", periods=len(months), freq="MS", name="month")
    return pd.Series(values.round(2), dates, name=f"sales {seed}").to_csv().encode()


async def visit(port, seed, pause, seconds):
    """Take each recommendation. Returns the file sent, the forecast downloaded and the analysis saved."""
    random, content = np.random.default_rng(seed), own_file(seed)

    async def step(name, action):
        await asyncio.sleep(random.uniform(0, 2 * pause))
        start = time.perf_counter()
        result = await action
        seconds[name].append(time.perf_counter() - start)
        return result

    async with Client(port) as client:
        await step("Open the app", client.run())
        await step("Upload (Data)", client.upload(f"sales-{seed}.csv", content))
        await step("Transform", client.go("transform"))
        await step("Apply the advice", client.press("recommended"))
        await step("Identify", client.go("identify"))
        await step("Estimate", client.press("recommended"))
        await step("Diagnose", client.go("diagnose"))
        await step("Forecast", client.go("forecast"))
        forecast = await step("Download the CSV", client.download("download_forecast"))
        await client.unfold("keeping")
        return content, forecast, await client.download("save")


def check(content, forecast, saved):
    """The visitor's model, fitted here to the file that they sent, must give the forecast that they got."""
    analysis = files.deserialise(saved, "The saved analysis")
    assert analysis.data.source.content == content, "A visitor saved someone else's data"
    assert analysis.model.differences, "The advice was not applied"
    expected = engine.forecast(engine.fit(engine.read_series(content), analysis.model), analysis.horizon)
    np.testing.assert_allclose(pd.read_csv(io.BytesIO(forecast))[expected.columns], expected, rtol=1e-6)


async def lesson(port, seeds, pause, seconds):
    return await asyncio.gather(*(visit(port, seed, pause, seconds) for seed in seeds))


@dataclass
class Side:
    """One checkout's server, and what has been measured of it."""

    name: str
    server: Server
    seconds: dict = field(default_factory=lambda: defaultdict(list))
    processor: list = field(default_factory=list)
    memory: list = field(default_factory=list)

    def teach(self, seeds, pause, patience):
        process = psutil.Process(self.server.process.pid)
        start, busy = time.monotonic(), sum(process.cpu_times()[:2])
        outcomes = asyncio.run(asyncio.wait_for(lesson(self.server.port, seeds, pause, self.seconds), patience))
        took = time.monotonic() - start
        self.processor.append((sum(process.cpu_times()[:2]) - busy) / len(seeds))
        self.memory.append(process.memory_info().rss / 1e6)
        cells = len(self.memory), self.name, f"{took:.1f}", f"{self.processor[-1]:.3f}", f"{self.memory[-1]:.0f}"
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)
        return outcomes

    @property
    def median_click(self):
        return np.median(np.concatenate(list(self.seconds.values())))

    def report(self):
        print(f"\n| step, {self.name} | median (s) | 95th percentile (s) | slowest (s) |\n|---|---|---|---|")
        for name, times in self.seconds.items():
            print(f"| {name} | " + " | ".join(f"{value:.2f}" for value in np.percentile(times, [50, 95, 100])) + " |")
        print(
            f"\nProcessor time for a visit: {np.mean(self.processor):.3f} s. Median click: {self.median_click:.3f} s."
        )


def server_of(folder):
    """By the checkout's own entry point, which has moved between releases."""
    project = tomllib.loads((folder / "pyproject.toml").read_text())["project"]
    module, function = project["scripts"]["boxjenkins"].split(":")
    return running_server((sys.executable, "-c", f"from {module} import {function}; {function}()"), folder)


def options():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=30, choices=range(1, MAX_VISITORS + 1), metavar="N")
    parser.add_argument("--rounds", type=int, default=12, choices=range(1, MAX_ROUNDS + 1), metavar="N")
    parser.add_argument("--pause", type=float, default=0, help="mean seconds of reading before each click (default: 0)")
    parser.add_argument("--against", type=Path, metavar="FOLDER", help="another checkout, which takes each round too")
    asked = parser.parse_args()
    if asked.against and not (asked.against / "app.py").is_file():
        parser.error(f"{asked.against} is not a checkout of the workbench")
    return asked


def main():
    asked, deadline = options(), time.monotonic() + MAX_SECONDS
    folders = {"this checkout": ROOT} | ({str(asked.against): asked.against} if asked.against else {})
    print(f"{os.cpu_count()} cores, load average {psutil.getloadavg()[0]:.1f} at the start")
    with ExitStack() as stack:
        sides = [Side(name, stack.enter_context(server_of(folder))) for name, folder in folders.items()]
        for side in sides:
            asyncio.run(visit(side.server.port, 0, 0, defaultdict(list)))  # imports and kernels, which happen once
            wait_until_idle(side.server)
        print("| round | server | seconds | processor seconds a visit | memory (MB) |\n|---|---|---|---|---|")
        for number in range(1, asked.rounds + 1):
            seeds = range(number * MAX_VISITORS, number * MAX_VISITORS + asked.visitors)
            for side in sides if number % 2 else reversed(sides):  # so that a drift in the machine's load favours none
                for outcome in side.teach(seeds, asked.pause, deadline - time.monotonic()):
                    if side is sides[0]:  # another checkout has another engine, whose last digits differ
                        check(*outcome)
    ours, *others = sides
    for side in sides:
        side.report()
    for other in others:
        processor, click = np.mean(ours.processor) / np.mean(other.processor), ours.median_click / other.median_click
        print(f"\nAs a share of {other.name}: processor time {processor:.2f}, median click {click:.2f}.")
    print(f"\n{asked.visitors * asked.rounds} visits, no errors, and each forecast is that of its own data.")
    if asked.rounds >= ROUNDS_TO_LEVEL and asked.visitors >= 30:
        growth = ours.memory[-1] / max(ours.memory[: -(asked.rounds // 3)]) - 1
        print(f"Memory changed by {growth:+.1%} over the last third of the rounds.")
        if growth > GROWTH_ALLOWED:
            sys.exit("Memory has not levelled off.")


def wait_until_idle(server):
    """Its warm-up may outlast the first visit, and is no part of the next ones."""
    process, deadline = psutil.Process(server.process.pid), time.monotonic() + PATIENCE
    while process.cpu_percent(0.5) > 2 and time.monotonic() < deadline:
        pass


if __name__ == "__main__":
    main()
