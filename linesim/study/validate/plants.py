"""Adds a plant's features to a small random line: stations side by side, an order list, and rules."""

from decimal import Decimal
from random import Random
from typing import Any

from linesim.common.registry import resolved
from linesim.scenario.checked_rules import needs_baseline
from linesim.scenario.conditions import quoted
from linesim.scenario.policies import POLICIES
from linesim.scenario.rule_keys import RULE_KEYS

Draft = dict[str, Any]
OPTIONS = ("roof", "hitch", "tow bar")
COLORS = ("red", "white")


def as_plant(rng: Random, line: Draft, tick: Decimal) -> Draft:
    """Every time of `line` is a multiple of `tick`, and so is every new one."""
    separate = line["layout"] == "separate" or POLICIES[line["policy"]].takes_over
    plant: Draft = line | {"layout": "separate" if separate or rng.random() < 0.5 else "overlapping"}
    plant["stations"] = _stations(rng, plant, tick)
    plant["models"] = [
        model | {"color": rng.choice(COLORS), "options": rng.sample(OPTIONS, rng.choice([0, 0, 1]))}
        for model in line["models"]
    ]
    if rng.random() < 0.7:
        plant["orders"] = [_order(rng, f"N{n}", model) for n, model in enumerate(line["sequence"], 1)]
        plant["sequence"] = _shuffled(rng, [order["number"] for order in plant["orders"]])
    models = [model["name"] for model in line["models"]]
    names = [*OPTIONS, *COLORS, *models]
    plant["work"] = [_task(rng, plant, tick, names) for _ in range(rng.choice([0, 2, 4, 8]))]
    plant["rules"] = _rules(rng, names, models)
    if needs_baseline(plant["rules"], ()):
        plant["baseline"] = _shuffled(rng, plant["sequence"])
    return plant


def random_buffer(rng: Random) -> Draft:
    capacity = rng.choice([1, 1, 2, 3, 4])
    return {"capacity": capacity, "stock": rng.choice([0, capacity, rng.randint(0, capacity)])}


def _stations(rng: Random, plant: Draft, tick: Decimal) -> list[Draft]:
    cycle, stations, segment = int(plant["cycle_time"] / tick), list[Draft](), list[Draft]()
    for number, plain in enumerate(plant["stations"], 1):
        station = {"name": f"S{number}"} | plain
        if plant["layout"] == "separate":
            if segment and rng.random() < 0.35:
                station["beside"] = rng.choice(segment)["name"]
            elif segment and rng.random() < 0.5:
                station["reach"] = rng.randint(1, int(segment[0]["window"] / tick)) * tick
            if not plant["end_at_start"] and rng.random() < 0.4:
                station["turns"] = turns = rng.choice([2, 2, 3, 5])
                station["walk"] += rng.randint(0, (turns - 1) * cycle) * tick
        stations.append(station)
        segment.append(station)
        if number < len(plant["stations"]) and rng.random() < 0.2:
            station["buffer"] = random_buffer(rng)
        if "buffer" in station:
            segment.clear()
    # Only now, so that a station may be both beside another and reach upstream as far as that one.
    reaches = {station["name"]: station["reach"] for station in stations if "reach" in station}
    for station in stations:
        if station.get("beside") in reaches and rng.random() < 0.5:
            station["reach"] = reaches[station["beside"]]
    return stations


def _order(rng: Random, number: str, model: str) -> Draft:
    order = {"number": number, "model": model, "options": rng.sample(OPTIONS, rng.randint(0, 2))}
    return order | ({"color": rng.choice(COLORS)} if rng.random() < 0.5 else {})


def _task(rng: Random, plant: Draft, tick: Decimal, names: list[str]) -> Draft:
    station = rng.choice(plant["stations"])
    time = rng.randint(0, int(plant["cycle_time"] / tick) * station.get("turns", 1) // 2 + 1)
    # A takeover must fit the window, which the model's own utility time may fill.
    helped = rng.choice([0, 0, 0, 1] if POLICIES[plant["policy"]].takes_over else [time, time // 2, 2 * time])
    task = {"station": station["name"], "time": time * tick, "utility_time": helped * tick}
    return task | ({"when": _condition(rng, names)} if rng.random() < 0.85 else {})


def _rules(rng: Random, names: list[str], models: list[str]) -> Draft:
    """About half of the keys that can draw a value of their own."""
    rules: Draft = {"previous": rng.choices(models, k=rng.randint(1, 3))}
    for key in RULE_KEYS.values():
        if key.draw:
            rules[key.name] = resolved(key.draw)(rng, lambda: _condition(rng, names))
    return {key: rule for key, rule in rules.items() if rng.random() < 0.5}


def _condition(rng: Random, names: list[str], depth: int = 2) -> str:
    if not depth or rng.random() < 0.4:
        return quoted(rng.choice(names))
    form = rng.choice(["not {}", "{} and {}", "{} or {}", "({} or {})", "not ({} and {})"])
    return form.format(*(_condition(rng, names, depth - 1) for _ in range(2)))


def _shuffled(rng: Random, names: list[str]) -> list[str]:
    return rng.sample(names, len(names))
