"""Adds buffers, outages, breakdowns and teams with response times to a small random line."""

from decimal import Decimal
from random import Random

from linesim.scenario.policies import POLICIES
from linesim.study.validate.plants import Draft, random_buffer


def disturbed(rng: Random, line: Draft, tick: Decimal) -> Draft:
    """The line with all of those, mostly. Some lines get only a few, to test the engines' simpler cases."""
    everything, cycle = rng.random() < 0.8, int(line["cycle_time"] / tick)
    stations = [{"name": f"S{number}"} | station for number, station in enumerate(line["stations"], 1)]
    names, changes = [station["name"] for station in stations], Draft(stations=stations)

    def wanted() -> bool:
        return everything or rng.random() < 0.4

    def time() -> Decimal:
        return rng.choice([0, 1, cycle, 2 * cycle, rng.randint(1, cycle), rng.randint(1, 6 * cycle)]) * tick

    def outage() -> Draft:
        return {
            "station": rng.choice(names),
            "position": rng.randint(1, len(line["sequence"])),
            "lasts": time(),
        }

    def team() -> Draft:
        zone = {"stations": rng.sample(names, rng.randint(1, len(names)))} if rng.random() < 0.7 else {}
        return {"count": rng.choice([0, 1, 1, 1, 2]), "response": rng.choice([0, tick, time()]), **zone}

    if wanted():
        for station in rng.sample(stations[:-1], min(rng.choice([1, 1, 2, 3, 6]), len(stations) - 1)):
            station["buffer"] = random_buffer(rng)
    if wanted():
        changes["outages"] = [outage() for _ in range(rng.choice([1, 1, 2, 4, 8]))]
    if rng.random() < 0.2:
        for station in rng.sample(stations, rng.randint(1, len(stations))):
            station["breakdowns"] = {"every": rng.choice([1, 3, 10]) * cycle * tick, "lasts": time() or tick}
    if POLICIES[line["policy"]].pooled and wanted():
        changes["utility_workers"] = [team() for _ in range(rng.randint(1, 3))]
    return line | changes
