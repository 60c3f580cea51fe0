"""Seeded scenarios that are small enough to enumerate."""

from itertools import permutations

import numpy as np

from linesim import load
from linesim.evaluator.one_sequence import measure
from linesim.scenario.breaches import rank_of
from linesim.scenario.policies import POLICIES


def small_models(rng, units):
    demand = np.bincount([rng.randrange(4) for _ in range(units)], minlength=4).tolist()
    return [{"name": name, "demand": count} for name, count in zip("ABCD", demand, strict=True)]


def small_line(rng, policy, layout, units=6):
    """Walks, crews, tasks, decimals, and windows both shorter and longer than the cycle."""
    end_at_start = rng.random() < 0.3
    windows = [rng.choice([9, 10, 12, 13.5, 16] + ([] if end_at_start else [19])) for _ in range(3)]
    models = small_models(rng, units)
    for model in models:
        model["times"] = [[rng.choice([0, 2, 4.5, 7, 8]), rng.randint(0, 8)] for _ in windows]
        model["utility_times"] = [[rng.randint(0, 4), rng.randint(1, 5)] for _ in windows]
    return {
        "cycle_time": 10,
        "policy": policy,
        "layout": layout,
        "end_at_start": end_at_start,
        "stations": [{"window": w, "walk": rng.randint(0, 2), "workers": rng.randint(1, 3)} for w in windows],
        "models": models,
    }


def with_rules(rng, scenario, kinds=("soft", "hard", "flexible"), strictness=0.2):
    """Adds spacing rules of these kinds and paint; each other constraint has the chance `strictness`."""
    models = scenario["models"]
    sequence = [model["name"] for model in models for _ in range(model["demand"])]
    rng.shuffle(sequence)
    for model in models:
        model["options"] = [kind for kind in kinds if rng.random() < (0.3 if kind == "hard" else 0.6)]
        model["color"] = rng.choice(["red", "blue", "white"])
        if rng.random() < strictness:
            model["earliest"] = rng.randint(1, 3)
        if rng.random() < strictness:
            model["latest"] = rng.randint(3, len(sequence))
    spacing = []
    for kind in kinds:
        for _ in range(1 if kind == "hard" else 2):
            at_most = rng.choice([1, 1, 2] if kind == "hard" else [0, 1, 1, 1, 2])
            rule = {
                "option": kind,
                "kind": kind,
                "at_most": at_most,
                "in": at_most + rng.choice([1, 1, 2, 7]),
            }
            if kind == "flexible" and len(spacing) % 2 == len(sequence) % 2:
                rule |= {"offset": rule["in"] * 2 / 5, "busy": 0.7 + at_most}
            spacing.append(rule | {"weight": rng.choice([1, 0.3, 10]), "station": rng.randint(1, 3)})
    paint = {
        "batch_limit": rng.choice([1, 2, 2, 3, 9]),
        "on_limit": rng.choice(["change", "purge"]),
        "carry_over": rng.random() < 0.7,
    }
    rules = {
        "spacing": spacing,
        "paint": paint,
        "previous": rng.choices("ABCD", k=rng.randint(0, 4)),
        "keep_mix": rng.random() < strictness,
        "frozen": rng.randint(1, 3) if rng.random() < strictness else 0,
    }
    return scenario | {"rules": rules, "sequence": sequence}


def every_order(scenario):
    units = np.repeat(np.arange(len(scenario.models)), scenario.demand).tolist()
    head = () if scenario.given is None else tuple(scenario.given[: scenario.rules.frozen].tolist())
    return [
        np.array(order, np.int32) for order in sorted(set(permutations(units))) if order[: len(head)] == head
    ]


def best_rank(scenario):
    """The broken constraints and each level of the objective, for the best of all sequences."""
    return min(rank_of(scenario, measure(scenario, order)) for order in every_order(scenario))


CONDITIONS = ("roof", "not roof", "Van", "roof and not Van", 'red or "tow bar"', "not (Car or red)")


def small_plant(rng, policy, units=6, stations=4):
    """Work by option on stations that share stretches, with an order list."""
    names = [f"S{number}" for number in range(stations)]
    line = [{"name": name, "window": rng.choice([10, 12, 15]), "walk": rng.randint(0, 2)} for name in names]
    work = []
    for index, station in enumerate(line):
        station["workers"], turns = rng.choice([1, 1, 2]), rng.choice([1, 1, 2, 3])
        station |= {"turns": turns, "window": station["window"] + 9 * (turns - 1)}
        if index and rng.random() < 0.4:
            station["beside"] = rng.choice(names[:index])
        elif index and rng.random() < 0.5:
            station["reach"] = rng.choice([1, 2.5, 8])
        for when in (None, *rng.sample(CONDITIONS, 2)):
            time = turns * (rng.choice([0, 2, 3.5, 6]) if when else rng.choice([5, 7]))
            work.append(
                {"station": station["name"], "time": time, "utility_time": rng.randint(1, 3), "when": when}
            )
    orders = [
        {
            "number": f"0{number}",
            "model": rng.choice(["Car", "Van"]),
            "color": rng.choice(["red", "white"]),
            "options": [option for option in ("roof", "tow bar") if rng.random() < 0.5],
        }
        for number in range(units)
    ]
    keys = {"stations": line, "models": [{"name": "Car"}, {"name": "Van"}], "work": work, "orders": orders}
    return {
        "cycle_time": 10,
        "policy": policy,
        **keys,
        **({"utility_workers": 1} if policy == "andon" else {}),
    }


def with_order_rules(rng, plant, strictness=0.3):
    """The rules that cost, and an objective of them all; each constraint has the chance `strictness`."""

    def when():
        return rng.choice(CONDITIONS)

    sequence = [order["number"] for order in plant["orders"]]
    rng.shuffle(sequence)
    rules = {
        "level": [{"when": when(), "weight": rng.choice([1, 2.5])} for _ in range(2)],
        "changeovers": [{"from": when(), "to": when(), "cost": rng.randint(1, 9)} for _ in range(2)],
        "spacing": [{"when": when(), "at_most": 1, "in": 3}],
        "keep_mix": rng.choice(["models", "models", True]) if rng.random() < strictness else False,
        "max_ahead": rng.randint(0, 3) if rng.random() < strictness else None,
        "frozen": rng.randint(1, 2) if rng.random() < strictness else 0,
        "previous": rng.choices(["Car", "Van"], k=rng.randint(0, 2)),
    }
    if rng.random() < strictness:
        rules["changeovers"].append({"from": when(), "to": when()})
    metrics = [POLICIES[plant["policy"]].objective, "usage_deviation", "changeover_cost", "displacement"]
    metrics += ["spacing_excess", "mix_deviation"]
    rng.shuffle(metrics)
    objective = rng.choice([metrics[:2], dict.fromkeys(metrics, 1.5), metrics[0]])
    return plant | {"rules": rules, "sequence": sequence, "objective": objective}


def with_halts(rng, plant):
    """Buffers where they can be, outages, and teams in place of a number of utility workers."""
    stations = [
        dict(station, name=station.get("name", f"S{k}")) for k, station in enumerate(plant["stations"], 1)
    ]
    names, units = [station["name"] for station in stations], load(plant).units
    for k, station in enumerate(stations[:-1]):
        if rng.random() < 0.5 and not any(later.keys() & {"beside", "reach"} for later in stations[k + 1 :]):
            station["buffer"] = {"capacity": (most := rng.randint(1, 3)), "stock": rng.randint(0, most)}
    outages = [
        {"station": rng.choice(names), "position": rng.randint(1, units), "lasts": rng.randint(1, 25)}
        for _ in range(rng.randint(0, 2))
    ]
    teams = [
        {"count": rng.randint(0, 2), "stations": rng.sample(names, rng.randint(1, len(names)))}
        | {"response": rng.choice([0, 0, 1, 4])}
        for _ in range(rng.randint(1, 2))
    ]
    return plant | {"stations": stations, "outages": outages, "utility_workers": teams}
