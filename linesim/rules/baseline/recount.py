"""`displacement` and `max_ahead`, counted from the baseline as it was written."""

from collections import defaultdict, deque
from collections.abc import Iterator

from linesim.scenario.scenario import Scenario
from linesim.scenario.sequence import sequence_of
from linesim.study.validate.recount import Launched


def recount(scenario: Scenario, launched: Launched) -> Iterator[tuple[str, float]]:
    spec, sequence, places = scenario.spec, launched.sequence, defaultdict[int, deque[int]](deque)
    written = spec.baseline or spec.sequence
    for place, kind in enumerate((sequence_of(scenario, written) if written else sequence).tolist(), 1):
        places[kind].append(place)
    for position, kind in enumerate(sequence.tolist(), 1):
        ahead = places[kind].popleft() - position
        yield "displacement", abs(ahead)
        if spec.rules.max_ahead is not None:
            yield "position_excess", max(0, ahead - spec.rules.max_ahead)
