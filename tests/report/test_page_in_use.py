"""report.html as a planner uses it: with a mouse, by keyboard, and by touch on a phone."""

from contextlib import contextmanager

import numpy as np
import pytest
from pictures import clock, number, pixel, place, says, settle, situation_says, tip, view
from support import line_of

import linesim
from linesim.report import style
from linesim.report.page.write import write_report
from linesim.report.verdict import verdict_of

DESK = {"viewport": {"width": 1280, "height": 900}}
PHONE = {"viewport": {"width": 390, "height": 700}, "has_touch": True, "is_mobile": True}
STATIONS = [f"Final assembly, trim line, place {k} on the left side" for k in range(1, 61)]
NUMBERS = [f"2026-{n:04}-EUROPE" for n in range(1, 401)]
RECORD_TEXTS = """(picture) => {
    const texts = [];
    picture.pen.fillText = (text) => texts.push(text);
    picture.paintNow();
    delete picture.pen.fillText;
    return texts;
}"""


@contextmanager
def opened(browser, path, device):
    page, errors = browser.new_page(**device), []
    page.set_default_timeout(20_000)
    page.on("pageerror", lambda error: errors.append(error.stack))
    page.goto(path.as_uri())
    page.wait_for_selector("body.ready")
    yield page
    page.close()
    assert errors == []


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    """400 orders on 60 stations in two segments, and the path of their report.

    Station 56 stops most in all, with eight lone orders. The worst stretch is at station 3, around
    position 20. Orders 300 and 255 stop stations 5 and 46 at the same time.
    """
    heavy = {55: dict.fromkeys(range(40, 240, 25), 14), 2: {18: 16, 22: 17}, 4: {299: 19}, 45: {254: 18}}
    stations = [{"name": name, "window": 10} for name in STATIONS]
    stations[29]["buffer"] = {"capacity": 8, "stock": 2}
    work = [{"station": name, "time": 6} for name in STATIONS]
    options = [[] for _ in NUMBERS]
    for station, times in heavy.items():
        for unit, time in times.items():
            work.append({"station": STATIONS[station], "time": time - 6, "when": f"x{unit}"})
            options[unit].append(f"x{unit}")
    orders = [{"number": n, "model": "Van", "options": own} for n, own in zip(NUMBERS, options, strict=True)]
    keys = {"stations": stations, "work": work, "orders": orders, "models": [{"name": "Van"}]}
    keys["outages"] = [{"station": STATIONS[55], "position": 380, "lasts": 3}]
    run = linesim.simulate(linesim.load({"cycle_time": 10, "time_unit": "s"} | keys), NUMBERS)
    path = tmp_path_factory.mktemp("plant") / "report.html"
    write_report(path, run, verdict=verdict_of(run))
    return run, path


@pytest.fixture(scope="module")
def desk(browser, plant):
    with opened(browser, plant[1], DESK) as page:
        yield page


@pytest.fixture(scope="module")
def phone(browser, plant):
    with opened(browser, plant[1], PHONE) as page:
        yield page


def stop_of(run, unit):
    (stop,) = run.trace.stops[run.trace.stops["unit"] == unit]
    return stop


def find(page, text):
    page.fill("#find input", text)
    return page.locator("#found li")


def go_to(page, unit):
    find(page, NUMBERS[unit])
    page.press("#find input", "Enter")
    settle(page)


def in_sight(page, selector):
    page.locator(selector).evaluate("(part) => part.scrollIntoView({block: 'center'})")
    settle(page)


def heat_cell(page, station, unit, depth=0.3):
    script = """([station, unit, depth]) => {
        const {left, cell, top, rowHeight, stations} = report.heatMap;
        return {x: left + (unit + 0.5) * cell, y: top + (stations.indexOf(station) + depth) * rowHeight};
    }"""
    return page.evaluate(script, [station, unit, depth])


def test_an_order_is_found_by_its_number(desk, plant):
    assert says(find(desk, " 0300-eu").all_inner_texts()[0].splitlines(), "Van", "300", STATIONS[4], "9 s")
    desk.press("#find input", "Enter")
    assert clock(desk) == stop_of(plant[0], 299)["start"]
    find(desk, "0077").get_by_text("Show in the list").click()
    assert desk.inner_text(".units li:focus b") == NUMBERS[76]
    assert find(desk, "<b>9999").locator("b, button").count() == 0


def test_of_two_stops_at_once_the_chosen_one_is_named_first(desk, plant):
    stops = [stop_of(plant[0], unit) for unit in (299, 254)]
    assert max(stop["start"] for stop in stops) < min(stop["end"] for stop in stops)
    for stop in stops:
        go_to(desk, stop["unit"])
        desk.locator("#scrubber").fill(f"{max(each['start'] for each in stops):g}")
        first, second = desk.inner_text("#situation").split(" · ")
        assert says([first], NUMBERS[stop["unit"]], STATIONS[stop["station"]]) and "EUROPE" in second


def test_the_worst_stretch_is_that_of_the_table(desk, plant):
    row = desk.locator("#hotspots table").nth(1).locator("tbody tr").first
    first, last = map(int, row.locator("th").inner_text().split("–"))
    assert first <= 19 < 23 <= last
    desk.select_option("#gantt-section select", "50")
    desk.click("#gantt-section [data-zoom=worst]")
    begin, end = view(desk)
    assert 2 in desk.evaluate("report.view.stations")
    assert (
        begin < plant[0].trace.arrival[first - 1, 2] < plant[0].trace.leaving[last - 1, 2] < end < begin + 400
    )
    assert clock(desk) == stop_of(plant[0], 22)["start"]


@pytest.mark.parametrize(("start", "choice"), [("End", "0"), ("Home", "59"), ("End", "all")])
def test_no_choice_of_stations_opens_on_an_empty_chart(desk, plant, start, choice):
    station, unit = (59, 399) if start == "End" else (0, 0)
    desk.evaluate("(at) => report.jumpTo(at)", {"station": station, "unit": unit})
    desk.select_option("#gantt-section select", choice)
    (begin, end), starts = view(desk), plant[0].trace.start[:, desk.evaluate("report.view.stations")]
    assert ((starts > begin) & (starts < end)).sum(axis=0).min() >= 15
    assert begin < clock(desk) < end


def test_a_narrow_lateness_cell_leads_to_its_stop(desk, plant):
    in_sight(desk, "#heat")
    stripe = heat_cell(desk, 55, 379, 0.8)
    assert pixel(desk, "#heat", **stripe) == style.HALTS["down"]
    desk.click("#heat", position=heat_cell(desk, 4, 300))
    assert clock(desk) == stop_of(plant[0], 299)["start"]
    assert situation_says(desk, "stopped", NUMBERS[299])


def test_the_wheel_scrolls_the_page_also_after_a_click_on_a_chart(desk):
    go_to(desk, 22)
    in_sight(desk, "#gantt")
    desk.click("#gantt")
    before, scrolled = view(desk), desk.evaluate("scrollY")
    desk.mouse.wheel(0, 100)
    desk.wait_for_function(f"scrollY > {scrolled}")
    assert view(desk) == before


def test_the_keyboard_goes_straight_to_a_chart_and_keeps_its_choice_in_sight(desk):
    go_to(desk, 22)
    desk.select_option("#gantt-section select", "all")
    for chart in ("movement", "gantt", "heat"):
        desk.press(f"nav [href='#{chart}']", "Enter")
        assert desk.evaluate("document.activeElement.id") == chart
    desk.focus("#movement")
    for _ in range(30):
        desk.keyboard.press("ArrowDown")
    settle(desk)
    assert tip(desk)["title"].endswith(STATIONS[32])
    row = desk.locator("#movement").bounding_box()["y"] + place(desk, "movement", 0, 32)["y"]
    assert 0 < row < 900
    desk.select_option("#gantt-section select", "2")
    desk.press("#segments", "ArrowRight")
    desk.press("#segments", "ArrowRight")
    assert "Holds" in tip(desk)
    desk.press("#replay", "Enter")
    assert tip(desk)["title"].startswith("Order")


def test_a_phone_shows_the_whole_caption(phone):
    go_to(phone, 299)
    assert situation_says(phone, NUMBERS[299], STATIONS[4])
    cut = "(all) => all.filter((one) => one.scrollWidth > one.clientWidth + 1).map((one) => one.textContent)"
    assert phone.locator("html, #situation, #events button > *, .causes th").evaluate_all(cut) == []
    assert phone.evaluate("innerWidth") == 390


def test_a_tap_shows_a_tooltip_that_stays(phone, plant):
    go_to(phone, 299)
    unit = "(({x, y}) => ({x, y}))(report.replay.spots.find((spot) => spot.tip().title.includes('-0300-')))"
    time, row = plant[0].trace.start[299, 4] + 8, phone.evaluate("report.view.stations.indexOf(4)")
    spots = {
        "#replay": lambda: phone.evaluate(unit),
        "#gantt": lambda: place(phone, "gantt", time, row),
        "#movement": lambda: place(phone, "movement", time, row),
        "#heat": lambda: heat_cell(phone, 4, 299),
    }
    for canvas, spot in spots.items():
        phone.evaluate(f"'{canvas}' === '#heat' && report.select(null)")
        in_sight(phone, canvas)
        phone.tap(canvas, position=spot())
        settle(phone)
        assert tip(phone)["title"] == f"Order {NUMBERS[299]} at {STATIONS[4]}"
        box = phone.locator("#tip").bounding_box()
        assert 0 <= box["x"] <= 390 - box["width"]
    phone.tap("#heat", position=heat_cell(phone, 4, 299))
    assert clock(phone) == stop_of(plant[0], 299)["start"] and not phone.is_visible("#tip")


@pytest.mark.parametrize("device", ["desk", "phone"])
def test_long_names_and_numbers_can_be_told_apart(request, device):
    page = request.getfixturevalue(device)
    go_to(page, 22)
    page.click("#gantt-section [data-zoom=in]")
    for picture, canvas in ("replay", "#replay"), ("charts[0]", "#gantt"), ("heatMap", "#heat"):
        in_sight(page, canvas)
        labels = page.evaluate(f"report.{picture}.labels.texts")
        assert len(set(labels)) == len(STATIONS)
        assert labels[2] in (drawn := page.evaluate(f"({RECORD_TEXTS})(report.{picture})"))
        assert picture != "replay" or any("023" in text for text in drawn)
    assert len(set(page.locator("#gantt-section option").all_text_contents())) == len(STATIONS) + 2


def test_a_replan_shows_its_holds_rushes_and_moves(browser, tmp_path):
    """It has rules alone, so orders are also found on a page without a replay."""
    numbers = [f"0{n}" for n in range(71, 79)]
    keys = {"models": [{"name": "Van"}], "rules": {"level": [{"when": "roof"}]}}
    orders = [{"number": n, "model": "Van", "options": ["roof"] * (n == "071")} for n in numbers]
    asked = {"plan": [*numbers, "079"], "launched": 1, "hold": {"072": 5}, "rush": {"078": 3}}
    replan = linesim.replan(keys | {"orders": orders}, **asked, evaluations=300, jobs=1, out=tmp_path)
    now = {order: str(position) for position, order in enumerate(replan.simulation.order_numbers, 1)}
    with opened(browser, tmp_path / "report.html", PHONE) as page:
        holds, moves = (
            {
                row[0]: row[2:]
                for row in (each.split("\t") for each in table.locator("tbody tr").all_inner_texts())
            }
            for table in page.locator("#moves table").all()
        )
        assert says(holds["072"], "held", "5") and holds["072"][1:] == ["2", now["072"], "yes"]
        assert says(holds["078"], "rushed", "3") and holds["078"][1:] == ["8", now["078"], "yes"]
        assert moves.keys() == {"079", *(move.order for move in replan.moves)}
        assert "held" in page.locator(".units li", has_text="072").inner_text()
        assert says([find(page, "78").inner_text()], now["078"], "rushed")
        assert "dropped" in find(page, "079").inner_text()


def test_a_comparison_names_the_sequence_shown_and_each_teams_load(browser, tmp_path):
    teams = [{"name": "Trim", "count": 2, "stations": ["S1"]}, {"name": "Body", "count": 1, "response": 1}]
    scenario = linesim.load(line_of([[14, 8], [7, 15]], [2, 1], policy="andon", utility_workers=teams))
    linesim.compare(scenario, sequence={"Monday": "A,A,B", "Tuesday": "A,B,A"}, jobs=1, out=tmp_path)
    run = linesim.simulate(scenario, "A,A,B")
    stints, ways = run.trace.stints, run.trace.responses
    busy = sum(np.bincount(each["helper"], each["end"] - each["start"], 3) for each in (stints, ways))
    with opened(browser, tmp_path / "report.html", DESK) as page:
        assert page.locator(".units li").all_text_contents() == ["A", "A", "B"]
        assert all("Monday" in page.inner_text(f"#{part} .shown") for part in ("verdict", "replay-section"))
        rows = [row.split("\t") for row in page.locator("#teams tbody tr").all_inner_texts()]
        assert [(row[0], row[1], row[-1]) for row in rows] == [("Trim", "2", "S1"), ("Body", "1", "all")]
        shares = 100 * np.array([busy[:2].mean(), busy[2]]) / run.trace.leaving.max()
        assert shares.all() and [number(row[2]) for row in rows] == pytest.approx(shares, abs=0.051)
