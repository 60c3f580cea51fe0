"""Puts the events that happen at the same simulated time into a fixed order."""

from simpy import Environment, Event
from simpy.events import NORMAL, EventPriority


class Last(Event):
    """An event that happens after all ordinary events of its instant, and after those of lower rank."""

    def __init__(self, env: Environment, rank: int, delay: float = 0) -> None:
        super().__init__(env)
        self._ok, self._value = True, None  # as SimPy's guide to events has its own subclasses do
        env.schedule(self, EventPriority(NORMAL + 1 + rank), delay)
