"""Where each segment's time goes, and which segment holds the line back."""

from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np

from linesim.common.arrays import Floats
from linesim.common.words import Table, figure, joined
from linesim.engines.simulated_run import Run
from linesim.report.many_runs import TOO_CLOSE, margin_of, shown_mean, told_apart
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
    by_run: tuple[float, ...]
    """That part in each run. With several runs, the times above are means."""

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
        segments.append(SegmentTimes(segment + 1, ends, running, halted, round(part, 6), (part,)))
    return segments


def mean_segments(runs: Sequence[Run]) -> list[SegmentTimes]:
    """Each segment's mean times over the runs."""
    segments = []
    for own in zip(*map(segments_of, runs), strict=True):
        halted = {cause: fmean(each.halted[cause] for each in own) for cause in CAUSES}
        parts = tuple(each.holds_back for each in own)
        segments.append(own[0]._replace(halted=halted, holds_back=fmean(parts), by_run=parts))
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
    """The stoppage of the traced runs. A run's metric may be a mean over more replications."""
    return round(sum(segment.holds_back for segment in segments), 6)


def bottlenecks_of(segments: list[SegmentTimes]) -> list[SegmentTimes]:
    """The segment with the largest part of the stoppage, then those that cannot be told apart from it.

    Empty if there is only one segment, or nothing halts.
    """
    worst, *others = sorted(segments, key=lambda segment: -segment.holds_back)
    if not (others and worst.holds_back):
        return []
    return [
        worst,
        *(each for each in others if each.holds_back and not told_apart(worst.by_run, each.by_run)),
    ]


def _part_words(segment: SegmentTimes) -> str:
    """Such as "40", or for a mean "40 ± 3"."""
    part, margin = shown_mean(segment.holds_back, len(segment.by_run)), margin_of(segment.by_run)
    return f"{figure(part)} ± {figure(margin)}" if margin else figure(part)


def bottleneck_words(scenario: Scenario, segments: list[SegmentTimes]) -> list[str]:
    if not (suspects := bottlenecks_of(segments)):
        return []
    worst, runs, stoppage = suspects[0], len(suspects[0].by_run), stoppage_of(segments)

    def time(value: float) -> str:
        return measure(scenario, "stoppage", shown_mean(value, runs))

    def part(segment: SegmentTimes) -> str:
        return f"{_part_words(segment)} {scenario.time_unit}".strip()

    whole = time(stoppage)
    basis = f" on average over {runs:,} runs" if runs > 1 else ""
    if runs == 1 and scenario.checked_line.is_random:
        basis = " in this one run, which may not be typical"
    if len(suspects) > 1:
        named = joined([f"{part(each)} ({each.stations})" for each in suspects])
        verdict = f"{TOO_CLOSE} as the bottleneck" if runs > 1 else "hold the line back equally"
        numbers = joined([str(each.number) for each in suspects])
        return [f"Segments {numbers} {verdict}. Of {whole} of stoppage{basis}, they cause {named}."]
    share = f"all {part(worst)}" if time(worst.holds_back) == whole else f"{part(worst)} of the {whole}"
    kinds = [words for cause, words in (("stopped", "stops"), ("down", "downtime")) if worst.halted[cause]]
    sentences = [
        f"Segment {worst.number} ({worst.stations}) holds the line back{basis}: "
        f"{share} of stoppage can be traced to its own {joined(kinds)}."
    ]
    # On a balanced line, another segment would take its place at once.
    second = max((each for each in segments if each is not worst), key=lambda each: each.own)
    if (gain := round(stoppage - second.own, 5)) < worst.holds_back / 2:
        sentences.append(
            f"But segment {second.number} loses {time(second.own)} by itself, so expect to gain "
            f"{f'at most {time(gain)}' if gain else 'nothing'} from segment {worst.number} alone."
        )
    return sentences


def segments_table(scenario: Scenario, segments: list[SegmentTimes]) -> Table:
    """A row of times for each segment. Causes that never occur get no column."""
    runs = len(segments[0].by_run)
    columns = {"Segment": [f"{each.number}: {each.stations}" for each in segments]}
    columns["Running"] = [figure(each.running) for each in segments]
    for cause in CAUSES:
        if any(each.halted[cause] for each in segments):
            columns[cause.capitalize()] = [figure(shown_mean(each.halted[cause], runs)) for each in segments]
    note = ""
    if bottlenecks_of(segments):
        columns["Holds back"] = [_part_words(each) for each in segments]
        note = "The last column shares out the line's stoppage. A wait counts against whoever caused it."
    title = titled(scenario, "stoppage").replace("stoppage", "Each segment's time", 1)
    if scenario.checked_line.is_random:
        title += f", mean of {runs:,} runs (± 95% interval)" if runs > 1 else ", in one run"
    return Table(title, list(columns), list(zip(*columns.values(), strict=True)), note)
