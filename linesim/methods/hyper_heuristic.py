"""The overload paper's scatter search over chains of priority rules."""

from collections.abc import Iterable

import numpy as np

from linesim.common.arrays import Ints
from linesim.methods.construction import score_and_keep
from linesim.methods.neighbourhoods import rows_per_batch
from linesim.methods.priority_rules import RULES, Chains, Decoder
from linesim.search.problem import Problem

Elite = dict[float, Chains]
"""Chains of rules by their cost, best first. No two have the same cost, as the paper demands."""


def search(problem: Problem, *, regeneration: str, replaced: float, diversifications: int) -> None:
    decoder = Decoder(problem)
    length = problem.scenario.units - problem.scenario.rules.frozen
    static = np.repeat(np.arange(1, RULES + 1, dtype=np.uint8)[:, None], length, axis=1)
    _scored(decoder, static)
    elite = _scored(decoder, problem.rng.integers(1, RULES + 1, (RULES, length), dtype=np.uint8))
    while True:
        sons = _scored(decoder, sons_of(static, _chains(elite), frequent=True))
        before, elite = [*elite, np.inf], regenerated(elite, sons, regeneration, replaced)
        if [*elite, np.inf] < before:
            continue
        if diversifications == 0:
            return
        diversifications -= 1
        kept = dict(list(elite.items())[: RULES // 2])
        rare = sons_of(static, _chains(elite), frequent=False)
        elite = _best(_scored(decoder, least_alike(rare, _chains(kept), RULES - len(kept))) | kept)


def sons_of(static: Chains, dynamic: Chains, *, frequent: bool) -> Chains:
    """A son for each pair of chains.

    At each position it takes the parent's rule that is more `frequent` in the dynamic set, or the rarer one.
    """
    frequency = np.stack([(dynamic == rule).sum(axis=0, dtype=np.int8) for rule in range(RULES + 1)])
    chains = np.concatenate([dynamic, static])
    preference = np.take_along_axis(frequency if frequent else -frequency, chains, axis=0)
    sons = (
        np.where(preference[first] >= preference[first + 1 :], chains[first], chains[first + 1 :])
        for first in range(len(chains) - 1)
    )
    return np.array(list({son.tobytes(): son for family in sons for son in family}.values()))


def regenerated(elite: Elite, sons: Elite, regeneration: str, replaced: float) -> Elite:
    """The next dynamic set, by one of the paper's three ways of regeneration."""
    if regeneration == "1":
        return _best(sons | elite)
    if regeneration == "2":
        return sons
    kept = dict(list(elite.items())[: RULES - round(replaced * RULES)])
    newcomers = [(cost, son) for cost, son in sons.items() if cost not in kept]
    return _best(kept | dict(newcomers[: RULES - len(kept)]))


def least_alike(pool: Chains, members: Chains, wanted: int) -> Chains:
    """Pick chains one by one, each the least like its nearest among the members and the earlier picks."""

    def coincidences(chains: Iterable[Chains]) -> Ints:
        return np.max([np.count_nonzero(pool == chain, axis=1) for chain in chains], axis=0)

    nearest, chosen = coincidences(members), []
    for _ in range(wanted):
        chosen.append(pool[nearest.argmin()])
        nearest = np.maximum(nearest, coincidences(chosen[-1:]))
    return np.array(chosen)


def _scored(decoder: Decoder, chains: Chains) -> Elite:
    problem, found = decoder.problem, Elite()
    rows = min(decoder.chains_per_slice, rows_per_batch(problem.scenario.units))
    for first in range(0, len(chains), rows):
        some = chains[first : first + rows]
        sequences = decoder.sequences(some)
        costs = (
            problem.score_many(sequences).tolist()
            if len(some) > 1
            else [score_and_keep(problem, sequences[0])]
        )
        found = _best(dict(zip(costs, some, strict=True)) | found)
    return found


def _best(chains: Elite) -> Elite:
    return {cost: chains[cost] for cost in sorted(chains)[:RULES]}


def _chains(elite: Elite) -> Chains:
    return np.array(list(elite.values()))
