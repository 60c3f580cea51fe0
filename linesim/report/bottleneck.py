"""Where each segment's time goes, and which segment holds the line back."""

from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Floats
from linesim.common.words import Table, figure
from linesim.engines.simulated_run import Run
from linesim.results.trace import Trace
from linesim.scenario.scenario import Scenario
from linesim.scenario.scenario_words import measure, titled

CAUSES = ("stopped", "down", "blocked", "starved")
_NEIGHBOUR = {"blocked": 1, "starved": -1}
"""A blocked segment waits for the next one, and a starved segment for the one before."""


class SegmentTimes(NamedTuple):
    """How long a segment runs and halts."""

    number: int
    """Segments count from 1 here."""
    stations: str
    """Such as "Doors to Roof"."""
    running: float
    """From its first unit's entry until its last unit leaves, less its halts."""
    halted: dict[str, float]
    """The time that it stands still, by cause."""
    holds_back: float
    """Its part of the line's stoppage."""

    @property
    def own(self) -> float:
        """How long it halts without waiting for another."""
        return self.halted["stopped"] + self.halted["down"]


def tells_halts_apart(scenario: Scenario) -> bool:
    """Whether the line can halt for more than unfinished work: for buffers, outages or breakdowns."""
    return scenario.line is not None and scenario.policy_facts.halts and not scenario.line.is_plain


def segments_of(run: Run) -> list[SegmentTimes]:
    line, halts, segments = run.scenario.checked_line, run.trace.halts, []
    lengths = halts["end"] - halts["start"]
    for segment, part in enumerate(_parts_of_stoppage(run.trace).tolist()):
        own = np.flatnonzero(run.trace.segment == segment)
        length = (line.entry + line.window)[own].max() - line.entry[own].min()
        running = float((run.scenario.units - 1) * line.cycle + length) / line.scale
        here = halts["segment"] == segment
        halted = {cause: round(float(lengths[here & (halts["cause"] == cause)].sum()), 6) for cause in CAUSES}
        ends = " to ".join(dict.fromkeys(line.stations[station] for station in own[[0, -1]]))
        segments.append(SegmentTimes(segment + 1, ends, running, halted, round(part, 6)))
    return segments


def _parts_of_stoppage(trace: Trace) -> Floats:
    """Each segment's part of the line's stoppage, as docs/guides/reports.md describes.

    It walks back along the critical path: from the segment that lost the most, and at each wait over to the
    segment that was waited for. A halt off that path could be shortened without any gain.
    """
    paths = []
    for segment in range(int(trace.segment[-1]) + 1):
        own = trace.halts[trace.halts["segment"] == segment]
        lost = np.concatenate([[0], np.cumsum(own["end"] - own["start"])]).tolist()
        paths.append((own[["start", "end", "cause"]].tolist(), lost))
    parts, segment = np.zeros(len(paths)), int(np.argmax([lost[-1] for _, lost in paths]))
    left, now = paths[segment][1][-1], np.inf
    while paths[segment][0]:
        halts, lost = paths[segment]
        start, end, cause = halts.pop()
        if start >= now:
            continue
        if cause in _NEIGHBOUR:
            segment, now = segment + _NEIGHBOUR[cause], end
        else:
            # If this segment lost more than the one that waited for it, the buffer absorbed the rest.
            part = max(left - lost[len(halts)], 0)
            parts[segment] += part
            left -= part
    return parts


def stoppage_of(segments: list[SegmentTimes]) -> float:
    """The stoppage of the traced run. The run's metric may instead be a mean over replications."""
    return round(max(sum(segment.halted.values()) for segment in segments), 6)


def bottleneck_of(segments: list[SegmentTimes]) -> SegmentTimes | None:
    """The segment with the largest part of the stoppage. None if there is only one, or nothing halts."""
    worst = max(segments, key=lambda segment: segment.holds_back)
    return worst if len(segments) > 1 and worst.holds_back else None


def bottleneck_words(scenario: Scenario, segments: list[SegmentTimes]) -> list[str]:
    if (worst := bottleneck_of(segments)) is None:
        return []

    def time(value: float) -> str:
        return measure(scenario, "stoppage", round(value, 6))

    stoppage = stoppage_of(segments)
    part, whole = time(worst.holds_back), time(stoppage)
    share = f"all {whole}" if part == whole else f"{part} of the {whole}"
    kinds = [words for cause, words in (("stopped", "stops"), ("down", "downtime")) if worst.halted[cause]]
    sentences = [
        f"Segment {worst.number} ({worst.stations}) holds the line back: "
        f"{share} of stoppage can be traced to its own {' and '.join(kinds)}."
    ]
    # On a balanced line, another segment would take its place at once.
    second = max((each for each in segments if each is not worst), key=lambda each: each.own)
    if (gain := round(stoppage - second.own, 6)) < worst.holds_back / 2:
        sentences.append(
            f"But segment {second.number} loses {time(second.own)} by itself, so expect to gain "
            f"{f'at most {time(gain)}' if gain else 'nothing'} from segment {worst.number} alone."
        )
    return sentences


def segments_table(scenario: Scenario, segments: list[SegmentTimes]) -> Table:
    """A row of times for each segment. Causes that never occur get no column."""
    columns = {"Segment": [f"{each.number}: {each.stations}" for each in segments]}
    columns["Running"] = [figure(each.running) for each in segments]
    for cause in CAUSES:
        if any(each.halted[cause] for each in segments):
            columns[cause.capitalize()] = [figure(each.halted[cause]) for each in segments]
    note = ""
    if bottleneck_of(segments):
        columns["Holds back"] = [figure(each.holds_back) for each in segments]
        note = "The last column shares out the line's stoppage. A wait counts against whoever caused it."
    title = titled(scenario, "stoppage").replace("stoppage", "Each segment's time", 1)
    return Table(title, list(columns), list(zip(*columns.values(), strict=True)), note)
