"""When a search must end: by the clock, by evaluations, for lack of gains, or because it is told to."""

import math
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass
from numbers import Real
from typing import Any

from linesim.common.arguments import Stop, checked_stop, whole_number
from linesim.common.clock import now
from linesim.common.errors import ScenarioError, argument, shown

DEFAULT_SECONDS = 5.0


class Exhausted(Exception):
    """It ends a search: the budget is used up, or the best sequence is proved optimal."""


@dataclass
class _Tally:
    """What a budget shares with its parts."""

    began: float
    stop: Stop | None
    patience: float
    last_gain: float = 0.0
    """In seconds since `began`."""
    spent: int = 0
    cancelled: bool = False


class Budget:
    """Limits on seconds, on evaluations, and on the seconds without a gain, which are its patience.

    None sets no limit, and the first to run out ends it.
    """

    def __init__(
        self,
        time_limit: float | None,
        evaluations: float | None,
        stop: Stop | None = None,
        patience: float | None = None,
    ) -> None:
        self._tally = _Tally(now(), stop, math.inf if patience is None else patience)
        self._from_seconds, self._from_spent = 0.0, 0
        self._until_seconds = math.inf if time_limit is None else time_limit
        self._until_spent = math.inf if evaluations is None else evaluations

    @classmethod
    def checked(
        cls,
        time_limit: float | None,
        evaluations: int | None = None,
        stop: Stop | None = None,
        patience: float | None = None,
    ) -> "Budget":
        """The budget for a caller's arguments. With no limit, it has the default time."""
        if evaluations is not None:
            evaluations = whole_number(evaluations, "evaluations", 0, 10**18)
        elif time_limit is None and patience is None:
            time_limit = DEFAULT_SECONDS
        for keyword, seconds in (("time_limit", time_limit), ("patience", patience)):
            if seconds is not None and not (isinstance(seconds, Real) and 0 <= seconds < math.inf):
                problem = f"{shown(seconds)} is not a time limit"
                raise ScenarioError(problem, "Give a number of seconds.", argument(keyword))
        return cls(time_limit, evaluations, checked_stop(stop), patience)

    def part(self, share: float = 1, most_evaluations: float = math.inf, sparing: float = 0) -> "Budget":
        """A budget of that share of what is left, less `sparing` seconds. What it spends counts here too."""
        part = copy(self)
        part._from_seconds, part._from_spent = self.seconds, self.spent
        part.shorten(
            share * self.seconds_left - sparing, min(share * self.evaluations_left, most_evaluations)
        )
        return part

    def round(self) -> "Budget":
        """A part that ends when the patience would, if nothing more were gained."""
        part = self.part()
        part.shorten(self._patience_left, math.inf)
        return part

    def rounds(self) -> Iterator["Budget"]:
        """One `round` after another, for as long as each gains. Without a patience there is only one.

        Annealing gains little until it has cooled, so it must know how long it has.
        """
        while True:
            before = self._tally.last_gain
            yield self.round()
            if math.isinf(self._tally.patience) or self._tally.last_gain == before or self.exhausted:
                return

    def gained(self) -> None:
        """Start the patience afresh."""
        self._tally.last_gain = self.seconds

    @property
    def _patience_left(self) -> float:
        return self._tally.last_gain + self._tally.patience - self.seconds

    def shorten(self, seconds: float, evaluations: float) -> None:
        """Lower the limits so that at most these seconds and evaluations are left."""
        whole = evaluations if math.isinf(evaluations) else math.ceil(evaluations)
        self._until_seconds = min(self._until_seconds, self.seconds + seconds)
        self._until_spent = min(self._until_spent, self.spent + whole)

    def spend(self, evaluations: int) -> None:
        self._tally.spent += evaluations

    def cancel(self) -> None:
        self._tally.cancelled = True

    @property
    def cancelled(self) -> bool:
        """Whether Ctrl-C was pressed or the caller's event was set. Clearing the event does not undo it."""
        tally = self._tally
        if tally.stop is not None and tally.stop.is_set():
            tally.cancelled = True
        return tally.cancelled

    def is_set(self) -> bool:
        """The same as `cancelled`. It lets this budget be the `stop` event of a separate one."""
        return self.cancelled

    @property
    def seconds(self) -> float:
        """The seconds since the whole budget began."""
        return now() - self._tally.began

    @property
    def spent(self) -> int:
        """The evaluations since the whole budget began."""
        return self._tally.spent

    @property
    def time_limit(self) -> float:
        return self._until_seconds - self._from_seconds

    @property
    def evaluations(self) -> float:
        return self._until_spent - self._from_spent

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._until_seconds - self.seconds)

    @property
    def evaluations_left(self) -> float:
        return max(0, self._until_spent - self.spent)

    @property
    def exhausted(self) -> bool:
        until = min(self._until_seconds, self._tally.last_gain + self._tally.patience)
        return self.cancelled or self.spent >= self._until_spent or self.seconds >= until

    @property
    def share(self) -> float:
        """How much is used, from 0 to 1, of whichever limit is nearer."""
        if self.exhausted:
            return 1.0
        by_time = (self.seconds - self._from_seconds) / self.time_limit
        return min(1.0, max(by_time, (self.spent - self._from_spent) / self.evaluations))

    @contextmanager
    def heeding_ctrl_c(self) -> Iterator[None]:
        """Ctrl-C cancels the budget, also in a callback from compiled code, where Python would drop it."""
        usual, gets_signals = sys.unraisablehook, threading.current_thread() is threading.main_thread()
        takes_over = gets_signals and signal.getsignal(signal.SIGINT) is signal.default_int_handler

        def interrupt(*details: Any) -> None:
            self.cancel()  # Cancel first, so that the clean-up code on the way out sees it.
            raise KeyboardInterrupt

        def heed(dropped: Any) -> None:
            if issubclass(dropped.exc_type, KeyboardInterrupt):
                self.cancel()
            else:
                usual(dropped)

        try:
            if gets_signals:
                sys.unraisablehook = heed
            if takes_over:
                signal.signal(signal.SIGINT, interrupt)
            yield
        except KeyboardInterrupt:
            self.cancel()
        finally:
            if gets_signals:
                sys.unraisablehook = usual
            if takes_over:
                signal.signal(signal.SIGINT, signal.default_int_handler)
