"""Size and smoothness of report.html, and the time that the plots take, on a plant and on random lines."""

import argparse
import shutil
import statistics
import tempfile
import time
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import numpy as np
from common import print_table
from playwright.sync_api import CDPSession, Page, sync_playwright

import linesim
from linesim.engines.simulated_run import Run
from linesim.report.page.write import write_report
from linesim.report.style import drawn, rendered
from linesim.report.verdict import verdict_of
from linesim.scenario.sequence import level_sequence

PLANTS = Path(__file__).parent / "data" / "plant"
LARGEST_MB = 5
FEWEST_FRAMES = 30
FLAGS = ["--disable-gpu", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
FRAME_GAPS = """async (pans) => {
    const frame = () => new Promise(requestAnimationFrame);
    const gaps = [];
    for (let n = 0, before = await frame(); n < 40; n++) {
        if (pans) report.pan(n % 2 ? 0.01 : -0.01);
        const now = await frame();
        gaps.push(now - before);
        before = now;
    }
    return gaps;
}"""


def busy_run(units: int, stations: int, policy: str) -> Run:
    """Random times make every operation differ, which is the worst case for the page's size."""
    times = np.random.default_rng(0).integers(42, 73, (25, stations)).tolist()
    line = {
        "cycle_time": 60,
        "policy": policy,
        "stations": [{"name": f"S{k + 1}", "window": 75, "walk": 2} for k in range(stations)],
        "models": [{"name": f"M{m + 1}", "demand": units // 25, "times": row} for m, row in enumerate(times)],
        "variability": {"distribution": "lognormal", "cv": 0.1},
    }
    scenario = linesim.load(line | ({"utility_workers": 5} if policy == "andon" else {}))
    return linesim.simulate(scenario, level_sequence(scenario))


def plant_run(policy: str) -> Run:
    """A run of the plant in the order of its order list, which has many overloads and halts to draw."""
    plant = linesim.load(min(PLANTS.glob("*.yaml")), policy=policy)
    return linesim.simulate(plant, [order.number for order in plant.orders])


def script_seconds(meter: CDPSession) -> float:
    """The processor time of the page's own thread, which other programs do not lengthen."""
    return next(
        one["value"]
        for one in meter.send("Performance.getMetrics")["metrics"]
        if one["name"] == "TaskDuration"
    )


def page_row(page: Page, path: Path, run: Run) -> list[object]:
    write_report(path, run, verdict=verdict_of(run))
    began = time.perf_counter()
    page.goto(path.as_uri())
    page.wait_for_selector("body.ready")
    opening = time.perf_counter() - began
    meter = page.context.new_cdp_session(page)
    meter.send("Performance.enable", {"timeDomain": "threadTicks"})
    rates, costs = [], []

    def measure(section: str, pans: bool = True) -> None:
        page.locator(section).evaluate("(part) => part.scrollIntoView()")
        page.wait_for_timeout(500)  # for the pictures out of sight to catch up
        before = script_seconds(meter)
        gaps = page.evaluate(FRAME_GAPS, pans)
        rates.append(round(1000 / statistics.mean(gaps)))
        costs.append(1000 * (script_seconds(meter) - before) / len(gaps))

    page.select_option("#speed", "16")
    for stations in ("worst", "all"):
        page.select_option("#gantt-section select", stations)
        page.click("#play")
        measure("#replay-section", pans=False)
        page.evaluate("report.play(false)")
        measure("#gantt")
    page.click("#gantt-section [data-zoom=all]")
    measure("#gantt")
    measure("#movement")
    size, shape = path.stat().st_size / 1e6, "{:,} × {}".format(*run.trace.start.shape)
    met = size < LARGEST_MB and min(rates) >= FEWEST_FRAMES
    cells = (f"{rate} ({cost:.1f})" for rate, cost in zip(rates, costs, strict=True))
    return [f"{shape}, {run.scenario.policy}", size, opening, *cells, "met" if met else "missed"]


def plot_rows(units: int) -> Iterator[list[object]]:
    run = busy_run(units, 100, "stop")
    for choice in ({}, {"stations": "all"}, {"units": "all"}):
        row: list[object] = [f"{units:,} × 100", " ".join(f"--{flag} all" for flag in choice) or "default"]
        for plot in (linesim.plot_gantt, linesim.plot_movement):
            began = time.perf_counter()
            rendered(drawn(plot, run, **choice))
            row.append(time.perf_counter() - began)
        yield row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--short", action="store_true", help="one policy, and plots of 1,000 units")
    parser.add_argument("--plant", action="store_true", help="only the plant's pages")
    asked = parser.parse_args()
    with sync_playwright() as driver, tempfile.TemporaryDirectory() as folder:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        page = browser.new_page(viewport={"width": 1360, "height": 900})
        views = ["Replay", "Gantt", "Replay, all stations", "Gantt, all stations"]
        views += ["Gantt, everything", "Movement, everything"]
        bar = f"Under {LARGEST_MB} MB, {FEWEST_FRAMES} frames/s"
        policies = [] if asked.plant else ["andon"] if asked.short else ["stop", "takeover", "andon"]
        runs = chain(map(plant_run, ("forced", "stop")), (busy_run(1000, 50, policy) for policy in policies))
        print("Frames a second, and in brackets the milliseconds of processor time that each takes.\n")
        print_table(
            ["Units × stations", "MB", "Opens in (s)", *views, bar],
            (page_row(page, Path(folder) / f"{number}.html", run) for number, run in enumerate(runs)),
        )
    if not asked.plant:
        rows = plot_rows(1000 if asked.short else 10_000)
        print_table(["Units × stations", "Choice", "Gantt (s)", "Movement (s)"], rows)


if __name__ == "__main__":
    main()
