"""Whatever a command does, the function of the same name does."""

import ast
import inspect
import json
import re
import shlex
from dataclasses import asdict
from pathlib import Path

import pytest
from support import ROOT, line_of
from typer.main import get_command

import linesim
from linesim.api.keywords import KEYWORDS, OWN_KEYWORDS
from linesim.cli.app import make_app
from linesim.report.manifest import MANIFEST
from linesim.scenario.policies import POLICIES

COMMANDS = get_command(make_app()).commands
TIMES = [[14, 7], [6, 13], [9, 9]]
LINE = line_of(TIMES, 2, name="line", sequence=list("AABBCC"))
VARYING = LINE | {"variability": {"cv": 0.1}}
ORDERS = line_of(TIMES, 2, name="line", orders=[{"number": n, "model": "ABC"[int(n) % 3]} for n in "123456"])
TASKS = {"name": "tasks", "stations": 2, "tasks": [{"name": name, "times": 3} for name in "abc"]}
ONLY_IN_PYTHON = {"progress", "stop"}

# A command line, its function's arguments, and the keywords of its files.
CALLS = [
    ("evaluate line.json --policy forced --window 13", [LINE], {"policy": "forced", "window": 13}, {}),
    (
        "evaluate line.json --sequence C,A,B,C,A,B --cycle-time 9 --objective '{stops: 2, idle: 1}'",
        [LINE, list("CABCAB")],
        {"cycle_time": 9, "objective": {"stops": 2, "idle": 1}},
        {},
    ),
    (
        "simulate varying.json --policy andon --utility-workers 1 --replications 4 --seed 2",
        [VARYING],
        {"policy": "andon", "utility_workers": 1, "replications": 4, "seed": 2},
        {"trace": "made/trace.csv", "out": "made"},
    ),
    (
        "optimize line.json --method tabu --set steps=3 --evaluations 50 --jobs 1",
        [LINE],
        {"method": "tabu", "parameters": {"steps": 3}, "evaluations": 50, "jobs": 1},
        {"out": "made"},
    ),
    ("run line.json --optimize --format svg", [LINE], {"optimize": True, "format": "svg"}, {"out": "made"}),
    (
        "run varying.json --policy forced --replications 3",
        [VARYING],
        {"policy": "forced", "replications": 3},
        {"out": "made"},
    ),
    (
        "replan orders.json --plan 1,2,3,4,5,6 --launched 1 --hold 2:4 --tolerance 5",
        [ORDERS],
        {"plan": list("123456"), "launched": 1, "hold": {"2": 4}, "tolerance": 5},
        {"out": "made"},
    ),
    ("validate line.json --cases 2 --seed 4", [LINE], {"cases": 2, "seed": 4}, {"out": "made/line.yaml"}),
    (
        "compare line.json --objectives stop,forced --windows 12.5",
        [LINE],
        {"objectives": ["stop", "forced"], "windows": [12.5]},
        {"out": "made"},
    ),
    ("compare line.json --utility-workers 0..1", [LINE], {"utility_workers": range(2)}, {"out": "made"}),
    (
        "compare line.json --sequence A,A,B,B,C,C --sequence A,B,C,A,B,C",
        [LINE],
        {"sequence": ["A,A,B,B,C,C", "A,B,C,A,B,C"]},
        {"out": "made"},
    ),
    (
        "advise line.json --lengthen 1.5 --relieve 1 --steps 2 --jobs 1",
        [LINE],
        {"lengthen": 1.5, "relieve": 1, "steps": 2, "jobs": 1},
        {"out": "made"},
    ),
    ("spacing line.json --kind hard --window 15", [LINE], {"kind": "hard", "window": 15}, {}),
    ("yamazumi line.json --cycle-time 11", [LINE], {"cycle_time": 11}, {"out": "made/loads.svg"}),
    (
        "balance tasks.json --allowance 1.5 --policy forced --jobs 1",
        [TASKS],
        {"allowance": 1.5, "policy": "forced", "jobs": 1},
        {"out": "made/line.yaml", "plot": "made/loads.png"},
    ),
    (
        "bench line.json --method random --seeds 2 --evaluations 9 --jobs 1",
        [LINE],
        {"methods": ["random"], "seeds": 2, "evaluations": 9, "jobs": 1},
        {"out": "made"},
    ),
    ("convert line.json --policy free", [LINE], {"policy": "free"}, {}),
    ("generate cars --units 6 --seed 1", ["cars"], {"units": 6, "seed": 1}, {}),
]
TIMED = ("convergence.png", "convergence.svg", "report.html", "results.csv", "sequence.xlsx", MANIFEST)


def timeless(value):
    if isinstance(value, dict):
        return {key: timeless(part) for key, part in value.items() if key != "seconds"}
    return [timeless(part) for part in value] if isinstance(value, list) else value


def as_json(attribute):
    """A result's attribute as the command prints it. Most are the same in both."""
    if isinstance(attribute, linesim.Replications):
        return attribute.count
    if isinstance(attribute, linesim.Utilisation | linesim.StageResult):
        return json.loads(json.dumps(asdict(attribute)))
    if isinstance(attribute, linesim.Move):
        return {"order": attribute.order, "from": attribute.from_, "to": attribute.to}
    return [as_json(each) for each in attribute] if isinstance(attribute, list) else attribute


def taken_files():
    """What was made, which is then removed. Of a file that tells the time, only its being there counts."""
    files = {}
    for path in Path("made").glob("*"):
        content = path.read_bytes()
        files[path.name] = (
            timeless(json.loads(content)) if path.suffix == ".json" else path.name in TIMED or content
        )
        path.unlink()
    return files


@pytest.mark.parametrize("name", COMMANDS)
def test_every_flag_is_a_keyword_and_every_keyword_a_flag(name):
    parameters = list(inspect.signature(getattr(linesim, name)).parameters)
    arguments = [each for each in COMMANDS[name].params if each.param_type_name == "argument"]
    keywords = set(parameters[len(arguments) :]) - ONLY_IN_PYTHON
    flags = {max(each.opts, key=len) for each in COMMANDS[name].params if each not in arguments} - {"--json"}
    assert {"parameters" if flag == "--set" else flag[2:].replace("-", "_") for flag in flags} == keywords


def test_the_help_gives_the_defaults_of_the_functions():
    compared = set()
    for name, command in COMMANDS.items():
        parameters = inspect.signature(getattr(linesim, name)).parameters
        for flag in command.params:
            shown = re.search(r"\[default: (.*)\]", flag.help or "")
            if shown and parameters[flag.name].default is not None:
                assert shown[1] == str(parameters[flag.name].default), (name, flag.name)
                compared.add(flag.name)
    assert {"seed", "method", "tolerance"} <= compared


def test_every_entry_of_the_keyword_table_is_used():
    functions = {name: getattr(linesim, name) for name in linesim.__all__ if name.islower()}
    taken = {name: inspect.signature(function).parameters.keys() for name, function in functions.items()}
    assert all(own.keys() <= taken[name] for name, own in OWN_KEYWORDS.items())
    assert KEYWORDS.keys() <= {
        key for name, keys in taken.items() for key in keys - OWN_KEYWORDS.get(name, {}).keys()
    }


def test_a_keyword_that_another_mentions_is_a_flag_in_the_help_and_not_in_the_docstring():
    assert "--seed" in next(each.help for each in COMMANDS["bench"].params if each.name == "seeds")
    assert re.search(r"seeds: .*`seed`", linesim.bench.__doc__)


def test_every_command_is_held_against_its_function():
    assert {call[0].split()[0] for call in CALLS} | {"init", "schema"} == COMMANDS.keys()


@pytest.mark.parametrize(("line", "arguments", "keywords", "files"), CALLS, ids=[call[0] for call in CALLS])
def test_command_and_function_give_the_same_json_and_files(cli, capsys, line, arguments, keywords, files):
    for name, mapping in (("line", LINE), ("varying", VARYING), ("orders", ORDERS), ("tasks", TASKS)):
        Path(f"{name}.json").write_text(json.dumps(mapping))
    words = shlex.split(line)
    printed = cli(*words, *(f"--{flag}={path}" for flag, path in files.items()), "--json")
    by_command = taken_files()
    result = getattr(linesim, words[0])(*arguments, **keywords, **files)
    assert capsys.readouterr() == ("", "")
    assert printed.code == 0 and timeless(printed.json) == timeless(result.to_json())
    assert taken_files() == by_command and bool(by_command) == (bool(files) and words[0] != "validate")
    if not isinstance(result, linesim.Scenario):
        assert timeless({key: as_json(getattr(result, key)) for key in printed.json}) == timeless(
            printed.json
        )


@pytest.mark.parametrize(("line", "arguments", "keywords", "files"), CALLS, ids=[call[0] for call in CALLS])
def test_only_reports_write_without_a_destination_and_every_result_shows(line, arguments, keywords, files):
    name = line.split()[0]
    if arguments[0] in (LINE, VARYING):
        arguments = [linesim.load(arguments[0]), *arguments[1:]]
    result = getattr(linesim, name)(*arguments, **keywords)
    folders = {"run": ["plots/line"], "replan": ["plots/line-replan"]}.get(name, [])
    assert [path.as_posix() for path in Path().glob("*/*")] == folders
    assert len(list(Path().iterdir())) == len(folders)
    assert re.fullmatch(rf"<{type(result).__name__}\b.{{5,90}}>", repr(result))
    assert type(result).__name__ in linesim.__all__ and result._repr_html_().startswith("<div")


def test_init_schema_and_the_files_of_convert_and_generate(cli):
    assert (
        linesim.schema(out="schema.json") == cli("schema").json == json.loads(Path("schema.json").read_text())
    )
    assert linesim.init() == Path("line.yaml") and linesim.load("line.yaml") == linesim.load(
        "example:starter"
    )
    with pytest.raises(linesim.ScenarioError, match="`force=True`"):
        linesim.init()
    assert linesim.convert("line.yaml", window=99, out="wide.json") == linesim.load("wide.json")
    assert linesim.generate(units=3, out="random.yaml") == linesim.load("random.yaml")


def test_the_help_names_every_policy(cli):
    entry = re.search(r"^  --policy (.*?)^  --", cli("run", "--help").out, re.MULTILINE | re.DOTALL)[1]
    assert set(POLICIES) <= set(re.findall(r"[\w-]+", re.sub(r"-\s+", "-", entry)))


def test_no_message_outside_the_command_line_names_a_flag():
    package = ROOT / "linesim"
    for path in package.rglob("*.py"):
        if path.relative_to(package).parts[0] != "cli":
            nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
            docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
            constants = [node for node in nodes if isinstance(node, ast.Constant) and node not in docstrings]
            texts = [node.value for node in constants if isinstance(node.value, str)]
            assert [text for text in texts if re.search(r"(?<![\w-])--[a-z]", text)] == [], path


@pytest.mark.parametrize(
    ("name", "keywords", "flags"),
    [
        ("spacing", {"kind": "firm"}, "--kind firm"),
        ("compare", {"utility_workers": "2..1"}, "--utility-workers 2..1"),
        ("compare", {"time_limit": float("inf")}, "--time-limit inf"),
        ("run", {"format": "gif"}, "--format gif"),
        ("evaluate", {"cycle_time": "fast"}, "--cycle-time fast"),
        ("evaluate", {"objective": "{"}, "--objective {"),
    ],
)
def test_an_error_names_the_keyword_in_python_and_the_flag_in_a_command(cli, name, keywords, flags):
    with pytest.raises(linesim.ScenarioError) as raised:
        getattr(linesim, name)("example:seven-products", **keywords)
    assert [raised.value.place] == list(keywords)
    assert f"Error: {flags.split()[0]}: " in cli(name, "example:seven-products", *flags.split()).err


@pytest.mark.parametrize(
    ("name", "keywords"),
    [
        ("compare", {"samples": 2}),
        ("compare", {"replications": 0}),
        ("compare", {"windows": [-3]}),
        ("advise", {"lengthen": 0}),
        ("advise", {"relieve": float("nan")}),
        ("advise", {"buffer": 1}),
        ("advise", {"steps": 0}),
        ("bench", {"seeds": 0}),
        ("bench", {"evaluations": -1}),
        ("validate", {"cases": 0}),
        ("validate", {"stop": True}),
        ("simulate", {"trace": True}),
        ("generate", {"units": 0}),
        ("generate", {"model_cv": 2}),
        ("generate", {"hard": 1}),
    ],
)
def test_python_checks_what_the_flags_check(name, keywords):
    with pytest.raises(linesim.ScenarioError) as raised:
        getattr(linesim, name)(*([] if name == "generate" else [LINE]), **keywords)
    assert [raised.value.place] == list(keywords)


def test_a_fault_of_linesim_is_a_message_and_exit_1(cli, monkeypatch):
    def contradict(*given, **keys):
        raise linesim.InternalError("the bound is 170")

    monkeypatch.setattr(linesim, "optimize", contradict)
    outcome = cli("optimize", "example:seven-products")
    assert outcome.code == 1 and "Error: the bound is 170" in outcome.err and not outcome.out
