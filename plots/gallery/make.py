"""Makes the pictures in this folder from small lines, the examples and the benchmarks' plant: `make gallery`.

The pictures of report.html need Playwright and a `chromium` on PATH, and are left as they are without them.
"""

import io
import shutil
import tempfile
from importlib.util import find_spec
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

import linesim
from linesim.engines.simulated_run import Run
from linesim.report.page.write import write_report
from linesim.report.sequence_plot import plot_sequence
from linesim.report.stoppage_plot import flow_figure
from linesim.report.style import drawn, rendered
from linesim.report.verdict import verdict_of
from linesim.results.evaluation import Result
from linesim.rules.spacing.hires_exhibit import plot_hiring
from linesim.scenario.sequence import level_sequence

GALLERY = Path(__file__).parent
SCENARIOS = GALLERY.parents[1] / "scenarios"
LARGE_PLANT = GALLERY.parents[1] / "benchmarks" / "data" / "plant" / "final-assembly.yaml"


def save_png(name: str, png: bytes) -> None:
    Image.open(io.BytesIO(png)).convert("RGB").save(GALLERY / name, optimize=True)
    print(GALLERY / name)


def save_plot(name: str, figure: Figure) -> None:
    save_png(name, rendered(figure, dpi=110))


def save_page(name: str, run: Run, result: Result | None = None, replay_at: float | None = None) -> None:
    """Save a screenshot of the report down to the replay, or of the replay alone at the time `replay_at`."""
    chromium = shutil.which("chromium")
    if chromium is None or find_spec("playwright") is None:
        print(f"{name} is left as it is: it needs Playwright and Chromium")
        return
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver, tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "report.html"
        write_report(path, run, verdict=verdict_of(run, result), result=result)
        browser = driver.chromium.launch(executable_path=chromium, args=["--disable-background-networking"])
        page = browser.new_page(viewport={"width": 1280, "height": 2400})
        page.goto(path.as_uri())
        if replay_at is not None:
            page.evaluate("(time) => report.travel(time)", replay_at)
            page.wait_for_timeout(500)
            save_png(name, page.locator("#replay-section").screenshot())
            return
        page.locator("#events button").first.click()
        page.evaluate("scrollTo(0, 0)")
        page.wait_for_timeout(500)
        bottom = page.locator("#replay-section").evaluate("(part) => part.getBoundingClientRect().bottom")
        save_png(name, page.screenshot(clip={"x": 0, "y": 0, "width": 1280, "height": bottom + 16}))


def save_segments() -> None:
    line = {
        "name": "Trim and chassis",
        "time_unit": "s",
        "cycle_time": 60,
        "stations": [
            {"name": name, "window": 70, "walk": 3}
            | ({"buffer": {"capacity": 3}} if name in ("Doors", "Glazing") else {})
            for name in ("Wiring", "Doors", "Roof", "Glazing", "Seats", "Wheels")
        ],
        "models": [
            {"name": "Saloon", "demand": 30, "times": [52, 50, 48, 52, 54, 50]},
            {"name": "Estate", "demand": 10, "times": [60, 74, 84, 56, 68, 60]},
        ],
        "outages": [
            {"station": "Glazing", "position": 9, "lasts": 300},
            {"station": "Wiring", "position": 30, "lasts": 150},
        ],
    }
    scenario = linesim.load(line)
    run = linesim.simulate(scenario, level_sequence(scenario))
    save_plot("flow.png", flow_figure(run))
    outage = run.trace.halts[run.trace.halts["cause"] == "down"][0]
    save_page("segments.png", run, replay_at=float(outage["end"]) - 20)


def main() -> None:
    save_segments()

    engines = linesim.load(SCENARIOS / "engine-line.yaml")
    best = linesim.optimize(engines, time_limit=5)
    run = linesim.simulate(engines, best.sequence)
    save_plot("gantt.png", drawn(linesim.plot_gantt, run))
    save_page("report.png", run, best)

    helped = linesim.load(SCENARIOS / "helpers.yaml")
    order = level_sequence(helped)
    part = {"stations": "6-8", "units": "30-41"}
    with_helper = linesim.simulate(helped, order, utility_workers=1)
    save_plot("andon.png", drawn(linesim.plot_gantt, with_helper, **part))
    without_helper = linesim.simulate(helped, order, policy="stop")
    save_plot("movement.png", drawn(linesim.plot_movement, without_helper, **part))

    plant = linesim.load(SCENARIOS / "car-plant.yaml")
    save_plot("sequence.png", drawn(plot_sequence, plant, level_sequence(plant)))
    save_plot("hiring.png", drawn(plot_hiring, plant, level_sequence(plant)))

    book = linesim.load(SCENARIOS / "plant.yaml")
    listed = linesim.simulate(book, [order.number for order in book.orders])
    save_plot("floor.png", drawn(linesim.plot_movement, listed, units="10-24"))
    save_plot("orders.png", drawn(plot_sequence, book, listed.order))

    large = linesim.load(LARGE_PLANT)
    best = linesim.optimize(large, time_limit=20)
    save_page("plant-report.png", linesim.simulate(large, best.order), best)


if __name__ == "__main__":
    main()
