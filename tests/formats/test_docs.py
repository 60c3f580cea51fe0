"""The manual's samples run, its links lead somewhere, and it names all that is public."""

import ast
import re
import shlex
from pathlib import Path

import pytest
from support import ROOT
from typer.main import get_command

import linesim
from linesim.cli.app import make_app
from linesim.scenario import spec
from linesim.scenario.section import Section

PAGES = ["README.md", *sorted(path.relative_to(ROOT).as_posix() for path in ROOT.glob("docs/**/*.md"))]
EXAMPLES = sorted(ROOT.glob("examples/*.py"))
FENCED = re.compile(r"^```(\w*)[^\n]*\n(.*?)^```", re.DOTALL | re.MULTILINE)
FOR_CONTRIBUTORS = ("docs/background/architecture.md", "docs/guides/extending.md")
FOR_USERS = [page for page in PAGES if page not in FOR_CONTRIBUTORS]


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page, language):
    return [block for kind, block in FENCED.findall(text_of(page)) if kind == language]


def commands(block):
    return [
        shlex.split(line, comments=True)[1:] for line in block.splitlines() if line.startswith("linesim ")
    ]


def quoted(page):
    return " ".join(re.findall(r"`([^`]+)`", FENCED.sub("", text_of(page))))


@pytest.mark.parametrize("page", [page for page in FOR_USERS if blocks(page, "sh") or blocks(page, "python")])
def test_a_page_can_be_followed(cli, page):
    """A YAML block that opens with `# NAME` is saved under that name, for the steps after it."""
    names = {}
    for language, block in FENCED.findall(text_of(page)):
        if language == "yaml" and (file := re.match(r"# (\S+)\n", block)):
            Path(file[1]).write_text(block, encoding="utf-8")
        elif language == "python":
            exec(block, names)
        elif language == "sh":
            for arguments in commands(block):
                outcome = cli(*arguments)
                assert outcome.code == 0 and "Warning" not in outcome.err, (arguments, outcome.err)
    promised = re.findall(r"\w+day/[\w.]+", quoted(page))
    assert [name for name in promised if not Path(name).is_file()] == []


@pytest.mark.parametrize("text", blocks("docs/reference/scenario.md", "yaml"))
def test_a_sample_scenario_loads(tmp_path, text):
    (tmp_path / "a.yaml").write_text(text)
    assert linesim.load(tmp_path / "a.yaml").warnings == ()


@pytest.mark.parametrize("text", blocks("docs/reference/tables.md", "csv"))
def test_a_sample_table_loads(tmp_path, text):
    (tmp_path / "a.csv").write_text(text)
    scenario = linesim.load(tmp_path / "a.csv", cycle_time=60, window=70)
    assert scenario.models[:2] == ("Base", "Lux")
    # Alone, the sample of marked options has no work or rule that looks at them.
    assert len(scenario.warnings) == (",x" in text)
    if text.startswith("Order number"):
        assert [order.number for order in scenario.orders] == ["0071", "0072"]
    else:
        assert scenario.line.times.tolist() == [[55, 48], [68, 78]]


@pytest.mark.parametrize("page", [*PAGES, "benchmarks/engine-line/README.md"])
def test_every_link_leads_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", FENCED.sub("", text_of(page))):
        target = Path(page).parent / file if file else page
        assert (ROOT / target).exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", FENCED.sub("", text_of(target)), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]


def test_the_readme_leads_to_every_page():
    assert [page for page in PAGES[1:] if f"]({page})" not in text_of("README.md")] == []


def test_the_manual_names_every_key():
    sections = [each for each in vars(spec).values() if isinstance(each, type) and issubclass(each, Section)]
    keys = {field.alias or name for section in sections for name, field in section.model_fields.items()}
    assert "cycle_time" in keys
    assert keys - set(re.findall(r"\w+", quoted("docs/reference/scenario.md"))) == set()


def test_the_manual_names_every_command_and_flag_and_no_others():
    app = get_command(make_app())
    listed = re.findall(r"`([a-z]+)[^`]*`(?=[^|]*\|[^|]*\|$)", text_of("docs/reference/commands.md"), re.M)
    assert set(app.commands) - set(listed) == set()

    options = [option for command in [app, *app.commands.values()] for option in command.params]
    flags = {flag for option in options for flag in option.opts + option.secondary_opts if flag[:2] == "--"}
    on_scripts = ("docs/background/benchmarks.md", "docs/background/papers.md")  # those have their own flags
    pages = [page for page in FOR_USERS if page not in on_scripts]
    samples = [
        word for page in pages for block in blocks(page, "sh") for line in commands(block) for word in line
    ]
    named = set(re.findall(r"--[a-z][a-z-]*", " ".join([*map(quoted, pages), *samples])))
    assert named == flags | {"--help"}


def test_the_manual_names_every_export():
    assert set(linesim.__all__) - set(re.findall(r"\w+", quoted("docs/reference/python.md"))) == set()


@pytest.mark.parametrize("script", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_uses_only_public_names(script):
    """`make examples` runs them."""
    text = script.read_text(encoding="utf-8")
    imports = [node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.ImportFrom)]
    imported = [name.name for node in imports if node.module == "linesim" for name in node.names]
    used = {*imported, *re.findall(r"\blinesim\.(\w+)", text)}
    assert used and used <= set(linesim.__all__)
