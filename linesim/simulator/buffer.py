"""A buffer: a store that one segment's conveyor fills, and the next one's empties."""

from simpy import Environment, Event, Store

from linesim.common.arrays import Ints


class SimulatedBuffer:
    def __init__(self, env: Environment, station: int, capacity: int, puts: Ints, takes: Ints) -> None:
        """`puts` and `takes` get the time at which each unit goes in and comes out."""
        self._env = env
        self._store = Store(env, capacity)
        self._puts, self._takes = puts, takes
        self.station = station
        """The station that it follows."""

    def put(self, unit: int) -> Event:
        """An event that happens once there is room for the unit."""

        def note(_: Event) -> None:
            self._puts[unit] = self._env.now

        event = self._store.put(unit)
        event.callbacks.append(note)
        return event

    def take(self) -> Event:
        """An event that happens once a unit comes out. That very unit is logged, so a mix-up would show."""

        def note(taken: Event) -> None:
            self._takes[taken.value] = self._env.now

        event = self._store.get()
        event.callbacks.append(note)
        return event
