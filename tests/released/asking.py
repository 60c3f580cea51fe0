"""Puts a question to whichever linesim is imported, through its public interface alone."""

import inspect
import json
import shlex
import shutil
import threading
from collections.abc import Mapping
from itertools import pairwise
from operator import attrgetter
from pathlib import Path

import numpy as np
import pandas as pd
import yaml
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from released.contents import columns, contents, schema_keys
from released.folders import fate, unpack
from released.parts import PARTS

import linesim

HERE = Path(__file__).parent
PRINT_YAML = ("convert", "generate", "spacing")


def lay_out(release):
    """Copies the inputs, and the files that the release wrote, to the working folder."""
    shutil.copytree(HERE / "inputs", ".", dirs_exist_ok=True)
    shutil.copytree(release / "written", "written")


def reads_stored_files(question):
    """Whether the answer depends on which release's files lie in the working folder."""
    return "folder" in question or "written/" in json.dumps(question)


def ask(question, cli, release):
    if "folder" in question:
        return _again(question, cli, release)
    if "commands" in question:
        return [_command(shlex.split(command), cli) for command in question["commands"]]
    return _python(question["python"], question["attributes"].split())


def _again(question, cli, release):
    """Runs a command into a folder that the release wrote."""
    earlier = unpack(release, question["folder"], question["strangers"])
    (command,) = question["commands"]
    code, out, _ = cli(*shlex.split(command))
    if code == 2:
        return [{"exit": code}]
    answer = {"exit": code, "json": json.loads(out), "earlier": {path.name: fate(path) for path in earlier}}
    written = [path for path in sorted(Path().glob(f"{question['folder']}*/*")) if fate(path) == "replaced"]
    return [answer | {path.as_posix(): contents(path) for path in written}]


def _command(arguments, cli):
    before = _files()
    code, out, _ = cli(*arguments)
    answer = {"exit": code}
    if "--help" in arguments or code == 2:
        return answer
    if "--json" in arguments:
        answer["json"] = json.loads(out)
    elif arguments[0] in PRINT_YAML and "--out" not in arguments:
        answer["yaml"] = yaml.safe_load(out)
    # A bench with nothing left to run need not save its table again.
    named = [Path(value) for flag, value in pairwise(arguments) if flag == "--out"]
    written = [path for path, data in _files().items() if before.get(path) != data or path in named]
    return answer | {path.as_posix(): contents(path) for path in written}


def _files():
    return {path: path.read_bytes() for path in sorted(Path().rglob("*")) if path.is_file()}


def _python(expression, attributes):
    names = {name: getattr(linesim, name) for name in linesim.__all__}
    names |= {"linesim": linesim, "np": np, "Path": Path, "pyplot": pyplot, "contents": contents}
    names |= {"schema_keys": schema_keys, "raised": _raised, "stopped": _stopped, "followed": _followed}
    try:
        value = eval(expression, names)
    except linesim.ScenarioError as error:
        return {"raises": {name: getattr(error, name) for name in ("problem", "mend", "place")}}
    finally:
        pyplot.close("all")
    try:
        return _plain({name: _attribute(value, name) for name in attributes} or {"value": value})
    finally:
        pyplot.close("all")


def _attribute(value, name):
    """A name that ends in brackets is a method to call."""
    found = attrgetter(name.removesuffix("()"))(value)
    return found() if name.endswith("()") else found


def _raised(call):
    try:
        call()
    except Exception as error:
        return error


def _stopped():
    event = threading.Event()
    event.set()
    return event


def _followed(function, *arguments, **keywords):
    """Whether each call of `progress` had a share and some words. How many there are depends on the clock."""
    calls = []
    function(*arguments, **keywords, progress=lambda *call: calls.append(call), stop=threading.Event())
    return all(0 <= share <= 1 and isinstance(words, str) for share, words in calls)


def _plain(value):
    if isinstance(value, pd.DataFrame):
        cells = value.astype(object).where(value.notna(), None)
        return _plain(columns([list(value.columns), *cells.to_numpy().tolist()]))
    for name, attributes in PARTS.items():
        if isinstance(value, getattr(linesim, name, ())):
            return {attribute: _plain(getattr(value, attribute)) for attribute in attributes.split()}
    if isinstance(value, Figure):
        return {"figure with axes": bool(value.axes)}
    if isinstance(value, np.ndarray):
        if value.dtype.names:
            return {name: value[name].tolist() for name in value.dtype.names}
        return {f"array of {value.dtype.kind}": value.tolist()}
    if isinstance(value, Mapping):
        return {key: _plain(part) for key, part in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(part) for part in value]
    if isinstance(value, Axes):
        return {"axes with a drawing": value.has_data()}
    return value.item() if isinstance(value, np.generic) else value


def signature(name):
    """Each parameter that can be named, with its position and its default if it has them."""
    described = {}
    for position, parameter in enumerate(inspect.signature(getattr(linesim, name)).parameters.values()):
        if parameter.kind in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY):
            facts = described[parameter.name] = {}
            if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
                facts["position"] = position
            if parameter.default is not parameter.empty:
                facts["default"] = parameter.default
    return described
