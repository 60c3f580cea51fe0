"""The method exact: minimise each level of the objective in turn, and prove it."""

import math
from fractions import Fraction

from ortools.sat.python import cp_model

from linesim.methods.decomposition import MOST_SEQUENCES, MOST_UNITS, prove_by_decomposition
from linesim.search.default import improve
from linesim.search.enumeration import all_sequences, count_sequences
from linesim.search.exact.formulation import ObjectiveLevel, check_supported, formulate, unmodelled
from linesim.search.exact.placement import Placement
from linesim.search.exact.solver import run_solver
from linesim.search.problem import TOLERANCE, Problem

SHARE_FOR_SEARCH = 0.2
SHARE_FOR_DECOMPOSITION = 0.8
SHARE_FOR_COMPLETING_HINT = 0.25


def solve(problem: Problem, hint: bool = True) -> None:
    """The solver starts from the best sequence so far. With `hint`, the default search goes first."""
    if (unmodelled(problem.scenario) or not problem.accepts_bounds) and _is_short(problem):
        return _score_all(problem, hint)
    check_supported(problem.scenario)
    if hint and not problem.scores_in_batches:
        prove_by_decomposition(problem, problem.budget.part(SHARE_FOR_DECOMPOSITION))
    if hint or problem.proofs:
        improve(problem, share=1.0 if problem.proofs else SHARE_FOR_SEARCH)
    if problem.proofs or problem.solved:
        return
    with problem.stage("cp-sat"):
        placement = Placement(problem.scenario, lambda: problem.charge(0))
        for rank, level in enumerate(formulate(placement)):
            if not _minimise(placement, problem, rank, level):
                return
            _keep_to_best(placement, problem, rank, level)


def _is_short(problem: Problem) -> bool:
    free = problem.start[problem.scenario.rules.frozen :]
    return len(problem.start) <= MOST_UNITS and count_sequences(free) <= MOST_SEQUENCES


def _score_all(problem: Problem, hint: bool) -> None:
    """Prove the optimum by enumeration, which needs no model."""
    if hint:
        improve(problem, share=SHARE_FOR_SEARCH)
    if not problem.solved:
        with problem.stage("enumeration"):
            problem.score_many(all_sequences(problem.start, problem.scenario.rules.frozen))
            problem.settle()


def _minimise(placement: Placement, problem: Problem, rank: int, level: ObjectiveLevel) -> bool:
    """Minimise one level of the objective, and say whether the best sequence is proved optimal at it."""
    model = placement.model

    def proved() -> bool:
        return problem.best_rank[0] == 0 and problem.open_level != rank

    def raise_bound(amount: float) -> None:
        if amount > 0:
            # Once sequences that were scored are left out of the model, its bound is only that of the rest.
            best = problem.best_rank[1 + rank] if placement.excludes_some else math.inf
            least = min(best, amount / level.scale)
            problem.raise_bound((*problem.bound[:rank], least, *[0.0] * (len(problem.bound) - rank - 1)))

    model.minimize(level.amount)
    if problem.best_rank[0] == 0 and not proved():
        _keep_to_best(placement, problem, rank, level)
        hint_best(placement, problem)
    while not proved():
        problem.charge(0)
        response = run_solver(placement, problem, on_bound=raise_bound, until=proved)
        if response.status == cp_model.INFEASIBLE:
            if problem.best_rank[0]:
                problem.prove_infeasible(
                    "The exact model proves that no sequence keeps all the rules at once."
                )
                return False
            raise_bound(math.inf)
            break
        raise_bound(response.best_objective_bound)
        if response.status != cp_model.OPTIMAL:
            break
        if not proved():
            # Rounding hides the last digits. Go through the few sequences that the model cannot tell apart.
            model.clear_hints()
            placement.exclude(placement.sequence_in(response.solution))
            _keep_to_best(placement, problem, rank, level)
    return proved()


def _keep_to_best(placement: Placement, problem: Problem, rank: int, level: ObjectiveLevel) -> None:
    """Add the constraint that this level costs no more than in the best sequence."""
    best = Fraction(problem.best_rank[1 + rank] * (1 + TOLERANCE))
    placement.model.add(level.amount <= math.floor(best * level.scale))


def hint_best(placement: Placement, problem: Problem) -> None:
    """Hint the best sequence. CP-SAT uses only a complete hint at once, so a short solve completes it."""
    model = placement.model
    model.clear_hints()
    for row, chosen in zip(placement.stands, problem.best.tolist(), strict=True):
        for each, literal in row.items():
            model.add_hint(literal, each == chosen)
    response = run_solver(
        placement,
        problem,
        share=SHARE_FOR_COMPLETING_HINT,
        fix_variables_to_their_hinted_value=True,
        num_workers=1,
        interleave_search=False,
    )
    if values := list(response.solution):
        model.clear_hints()
        model.proto.solution_hint.vars.extend(range(len(values)))
        model.proto.solution_hint.values.extend(values)
