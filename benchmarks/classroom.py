"""A class at once: visitors with different uploads go through the six pages of a server that this script starts.

Run it with `python -m benchmarks.classroom`. It fails if a page shows an error, if anyone's forecast is not that of
their own data, or if memory is still growing at the end. All traffic stays on the loopback address.
"""

import argparse
import asyncio
import io
import os
import sys
import time
from collections import defaultdict
from urllib.parse import urlsplit

import numpy as np
import pandas as pd
import psutil

import engine
from benchmarks.protocol import Client
from tests.browser.harness import serving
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


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=30, choices=range(1, MAX_VISITORS + 1), metavar="N")
    parser.add_argument("--rounds", type=int, default=12, choices=range(1, MAX_ROUNDS + 1), metavar="N")
    parser.add_argument("--pause", type=float, default=0, help="mean seconds of reading before each click (default: 0)")
    options = parser.parse_args()
    seconds, memory, deadline = defaultdict(list), [], time.monotonic() + MAX_SECONDS
    print(f"{os.cpu_count()} cores, load average {psutil.getloadavg()[0]:.1f} at the start")
    with serving() as address:
        port, (server,) = urlsplit(address).port, psutil.Process().children()
        check(*asyncio.run(visit(port, 0, 0, defaultdict(list))))  # imports and kernels, which happen once
        print(f"After one visitor: {server.memory_info().rss / 1e6:.0f} MB\n")
        print("| round | seconds | server's CPU seconds | memory (MB) |\n|---|---|---|---|")
        for number in range(1, options.rounds + 1):
            seeds = range(number * MAX_VISITORS, number * MAX_VISITORS + options.visitors)
            start, busy = time.monotonic(), sum(server.cpu_times()[:2])
            outcomes = asyncio.run(asyncio.wait_for(lesson(port, seeds, options.pause, seconds), deadline - start))
            took, busy = time.monotonic() - start, sum(server.cpu_times()[:2]) - busy
            memory.append(server.memory_info().rss / 1e6)
            print(f"| {number} | {took:.1f} | {busy:.1f} | {memory[-1]:.0f} |", flush=True)
            for outcome in outcomes:
                check(*outcome)
    print("| step | median (s) | 95th percentile (s) | slowest (s) |\n|---|---|---|---|")
    for name, times in seconds.items():
        print(f"| {name} | " + " | ".join(f"{value:.2f}" for value in np.percentile(times, [50, 95, 100])) + " |")
    print(f"\n{options.visitors * options.rounds} visits, no errors, and each forecast is that of its own data.")
    if options.rounds >= ROUNDS_TO_LEVEL and options.visitors >= 30:
        growth = memory[-1] / max(memory[: -(options.rounds // 3)]) - 1
        print(f"Memory changed by {growth:+.1%} over the last third of the rounds.")
        if growth > GROWTH_ALLOWED:
            sys.exit("Memory has not levelled off.")


if __name__ == "__main__":
    main()
