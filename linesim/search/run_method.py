"""Runs any method: it checks the arguments, finds the simple bounds and proofs, and builds the result."""

import math
from collections.abc import Callable, Mapping
from contextlib import nullcontext, suppress
from typing import Any

from linesim.common.arguments import Progress, Stop, checked_progress, checked_seed, job_count, whole_number
from linesim.common.arrays import Indices, Ints
from linesim.common.budget import Budget, Exhausted
from linesim.common.errors import ScenarioError, argument, shown, suggest
from linesim.evaluator.one_sequence import can_evaluate, check_evaluable
from linesim.results.evaluation import Result, per_level
from linesim.scenario.breaches import broken_rules, rank_of
from linesim.scenario.checked_rules import counts_displacement
from linesim.scenario.rule_measures import sequence_metrics
from linesim.scenario.scenario import Scenario
from linesim.scenario.throughput import throughput
from linesim.search.bounds.claimed import lower_bound
from linesim.search.clash import may_clash, prove_clash
from linesim.search.enumeration import count_sequences
from linesim.search.infeasible import impossible
from linesim.search.method import Method, method_named
from linesim.search.problem import Problem
from linesim.search.scoring import GRACE

MOST_REPLICATIONS = 100_000
# With no feasible sequence to find, the search only looks for a presentable one.
EVALUATIONS_WHEN_IMPOSSIBLE = 500_000
SECONDS_WHEN_IMPOSSIBLE = 0.3
ENGINES = ("evaluator", "simulator")


def optimize(
    scenario: Scenario,
    *,
    method: str = "default",
    engine: str | None = None,
    time_limit: float | None = None,
    patience: float | None = None,
    evaluations: int | None = None,
    jobs: int | None = None,
    seed: int = 0,
    replications: int | None = None,
    parameters: Mapping[str, Any] | None = None,
    progress: Progress | None = None,
    stop: Stop | None = None,
    near: tuple[Ints, float] | None = None,
) -> Result:
    """The best sequence found. Ctrl-C or `stop` ends the search with the best so far.

    With `near`, a plan's places and a tolerance in percent, it is the nearest that is good enough instead.
    """
    if replications is not None:
        replications = whole_number(replications, "replications", 1, MOST_REPLICATIONS)
    engine = _engine(scenario, engine)
    chosen = method_named(method)
    chosen.check(method, scenario, engine, can_evaluate(scenario))
    if replications and (chosen.needs_evaluator or not scenario.varies):
        mend = "Use the default method, on a scenario with `variability: {cv: 0.05}` or the like."
        cause = (
            f"the method {method} knows only nominal times" if scenario.varies else "the times do not vary"
        )
        raise ScenarioError(f"replications are asked for, but {cause}", mend)
    scenario = with_baseline(scenario)
    run, settings = chosen.function(), chosen.settings(method, parameters or {})

    budget = Budget.checked(time_limit, evaluations, stop, patience)
    problem = Problem(
        scenario,
        budget,
        engine=engine,
        seed=checked_seed(seed),
        jobs=job_count(jobs),
        replications=replications,
        progress=checked_progress(progress),
    )
    if near:
        from linesim.search.nearest import Nearest

        problem, run, settings = Nearest(problem, *near), Nearest.search, {}
    # Until the start is scored there is no result to keep, so Ctrl-C simply ends the call.
    problem.rank(problem.start)
    first_score = problem.line_metrics.seconds
    if replications:
        # Leave time to score the result on fresh draws.
        budget.shorten(budget.seconds_left - first_score, math.inf)
    with budget.heeding_ctrl_c(), suppress(Exhausted):
        _search(problem, method, chosen, lambda: run(problem, **settings))
    if math.isinf(problem.best_rank[0]):
        problem.offer(problem.start)
    return _result(problem, method, first_score)


def with_baseline(scenario: Scenario) -> Scenario:
    """The scenario with a sequence to count displacement from, if it needs one. The order list may serve."""
    if scenario.rules.places is not None or not counts_displacement(scenario.spec):
        return scenario
    if not scenario.orders:
        mend = f"Add `sequence: [...]`, or pass {argument('sequence', ...)}."
        raise scenario.document.error(
            ("sequence",), "a rule or the objective needs a baseline to count displacement from", mend
        )
    return scenario.replace(sequence=[order.number for order in scenario.orders])


def _search(problem: Problem, name: str, method: Method, run: Callable[[], Indices | None]) -> None:
    scenario, budget = problem.scenario, problem.budget
    if method.keeps_start:
        problem.offer(problem.start)
    problem.raise_bound(lower_bound(scenario, random_times=bool(problem.replications)))
    for proof in impossible(scenario):
        problem.prove_infeasible(proof)
    if problem.proofs:
        problem.clash_sought = True
        budget.shorten(SECONDS_WHEN_IMPOSSIBLE, EVALUATIONS_WHEN_IMPOSSIBLE)
    if count_sequences(problem.start[scenario.rules.frozen :]) == 1:
        problem.offer(problem.start)
        problem.settle()
    elif not problem.solved:
        with suppress(Exhausted), nullcontext() if method.has_stages else problem.stage(name):
            if (sequence := run()) is not None:
                problem.offer(sequence)
    if may_clash(problem):
        with problem.stage("infeasibility-proof"):
            prove_clash(problem, share=1)


def _result(problem: Problem, method: str, first_score: float) -> Result:
    scenario, sequence, intervals = problem.scenario, problem.answer[0], None
    if count := problem.replications:
        from linesim.engines.replicate import replicate

        # Use draws that the search has not seen, since it has fitted itself to the others.
        first = count
        if problem.budget.cancelled and first_score > GRACE:
            count = max(min(count, 2), int(count * GRACE / first_score))
        fresh = replicate(scenario, sequence, count, seed=problem.seed, first=first, jobs=problem.jobs)
        metrics, intervals = sequence_metrics(scenario, sequence) | fresh.means, fresh.intervals
    else:
        metrics = problem.line_metrics(sequence) | sequence_metrics(scenario, sequence)
    broken, *values = rank_of(scenario, metrics)
    if broken:
        status = "infeasible" if problem.proofs else "unknown"
    else:
        status = "optimal" if problem.meets_bound(values) and not problem.replications else "feasible"
    bound = tuple(values) if status == "optimal" else problem.shown_bound
    gaps = ((value - least) / value for value, least in zip(values, bound, strict=True) if value > least)
    return Result(
        sequence=scenario.names(sequence),
        metrics=metrics | throughput(scenario, metrics),
        objective=per_level(tuple(values)),
        intervals=intervals,
        scenario=scenario,
        order=sequence,
        lower_bound=per_level(bound),
        gap=next(gaps, 0.0),
        status=status,
        method=method,
        evaluations=int(problem.budget.spent),
        seconds=round(problem.budget.seconds, 3),
        seed=problem.seed,
        interrupted=problem.budget.cancelled,
        replications=count,
        reasons=[*problem.proofs, *broken_rules(scenario, sequence)] if broken else [],
        history=problem.history,
        stages=problem.stages,
    )


def _engine(scenario: Scenario, engine: str | None) -> str:
    if engine is None:
        return "evaluator" if can_evaluate(scenario) else "simulator"
    if engine not in ENGINES:
        raise ScenarioError(f"there is no engine {shown(engine)}", suggest(engine, ENGINES))
    if engine == "evaluator":
        check_evaluable(scenario)
    return engine
