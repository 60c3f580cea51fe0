"""report.html in a real browser: what it shows is compared with the trace."""

import re

import numpy as np
import pytest
from pictures import clock, hover, number, pixel, place, says, scrub, settle, situation_says, tip, view
from support import line_of

import linesim
from linesim.common.words import Table
from linesim.report import style
from linesim.report.page.comparison_section import ComparisonSection
from linesim.report.page.write import write_report
from linesim.report.verdict import verdict_of
from linesim.results.evaluation import Result
from linesim.scenario.policies import POLICIES
from linesim.scenario.sequence import level_sequence

RANDOM = {"distribution": "lognormal", "cv": 0.2}


def tiny(policy="stop", **keys):
    """A stops the line at S1 from 12 to 14 and from 24 to 29, and B at S2 from 51 to 52."""
    mapping = line_of([[14, 8], [7, 13]], [2, 1], walk=1, time_unit="s", policy=policy, **keys)
    return linesim.simulate(linesim.load(mapping), "A,A,B")


def busy(policy="stop", units=60, stations=12, **keys):
    times = np.random.default_rng(2).integers(42, 73, (4, stations)).tolist()
    keys |= {"utility_workers": 1} if policy == "andon" else {}
    scenario = linesim.load(line_of(times, units // 4, cycle=60, window=72, walk=2, policy=policy, **keys))
    return linesim.simulate(scenario, level_sequence(scenario))


def assert_tells_of(shown, run, unit, station):
    trace = run.trace
    assert (shown["title"], shown["Model"]) == (f"Unit {unit + 1} at S{station + 1}", run.sequence[unit])
    tables = {"Arrives": trace.arrival, "Starts": trace.start, "Ends": trace.end, "Leaves": trace.leaving}
    for name, table in {**tables, "Work": trace.work, "Lateness": trace.start - trace.arrival}.items():
        assert number(shown[name]) == pytest.approx(table[unit, station], abs=0.0051)
    shed = shown.get("Taken over" if trace.taken_over[unit, station] else "Shed", "0")
    assert number(shed) == pytest.approx(trace.shed[unit, station], abs=0.0051)


@pytest.mark.parametrize("policy", POLICIES)
def test_the_page_holds_the_trace_and_tells_it_on_hover(show, policy):
    layout = "overlapping" if policy in ("free", "andon") else "separate"
    run = busy(policy, layout=layout, variability=RANDOM)
    page, trace = show(run), run.trace
    for name in ("arrival", "leaving", "start", "end", "work"):
        held = page.evaluate(f"report.run.{name}.map((row) => [...row])")
        assert np.array_equal(np.transpose(held), getattr(trace, name))

    def spans(name, cause=None):
        held = [one for one in page.evaluate(f"report.run.{name}") if one.get("cause") == cause]
        return sorted((one["unit"], one["station"], one["start"], one["end"], one["amount"]) for one in held)

    for held, table in ((spans("events", "stopped"), trace.stops), (spans("stints"), trace.stints)):
        assert [one[:4] for one in held] == sorted(table[["unit", "station", "start", "end"]].tolist())
    shed = {(one[0], one[1]): one[4] for one in spans("events", "shed") + spans("events", "taken")}
    assert shed == {(unit, station): trace.shed[unit, station] for unit, station in np.argwhere(trace.shed)}
    assert number(page.inner_text("#event-count")) == len(trace.stops) + np.count_nonzero(trace.shed) > 0

    page.locator("#events button").first.click()
    settle(page)
    unit, station, row = page.evaluate(
        "(({unit, station}) => [unit, station, report.view.stations.indexOf(station)])(report.selected)"
    )
    middle = (trace.start[unit, station] + trace.end[unit, station]) / 2
    for chart in ("gantt", "movement"):
        assert_tells_of(hover(page, f"#{chart}", place(page, chart, middle, row)), run, unit, station)


def test_workers_in_the_replay_do_what_the_trace_says(show):
    run = busy("andon", layout="overlapping", variability=RANDOM)
    spans, trace = run.trace.intervals, run.trace
    moments = (spans["start"] + spans["end"]) / 2
    asked = list(zip(spans["station"].tolist(), moments.tolist(), strict=True))
    seen = show(run).evaluate(
        "(asked) => asked.map(([station, time]) => report.run.worker(station, time))", asked
    )
    assert [(one["activity"], one["unit"]) for one in seen] == spans[["activity", "unit"]].tolist()
    depth = trace.conveyor_time(moments) - trace.conveyor_time(trace.arrival[spans["unit"], spans["station"]])
    working = spans["activity"] == "working"
    assert np.array([one["depth"] for one in seen])[working] == pytest.approx(depth[working])


def test_the_verdict_comes_first(show):
    """A, A, B stops for 8 s and A, B, A for 5, and the bound is the work above S1's window."""
    scenario = tiny(sequence=["A", "A", "B"]).scenario
    run = linesim.simulate(scenario, "A,B,A")
    search = {"status": "feasible", "method": "default", "evaluations": 3, "seconds": 1, "seed": 0}
    scored = {name: getattr(run, name) for name in ("sequence", "metrics", "objective", "scenario", "order")}
    page = show(run, result=Result(lower_bound=4, gap=0.2, history=[(0, 8), (0.5, 5)], **scored, **search))
    assert page.locator("section").first.get_attribute("id") == "verdict"
    assert page.locator(".cards b").all_inner_texts() == ["8 s", "5 s", "4 s", "20.0%"]
    assert page.locator(".causes tr").all_text_contents() == ["S15 s", "A5 s"]
    assert page.get_attribute("#figures img", "alt").startswith("Search")


def test_the_gantt_is_painted_in_the_models_colours(show):
    page = show(tiny())
    blue, orange = style.model_colors(2)
    assert [pixel(page, "#gantt", **place(page, "gantt", time, 1)) for time in (15, 41)] == [blue, orange]
    assert pixel(page, "#gantt", **place(page, "gantt", 26, 1)) == style.TROUBLE_TINT


def test_scrubbing_moves_the_units_and_a_stop_turns_the_line_red(show):
    page = show(tiny())
    belt = page.evaluate(
        "((r) => ({y: r.belts[0].y, left: r.x(r.belts[0], 0), scale: r.scale}))(report.replay)"
    )
    for time, stopped, unit, travelled in ((6, False, 0, 6), (26, True, 1, 12), (33, False, 2, 6)):
        scrub(page, time)
        assert clock(page) == time
        assert (pixel(page, "#replay", belt["left"], belt["y"] + 15) == style.TROUBLE) == stopped
        assert situation_says(page, *(("stopped", "5 s", "unit 2", "S1") if stopped else ("running",)))
        shown = hover(page, "#replay", {"x": belt["left"] + travelled * belt["scale"], "y": belt["y"]})
        assert shown["title"] == f"Unit {unit + 1} at S1"


def test_utility_workers_arrive_in_the_replay_and_have_gantt_rows(show):
    run = tiny("andon", utility_workers=1)
    page, stint = show(run), run.trace.stints[-1]
    middle = (stint["start"] + stint["end"]) / 2
    scrub(page, middle)
    assert situation_says(page, "running", "help", "unit 3", "S2")
    head = page.evaluate("report.replay.spots.at(-1)")
    assert pixel(page, "#replay", head["x"], head["y"] - 5) == style.HELP
    shown = hover(page, "#gantt", place(page, "gantt", middle, 2))
    assert shown["Utility worker 1"] == f"{stint['start']:g} to {stint['end']:g} s"


def test_utility_workers_who_share_an_operation_are_told_as_one_team(show):
    page = show(linesim.simulate(linesim.load(line_of([[31]], policy="side-by-side")), "A"))
    assert says([page.inner_text("#verdict")], "2 utility workers")
    scrub(page, 6)
    assert situation_says(page, "help", "unit 1", "S1")
    assert page.inner_text("#situation").count("S1") == 1
    assert hover(page, "#gantt", place(page, "gantt", 6, 2))["2 utility workers"].startswith("2.5 to 12")


def test_play_pause_and_speed(show):
    page = show(tiny())
    page.clock.install()
    page.clock.pause_at(page.evaluate("Date.now()") / 1000 + 60)
    page.dispatch_event("#play", "click")
    page.clock.run_for(1500)
    assert (clock(page), page.inner_text("#play")) == (pytest.approx(5, abs=0.2), "Pause")
    page.select_option("#speed", "4", force=True)
    page.clock.run_for(1500)
    assert clock(page) == pytest.approx(25, abs=0.3)
    page.dispatch_event("#play", "click")
    page.clock.run_for(1000)
    assert (clock(page), page.inner_text("#play")) == (pytest.approx(25, abs=0.3), "Play")
    page.dispatch_event("#play", "click")
    page.clock.run_for(4000)
    assert (clock(page), page.inner_text("#play")) == (53, "Play")
    page.clock.resume()


def test_choosing_a_stop_jumps_there(show):
    run = busy()
    page, stops = show(run), run.trace.stops
    longest = stops[np.argmax(stops["end"] - stops["start"])]
    for sorting, entry, stop in (("size", 0, longest), ("time", 0, stops[0]), ("time", 7, stops[7])):
        page.select_option("#sorting", sorting)
        page.locator("#events button").nth(entry).click()
        assert clock(page) == stop["start"]
        assert situation_says(page, f"unit {stop['unit'] + 1}", f"S{stop['station'] + 1}")
        assert view(page)[0] < stop["start"] < view(page)[1]
        assert stop["station"] in page.evaluate("report.view.stations")


def test_charts_zoom_and_pan_together(show):
    run = busy()
    page = show(run)
    page.click("#gantt-section [data-zoom=all]")
    whole = view(page)
    assert whole[0] <= 0 < run.trace.leaving.max() <= whole[1]
    page.click("#movement-section [data-zoom=in]")
    settle(page)
    assert np.ptp(view(page)) == pytest.approx(np.ptp(whole) / 2)

    time = np.mean(view(page))
    spot = place(page, "gantt", time, 0)
    page.hover("#gantt", position=spot)
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    page.keyboard.up("Control")
    page.wait_for_function(f"report.view.to - report.view.from < {0.45 * np.ptp(whole)}")
    settle(page)
    assert place(page, "movement", time, 0)["x"] == pytest.approx(spot["x"], abs=1.5)

    box = page.locator("#gantt").bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + spot["x"] - 100, box["y"] + spot["y"], steps=2)
    page.mouse.up()
    settle(page)
    assert place(page, "gantt", time, 0)["x"] == pytest.approx(spot["x"] - 100, abs=2.5)


def test_the_heat_map_shows_lateness_and_leads_to_the_replay(show):
    run = tiny()
    page = show(run)
    grid = page.evaluate("(({left, top, cell, rowHeight}) => [left, top, cell, rowHeight])(report.heatMap)")
    left, top, width, height = grid
    cells = [{"x": left + (unit + 0.5) * width, "y": top + 0.3 * height} for unit in range(3)]
    five_late = style.blend(style.PALE, style.ACCENT, 5 / 8)
    assert number(page.inner_text("#latest")) == 8
    assert [pixel(page, "#heat", **cell) for cell in cells] == [style.PALE, five_late, style.ACCENT]
    stripes = [pixel(page, "#heat", cell["x"], top + height - 3) for cell in cells]
    assert [stripe == style.TROUBLE for stripe in stripes] == [True, True, False]
    assert_tells_of(hover(page, "#heat", cells[1]), run, 1, 0)
    page.click("#heat", position=cells[2])
    assert clock(page) == run.trace.start[2, 0]


def test_the_keyboard_reaches_everything(show):
    run = tiny()
    page = show(run)
    press = page.keyboard.press

    def tab_to(selector):
        for _ in range(12):
            press("Tab")
            if page.evaluate(f"document.activeElement.matches('{selector}')"):
                return settle(page)
        pytest.fail(f"Tab does not reach {selector}")

    tab_to("#scrubber")
    press("PageUp")
    press("ArrowRight")
    assert clock(page) == 11
    press("Space")
    assert page.inner_text("#play") == "Pause"
    page.wait_for_function("report.time > 11")
    tab_to("#events button")
    press("ArrowDown")
    assert (clock(page), page.inner_text("#play")) == (12, "Play")
    tab_to("#gantt")
    press("ArrowRight")
    press("ArrowDown")
    assert_tells_of(tip(page), run, 1, 1)
    length = np.ptp(view(page))
    press("+")
    assert np.ptp(view(page)) == pytest.approx(length / 2)
    tab_to("#heat")
    press("End")
    press("Enter")
    assert clock(page) == run.trace.stops[-1]["start"]


def test_users_text_stays_text(show):
    names = ['</script><b id="injected">', "\"'&amp; <!-- {{7*7}}", "</style>$x$"]
    mapping = line_of([[14], [7], [7]], name=names[0], time_unit="<i>")
    mapping["stations"][0]["name"] = names[0]
    for model, name in zip(mapping["models"], names, strict=True):
        model |= {"name": name, "color": name, "options": [name]}
    run = linesim.simulate(linesim.load(mapping), names)
    page = show(run, comparison=ComparisonSection(names[0], [Table(names[1], names, [names], names[0])]))
    assert page.locator(".units li").all_text_contents() == names
    assert page.locator("#comparison td").all_text_contents() == names
    assert page.title().startswith(names[0])
    shown = hover(page, "#gantt", place(page, "gantt", 5, 0))
    assert (shown["title"], shown["Model"], shown["Work"]) == (f"Unit 1 at {names[0]}", names[0], "14 <i>")
    assert page.locator("#injected").count() == 0


def test_rules_alone_get_a_verdict_a_sequence_and_a_hiring_plan(show):
    rule = {"option": "roof", "at_most": 1, "in": 2, "kind": "flexible", "station": 1}
    models = [{"name": "A", "demand": 3, "options": ["roof"]}, {"name": "B", "demand": 1}]
    scenario = linesim.load({"models": models, "rules": {"spacing": [rule]}, "objective": "hires"})
    figure = style.new_figure(3, 2)
    figure.add_subplot().set_title("Staffing")
    page = show(
        linesim.simulate(scenario, "A,A,B,A"), comparison=ComparisonSection("Two suffice.", [], [figure])
    )
    sections = page.locator("section").evaluate_all("(all) => all.map((one) => one.id)")
    assert sections == ["verdict", "comparison", "sequence", "hiring", "figures"]
    assert "Two suffice." in page.inner_text("#verdict")
    pictures = page.locator("img").evaluate_all("(all) => all.map((one) => [one.alt, one.naturalWidth > 0])")
    assert [title.split(":")[0] for title, loaded in pictures if loaded] == [
        "Staffing",
        "Sequence",
        "Hiring plan",
    ]


def test_one_unit_without_work_and_a_narrow_screen(show):
    page = show(linesim.simulate(linesim.load(line_of([[0]])), "A"))
    assert page.is_visible("#calm")
    page.set_viewport_size({"width": 380, "height": 700})
    settle(page)
    settle(page)
    assert page.evaluate("document.documentElement.scrollWidth") == 380
    assert page.evaluate("document.querySelector('#gantt').width") < 380


def test_print_keeps_the_pictures_and_drops_the_controls(show):
    page = show(busy())
    page.emulate_media(media="print")
    assert [page.is_visible(part) for part in ("#gantt", "#heat", "#play", ".tools")] == [
        True,
        True,
        False,
        False,
    ]
    assert 2 <= len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) <= 4


def test_a_thousand_units_on_fifty_stations_stay_under_1_mb(tmp_path):
    run = busy("andon", units=1000, stations=50, variability=RANDOM)
    write_report(tmp_path / "report.html", run, verdict=verdict_of(run, None))
    assert (tmp_path / "report.html").stat().st_size < 1_000_000
