"""Reads what a plot or a page shows."""

import re

import numpy as np

from linesim.report import style


def axes(plot, *args, **kwargs):
    return style.drawn(plot, *args, **kwargs).axes[0]


def named(ax, name):
    return [artist for artist in ax.get_children() if artist.get_gid() == name]


def bars(ax, name):
    """(left, right, middle) of each rectangle."""
    boxes = [path.get_extents() for group in named(ax, name) for path in group.get_paths()]
    return [(box.x0, box.x1, round((box.y0 + box.y1) / 2)) for box in boxes]


def pieces(ax, name, lane=0, window=12):
    """(time, position, time, position) of each piece of a path in one lane of the movement chart."""
    ends = np.array([segment for group in named(ax, name) for segment in group.get_segments()])
    ends = ends[np.floor(ends[:, 0, 1] + 0.01) == -lane]
    ends[..., 1] = (ends[..., 1] + lane) / 0.74 * window
    return ends.reshape(-1, 4).round(6).tolist()


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def says(sentences, *facts):
    """Whether one of the sentences holds all these facts in this order, each as whole words."""
    pattern = ".*".join(rf"(?<![\w.]){re.escape(fact)}(?!\w)" for fact in facts)
    return any(re.search(pattern, sentence) for sentence in sentences)


def situation_says(page, *facts):
    return says([page.inner_text("#situation")], *facts)


def settle(page):
    """Wait until the page has laid itself out and every picture is up to date."""
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    page.wait_for_function("window.report?.charts.every((chart) => chart.frame === undefined) ?? true")


def number(text):
    return float(re.search(r"[\d,]+(\.\d+)?", text)[0].replace(",", ""))


def clock(page):
    return number(page.inner_text("#clock"))


def scrub(page, time):
    page.locator("#scrubber").fill(f"{time:.10g}")
    settle(page)


def view(page):
    return page.evaluate("[report.view.from, report.view.to]")


def place(page, chart, time, row, depth=0.5):
    """Where a time and a row of a chart lie on its canvas."""
    script = "([n, time, row]) => ({x: report.charts[n].x(time), y: report.charts[n].rowTop(row)})"
    return page.evaluate(script, [("gantt", "movement").index(chart), float(time), row + depth])


def pixel(page, canvas, x, y):
    script = """(canvas, [x, y]) => {
        const copy = new OffscreenCanvas(1, 1).getContext("2d");
        copy.drawImage(canvas, -Math.floor(x), -Math.floor(y));
        return [...copy.getImageData(0, 0, 1, 1).data];
    }"""
    return "#{:02x}{:02x}{:02x}".format(*page.locator(canvas).evaluate(script, [x, y]))


def tip(page):
    terms, values = (page.locator(f"#tip {tag}").all_inner_texts() for tag in ("dt", "dd"))
    assert page.is_visible("#tip")
    return {"title": page.inner_text("#tip strong"), **dict(zip(terms, values, strict=True))}


def hover(page, canvas, position):
    page.locator(canvas).scroll_into_view_if_needed()
    settle(page)
    page.hover(canvas, position=position)
    return tip(page)
