"""MkDocs hooks that add what lies outside docs/: the README, the examples with their output, and the API.

Pages link to files by their place in the repository, so that they read well on a git host.
"""

import contextlib
import inspect
import io
import posixpath
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

import griffe
import matplotlib
import matplotlib.pyplot as plt
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.plugins import event_priority
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page
from pydantic.fields import FieldInfo

import linesim
from linesim import extend

ROOT = Path(__file__).parents[1]
_COPIED = ("README.md", "benchmarks/engine-line/README.md", "plots/gallery/*.png", "scenarios/**/*.yaml")
_LINK = re.compile(r"(?<=\]\()(?!\w+:)[^)#]+")


class LiveDocstrings(griffe.Extension):
    """The public functions get their `Args` when they are imported, so the source text does not hold them."""

    def on_function_instance(self, *, func: griffe.Function, **_: object) -> None:
        if func.docstring and any(str(each.value) == "documented" for each in func.decorators):
            func.docstring.value = inspect.getdoc(getattr(linesim, func.name))


@event_priority(100)
def on_config(config: MkDocsConfig) -> None:
    config.plugins["mkdocstrings"].config.handlers["python"]["options"]["extensions"] = [__file__]


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for pattern in _COPIED:
        for path in ROOT.glob(pattern):
            name = _in_site(path.relative_to(ROOT).as_posix())
            files.append(File.generated(config, name, abs_src_path=str(path)))
    for script in ROOT.glob("examples/*.py"):
        for name, content in _example(script):
            files.append(File.generated(config, f"examples/{name}", content=content))
    return files


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    """Point each link at its target's place in the site, and fill in the API reference."""
    folder = posixpath.dirname(page.file.src_uri)
    source = folder if page.file.generated_by else f"docs/{folder}"

    def moved(link: re.Match[str]) -> str:
        target = posixpath.normpath(posixpath.join(source, link[0]))
        return posixpath.relpath(_in_site(target), folder or ".")

    api = "## API reference\n\n" + "\n\n".join(map(_reference, linesim.__all__))
    records = (name for name in extend.__all__ if inspect.isclass(getattr(extend, name)))
    of_extend = "## The records\n\n" + "\n\n".join(f"::: linesim.extend.{name}" for name in records)
    markdown = _LINK.sub(moved, markdown).replace("<!-- API reference -->", api)
    return markdown.replace("<!-- API reference of linesim.extend -->", of_extend)


def _reference(name: str) -> str:
    """The Markdown for one public name. Pydantic fields get a table, since mkdocstrings skips them."""
    thing = type(linesim.Rules()) if name == "Rules" else getattr(linesim, name)  # with the registered keys
    fields = getattr(thing, "model_fields", {})
    rows = [f"| `{key}` | {_default(field)} | {field.description or ''} |" for key, field in fields.items()]
    options = "\n    options: {members: false, inherited_members: false}"
    table = "\n".join(["\n\n| Keyword and attribute | Default | Meaning |", "|---|---|---|", *rows])
    return f"::: linesim.{name}" + (options + table if rows else "")


def _default(field: FieldInfo) -> str:
    return "required" if field.is_required() else f"`{field.get_default(call_default_factory=True)!r}`"


def _in_site(path: str) -> str:
    return "index.md" if path == "README.md" else re.sub(r"\.py$", ".md", path.removeprefix("docs/"))


def _example(script: Path) -> Iterator[tuple[str, str | bytes]]:
    """Run a script whose cells begin with `# %%`, and give its pictures and a page with what it prints."""
    matplotlib.use("agg")
    cells = re.findall(r"^# %%(.*?)\n(.*?)(?=^# %%|\Z)", script.read_text("utf-8"), re.MULTILINE | re.DOTALL)
    parts: list[str] = []
    names: dict[str, object] = {}
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for kind, cell in cells:
            if "[markdown]" in kind:
                parts.append(re.sub(r"^# ?", "", cell, flags=re.MULTILINE))
                continue
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                exec(compile(cell, script, "exec"), names)
            parts.append(f"```python\n{cell.strip()}\n```")
            if printed.getvalue():
                parts.append(f'```text title="Output"\n{printed.getvalue()}```')
            for number in plt.get_fignums():
                picture, name = io.BytesIO(), f"{script.stem}-{len(parts)}.png"
                plt.figure(number).savefig(picture, dpi=130)
                plt.close(number)
                parts.append(f"![What the code above draws]({name})")
                yield name, picture.getvalue()
    parts.append(f"This page is `examples/{script.name}`, which runs as a script or opens as a notebook.")
    yield f"{script.stem}.md", "\n\n".join(parts)
