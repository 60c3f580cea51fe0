"""The values that tune the default search."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class SearchParameters:
    """The default search's tuning values. Stages read them from `Problem.parameters`.

    A *share* is a fraction of the budget that is left when the step begins. *Work* is an estimate in
    nanoseconds, which does not depend on the machine, so that a search repeats. A *step* is a typical rise in
    a cost. A *temperature scale* multiplies the number of uphill moves, and 1 is the usual number.
    """

    skip: frozenset[str] = frozenset()
    """The names of the stages to leave out."""

    # Enumeration
    enumeration_work_per_second: float = 0.3e9
    """All sequences are scored if that takes no more work than this for each second of the time limit."""
    enumeration_seconds: float = 5
    """A longer time limit, or none, counts as this many seconds there."""

    # The stages that prove
    short_annealing_share: float = 0.04
    """For the annealing that gives the proofs a cost to beat."""
    short_annealing_evaluations_per_unit: int = 2_000
    """A further limit on that annealing."""
    programme_share: float = 0.5
    """For the dynamic programme, where it can prove the optimum."""
    programme_share_near_proof: float = 0.9
    """What that share grows to once a proof is likely."""
    programme_near_proof: float = 0.8
    """A proof is likely once the bound has reached this fraction of the best cost."""
    programme_share_for_bound: float = 0.2
    """For the dynamic programme, where it solves only a relaxation."""
    lagrangian_share: float = 0.15
    """For the Lagrangian bound."""
    lagrangian_first_seconds: float = 2.0
    """A short search needs its time for the sequence, so the bound gets less of this many seconds."""
    lagrangian_share_of_first_seconds: float = 0.01
    """What the bound gets of those seconds."""

    # Annealing runs
    first_run_share: float = 0.04
    """A short first run ends easy instances at once, and leaves a good sequence for an early Ctrl-C."""
    run_length: int = 10_000
    """The most evaluations of a run, per job and pair of units. Beyond it, several runs beat a longer one."""
    restart_run_length: int = 350
    """The same for a term that `needs_restarts`."""
    fresh_run_length: int = 50
    """The same where each run begins again from the start."""
    run_growth: float = 1.1
    """In those two cases, each run is this many times as long as the one before."""
    guided_run_interval: int = 3
    """Of so many fresh runs, one first anneals on smoother costs, such as the excess of spacing windows."""
    guided_run_share: float = 0.6
    """How much of that run the smoother costs get."""
    tier_shares: tuple[float, ...] = (0.03, 0.09, 0.75)
    """For the ever longer runs of sliding chains on a tier that is not the last."""
    polishing_temperature_scale: float = 0.1
    """It keeps a run near a good start, where it has too few moves to find its way back."""
    slow_score_seconds: float = 0.05
    """If an exact score takes longer than this, a run leaves time for one at its end."""

    # One annealing run
    slice_work: int = 8_000_000
    """The work of a chain between two updates of the temperature."""
    fewest_slices: int = 60
    """A short run has shorter slices, so that there are at least this many."""
    slices_per_adaptation: int = 8
    """After so many slices, each class of move gets a new share of the time."""
    most_units_for_far_moves: int = 100
    """Up to this length, a term that `needs_restarts` gets mostly swaps and shifts over any distance."""
    shortest_stretch: int = 250
    """With this many positions for each, the chains share one sequence and each works on a stretch of it."""
    costly_position_weight: int = 30
    """When the stretches are cut, a position with a cost counts as this many more."""
    work_between_scores: int = 40
    """Between two exact scores of its best sequence, a run works this many times as long as one takes."""
    slow_score_work: int = 100_000_000
    """If an exact score takes more work than this, only the best chain's result is scored after a run."""

    # The temperature
    most_uphill_share: float = 0.15
    """At most this fraction of the moves should go uphill."""
    freezing_from: float = 0.9
    """The point in a run at which a term's `UphillMoves.near_the_end` applies."""
    uphill_reduction: float = 300
    """At the very end of a run, uphill moves are this many times rarer than at its start."""
    count_temperatures: tuple[float, float] = (0.16, 0.065)
    """The first and last temperature of sliding chains, in steps."""
    count_temperatures_under_paint: tuple[float, float] = (0.55, 0.11)
    """The same where purges rank higher. Whole runs of colour must move then, which takes larger rises."""

    # Surrogates for coupled stations
    surrogate_trial_share: float = 0.08
    """For the trial of each surrogate."""
    surrogate_table_share: float = 0.3
    """The most that filling a surrogate's table may take."""
    fewest_scores_for_trials: int = 12
    """With time for fewer exact scores than this, one surrogate is taken without trials."""
    untried_forced_share: float = 0.5
    """The weight that the policy `forced` has in that surrogate."""
    most_work_for_polishing: int = 1_500_000
    """Polishing follows the surrogates if an exact score takes no more work than this."""
    surrogate_share_of_time: float = 0.4
    """What the surrogates get before polishing, under a time limit alone."""
    surrogate_share_of_evaluations: float = 0.995
    """The same under a limit on evaluations, since those of polishing are far slower."""

    # Lines that halt
    long_line_operations: int = 2_000
    """A line is long if so many operations are done while one unit passes it. Exact prices are slow there."""
    long_halting_sequence: int = 200
    """From this many units on, they are also slow on any line that needs the evaluator's event loop."""
    overload_share_on_long_line: float = 0.35
    """For annealing on overload in place of stoppage, on a long line."""
    overload_share_on_short_line: float = 0.1
    """The same on other lines."""
    segment_rounds: int = 3
    """How often the stations that stop each segment are chosen anew."""
    segment_temperature_scale: float = 0.3
    """That of the first round. Later rounds have a half of it, a third, and so on."""
    prefilter_weight: float = 0.3
    """The weight that overload keeps in those rounds, where it filters the moves before stops are priced."""
    largest_stoppage_gain: float = 1.0
    """The filter assumes that a move saves at most this many steps of stoppage."""
    criticality_exponent: int = 6
    """A segment's weight is its stoppage over that of the worst segment, raised to this power."""
    least_criticality: float = 0.02
    """A segment of less weight is left out."""
    most_segments_weighed: int = 32
    """With more segments than this, all get the same weight."""
    least_station_overload: float = 0.0025
    """A station's stops are priced if it has more than this fraction of its segment's overload."""

    # Random times
    nominal_share: float = 0.1
    """For the search on the nominal times, which gives the start."""
    nominal_evaluations_per_unit: int = 2_000
    """That search's own limit, under a limit on evaluations."""
    slow_nominal_evaluations_per_unit: int = 20
    """The same where it must score every move in full."""
    fewest_draws: int = 16
    """If fewer draws fit in memory, the search would fit itself to their luck, and uses a margin instead."""
    most_draws: int = 256
    """The most draws whose mean is annealed on."""
    draws_per_second: float = 25
    """A short time limit allows only this many draws for each of its seconds."""
    evaluations_per_draw: int = 200
    """A limit on evaluations allows one draw for each so many."""
    sampling_rounds: tuple[tuple[float, float, float], ...] = ((1 / 8, 0.35, 0.5), (1, 1, 0.15))
    """For each round on new draws: its fraction of the draws, its share, and its temperature scale."""
    safety_margin: float = 1.3
    """The slack that is taken from each station in place of draws, in standard deviations of its times."""

    # Replanning
    repair_share: float = 0.25
    """For repairing the plan after the holds."""
    free_search_share: float = 0.35
    """For the search that learns how little a sequence can cost."""
    long_replan_units: int = 300
    """From this many free units on, that search has no time to cool from the usual temperature."""
    long_replan_temperature_scale: float = 0.3
    """What it starts with then."""
    least_replan_temperatures: tuple[float, float] = (0.18, 0.08)
    """The least temperature at first and at last, in steps. Most uphill moves are tiny ones in displacement,
    so steering by their number alone would freeze a long sequence."""
    first_displacement_price: float = 0.005
    """The price of moving one unit by one position, in steps."""
    highest_displacement_price: float = 10.0
    """The most that this price rises to."""
    price_rate: float = 25.0
    """How far the price's logarithm would rise or fall over the whole stage."""
    slow_price_rate: float = 2.0
    """The same below the first price, since units that a low price lets drift come back only slowly."""
    slow_price_until: float = 0.8
    """The point in the stage from which time is too short for the slow rate."""
    largest_displacement_gain: float = 100
    """One move is assumed to win back at most this many positions."""
    work_between_price_updates: int = 8
    """Each update takes an exact score. Between two, the search works this many times as long as that."""
