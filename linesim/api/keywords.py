"""What each keyword of the public functions means. This table gives both the docstrings and the flags.

It imports nothing heavy, because the program reads it to print its help.
"""

import inspect
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])
MOST_SAMPLES, MOST_CASES = 100_000, 10**9


class Keyword(NamedTuple):
    """One keyword of a function, which is also a flag or argument of the command with the same name."""

    meaning: str
    """For the docstring and the help. In the help, another keyword in backticks becomes its flag."""
    metavar: str = ""
    """What the help calls the value."""
    type: Any = str
    """What the command line reads the value as."""
    default: str = ""
    """What holds when it is left out, in words."""
    python: str = ""
    """More for the docstring only."""
    shell: str = ""
    """More for the help only. It may hold `$policies` and `$pooled_policies`, which become their names."""
    least: int | None = None
    most: int | None = None
    spellings: tuple[str, ...] = ()
    """The flag's names without their leading dashes, if they differ from the keyword."""

    def but(self, meaning: str, **others: Any) -> "Keyword":
        """The same kind of value with another meaning, and without this one's default and notes."""
        return self._replace(meaning=meaning, default="", python="", shell="")._replace(**others)


_REPEAT = "May be repeated."
_COUNT, _NUMBER, _TIME = Keyword("", "N", int), Keyword("", "X", float), Keyword("", "TIME", float)
_FILE, _FOLDER = Keyword("", "FILE", Path), Keyword("", "DIR", Path)
_SECONDS = Keyword("", "SECONDS", float, least=0)
_LISTED = "Pass them one by one or in a list. Each is named after its file, or else by its `name`."
_SCENARIO_FILE = _FILE.but(
    "Write the scenario here, as `.yaml`, `.json` or `.xlsx`.", shell="Without this flag it is printed."
)

KEYWORDS = {
    # The scenario, and the keys of it that can be replaced.
    "scenario": Keyword(
        "A scenario file, a table of times, a benchmark file or folder, or `example:NAME`.",
        "SCENARIO",
        Path,
        python="Or a `Scenario`, or anything else that `load` takes.",
    ),
    "scenarios": Keyword("One scenario, or several.", "SCENARIO...", list[Path], python=_LISTED),
    "policy": Keyword("What happens when work does not fit its window.", "NAME", shell="One of $policies."),
    "sequence": Keyword(
        "The sequence to score or to start from: model names or order numbers, or a file of them.",
        "A,B,C|FILE",
        default="the scenario's own",
        python="Or an array of model indices, or a result.",
    ),
    "objective": Keyword(
        "What to minimise: a metric, a mapping from metrics to weights, or a list of either by priority.",
        "TEXT",
        shell="Write those as '{METRIC: 2.3, METRIC: 10}' and '[METRIC, METRIC]'.",
    ),
    "cycle_time": Keyword("The time from one launch to the next.", "TIME"),
    "window": Keyword("The time that a unit spends in reach of a station, for every station.", "TIME"),
    "columns": Keyword(
        "What a table's column holds: model, station, time, demand, ignore and so on.",
        "HEADING=ROLE",
        list[str],
        python='Give them by heading, like `{"Price": "ignore"}`.',
        shell=_REPEAT,
    ),
    "previous": _FILE.but("Yesterday's `result.json` or launch list, whose sequence comes before today's."),
    "utility_workers": _COUNT.but(
        "How many utility workers there are, under a policy that limits them.",
        python="Or a list of teams.",
        shell="That is $pooled_policies.",
        least=0,
    ),
    # The search and the simulation.
    "method": Keyword("The search method. An unknown name lists them all.", "NAME", default="default"),
    "parameters": Keyword(
        "The method's parameters, by name.", "NAME=VALUE", list[str], shell=_REPEAT, spellings=("set",)
    ),
    "engine": Keyword(
        "What scores the sequences: `evaluator` or `simulator`.", "NAME", default="the evaluator where it can"
    ),
    "time_limit": _SECONDS.but(
        "Seconds to search.", default="5, unless `evaluations` or `patience` is given"
    ),
    "patience": _SECONDS.but("End each search after this many seconds without a gain."),
    "evaluations": _COUNT.but(
        "End each search after scoring this many sequences. Unlike a time limit, this repeats exactly.",
        least=0,
    ),
    "replications": _COUNT.but(
        "Use the mean of this many runs with random times and breakdowns. A search minimises it.", least=1
    ),
    "warm_up": _COUNT.but(
        "Leave this many of the first positions out of the line's metrics, since the line starts empty.",
        default="0",
        least=0,
    ),
    "seed": _COUNT.but("The seed of every random choice.", default="0", least=0, most=2**63 - 1),
    "jobs": _COUNT.but("How many cores to use.", default="all", least=1, most=1024),
    "scheduler": Keyword("The address of a Dask scheduler to do the work on.", "ADDRESS"),
    # The plots.
    "stations": Keyword(
        "The stations to plot, by name or by number from 1.", "S9,S10|9-11", default="those in trouble"
    ),
    "units": Keyword("The positions to plot, like `100-140`.", "FROM-TO", default="the worst stretch"),
    "format": Keyword("Also write the plots as `svg`, `pdf` or both, besides PNG.", "svg|pdf", list[str]),
    # These have no flag.
    "progress": Keyword(
        "A function that is called now and then with the share done (0 to 1) and a few words. In a "
        "search they are a `ProgressText`, which also carries the best sequence so far."
    ),
    "stop": Keyword(
        "A `threading.Event`. Setting it ends the work, as Ctrl-C does. The result holds the best so far, or "
        "the part that is finished, and is marked `interrupted`."
    ),
}
"""The keywords that mean the same in several functions."""

_ABANDON = Keyword("A `threading.Event`. Setting it abandons the work, and raises `Interrupted`.")
_ONE_CORE = KEYWORDS["jobs"].but(
    "How many cores to use. The numbers do not depend on it.", python="None means all."
)

OWN_KEYWORDS = {
    "init": {
        "file": Keyword(
            "A `.yaml` scenario, an `.xlsx` workbook, a `.csv` table, or a folder.",
            "[FILE]",
            Path,
            "line.yaml",
        ),
        "example": Keyword(
            "Copy an example, such as `plant` or `tasks/bicycles`. A scenario may go into a workbook.", "NAME"
        ),
        "force": Keyword("Replace the file if it exists.", type=bool),
    },
    "save": {
        "path": Keyword(
            "The file: JSON if it ends in `.json`, a workbook if in `.xlsx`, and otherwise YAML. If it "
            "exists, it is replaced, and its comments are lost."
        ),
    },
    "convert": {
        "source": Keyword(
            "Tables, and at most one scenario or benchmark file or folder.", "INPUT...", list[Path]
        ),
        "out": _SCENARIO_FILE,
    },
    "schema": {"out": _FILE.but("Write the schema here.", shell="Without this flag it is printed.")},
    "evaluate": {"seed": KEYWORDS["seed"].but("It has no effect, since nothing here is random.")},
    "evaluate_many": {
        "indices": Keyword("An array with a row for each sequence, of indices into `scenario.models`."),
        "jobs": _ONE_CORE,
    },
    "simulate": {
        "jobs": _ONE_CORE._replace(shell="By default all."),
        "trace": _FILE.but("Write what each worker did, and each stop, to this CSV file."),
        "out": _FOLDER.but("With `replications`: a folder for `distribution.png`."),
        "stop": _ABANDON,
    },
    "optimize": {
        "out": _FOLDER.but("A folder for `result.json` and `convergence.png`, which replace an earlier run."),
    },
    "run": {
        "out": _FOLDER.but(
            "The folder to write into. An earlier run's files are replaced or removed. If one cannot be, "
            "they all stay, the new files go into a folder beside it, and a warning says so.",
            default="plots/NAME, after the scenario's file or else its `name`",
        ),
        "optimize": Keyword("Search even though a sequence is given.", type=bool),
    },
    "replan": {
        "scenario": KEYWORDS["scenario"].but(
            "Today's orders as they are now, the launched ones included. Orders that only the plan has are "
            "dropped, and new ones are placed."
        ),
        "plan": Keyword(
            "The plan that is being launched: a `result.json`, a launch list or order numbers.",
            "RESULT",
            python="Or a result.",
        ),
        "launched": _COUNT.but("How many units of the plan are launched already, and so stay.", least=0),
        "hold": Keyword(
            "`WHO:POSITION` keeps orders from standing before that position. WHO is order numbers between "
            "commas, or a condition on the waiting orders.",
            "WHO:POSITION",
            list[str],
            python="Give several as a list, or as a mapping from WHO to the position.",
            shell=_REPEAT,
        ),
        "rush": Keyword(
            "Like `hold`, but the orders may not stand after that position.", "WHO:POSITION", list[str]
        ),
        "tolerance": Keyword(
            "Accept this many percent more cost than the best found, to stay nearer to the plan.",
            "PERCENT",
            float,
            "2",
            least=0,
        ),
        "out": _FOLDER.but("The folder to write into.", default="plots/NAME-replan"),
    },
    "validate": {
        "scenario": Keyword("The line to check.", "[SCENARIO]", Path, "small random lines"),
        "sequence": KEYWORDS["sequence"].but(
            "The first sequence to check, before a level one and random ones."
        ),
        "cases": _COUNT.but(
            "How many random lines, or sequences of the scenario, to check.",
            default="300 lines, or 10 sequences",
            least=1,
            most=MOST_CASES,
        ),
        "out": _FILE.but("Save the case that fails here, if one does."),
    },
    "compare": {
        "objectives": Keyword(
            "Metrics, policies or `metric@policy`. The first is the true cost, the others its surrogates.",
            "A,B,C",
            default="the scenario's own, stoppage, overload and load_deviation",
        ),
        "windows": Keyword(
            "Compare the objectives at each of these windows, like `514,578` or `500..600:20`.",
            "LIST",
            python="Or a list of numbers.",
        ),
        "samples": _COUNT.but(
            "How many random sequences to plot, if there are too many to plot all.",
            least=3,
            most=MOST_SAMPLES,
        ),
        "sequence": Keyword(
            "The sequence in use: model names or order numbers, or a file of them.",
            "A,B,C|FILE",
            list[str],
            python="To compare several, pass a mapping from names to sequences, or a list of lists, results "
            "or paths.",
            shell="Repeat the flag to compare several.",
        ),
        "utility_workers": Keyword(
            "The numbers of utility workers to compare, like `0..5`. With teams, they are tried in each "
            "team. In any other comparison, one number replaces the scenario's.",
            "LIST",
            python="A range or list of numbers serves too, and a list of teams replaces the scenario's.",
        ),
        "replications": KEYWORDS["replications"].but(
            "How many runs with random times and breakdowns.", default="100, or none to compare objectives"
        ),
        "time_limit": _SECONDS.but(
            "Seconds for all searches together.",
            default="2 for each, unless `evaluations` or `patience` is given",
        ),
        "out": _FOLDER.but(
            "A folder for the plots and `report.html`.", shell="By default plots/NAME/compare."
        ),
        "stop": _ABANDON,
    },
    "advise": {
        "lengthen": _TIME.but("Try each station with its window longer by this time."),
        "relieve": _TIME.but("Try each station with this much less work on every unit."),
        "buffer": _COUNT.but("Try each buffer with this many more places.", least=1),
        "replications": KEYWORDS["replications"].but(
            "Judge each change on the same runs with random times and breakdowns, this many.",
            default="the nominal times, without breakdowns",
        ),
        "steps": _COUNT.but("Make the best change and try again, this many times.", default="1", least=1),
        "time_limit": _SECONDS.but("Seconds for all the work.", default="30, unless `evaluations` is given"),
        "out": _FOLDER.but(
            "A folder for `advice.png` and `advice.json`.", shell="By default plots/NAME-advice."
        ),
    },
    "spacing": {
        "kind": Keyword("The kind of rules: `soft`, `hard` or `flexible`.", "NAME", default="soft"),
        "crews_as_one": Keyword(
            "A station's workers share each unit, and do not take units in turn.", type=bool
        ),
    },
    "yamazumi": {"out": _FILE.but("Write the chart here, as `.png`, `.svg` or `.pdf`.")},
    "balance": {
        "tasks": _FILE.but(
            "A task file, a table of tasks, an ALWABP, `.IN2` or `.alb` file, or `example:tasks/NAME`.",
            python="Or a mapping with the keys of a task file.",
        ),
        "stations": _COUNT.but("The number of stations, if no workers are listed.", least=1),
        "cycle_time": Keyword(
            "Find the fewest stations for this cycle time or, with `stations`, the least cost of a sequence.",
            "TIME",
            default="the file's own, if it gives no stations",
        ),
        "out": Keyword("Write the balanced line here, as a scenario.", "SCENARIO", Path),
        "allowance": Keyword("The windows of that scenario, in cycles.", "RATIO", default="1.1"),
        "end_at_start": Keyword(
            "Set this key in that scenario.", type=bool, spellings=("end-at-start/no-end-at-start",)
        ),
        "policy": Keyword("The policy of that scenario.", "NAME", default="side-by-side"),
        "plot": _FILE.but("Write the yamazumi chart of station loads here, as `.png`, `.svg` or `.pdf`."),
        "diagram": _FILE.but(
            "Write the precedence diagram, coloured by station, here, as `.png`, `.svg` or `.pdf`."
        ),
        "workbook": _FILE.but("Write the stations, their tasks and their loads here, as `.xlsx`."),
        "columns": KEYWORDS["columns"]._replace(
            meaning="What a table's column holds: task, time, worker, ignore and so on."
        ),
        "time_limit": KEYWORDS["time_limit"]._replace(default="5, unless `patience` is given"),
    },
    "bench": {
        "jobs": KEYWORDS["jobs"]._replace(meaning="How many cores to use. Each run gets one."),
        "methods": Keyword(
            "The search methods, each as `NAME` or `NAME:PARAMETER=VALUE`.",
            "A,B,C",
            list[str],
            "default",
            shell=_REPEAT,
            spellings=("method", "methods"),
        ),
        "seeds": _COUNT.but("How many seeds, counting from `seed`.", default="3", least=1, most=100_000),
        "out": Keyword(
            "A `.csv` file for the table, or a folder for `results.csv`. A box plot goes beside it. Runs "
            "that the table already holds are not made again.",
            "FILE.csv|DIR",
            Path,
        ),
    },
    "generate": {
        "kind": Keyword(
            "`type-1`, `type-2` or `options` for a line with times; `cars` for spacing rules; or `workers` "
            "for a line that is balanced from an ALWABP file.",
            "KIND",
        ),
        "file": _FILE.but("For `workers`: the ALWABP file."),
        "out": _SCENARIO_FILE,
        "units": _COUNT.but("How many units.", default="50; 15 for `cars`; 500 for `workers`"),
        "models": _COUNT.but("How many models.", default="one for each unit, up to 50; 25 for `workers`"),
        "stations": _COUNT.but("For a line: how many stations.", default="10"),
        "model_cv": _NUMBER.but("For a line: the coefficient of variation between models.", default="0.1"),
        "station_cv": _NUMBER.but(
            "For a line: the coefficient of variation between stations.", default="0.1"
        ),
        "allowance": _NUMBER.but(
            "For a line: how many standard deviations the window lies above the mean time. For `workers`: "
            "the window, in cycles.",
            default="1; 1.1 for `workers`",
        ),
        "walk": _NUMBER.but("For a line: the walking time at every station.", default="0"),
        "hard": _COUNT.but("For `cars`: how many hard spacing rules.", default="1"),
        "flexible": _COUNT.but("For `cars`: how many flexible spacing rules.", default="2"),
        "plain": Keyword(
            "For `workers`: one time for each operation, as in the paper, and not one for each task.",
            type=bool,
        ),
        "time_limit": _NUMBER.but("For `workers`: seconds to balance the line.", default="5"),
        "policy": KEYWORDS["policy"]._replace(default="the paper's"),
        "stop": _ABANDON,
    },
}
"""By function: the keywords that only it has, and those that mean something else there."""


def keyword_of(function: str, name: str) -> Keyword:
    return OWN_KEYWORDS.get(function, {}).get(name) or KEYWORDS[name]


def documented(function: Function) -> Function:
    """Add the `Args` section to a public function's docstring, ahead of `Returns` and `Raises`."""
    if function.__doc__ is None:  # Python's -OO drops docstrings.
        return function
    lines = ["Args:"]
    for name, parameter in inspect.signature(function).parameters.items():
        keyword = keyword_of(function.__name__, name)
        # The signature shows any default other than None.
        default = f"By default {keyword.default}." if keyword.default and parameter.default is None else ""
        label = f"*{name}:" if parameter.kind is parameter.VAR_POSITIONAL else f"{name}:"
        text = " ".join(filter(None, [label, keyword.meaning, keyword.python, default]))
        lines += textwrap.wrap(
            text, 100, initial_indent=" " * 4, subsequent_indent=" " * 8, break_on_hyphens=False
        )
    paragraphs = inspect.cleandoc(function.__doc__).split("\n\n")
    place = next(index for index, text in enumerate(paragraphs) if text.startswith(("Returns:", "Raises:")))
    paragraphs.insert(place, "\n".join(lines))
    function.__doc__ = "\n\n".join(paragraphs)
    return function
