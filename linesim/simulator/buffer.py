"""A buffer: a store that one segment's conveyor fills, and the next one's empties."""

from simpy import Environment, Event, Store

from linesim.common.arrays import Ints


class Buffer:
    def __init__(self, env: Environment, station: int, capacity: int, puts: Ints, takes: Ints) -> None:
        """`puts` and `takes` are its columns of the log."""
        self._env = env
        self._store = Store(env, capacity)
        self._puts, self._takes = puts, takes
        self.station = station
        """The one that has it."""

    def put(self, unit: int) -> Event:
        """Happens once there is room."""

        def note(_: Event) -> None:
            self._puts[unit] = self._env.now

        event = self._store.put(unit)
        event.callbacks.append(note)
        return event

    def take(self) -> Event:
        """Happens once there is a unit. The log has whichever came out, so that a mix-up would show."""

        def note(taken: Event) -> None:
            self._takes[taken.value] = self._env.now

        event = self._store.get()
        event.callbacks.append(note)
        return event
