"""Lines with buffers, outages and teams, in words and pictures, on cases worked out by hand."""

from random import Random

import numpy as np
import pytest
from pictures import axes, bars, hover, legend, named, pieces, pixel, place, says, scrub, situation_says
from support import line_of

import linesim
from linesim.report import style
from linesim.report.bottleneck import segments_of
from linesim.report.page.overview import causes_of
from linesim.report.stoppage_plot import buffer_levels, flow_figure
from linesim.report.verdict import verdict_of


def cut_up(outages, times=(8, 8, 8), units=12, buffer=None, seed=0, **keys):
    """A station to each segment. A buffer holds 1 of 2, which lasts either neighbour a cycle of 10 s."""
    mapping = line_of([list(times)], units, window=10, time_unit="s", **keys)
    for station in mapping["stations"][:-1]:
        station["buffer"] = buffer or {"capacity": 2, "stock": 1}
    mapping["outages"] = [{"station": name, "position": at, "lasts": lasts} for name, at, lasts in outages]
    return linesim.simulate(linesim.load(mapping), ["A"] * units, seed=seed)


@pytest.fixture(scope="module")
def run():
    """S2 is down from 60 to 100. S1 is blocked from 80, and S3 starved from 80, both until it gets on."""
    return cut_up([("S2", 5, 40)])


def halts(run):
    return run.trace.halts[["segment", "cause", "start", "end"]].tolist()


def test_each_segments_time_is_split_by_cause(run):
    first, second, third = segments_of(run)
    assert (first.halted["blocked"], second.halted["down"], third.halted["starved"]) == (30, 40, 30)
    assert [each.running for each in (first, second, third)] == [120] * 3
    verdict = verdict_of(run)
    assert verdict.downtime == [("S2", 40)]
    assert says(verdict.sentences, "Segment 2", "S2", "40 s", "downtime")


@pytest.mark.parametrize(
    ("outages", "parts"),
    [
        # The last segment stands longest, but mostly because it waits.
        ([("S1", 2, 60), ("S3", 11, 25)], [40, 0, 25]),
        # So does the first.
        ([("S3", 1, 60), ("S1", 12, 25)], [25, 0, 40]),
        # The buffer takes all of the earlier outage, so ending it would gain nothing.
        ([("S1", 2, 9), ("S2", 8, 12)], [0, 12, 0]),
        # Two at the same time cost only the longer.
        ([("S1", 7, 30), ("S2", 5, 35)], [0, 35, 0]),
    ],
)
def test_the_stoppage_is_traced_to_those_who_cause_it(outages, parts):
    assert [each.holds_back for each in segments_of(cut_up(outages))] == parts


def test_the_segments_parts_add_up_to_the_stoppage():
    rng = Random(1)
    for seed in range(40):
        outages = [(f"S{rng.randint(1, 4)}", at, rng.randint(1, 40)) for at in rng.sample(range(1, 13), 4)]
        capacity = rng.randint(1, 3)
        buffer = {"capacity": capacity, "stock": rng.randint(0, capacity)}
        run = cut_up(outages, (9,) * 4, buffer=buffer, seed=seed, variability={"cv": 0.3 * (seed % 2)})
        segments = segments_of(run)
        assert sum(each.holds_back for each in segments) == pytest.approx(run.metrics["stoppage"])
        assert all(each.holds_back <= each.own + 1e-6 for each in segments)


def test_stops_that_overlap_are_not_called_the_stoppage():
    run = cut_up([], times=(11, 8, 10.5), units=4)
    verdict = verdict_of(run)
    assert says([verdict.headline], "4 s", "stoppage")
    assert says(verdict.sentences, "6 s", "S1 (4 s)", "S3 (2 s)", "A (6 s)")
    assert "stoppage" not in verdict.sentences[-1]
    assert [each.title for each in causes_of(run, verdict)] == ["Stop time by station", "Stop time by model"]


def test_a_close_second_is_named():
    sentences = verdict_of(cut_up([("S1", 7, 30), ("S2", 5, 35)])).sentences
    assert says(sentences, "segment 1", "30 s", "5 s", "segment 2")


def test_the_sheet_shows_shares_levels_and_deliveries(run):
    shares, line, delivered, late = flow_figure(run).axes
    assert bars(shares, "down share")[1] == (0, 0.25, 1)
    assert legend(shares) == ["Running", "Down", "Blocked", "Starved"]
    assert [bar[:2] for bar in bars(line, "down")] == [(60, 100)]
    for buffer, level in enumerate((2, 0)):
        times, levels = buffer_levels(run, buffer)
        assert levels[np.searchsorted(times, 95) - 1] == level
    assert named(delivered, "plan")[0].get_xdata()[1:].tolist() == list(range(50, 170, 10))
    assert named(late, "late")[0].get_ydata().tolist() == [0] * 4 + [30] * 8
    assert says([named(delivered, "subtitle")[0].get_text()], "9 of 12", "30 s")


def test_a_long_runs_levels_are_averaged_and_lose_nothing():
    run = cut_up([("S2", 100, 44)], times=(8, 8), units=700)
    times, levels = buffer_levels(run, 0)
    assert len(levels) <= 601 and levels.max() <= 2
    assert levels @ np.diff(times) == pytest.approx((run.trace.takes - run.trace.puts).sum())


def test_the_charts_shade_only_the_segment_that_halts(run):
    gantt, movement = axes(linesim.plot_gantt, run), axes(linesim.plot_movement, run)
    for segment, cause, start, end in halts(run):
        assert bars(gantt, cause) == [(start, end, segment)]
        assert bars(movement, cause) == [(start, end, -segment)]
    assert {"Segment down", "Segment blocked", "Segment starved", "Station down (s)"} <= set(legend(gantt))
    # S1 works on while S2 is down.
    assert [60, 0, 68, 8] in pieces(movement, "work", lane=0, window=10)
    assert [110, 0, 118, 8] in pieces(movement, "work", lane=2, window=10)


TEAMS = [{"name": "Trim", "count": 9, "stations": ["S1"]}, {"name": "$Body$", "count": 1, "response": 1}]


def test_utility_workers_go_by_their_team(show):
    run = cut_up([], times=(8, 12), units=3, policy="andon", utility_workers=TEAMS)
    ax = axes(linesim.plot_gantt, run)
    assert ax.get_yticklabels()[-1].get_text() == r"\$Body\$, worker 10"
    assert bars(ax, "ways")[0] == (20, 21, 2)
    page = show(run)
    row = page.evaluate("report.charts[0].rowCount()") - 1
    assert hover(page, "#gantt", place(page, "gantt", 22, row))["$Body$, worker 10"] == "21 to 23 s"


def test_the_page_shows_segments_halting_alone_and_buffers_filling(show, run):
    page = show(run)
    assert page.locator("#flow img").evaluate("(picture) => picture.naturalWidth") > 0
    assert page.locator("#events b").first.inner_text() == "Outage at S2"
    middles = page.evaluate(
        """((r) => ["pieces", "buffers"].map((kind) => r.belts.flatMap((belt) =>
            belt[kind].map(({from, to}) => ({x: r.x(belt, (from + to) / 2), y: belt.y})))))(report.replay)"""
    )
    for time, states, levels in (
        (65, ["running", "down", "running"], ["1 of 2", "1 of 2"]),
        (95, ["blocked", "down", "starved"], ["2 of 2", "0 of 2"]),
    ):
        scrub(page, time)
        colors = [pixel(page, "#replay", at["x"], at["y"] - 16) for at in middles[0]]
        assert colors == [style.HALTS.get(state, style.RUNNING) for state in states]
        assert [hover(page, "#replay", at)["Holds"] for at in middles[1]] == levels
    assert situation_says(page, "2 down", "40 s", "S2", "1 blocked", "3 starved")
    assert hover(page, "#segments", {"x": 20, "y": 10})["Now"] == "blocked"
    for chart in ("gantt", "movement"):
        page.locator(f"#{chart}").scroll_into_view_if_needed()
        shades = [pixel(page, f"#{chart}", **place(page, chart, 93, row, 0.1)) for row in range(3)]
        assert shades == [style.HALT_TINTS[state] for state in states]

    spans = run.trace.intervals[run.trace.intervals["activity"] == "working"]
    asked = list(zip(spans["station"].tolist(), (spans["start"] + 4).tolist(), strict=True))
    depths = page.evaluate("(asked) => asked.map((one) => report.run.worker(...one).depth)", asked)
    assert depths == [4] * 36
